"""A plot that fills its pane."""

from debugger.analysis.plot import Series, plot
from debugger.tui.rows import Action, Line, Part, Rows

_ROLES = {"axis": "dim", "value": "keyword", "wrong": "error", "current": "strong"}


class PlotRows(Rows):
    """Left and right switch between a linear and a logarithmic scale."""

    is_selectable = False

    def __init__(self, series: Series, title: str, *, log: bool) -> None:
        self.series = series
        self.log = log
        self._title = title
        self._size = (0, 0)
        self._lines: list[list[Part]] | None = None
        """None until they are drawn, as a pane tries several sizes before it settles on one."""

    def show(self, series: Series) -> None:
        self.series, self._lines = series, None

    def layout(self, width: int, height: int) -> int:
        if (width, height) != self._size:
            self._size, self._lines = (width, height), None
        return height if any(self.series) else 1

    def line(self, row: int, width: int) -> Line:
        if not row:
            return Line([(f" {self._title}, {'log' if self.log else 'linear'} (←→)", "dim")])
        if self._lines is None:
            self._lines = plot(self.series, self._size[0] - 2, self._size[1] - 1, log=self.log)
        parts = self._lines[row - 1] if row <= len(self._lines) else []
        return Line([(" ", ""), *((text, _ROLES[kind]) for text, kind in parts)])

    def sideways(self, row: int, direction: int) -> Action | None:
        self.log, self._lines = not self.log, None
        return None
