"""Which LODA steps meet which conditions."""

from engines.loda.events import Step
from engines.loda.program import REGION_OPERATIONS
from engines.loda.regions import touched_cells
from engines.loda.state import Frame
from engines.machine import StopCondition, StopKind

ROLLBACK = StopKind("rollback")
"""An iteration was undone; by the loop end `at` of `program`, if those are given."""

# Module globals are quicker to look up than class attributes, and `met` runs for every step.
_AFTER, _BEFORE, _OPCODE = StopKind.AFTER, StopKind.BEFORE, StopKind.OPCODE
_CHANGE, _WRITE = StopKind.CHANGE, StopKind.WRITE
DBG = StopCondition(StopKind.AFTER, opcode="dbg")


def met(condition: StopCondition, event: Step, top: Frame) -> int | None:
    """The level of the call in which the stop condition's expression is to be evaluated, or None."""
    kind = condition.kind
    if kind is _AFTER:
        return event.call.level if event.operation.name == condition.opcode else None
    if kind is _BEFORE:
        is_met = (
            top.index == condition.at and top.call.program.name == condition.program and top.index < len(top.operations)
        )
        return top.call.level if is_met else None
    if kind is _OPCODE:
        is_met = top.index < len(top.operations) and top.operations[top.index].name == condition.opcode
        return top.call.level if is_met else None
    if kind is ROLLBACK:
        is_met = event.rolled_back and (condition.at is None or event.place == (condition.program, condition.at))
        return event.call.level if is_met else None
    if kind not in (_CHANGE, _WRITE):
        return None
    if event.call.program.name == condition.program and _touches(condition, event):
        return event.call.level
    for done in event.returns:
        cell, old, new = done.write
        if cell == condition.cell and done.caller.program.name == condition.program and (kind is _WRITE or old != new):
            return done.caller.level
    return None


def _touches(condition: StopCondition, event: Step) -> bool:
    if event.after is not None:
        return event.target == condition.cell and (condition.kind is _WRITE or event.before != event.after)
    if condition.kind is _CHANGE:
        return any(write.cell == condition.cell for write in event.changes)
    if event.verdict:
        return event.rolled_back and condition.cell in event.verdict.saved
    if event.name in REGION_OPERATIONS and condition.cell is not None:
        return int(condition.cell) in touched_cells(event.name, event.target, event.operand)
    return False
