"""What the LODA presenter works out once for a view, and hands to every pane."""

from dataclasses import dataclass
from typing import NamedTuple

from debugger.core.session import Session
from debugger.languages.loda.history import Effects, LoopTable
from debugger.tui.panes.memory import MemoryRows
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
    loop_table: LoopTable | None
    memory: MemoryRows
    loop_scroll: Scroll
