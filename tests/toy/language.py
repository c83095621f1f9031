"""The description of the toy language."""

from debugger.core.lazy import Lazy, LazyFunction
from debugger.languages.language import Language
from tests.toy.debuggee import START

TOY = Language(
    name="toy",
    title="Toy",
    syntaxes={"toy": (".toy",)},
    load=LazyFunction("tests.toy.debuggee:ToyDebuggee"),
    options=(START,),
    run=LazyFunction("tests.toy.analyses:run"),
    origin=LazyFunction("tests.toy.analyses:origin"),
    profiler=LazyFunction("tests.toy.analyses:profiler"),
    commands=Lazy("tests.toy.commands:COMMANDS"),
    traces=Lazy("tests.toy.traces:TRACES"),
    screen=Lazy("tests.toy.screen:SCREEN"),
    subcommands={"count": Lazy("tests.toy.commands:count_lines")},
    joined_subcommands={"decode": Lazy("tests.toy.commands:count_lines")},
)
