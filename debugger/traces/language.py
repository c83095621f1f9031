"""What a language brings so that its runs can be recorded and opened again."""

from collections.abc import Callable
from typing import Any, NamedTuple

from debugger.core.debuggee import AnyDebuggee
from debugger.core.options import Options
from debugger.traces import format
from debugger.traces.encoder import Echo, TraceEncoder
from engines.textfile import Notify


class LanguageTraces(NamedTuple):
    document: type[format.Trace]
    """The type of a whole trace. Its tag is the language's name, and its `steps` are a list of `entry`."""
    entry: type[format.Record]
    """The type of one step. It has at least the fields of `format.Entry`."""
    encoder: Callable[[Any, Echo | None], TraceEncoder]
    """From a debuggee, and where its output is to go, to an encoder at position 0."""
    load: Callable[[Any, Options, Notify], AnyDebuggee]
    """From a `document` to a debuggee for the recorded run. It opens no file that the trace names."""
    with_options: Callable[[Any, Options], AnyDebuggee] = lambda debuggee, options: debuggee
    """After the replay, applies those of the user's options that ask for another run of the same program."""
