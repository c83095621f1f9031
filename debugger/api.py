"""The public Python API: load a program or read a trace, and iterate its steps."""

import operator
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from debugger.core.debuggee import AnyDebuggee
from debugger.core.options import Options
from debugger.core.run_loop import never_interrupt
from debugger.languages import loading
from debugger.languages.registry import syntaxes
from debugger.traces import format
from debugger.traces.reader import TraceFile
from engines.limits import Limits
from engines.numbers import from_text

_DEFAULTS = Limits()
StrPath = str | os.PathLike[str]


class Write(NamedTuple):
    cell: int
    old: int
    new: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    step: int
    """The position after this step; the first is 1."""
    op: str
    line: int | None
    """The line of a LODA step; None in Wordy."""
    sentence: int | None
    """The sentence of a Wordy step; None in LODA."""
    writes: tuple[Write, ...]
    memory: Mapping[int, int]
    """The memory of the program that runs next, where an unset cell is 0. Later steps update this one mapping."""
    depth: int
    """How many calls are open after this step. At 0, `memory` is the main program's."""
    rolled_back: bool
    output: str


class _Memory(dict[int, int]):
    def __missing__(self, cell: int) -> int:
        return 0


def _integer(text: str) -> int:
    return int(from_text(text))


def _steps(start: format.Start, entries: Iterable[format.Entry]) -> Iterator[Step]:
    memory = _Memory({_integer(cell): _integer(value) for cell, value in start.memory.items()})
    for entry in entries:
        writes = tuple(Write(_integer(each.cell), _integer(each.old), _integer(each.new)) for each in entry.writes)
        for cell, _, new in writes:
            if new:
                memory[cell] = new
            else:
                memory.pop(cell, None)
        opened = bool(getattr(entry, "call", "")) - len(getattr(entry, "returns", ()))
        yield Step(
            step=entry.step,
            op=entry.op,
            line=getattr(entry, "line", None),
            sentence=getattr(entry, "sentence", None),
            writes=writes,
            memory=memory,
            depth=getattr(entry, "depth", 0) + opened,
            rolled_back=getattr(entry, "rollback", None) is not None,
            output=getattr(entry, "output", ""),
        )


class Program:
    """A program that is ready to run, as `load` returns it."""

    def __init__(self, debuggee: AnyDebuggee) -> None:
        self._debuggee = debuggee
        self.language: str = debuggee.language

    def steps(self) -> Iterator[Step]:
        """Run it from the start. Raises `RunError`, or `LimitError`, after the last step that worked."""
        encoder = loading.trace_encoder(self._debuggee)
        encoder.begin(self._debuggee.edits, never_interrupt)
        limits = self._debuggee.options.limits
        batches = encoder.batches(limits.last_step)
        yield from _steps(encoder.start(), (entry for batch in batches for entry in batch))
        if not encoder.machine.finished:
            raise limits.steps_error()


class Trace:
    """A recorded run, as `read_trace` returns it."""

    def __init__(self, file: TraceFile) -> None:
        self._file = file
        self.language: str = file.language
        self.status: str = file.trace.outcome.status
        result = file.trace.outcome.result
        self.result: int | None = None if result is None else _integer(result)

    def steps(self) -> Iterator[Step]:
        """The steps as they were recorded; nothing is run."""
        return _steps(self._file.trace.start, self._file.entries())


def load(
    program: StrPath,
    *,
    n: int | None = None,
    programs: Sequence[StrPath] = (),
    strict: bool = False,
    input: str = "",
    seed: int = 0,
    language: str | None = None,
    encoding: str | None = None,
    max_steps: int | None = _DEFAULTS.max_steps,
    max_digits: int | None = None,
    max_cells: int | None = None,
    max_memory: int | None = None,
) -> Program:
    """The arguments are those of the command line, but `input` is the text itself. Raises `SourceError`."""
    if language is not None and language not in syntaxes():
        raise ValueError(f"language must be one of {', '.join(syntaxes())}")
    folders = [programs] if isinstance(programs, str | os.PathLike) else programs
    options = Options(
        n=None if n is None else operator.index(n),
        programs=tuple(os.fspath(folder) for folder in folders),
        strict=strict,
        seed=seed,
        encoding=encoding,
        language=language,
    ).with_limits(
        -1 if max_steps is None else max_steps, max_digits=max_digits, max_cells=max_cells, max_memory=max_memory
    )
    debuggee = loading.load(os.fspath(program), options, lambda notice: warnings.warn(notice, stacklevel=2))
    if debuggee.streams and not debuggee.is_embedded:
        debuggee.streams.give_input(input)
        debuggee.streams.give_input(None)
    return Program(debuggee)


def read_trace(path: StrPath) -> Trace:
    """A `.json` or `.json.gz` file. Raises `SourceError`."""
    return Trace(loading.read_trace(os.fspath(path)))
