"""Writes a LODA loop, or a whole called program, as one Python function."""

from engines.loda.compiler.emitter import Emitter, Setting
from engines.loda.compiler.layout import Layout
from engines.loda.compiler.loops import write_body, write_loop
from engines.loda.compiler.unit import Point, Unit
from engines.loda.compiler.values import Block, literal
from engines.loda.program import TOP, Program

_MAX_PASSES = 5
_WORTH_CACHING = 30


def write_unit(program: Program, root: int, layout: Layout, setting: Setting, nonnegative: frozenset[int]) -> Unit:
    """Knowing signs makes division cheap, so guess them for each loop and weaken the guesses until they hold."""
    guesses: dict[int, frozenset[int]] = {}
    for attempt in range(_MAX_PASSES + 1):
        if attempt == _MAX_PASSES:
            guesses = dict.fromkeys(guesses, frozenset())
        out = Emitter(program, root, layout, setting, guesses)
        out.block = Block(nonnegative)
        (_program_function if root == TOP else _loop_function)(out)
        if out.guessed_right:
            break
    source, points = "\n".join(line for line, _ in out.lines), [point for _, point in out.lines]
    return Unit(program, layout, source, points, out.shapes, frozenset(out.written), guesses.get(root, frozenset()))


def _loop_function(out: Emitter) -> None:
    out.lines.append(("def unit(m, limit, base, n, done, counter, near):", out.point))
    out.emit("get = m.get", *(f"c{cell} = get({cell}, 0)" for cell in out.layout.cells))
    out.emit("steps = ran = lost = 0", f"f{out.root} = counter")
    _open_journal(out)
    write_loop(out, out.operations[out.root])


def _program_function(out: Emitter) -> None:
    out.ahead = sum(operation.scope == TOP for operation in out.operations)
    out.point = Point(0, out.ahead, ())
    out.lines.append(("def unit(n, limit, base, known=known, near=near):", out.point))
    out.emit(f"steps = {out.ahead}", "if steps > limit: raise Handover", "c0 = n")
    if out.layout.has_far_cells:
        out.emit("m = {}", "get = m.get")
        _open_journal(out)
    if tally := out.setting.tally:
        out.emit(f"ran = {1 << tally.shift(out.program, TOP):#x}", "lost = 0")
    for cell in out.layout.cells[1:]:
        out.block.write(cell, literal(0))
    out.guard(out.moment(None, 0))
    write_body(out, 0, len(out.operations))
    out.commit()
    out.emit(f"result = (c0, steps{', ran, lost' if tally else ''})")
    out.emit(f"if steps > {_WORTH_CACHING}: remember(known, n, result)", "return result")


def _open_journal(out: Emitter) -> None:
    if out.layout.has_far_cells:
        out.emit("journal = []", "note = journal.append", "slots = near.slots")
