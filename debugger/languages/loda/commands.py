"""LODA's table of commands."""

from debugger.core.command import Command, Topic
from debugger.core.lazy import LazyFunction
from debugger.languages.commands import LanguageCommands
from debugger.languages.loda.breakpoint_kinds import BREAKPOINT_KINDS


def _handler(reference: str) -> LazyFunction:
    return LazyFunction(f"debugger.languages.loda.{reference}")


COMMANDS = LanguageCommands(
    locations="a line, 7.2 for its second operation, A000045:7, A000045",
    groups={
        "Move": (
            Command(
                "restart",
                "[N]",
                "from the start, with another n if given",
                _handler("handlers:restart"),
                keys=("r",),
                aliases=("r",),
            ),
        ),
        "Ask": (
            Command(
                "terms",
                "[K] [log]",
                "the terms beside the expected ones, with a plot",
                _handler("handlers:terms"),
                keys=("T",),
                on_screen=True,
                needs="terms",
            ),
            Command(
                "fix",
                "[SECONDS]",
                "search for small edits that make every term right",
                _handler("fix.command:fix"),
                needs="terms",
            ),
        ),
    },
    topics=(Topic("loops", _handler("handlers:info_loops")),),
    breakpoint_kinds=BREAKPOINT_KINDS,
)
