"""The debuggee: a loaded program with its options, from which any number of equal runs can be started."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple

from debugger.core.errors import CommandError
from debugger.core.options import Options
from debugger.core.run_loop import Edit
from engines.machine import E, M, StopCondition, StopConditions
from engines.textfile import Notify

if TYPE_CHECKING:
    from debugger.core.breakpoint_kinds import BreakpointKind
    from debugger.core.descriptions import Descriptions
    from debugger.core.locations import Locations
    from debugger.core.streams import Streams

STDIN_NAME = "<stdin>"
"""The path of a program that was piped in."""


class Recording(NamedTuple):
    """The part of a run that a trace holds."""

    start: int
    end: int
    is_whole: bool
    """Whether the run itself ended there."""
    edits: tuple[Edit, ...]


class Debuggee(ABC, Generic[M, E]):
    """`ldbg run` needs only the runs, so a language imports its locations and descriptions on first use."""

    language: ClassVar[str]
    """The name of its `Language`."""
    breakpoint_kinds: ClassVar[tuple[BreakpointKind, ...]] = ()
    """The kinds of breakpoint that its language adds to the common ones."""
    standing_conditions: ClassVar[StopConditions] = ()
    """Where the debugger stops even without a breakpoint."""

    def __init__(self, name: str, path: str, options: Options, notify: Notify) -> None:
        self.name = name
        """The name of the main program, as places hold it."""
        self.path = path
        self.options = options
        self.notify = notify
        self.recording: Recording | None = None
        self.streams: Streams[M] | None = None
        """Its input and output, if its language has them."""

    @abstractmethod
    def start(self) -> M:
        """A machine at position 0. The machines of one debuggee share caches, so they are for one thread."""

    @abstractmethod
    def reloaded(self) -> Debuggee[M, E]:
        """The same run of the files as they are now. Raises `SourceError`."""

    @property
    @abstractmethod
    def locations(self) -> Locations: ...

    @property
    @abstractmethod
    def descriptions(self) -> Descriptions[M, E]: ...

    def files(self) -> list[str]:
        """The files that have been read, and those that were looked for in vain and so need not exist."""
        return [] if self.is_embedded else [self.path]

    def sources(self) -> list[str]:
        """Those of its files whose change calls for a reload."""
        return self.files()

    def may_have_met(self, condition: StopCondition) -> bool:
        """False only if no step so far can have met the condition, which spares a search through the whole run."""
        return True

    def await_input(self) -> bool:
        """Wait a moment for input. Returns False if none can come without the user."""
        return self.streams is not None and self.streams.await_input()

    def breakpoint_kind(self, condition: StopCondition) -> BreakpointKind | None:
        """The language's description of a condition's kind; None for the common kinds."""
        return next((kind for kind in self.breakpoint_kinds if kind.stop_kind is condition.kind), None)

    @property
    def is_embedded(self) -> bool:
        """Whether it comes from a trace, so that its paths are mere names and must never be opened."""
        return self.options.trace is not None

    def require_file(self, verb: str) -> None:
        """Raises `CommandError` if the program has no file of its own to reload, edit or change."""
        if self.is_embedded:
            raise CommandError(f"a trace has no source file to {verb}")
        if self.path == STDIN_NAME and not os.path.exists(self.path):
            raise CommandError(f"a program from stdin has no source file to {verb}", hint="save it, and open the file")

    @property
    def edits(self) -> tuple[Edit, ...]:
        """The edits that belong to the recorded run."""
        return self.recording.edits if self.recording else ()


AnyDebuggee = Debuggee[Any, Any]
