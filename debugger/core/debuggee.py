"""What the debugger needs from a language: a loaded program that can speak about its own runs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple

from debugger.core.errors import CommandError
from debugger.core.run_loop import Edit, Poll
from debugger.core.timeline import Timeline
from engines.errors import Spot
from engines.limits import Limits
from engines.machine import E, M, Place, StopCondition, StopConditions, StopKind
from engines.textfile import Notify

if TYPE_CHECKING:
    from debugger.analysis.origins import Origin
    from debugger.analysis.profile import Counter
    from debugger.analysis.terms import TermSource
    from debugger.traces.encoder import TraceEncoder


class Options(NamedTuple):
    """How to read and run a program. A language ignores those that do not concern it."""

    n: int | None = None
    programs: tuple[str, ...] = ()
    strict: bool = False
    against: str | None = None
    input: str | None = None
    """The path of a file to read input from."""
    seed: int | None = None
    encoding: str | None = None
    language: str | None = None
    limits: Limits = Limits()
    has_step_limit: bool = False
    """Whether `limits.max_steps` was asked for. Wordy's `run` and traces have other defaults."""
    stdin: int | None = None
    """A file descriptor to read input from, if `input` names no file."""
    trace: str | None = None
    """The path of the trace that the program comes from, and below, how replaying differs from it."""
    difference: str = ""


class Recording(NamedTuple):
    """The part of a run that a trace holds."""

    start: int
    end: int
    is_whole: bool
    """Whether the run itself ended there."""
    edits: tuple[Edit, ...]


class StackFrame(NamedTuple):
    title: str
    place: Place | None
    program: str
    memory: int
    """The `frame` argument for the machine's `cells` and `scope`."""


class RunRequest(NamedTuple):
    """The flags of `ldbg run` that shape its output."""

    terms: int | None = None
    steps: bool = False
    b_file: bool = False


class Debuggee(ABC, Generic[M, E]):
    """A program with its options. Methods that take user input raise `CommandError`."""

    language: ClassVar[str]
    title: ClassVar[str]
    """The language's name for users."""
    cell_noun: ClassVar[str]
    stop_kinds: ClassVar[frozenset[StopKind]]
    """Which of `ROLLBACK` and `JUMP` can happen."""
    opcodes: ClassVar[Sequence[str]]
    takes_input: ClassVar[bool] = False
    standing_conditions: ClassVar[StopConditions] = ()
    """Where the debugger always stops."""

    def __init__(self, name: str, path: str, options: Options, notify: Notify) -> None:
        self.name = name
        """The name of the main program."""
        self.path = path
        self.options = options
        self.notify = notify
        self.recording: Recording | None = None

    @property
    def is_embedded(self) -> bool:
        """Whether it comes from a trace, so that its paths are mere names and must never be opened."""
        return self.options.trace is not None

    @property
    def edits(self) -> tuple[Edit, ...]:
        """Those that belong to the recorded run."""
        return self.recording.edits if self.recording else ()

    # Runs

    @abstractmethod
    def start(self) -> M:
        """A machine at position 0. Those of one debuggee share caches, so they are for one thread."""

    @abstractmethod
    def run(self, request: RunRequest, write: Callable[[bytes], object], poll: Poll) -> None:
        """`ldbg run`. Raises `RunError`, after writing all that came before it."""

    @abstractmethod
    def setting(self) -> str:
        """What makes this run what it is, such as `n = 7`."""

    def with_n(self, n: int) -> Debuggee[M, E]:
        raise self.lacks("n")

    @abstractmethod
    def reloaded(self) -> Debuggee[M, E]:
        """The same run of the files as they are now. Raises `SourceError`."""

    def may_have_met(self, condition: StopCondition) -> bool:
        """False only if no step so far can have met it, which spares a search back through the whole run."""
        return True

    def lacks(self, what: str) -> CommandError:
        return CommandError(f"a {self.title} program has no {what}")

    # Places

    @abstractmethod
    def locate(self, text: str, program_name: str) -> Place:
        """The place that a user's LOCATION means while they look at `program_name`."""

    @abstractmethod
    def location(self, place: Place) -> str:
        """A LOCATION that means `place` from anywhere."""

    @abstractmethod
    def place_at(self, program_name: str, line: int, column: int = 1) -> Place | None:
        """The first place at or after a point in a source."""

    def rollback_place(self, text: str, program_name: str) -> Place:
        raise self.lacks("rollbacks")

    @abstractmethod
    def source(self, program_name: str) -> tuple[str, str]:
        """A program's path and text."""

    def files(self) -> list[str]:
        """The files that have been read, and those that were looked for in vain and so need not exist."""
        return [] if self.is_embedded else [self.path]

    @abstractmethod
    def outline(self, program_name: str) -> Sequence[str]:
        """For each place, code that stays the same when other places are edited."""

    @abstractmethod
    def spot(self, place: Place) -> Spot: ...

    @abstractmethod
    def where(self, place: Place) -> str:
        """Such as `line 3`."""

    @abstractmethod
    def code(self, place: Place) -> str:
        """Such as `mov $1,$0`."""

    @abstractmethod
    def opcode(self, text: str) -> str: ...

    # Words

    @abstractmethod
    def describe(self, event: E) -> str:
        """What a step did, on one line."""

    def outcome(self, machine: M) -> str:
        """What follows `finished after 15 steps`."""
        return ""

    @abstractmethod
    def stack(self, machine: M) -> Iterator[StackFrame]:
        """Innermost first; there is always one."""

    @abstractmethod
    def cells_in_use(self, machine: M, frame: int) -> list[int]:
        """In order."""

    def scopes(self, machine: M, frame: int) -> Mapping[str, Iterable[tuple[str, str]] | None]:
        """An editor's sections for a frame, by title: rows of name and value, or None for the cells."""
        return {"Memory": None}

    @abstractmethod
    def topics(self) -> Mapping[str, Callable[[Timeline[M, E]], Iterable[str]]]:
        """What `info` can tell beyond memory and breakpoints."""

    def explain(self, place: Place) -> Iterable[str]:
        """How the text at a place came to mean what it does."""
        raise self.lacks("sentences")

    def hint(self, place: Place, goal: str) -> Iterable[str]:
        """How to edit the text at a place so that it means `goal`."""
        raise self.lacks("sentences")

    # Input and output

    def give_input(self, text: str | None) -> None:
        """None ends the input."""
        raise self.lacks("input")

    def await_input(self) -> bool:
        """Wait a little for input from a pipe. False if only the user can give more."""
        return False

    def output(self, machine: M, since: int = 0) -> tuple[str, int]:
        """What the program has written since a mark, and the mark for now."""
        return "", 0

    # Questions

    @abstractmethod
    def origin(self, timeline: Timeline[M, E], cell: int, frame: int) -> Origin: ...

    def output_origin(self, timeline: Timeline[M, E], character: int | None) -> Origin:
        """Of an output character, counted from 1; by default the last."""
        raise self.lacks("output")

    @abstractmethod
    def counter(self, may_read: bool) -> Counter:
        """For a profile. Unless it `may_read` more input, it is safe in a thread of its own."""

    def terms(self) -> TermSource:
        """Safe in a thread of its own."""
        raise self.lacks("terms")

    @abstractmethod
    def trace_encoder(self, echo: Callable[[bytes], object] | None = None) -> TraceEncoder:
        """For a trace. `echo` gets the program's output."""


AnyDebuggee = Debuggee[Any, Any]
