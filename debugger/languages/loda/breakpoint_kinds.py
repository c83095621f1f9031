"""`break rollback [LINE]`"""

from debugger.core.breakpoint_kinds import BreakArgument, BreakpointKind
from engines.loda.stop_conditions import ROLLBACK
from engines.machine import StopCondition


def _parse(argument: BreakArgument) -> StopCondition:
    # A Wordy session imports this module too, for its help, and should not pay for the parser.
    from debugger.languages.loda.locations import LodaLocations

    assert isinstance(argument.locations, LodaLocations)
    if not argument.text:
        return StopCondition(ROLLBACK)
    return StopCondition(ROLLBACK, *argument.locations.loop_end(argument.text, argument.program))


def _describe(condition: StopCondition, where: str) -> str:
    return f"after a rollback at {where}" if where else "after every rollback"


BREAKPOINT_KINDS = (
    BreakpointKind(
        ROLLBACK,
        "rollback",
        "[LINE]",
        _parse,
        _describe,
        symbol="↶",
        needs_same_code=True,
        editor_filter="Stop after a loop's iteration is undone",
    ),
)
