"""LODA steps in words."""

from collections.abc import Sequence

from debugger.core.text import counted
from engines.loda.events import Return, Step, Verdict
from engines.loda.machine import LodaMachine
from engines.loda.program import INDIRECT, REGION_OPERATIONS, sequence_name
from engines.loda.regions import Reason, span
from engines.machine import Write
from engines.numbers import brief, to_text

_MOST_WRITES_NAMED = 4
_INFIX = {
    "add": "+",
    "sub": "-",
    "mul": "×",
    "div": "/",
    "mod": "mod",
    "pow": "^",
    "equ": "==",
    "neq": "≠",
    "leq": "≤",
    "geq": "≥",
    "ban": "and",
    "bor": "or",
    "bxo": "xor",
}
_COUNTER_DID = {
    Reason.FELL: "fell",
    Reason.SAME: "did not fall",
    Reason.ROSE: "did not fall",
    Reason.NEGATIVE: "went negative",
}


def cell(address: int) -> str:
    return f"${brief(address, 24)}"


def change(write: Write, width: int = 32) -> str:
    if write.old == write.new:
        return f"{cell(write.cell)} stays {brief(write.new, width)}"
    return f"{cell(write.cell)}: {brief(write.old, width)} → {brief(write.new, width)}"


def changes(writes: Sequence[Write], width: int = 32) -> str:
    named = ", ".join(change(write, width) for write in writes[:_MOST_WRITES_NAMED])
    more = len(writes) - _MOST_WRITES_NAMED
    return f"{named} and {more:,} more" if more > 0 else named


def region(start: int, length: int) -> str:
    cells = span(start, length)
    return (
        "no cell" if not length else cell(start) if abs(length) == 1 else f"{cell(cells.start)}…{cell(cells.stop - 1)}"
    )


def reason(verdict: Verdict, width: int = 32) -> str:
    """What the counter did; for a region, in the cell that decided."""
    if verdict.reason is Reason.EMPTY:
        return f"the counter is empty (length {brief(verdict.length)})"
    if verdict.length > 1 and verdict.reason is Reason.SAME:
        return f"{region(verdict.start, verdict.length)} did not fall: all unchanged"
    values = f"{brief(verdict.before, width)} → {brief(verdict.after, width)}"
    text = f"{cell(verdict.cell)} {_COUNTER_DID[verdict.reason]}: {values}"
    return f"{text}, deciding for {region(verdict.start, verdict.length)}" if verdict.length > 1 else text


def returned(done: Return, width: int = 32) -> str:
    call, (target, _, result) = done.callee.call, done.write
    return f"{cell(target)} = {call.program.name}({brief(call.argument, width)}) = {brief(result, width)}"


def effect(event: Step, width: int = 32) -> str:
    """What a step did in its own frame."""
    if event.after is not None:
        return change(event.writes[0], width)
    if event.verdict:
        return reason(event.verdict, width)
    if event.name in REGION_OPERATIONS:
        return changes(event.changes, width) or "changes nothing"
    if event.name == "seq":
        return f"calls {sequence_name(event.operand)}({brief(event.before, width)})"
    if event.name == "lpb":
        value = f" = {brief(event.before, width)}" if event.operand == 1 else ""
        return f"loops while {region(event.target, max(0, event.operand))}{value} falls"
    return "changes nothing"


def preview(event: Step, width: int = 32) -> str:
    """A step that is yet to be taken, with its operands' values."""
    if event.verdict:
        return f"{'will roll back' if event.rolled_back else 'will repeat'}: {reason(event.verdict, width)}"
    if event.after is None:
        return f"next: {effect(event, width)}"
    result, formula = brief(event.after, width), _formula(event, width)
    is_indirect = event.source is not None and event.operation.source_kind == INDIRECT
    via = f"; ${cell(event.operation.source)} is {cell(event.source or 0)}" if is_indirect else ""
    return f"next: {cell(event.target)} = {formula and f'{formula} = '}{result}{via}"


def _formula(event: Step, width: int, second: str = "") -> str:
    """An arithmetic step's operands around its operator; nothing for `mov`. `second` stands in for the source."""
    a, b = brief(event.before, width), second or brief(event.operand, width)
    if event.name == "mov":
        return second
    if event.name not in _INFIX:
        return f"{event.name}({a}, {b})"
    a = f"({a})" if event.before < 0 and event.name == "pow" else a
    formula = f"{a} {_INFIX[event.name]} {f'({b})' if event.operand < 0 and not second else b}"
    return f"({formula})" if event.name in ("equ", "neq", "leq", "geq") else formula


def _calculation(event: Step, width: int) -> list[str]:
    """The sides of an equation that ends in an arithmetic step's result: with the cell that `$$` read, then values."""
    assert event.after is not None
    is_indirect = event.source is not None and event.operation.source_kind == INDIRECT
    named = _formula(event, width, cell(event.source or 0)) if is_indirect else ""
    return [*filter(None, [named, _formula(event, width)]), brief(event.after, width)]


def past_effects(event: Step, width: int = 32) -> list[str]:
    """What a step did, with its operands: from the fullest wording to the shortest."""
    if event.after is None or len(sides := _calculation(event, width)) == 1:
        return [effect(event, width)]
    full = " = ".join([cell(event.target), *sides])
    return [full] if event.operation.target_kind == INDIRECT else [full, " = ".join(sides)]


def iterations(verdict: Verdict) -> str:
    """Of a loop that has ended."""
    return f"{counted(verdict.iteration, 'iteration')}, {verdict.iteration - 1:,} kept"


def describe(event: Step) -> str:
    text = effect(event)
    if event.after is not None and len(sides := _calculation(event, 32)) > 1:
        text += f" ({' = '.join(sides)})"
    elif event.verdict and event.rolled_back:
        restored = f"; restored {changes(event.changes)}" if event.changes else ""
        text = f"iteration {event.verdict.iteration:,} rolled back, as {text}{restored}"
    elif event.verdict:
        text += ", so the loop repeats"
    return "; ".join([text, *(f"returns {returned(done)}" for done in event.returns)])


def outcome(n: int, result: int, expected: int | None, source: str) -> str:
    text = f"a({brief(n)}) = {brief(result, 60)}"
    if expected is None:
        return text
    return (
        f"{text}, which matches {source}" if expected == result else f"{text}, but {source} says {brief(expected, 60)}"
    )


def dump(machine: LodaMachine, event: Step) -> str:
    """What `dbg` prints."""
    memory = event.returns[0].callee.memory if event.returns else machine.cells()
    cells = ", ".join(f"${to_text(address)} = {to_text(value)}" for address, value in sorted(memory.items()))
    return f"{event.call.program.name}:{event.operation.line_label}: dbg: {cells or 'every cell is 0'}"
