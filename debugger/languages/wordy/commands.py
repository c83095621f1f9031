"""Wordy's table of commands."""

from debugger.core.command import Command, Topic, offering, screen_command
from debugger.core.lazy import Lazy, functions_in
from debugger.languages.commands import LanguageCommands, Question
from debugger.languages.wordy.breakpoint_kinds import BREAKPOINT_KINDS

_handler = functions_in("debugger.languages.wordy")


COMMANDS = LanguageCommands(
    locations="the number of a Wordy sentence",
    operations=Lazy("debugger.languages.wordy.operations:OPERATIONS"),
    groups={
        "Look": (
            Command(
                "list",
                "[LOCATION[,LAST]]",
                "show the source there; again, what follows",
                _handler("listing:list_"),
                complete=offering(),
            ),
            Command(
                "sentence",
                "[LOCATION]",
                "how a Wordy sentence gets its meaning",
                _handler("handlers:sentence"),
                needs="sentences",
            ),
            Command(
                "hint",
                "GOAL [LOCATION] [apply K]",
                "ways to edit a sentence into an instruction or a number",
                _handler("writing:hint"),
                keys=("H",),
                complete=lambda debuggee, typed: None if typed else debuggee.locations.opcodes,
                needs="sentences",
            ),
            screen_command(
                "view", "", "switch between assembly and reading, or prose and pseudocode", "v", needs="other view"
            ),
        ),
        "Ask": (
            Command(
                "values",
                "[LOCATION]",
                "each run of a line or sentence, with its operands and result",
                _handler("values:values"),
                keys=("V",),
            ),
        ),
        "Change": (
            screen_command("reword", "[LOCATION]", "edit a sentence in place", "E", needs="sentences"),
            screen_command("append", "[GOAL]", "write a sentence after the cursor", "a", needs="sentences"),
            screen_command("insert", "[GOAL]", "write a sentence before the cursor", "A", needs="sentences"),
            Command(
                "erase",
                "[LOCATION]",
                "delete a sentence from the file",
                _handler("writing:erase"),
                keys=("X",),
                needs="sentences",
            ),
            Command(
                "input",
                "TEXT",
                "give a line of input; in quotes, exactly that text",
                _handler("handlers:give_input"),
                keys=("i",),
                takes_text=True,
                complete=offering(),
                needs="input",
            ),
            Command("eof", "", "end the input", _handler("handlers:end_input"), needs="input"),
        ),
    },
    topics=(
        Topic("labels", _handler("handlers:info_labels")),
        Topic("output", _handler("handlers:info_output")),
        Topic("input", _handler("handlers:info_input")),
    ),
    breakpoint_kinds=BREAKPOINT_KINDS,
    questions=(Question("output", "[N]", "an output character", _handler("origins:output_origin")),),
    stop_origin=_handler("origins:stop_origin"),
)
