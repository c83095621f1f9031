"""Which LODA steps spring which traps."""

from engines.loda.events import Step
from engines.loda.program import REGION_OPERATIONS
from engines.loda.regions import touched_cells
from engines.loda.state import Frame
from engines.machine import Trap, When

# Looked up once, as Python 3.11 is slow to find an enum's members.
_AFTER, _BEFORE, _OPCODE, _ROLLBACK = When.AFTER, When.BEFORE, When.OPCODE, When.ROLLBACK
_CHANGE, _WRITE = When.CHANGE, When.WRITE


def sprung(trap: Trap, event: Step, top: Frame) -> int | None:
    """The level of the call in which the trap's condition is to be evaluated, or None."""
    when = trap.when
    if when is _AFTER:
        return event.call.level if event.operation.name == trap.opcode else None
    if when is _BEFORE:
        met = top.index == trap.at and top.call.program.name == trap.unit and top.index < len(top.operations)
        return top.call.level if met else None
    if when is _OPCODE:
        met = top.index < len(top.operations) and top.operations[top.index].name == trap.opcode
        return top.call.level if met else None
    if when is _ROLLBACK:
        met = event.rolled_back and (trap.at is None or event.place == (trap.unit, trap.at))
        return event.call.level if met else None
    if when not in (_CHANGE, _WRITE):
        return None
    if event.call.program.name == trap.unit and _touches(trap, event):
        return event.call.level
    for done in event.returns:
        cell, old, new = done.write
        if cell == trap.cell and done.caller.program.name == trap.unit and (when is _WRITE or old != new):
            return done.caller.level
    return None


def _touches(trap: Trap, event: Step) -> bool:
    if event.after is not None:
        return event.target == trap.cell and (trap.when is _WRITE or event.before != event.after)
    if trap.when is _CHANGE:
        return any(write.cell == trap.cell for write in event.changes)
    if event.verdict:
        return event.rolled_back and trap.cell in event.verdict.saved
    if event.name in REGION_OPERATIONS and trap.cell is not None:
        return int(trap.cell) in touched_cells(event.name, event.target, event.operand)
    return False
