"""LODA's table of commands."""

from debugger.core.command import Command, Topic, screen_command
from debugger.core.lazy import Lazy, functions_in
from debugger.languages.commands import LanguageCommands
from debugger.languages.loda.breakpoint_kinds import BREAKPOINT_KINDS

_handler = functions_in("debugger.languages.loda")


COMMANDS = LanguageCommands(
    locations="a line, 7.2 for its second operation, A000045:7, A000045",
    operations=Lazy("debugger.languages.loda.operations:OPERATIONS"),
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
    companion_move=_handler("statements:move_to_boundary"),
    stop_origin=_handler("origins:stop_origin"),
    result_origin=_handler("origins:result_origin"),
)
