"""A numbered list of choices that change a file, such as mends or hints."""

from collections.abc import Sequence
from typing import NamedTuple

from debugger.tui.rows import Action, Line, Part, Rows, wrapped


class Entry(NamedTuple):
    heading: str
    detail: Part
    action: Action | None = None


class ChoiceRows(Rows):
    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = entries
        self._lines: list[Line] = []
        self._extents: list[range] = []

    def layout(self, width: int, height: int) -> int:
        self._lines, self._extents = [], []
        for number, (heading, (detail, role), _) in enumerate(self._entries, 1):
            start = len(self._lines)
            for row, text in enumerate(wrapped(heading, width - 4)):
                self._lines.append(Line([("    " if row else f" {number}. ", "faint"), (text, "keyword")]))
            self._lines += [Line([("    ", ""), (text, role)]) for text in wrapped(detail, width - 4)]
            self._extents.append(range(start, len(self._lines)))
        return len(self._lines)

    def line(self, row: int, width: int) -> Line:
        return self._lines[row]

    def extent(self, row: int) -> range:
        return next((extent for extent in self._extents if row in extent), range(row, row + 1))

    def index(self, row: int) -> int:
        """Which entry a row belongs to."""
        return sum(extent.stop <= row for extent in self._extents[:-1])

    def activate(self, row: int, column: int | None) -> Action | None:
        """A single click only selects, since a choice changes a file."""
        return self._entries[self.index(row)].action if column is None else None
