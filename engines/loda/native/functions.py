"""Prints a flow as one LLVM function: `i64 (ptr frame, ptr clock, i64 entry, i64 root)`.

It gives 1 if it ran to its end, and 0 if it took an exit. `entry` is `FROM_START`, or the `lpb` of a loop whose
iteration has just begun. `root` is `NO_ROOT`, or the `lpb` of a loop that it must not leave: the generator does that.
"""

from collections.abc import Sequence

from engines.loda.flow.nodes import Block, Loop, Node, walk
from engines.loda.native import layout as words
from engines.loda.native.blocks import BlockPrinter, Setting
from engines.loda.native.memory import Memory
from engines.loda.program import TOP

PARAMETERS = "ptr noalias %frame, ptr noalias %clock, i64 %entry, i64 %root"


def print_function(name: str, setting: Setting, *, is_call: bool) -> str:
    """From its start, a call begins with fresh memory. Any other function takes the cells as it finds them."""
    code, nodes = setting.code, list(walk(setting.flow.body))
    entries = " ".join(f"i64 {node.lpb.index}, label %body{node.lpb.index}" for node in nodes if isinstance(node, Loop))
    code.emit(f"switch i64 %entry, label %start [{entries}]")
    code.begin("start")
    if is_call:
        _fresh_memory(setting)
        if setting.counts:
            setting.counts.begin(code, TOP)
    _nodes(setting, setting.flow.body)
    code.emit("ret i64 1")
    used = {word.rstrip(",") for line in code.lines if "%exit" in line for word in line.split()}
    for block in (node for node in nodes if isinstance(node, Block)):
        for number in (number for number in (block.exit.number, ~block.exit.number) if f"%exit{number}" in used):
            code.begin(f"exit{number}")
            code.store("%frame", words.EXIT, number)
            code.emit("ret i64 0")
    return "\n".join([f"define i64 @{name}({PARAMETERS}) nounwind {{", *code.lines, "}"])


def _fresh_memory(setting: Setting) -> None:
    code, layout = setting.code, setting.layout
    if layout.has_far_cells:
        work = Memory(code, layout).clear(max(layout.cells) + 1)
        for word in (words.LEFT, words.LIMIT):
            code.store("%clock", word, code.binary("sub", code.load("%clock", word), work))
        code.store("%frame", words.JOURNAL_TOP, 0)
    else:
        for word in layout.cells.values():
            code.store("%frame", word, 0)
    code.store("%frame", layout.cells[0], code.load("%frame", words.ARGUMENT))


def _nodes(setting: Setting, nodes: Sequence[Node]) -> None:
    for node in nodes:
        if isinstance(node, Loop):
            _loop(setting, node)
        else:
            block = BlockPrinter(setting, node)
            block.apply_effect()
            block.assign()
            block.count_steps()


def _loop(setting: Setting, loop: Loop) -> None:
    code, index = setting.code, loop.lpb.index
    at = setting.layout.loops[index]
    code.store("%frame", at.entered, _position(setting))
    code.store("%frame", at.iteration, 0)
    code.fall_into(f"head{index}")
    _begin_iteration(setting, loop)
    code.fall_into(f"body{index}")
    _nodes(setting, loop.body[:-1])
    last = BlockPrinter(setting, loop.last, loop.repeats)
    code.branch(last.test(loop.repeats), f"repeat{index}", f"rollback{index}")
    code.begin(f"repeat{index}")
    last.assign()
    last.count_steps()
    code.jump(f"head{index}")
    code.begin(f"rollback{index}")
    code.fail_if(code.compare("eq", "%root", index))
    rollback = BlockPrinter(setting, loop.rollback)
    if loop.has_effects:
        Memory(code, setting.layout).undo(at)
        # The journal holds writes to named cells too, and may just have undone one to a value from mid-iteration.
        for cell, word in at.saves.items():
            code.store("%frame", setting.layout.cells[cell], code.load("%frame", word))
    else:
        rollback.assign()
    last.count_steps()
    if setting.counts:
        setting.counts.roll_back(code, loop, code.binary("sub", _position(setting), code.load("%frame", at.entered)))


def _begin_iteration(setting: Setting, loop: Loop) -> None:
    code, at = setting.code, setting.layout.loops[loop.lpb.index]
    for cell, word in at.saves.items():
        code.store("%frame", word, code.load("%frame", setting.layout.cells[cell]))
    if not loop.is_flat:
        code.store("%frame", at.iteration, code.binary("add", code.load("%frame", at.iteration), 1))
        code.store("%frame", at.began, _position(setting))
        if setting.counts:
            setting.counts.begin(code, loop.lpb.index)
    if loop.has_effects:
        # Native code never rolls back the loops around the root, so the journal can start afresh there.
        is_outermost = code.compare("eq", "%root", loop.lpb.index) if len(loop.first.exit.loops) > 1 else "true"
        top = code.select(is_outermost, 0, code.load("%frame", words.JOURNAL_TOP))
        code.store("%frame", words.JOURNAL_TOP, top)
        code.store("%frame", at.mark, top)


def _position(setting: Setting) -> str:
    code = setting.code
    return code.binary("sub", code.load("%clock", words.LIMIT), code.load("%clock", words.LEFT))
