"""`break label [ID]`"""

from debugger.core.breakpoint_kinds import BreakArgument, BreakpointKind
from engines.machine import StopCondition
from engines.numbers import brief
from engines.wordy.stop_conditions import JUMP


def _parse(argument: BreakArgument) -> StopCondition:
    return StopCondition(JUMP, cell=argument.integer(argument.text) if argument.text else None)


def _describe(condition: StopCondition, where: str) -> str:
    return "after every jump" if condition.cell is None else f"after a jump to label {brief(condition.cell)}"


BREAKPOINT_KINDS = (BreakpointKind(JUMP, "label", "[ID]", _parse, _describe),)
