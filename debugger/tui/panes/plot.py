"""A plot that fills its pane."""

from collections.abc import Sequence

from debugger.analysis.plot import Range, plot
from debugger.tui.rows import Action, Line, Rows


class PlotRows(Rows):
    """Left and right switch between a linear and a logarithmic scale."""

    is_selectable = False

    def __init__(self, ranges: Sequence[Range | None], caption: str, *, log: bool) -> None:
        self.ranges = ranges
        self.log = log
        self._caption = caption
        self._size = (0, 0)
        self._lines: list[str] = []

    def layout(self, width: int, height: int) -> int:
        self._size = (width, height)
        self._lines = plot(self.ranges, width - 1, max(1, height - 1), log=self.log)
        return len(self._lines) + 1

    def line(self, row: int, width: int) -> Line:
        if not row:
            return Line([(f" {self._caption}, {'log' if self.log else 'linear'} (←→)", "dim")])
        return Line([(f" {self._lines[row - 1]}" if row <= len(self._lines) else " ", "keyword")])

    def sideways(self, row: int, direction: int) -> Action | None:
        self.log = not self.log
        self.layout(*self._size)
        return None
