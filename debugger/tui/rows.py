"""What a pane shows: rows that are turned into text only when they are visible.

Rows are made on the backend's thread and read on the screen's, so they hold no live machine state.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.cells import cell_len, chop_cells

from debugger.core.context import Context
from debugger.core.replies import Reply
from debugger.core.text import plain

Part = tuple[str, str]
"""Text, which is never markup, and its role in the palette."""
Action = str | Callable[[Context], Reply]
"""A command line, or work for the backend."""


class Line(NamedTuple):
    parts: Sequence[Part]
    background: str = ""


class Rows:
    heading: bool = False
    """Whether row -1 is drawn above the others, and stays there."""
    is_selectable: bool = True
    caption: str = ""
    """What follows the title of its pane."""
    focus: int | None = None
    """The row to bring into view."""
    top: int = 0
    """The first visible row, as the pane draws them."""

    def layout(self, width: int, height: int) -> int:
        """The number of rows at this size."""
        raise NotImplementedError

    def line(self, row: int, width: int) -> Line:
        raise NotImplementedError

    def extent(self, row: int) -> range:
        """The rows that the cursor covers together."""
        return range(row, row + 1)

    def added_above(self, before: "Rows", row: int) -> int:
        """If these are the rows `before`, filled in further, how many have come in above that row of theirs."""
        return 0

    def activate(self, row: int, column: int | None) -> Action | None:
        """What Enter on a row asks for, or with a `column`, a click there."""
        return None

    def sideways(self, row: int, direction: int) -> Action | None:
        return None

    def remove(self, row: int) -> Action | None:
        return None


class Listing(Rows):
    """Lines that are ready, each perhaps with something that Enter does."""

    def __init__(self, lines: Sequence[Line], actions: Sequence[Action | None] = (), focus: int | None = None) -> None:
        self._lines = lines
        self._actions = actions
        self.is_selectable = bool(actions)
        self.focus = focus

    def layout(self, width: int, height: int) -> int:
        return len(self._lines)

    def line(self, row: int, width: int) -> Line:
        return self._lines[row]

    def activate(self, row: int, column: int | None) -> Action | None:
        return self._actions[row] if self._actions else None


class Paragraphs(Rows):
    """Text wrapped to the pane."""

    is_selectable = False

    def __init__(self, paragraphs: Sequence[Part], *, shows_end: bool = False) -> None:
        self._paragraphs = paragraphs
        self._shows_end = shows_end
        self._rows: list[Part] = []

    def layout(self, width: int, height: int) -> int:
        self._rows = [(row, role) for text, role in self._paragraphs for row in wrapped(text, width - 1)]
        self.focus = len(self._rows) - 1 if self._shows_end else 0
        return len(self._rows)

    def line(self, row: int, width: int) -> Line:
        return Line([(" ", ""), self._rows[row]])


def note(text: str) -> Paragraphs:
    """A remark for a pane that has nothing in it yet."""
    return Paragraphs([(text, "dim")])


def clipped(said: Sequence[Part], room: int) -> list[Part]:
    """As many of the paragraphs as are quick to lay out."""
    kept: list[Part] = []
    for text, role in said:
        kept.append((text[:room], role))
        if (room := room - len(text) - 20) <= 0:
            return [*kept, ("… and more, which --batch prints whole", "dim")]
    return kept


def wrapped(text: str, width: int) -> list[str]:
    """The text in rows, broken at spaces where there are any. Runs of spaces stay, so that tables do."""
    rows, width = [], max(2, width)
    for line in plain(text).split("\n"):
        start = 0
        while cell_len(head := line[start : start + width + 1]) > width:
            fitting = len(chop_cells(head, width)[0])
            space = head.rfind(" ", 1, fitting + 1)
            rows.append(head[: space if space > 0 else fitting])
            start += space + 1 if space > 0 else fitting
        rows.append(line[start:])
    return rows


def fitted(text: str, width: int) -> str:
    """The text, cut or padded to exactly `width` cells."""
    text = plain(text[: 2 * width + 1])
    if cell_len(text) > width:
        text = chop_cells(text, width - 1)[0] + "…" if width > 2 else ""
    return text + " " * (width - cell_len(text))
