"""Tells whether an error lies in a pass that its loop would have rolled back.

A loop finds its end by running one pass too many, and an error in that pass is an error all the same. The rest of
the pass is followed with the failed result unknown. The hint is given only if the verdict does not depend on it.
"""

from collections.abc import Callable, Mapping, Sequence

from engines.errors import RunError
from engines.loda.program import CONSTANT, DIRECT, REGION_OPERATIONS, Operation
from engines.loda.regions import FELL, compare, window
from engines.loda.state import Frame
from engines.numbers import brief

_CHEAP = frozenset({"mov", "add", "sub", "trn", "div", "dif", "mod", "min", "max", "equ", "neq", "leq", "geq", "gcd"})
_SMALL = 1 << 64
_LONGEST_COUNTER = 100
_MOST_FOLLOWED = 2000

Functions = Mapping[str, Callable[[int, int], int]]


def last_pass_hint(frames: Sequence[Frame], functions: Functions, *, strict: bool) -> str:
    """For a machine whose next step fails: the hint, or nothing if every open pass may have been kept."""
    for frame in reversed(frames):
        for level in reversed(range(len(frame.loops))):
            if cause := _why_rolled_back(frame, level, functions, strict):
                line = frame.operations[frame.loops[level].index].line_label
                where = f"line {line}" if frame is frames[-1] else f"{frame.call.program.name}:{line}"
                return (
                    "every loop runs one pass more than it keeps, and an error in that pass still counts: "
                    f"the loop at {where} would have rolled this one back, as {cause}"
                )
    return ""


def _why_rolled_back(frame: Frame, level: int, functions: Functions, strict: bool) -> str:
    loop = frame.loops[level]
    lpb, start, length = frame.operations[loop.index], loop.start, loop.length
    if length <= 0:
        return "its counter is empty"
    if length > _LONGEST_COUNTER:
        return ""
    began = window(frame.memory, start, length)
    for inner in reversed(frame.loops[level:]):
        began |= window(inner.saved, start, length)
    name = f"${brief(start)}" if length == 1 else f"${brief(start)}…${brief(start + length - 1)}"
    if all(value <= 0 for value in began.values()):
        return f"its counter {name} was already {brief(began.get(0, 0)) if length == 1 else 'at its least'}"
    if lpb.target_kind != DIRECT or lpb.source_kind != CONSTANT:
        return ""
    foreseen = _foresee(frame, level, functions)
    if foreseen is None:
        return ""
    ended = window(frame.memory, start, length)
    for distance in range(int(length)):
        if (value := foreseen.get(start + distance, ended.get(distance, 0))) is None:
            return ""
        ended[distance] = value
    if compare(began, ended, length, strict)[0] is FELL:
        return ""
    if length > 1:
        return f"its counter {name} would not have fallen"
    return f"its counter {name} would have gone from {brief(began[0])} to {brief(ended[0])}"


def _foresee(frame: Frame, level: int, functions: Functions) -> dict[int, int | None] | None:
    """The cells that the rest of the pass may write, with their last values where known. None if it may write any."""
    lpb = frame.operations[frame.loops[level].index]
    # An inner loop that is open may repeat or be undone, so all that it writes is unknown.
    first = frame.loops[level + 1].index if level + 1 < len(frame.loops) else frame.index
    if lpb.partner - first > _MOST_FOLLOWED:
        return None
    values: dict[int, int | None] = {}
    for operation in frame.operations[first : lpb.partner]:
        if operation.name in ("lpb", "lpe", "dbg"):
            continue
        if operation.target_kind != DIRECT or operation.name in REGION_OPERATIONS:
            return None
        is_known = operation.scope == lpb.index and operation.index != frame.index
        values[operation.target] = _result(operation, values, frame.memory, functions) if is_known else None
    return values


def _result(
    operation: Operation, values: Mapping[int, int | None], memory: Mapping[int, int], functions: Functions
) -> int | None:
    def read(cell: int) -> int | None:
        return values.get(cell, memory.get(cell, 0))

    if operation.source_kind not in (CONSTANT, DIRECT):
        return None
    a = 0 if operation.name == "mov" else read(operation.target)
    b = operation.source if operation.source_kind == CONSTANT else read(operation.source)
    if a is None or b is None:
        return None
    if operation.name not in _CHEAP and not (operation.name == "mul" and max(abs(a), abs(b)) < _SMALL):
        return None
    try:
        return functions[operation.name](a, b)
    except RunError:
        return None
