"""What the LODA presenter works out once for a view, and hands to every pane."""

from dataclasses import dataclass
from typing import NamedTuple

from debugger.core.session import Session
from debugger.languages.loda.history import Effects
from debugger.tui.panes.memory import MemoryRows
from debugger.tui.panes.values import ValueSearches
from engines.loda.state import Frame


@dataclass
class Scroll:
    """How many columns are scrolled out to the left. It outlasts each step's table."""

    columns: int = 0


class LodaScene(NamedTuple):
    session: Session
    frame: Frame
    """The selected frame."""
    effects: Effects
    memory: MemoryRows
    loop_scroll: Scroll
    cursor: int | None
    """The operation under the cursor, if the user has put the cursor somewhere."""
    subject: int | None
    """The operation whose values are wanted."""
    searches: ValueSearches
    deadline: float
    unfinished: set[str]
    """A pane that would show more if it had more time adds its title."""
