"""The description of Wordy."""

from debugger.core.lazy import Lazy, LazyFunction
from debugger.languages.language import Language
from debugger.languages.wordy.options import OPTIONS

WORDY = Language(
    name="wordy",
    title="Wordy",
    syntaxes={"wordy": (), "pseudocode": (".wordy",)},
    load=LazyFunction("debugger.languages.wordy.debuggee:from_text"),
    recognise=LazyFunction("debugger.languages.wordy.reading:recognise"),
    misnamed_notice="holds only Wordy's instruction names and integers, so it is read as pseudocode",
    is_fallback=True,
    options=OPTIONS,
    options_hint="give it input with --input",
    run=LazyFunction("debugger.languages.wordy.running:run_program"),
    origin=LazyFunction("debugger.languages.wordy.origins:variable_origin"),
    profiler=LazyFunction("debugger.languages.wordy.profile:profiler"),
    commands=Lazy("debugger.languages.wordy.commands:COMMANDS"),
    traces=Lazy("debugger.languages.wordy.traces:TRACES"),
    samples=LazyFunction("debugger.languages.wordy.samples:samples"),
    screen=Lazy("debugger.tui.wordy.screen:SCREEN"),
    subcommands={
        "decode": Lazy("debugger.cli.wordy.decode:command"),
        "encode": Lazy("debugger.cli.wordy.encode:command"),
        "write": Lazy("debugger.cli.wordy.write:command"),
    },
    joined_subcommands={"diff": Lazy("debugger.cli.wordy.diff:command")},
)
