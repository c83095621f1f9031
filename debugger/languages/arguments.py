"""What a command line gives that neither a path nor a language's option can hold."""

from __future__ import annotations

from debugger.core.debuggee import STDIN_NAME
from debugger.core.options import Option
from engines.limits import MAX_SOURCE_BYTES
from engines.textfile import read_bytes

GIVEN_WITH_TRACE: Option[frozenset[str]] = Option("given_with_trace", "flag", frozenset(), "")
"""The names of the options that the user gave with a trace, which fills in others. No flag sets it."""


class PipedProgram(str):
    """The name of a program that came on stdin. It carries the bytes, since a pipe can be read only once."""

    data: bytes

    @classmethod
    def holding(cls, data: bytes) -> PipedProgram:
        name = cls(STDIN_NAME)
        name.data = data
        return name


def read_source(path: str) -> bytes:
    """The bytes of a `PipedProgram`, or of a file up to one more than a source may have. Raises `SourceError`."""
    return path.data if isinstance(path, PipedProgram) else read_bytes(path, MAX_SOURCE_BYTES + 1)
