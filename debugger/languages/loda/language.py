"""The description of LODA."""

from debugger.core.lazy import Lazy, LazyFunction
from debugger.languages.language import Language
from debugger.languages.loda.options import OPTIONS

LODA = Language(
    name="loda",
    title="LODA",
    syntaxes={"loda": (".asm",)},
    load=LazyFunction("debugger.languages.loda.debuggee:from_text"),
    recognise=LazyFunction("debugger.languages.loda.finding:recognise"),
    find_program=LazyFunction("debugger.languages.loda.finding:find_by_a_number"),
    options=OPTIONS,
    run=LazyFunction("debugger.languages.loda.running:print_terms"),
    origin=LazyFunction("debugger.languages.loda.origins:cell_origin"),
    profiler=LazyFunction("debugger.languages.loda.profile:profiler"),
    commands=Lazy("debugger.languages.loda.commands:COMMANDS"),
    traces=Lazy("debugger.languages.loda.traces:TRACES"),
    samples=LazyFunction("debugger.languages.loda.samples:samples"),
    screen=Lazy("debugger.tui.loda.screen:SCREEN"),
    subcommands={
        "check": Lazy("debugger.cli.loda.check:command"),
        "fix": Lazy("debugger.cli.loda.fix:command"),
        "fetch": Lazy("debugger.cli.loda.fetch:command"),
        "diff": Lazy("debugger.cli.loda.diff:command"),
    },
    joined_subcommands={"decode": Lazy("debugger.cli.loda.decode:command")},
)
