"""LODA's table of commands."""

from debugger.core.command import Command, Topic, screen_command
from debugger.core.lazy import Lazy, LazyFunction
from debugger.languages.commands import LanguageCommands
from debugger.languages.loda.breakpoint_kinds import BREAKPOINT_KINDS


def _handler(reference: str) -> LazyFunction:
    return LazyFunction(f"debugger.languages.loda.{reference}")


COMMANDS = LanguageCommands(
    locations="a line, 7.2 for its second operation, A000045:7, A000045",
    operations=Lazy("debugger.languages.loda.operations:OPERATIONS"),
    groups={
        "Move": (
            Command(
                "step",
                "[N]",
                "one step, into calls; in a reading, one statement",
                _handler("moves:step"),
                ("s", "f11"),
                ("s",),
                "step",
                repeats=True,
            ),
            Command(
                "back",
                "[N]",
                "one step backward",
                _handler("moves:back"),
                ("S",),
                ("reverse-step", "rs"),
                "back",
                repeats=True,
            ),
            Command(
                "next",
                "[N]",
                "over a call, a whole loop or a whole expression",
                _handler("moves:next_"),
                ("n", "f10"),
                ("n",),
                "next",
                repeats=True,
            ),
            Command(
                "reverse-next",
                "[N]",
                "the same, backward",
                _handler("moves:reverse_next"),
                ("N",),
                ("rn",),
                repeats=True,
            ),
            Command(
                "finish",
                "",
                "out of the innermost loop, call or pending instruction",
                _handler("moves:finish"),
                ("f", "shift+f11"),
                repeats=True,
            ),
            Command(
                "restart",
                "[N]",
                "from the start, with another n if given",
                _handler("handlers:restart"),
                keys=("r",),
                aliases=("r",),
            ),
        ),
        "Look": (screen_command("view", "", "switch between assembly and reading", "v"),),
        "Ask": (
            Command(
                "values",
                "[LOCATION]",
                "each run of a line or sentence, with its operands and result",
                _handler("handlers:values"),
                keys=("V",),
            ),
            Command(
                "terms",
                "[K] [log]",
                "the terms beside the expected ones, with a plot",
                _handler("term_table:terms"),
                keys=("T",),
                on_screen=True,
                needs="terms",
            ),
            Command(
                "fix",
                "[SECONDS]",
                "search for small edits that make every term right",
                _handler("fix.command:fix"),
                keys=("M",),
                on_screen=True,
                needs="terms",
            ),
        ),
    },
    topics=(
        Topic("loops", _handler("handlers:info_loops"), takes_argument=True),
        Topic("diff", _handler("diff.beside:info_diff")),
    ),
    breakpoint_kinds=BREAKPOINT_KINDS,
    stop_origin=_handler("origins:stop_origin"),
    result_origin=_handler("origins:result_origin"),
)
