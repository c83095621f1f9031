"""One picture of a session, as the screen needs it, and what a language adds to make one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Generic, NamedTuple, TypeVar

from debugger.core.debuggee import AnyDebuggee
from debugger.core.session import Session, Stop
from debugger.tui.panes.source import SourceRows
from debugger.tui.rows import Part, Rows
from engines.machine import Place

Scene = TypeVar("Scene")


class Presentation(NamedTuple):
    source: SourceRows
    panes: Mapping[str, Rows]
    """The rows of the side panes, by the title of their tab."""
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
    companion: SourceRows | None = None
    """Another text of the same program, which is shown beside the source, or below it, where there is room."""


class Attention(NamedTuple):
    """What the user is looking at."""

    cursor: Place | None = None
    """None while the cursor follows the run."""
    tabs: frozenset[str] = frozenset()
    """Of the tabs that follow the cursor, those that are visible."""
    is_in_companion: bool = False


class DetailPane(NamedTuple):
    """A pane below the source that follows the cursor."""

    title: str
    rows: Callable[[AnyDebuggee, Place | None], Rows]
    """It runs on the screen's thread, so it works from the program's text alone."""


class Presenter(ABC, Generic[Scene]):
    """Makes a language's panes. A `Scene` is what the language works out once for a view, for all its panes."""

    side: tuple[Mapping[str, Callable[[Scene], Rows]], ...]
    """The panes beside the source, from the top. Each has tabs: a title, and the function that makes its rows."""
    detail: DetailPane | None = None
    source_titles: tuple[str, str] = ("Source", "Companion")
    no_companion = "this program has no other view"
    """The error of `view` when there is none."""
    follows_cursor: frozenset[str] = frozenset()
    """The tabs whose rows depend on `attention.cursor`. They are made only while they are visible."""
    attention = Attention()
    """The backend sets it before each call of `present`."""
    legend: tuple[tuple[str, str], ...] = ()
    """The language's own marks and their meanings, for the help."""

    def __init__(self) -> None:
        self.is_awaited: Callable[[], bool] = lambda: False
        """Whether a key is waiting for the backend, so that work which can be taken up again should stop."""

    @abstractmethod
    def present(self, session: Session, deadline: float) -> Presentation:
        """Picture the session, on the backend's thread. What would run past the deadline may be left out."""

    def panes(self, scene: Scene) -> dict[str, Rows]:
        hidden = self.follows_cursor - self.attention.tabs
        return {title: rows(scene) for tabs in self.side for title, rows in tabs.items() if title not in hidden}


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
    attention: Attention
    """What it was made for."""
    displays: list[str]
