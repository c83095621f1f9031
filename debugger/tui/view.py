"""One picture of a session, as the screen needs it, and what a language adds to make one."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from importlib import import_module
from typing import ClassVar, NamedTuple

from debugger.core.debuggee import AnyDebuggee
from debugger.core.session import Session, Stop
from debugger.tui.panes.source import SourceRows
from debugger.tui.rows import Part, Rows
from engines.machine import Place


class Presentation(NamedTuple):
    source: SourceRows
    panes: Mapping[str, Rows]
    """By the name of their tab."""
    narration: list[Part]
    """What has just happened and what is about to, in words."""
    event: Part | None
    """A word or two for the top line, if the last step was a notable one."""
    cell: int | None
    """What `why`, `watch` and `history` are about unless the user selects another."""
    is_complete: bool = True
    """False if more time would show more."""
    has_failed: bool = False
    """Whether the run has ended with the wrong result."""


class Presenter(ABC):
    """A language's panes."""

    side: ClassVar[tuple[tuple[str, ...], ...]]
    """The tabs of each pane beside the source, from the top."""
    detail_tab: ClassVar[str | None] = None
    """A pane below the source that follows the cursor."""
    legend: ClassVar[tuple[tuple[str, str], ...]]

    @abstractmethod
    def present(self, session: Session, deadline: float) -> Presentation:
        """On the backend's thread."""

    def detail(self, debuggee: AnyDebuggee, place: Place | None) -> Rows:
        """On the screen's thread, so from the program's text alone."""
        raise NotImplementedError

    def switch_view(self, debuggee: AnyDebuggee) -> None:
        raise debuggee.lacks("other view")


def presenter_for(debuggee: AnyDebuggee) -> Presenter:
    presenter: Presenter = import_module(f"debugger.tui.{debuggee.language}.presenter").PRESENTER()
    return presenter


class View(NamedTuple):
    debuggee: AnyDebuggee
    future: object
    """Changes when `set`, `restart` or `reload` makes what was worked out about the run void."""
    position: int
    furthest: int
    end: int | None
    stop: Stop
    reason: str
    is_edited: bool
    is_outdated: bool
    shown: Presentation
    sources: list[str]
    """The files to watch for changes."""
