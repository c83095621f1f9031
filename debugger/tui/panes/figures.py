"""Terms, profiles and plots."""

from collections.abc import Sequence

from debugger.analysis.plot import Range, plot, points
from debugger.analysis.profile import Profile, remark, share
from debugger.analysis.terms import Term
from debugger.commands.context import Reply
from debugger.core.debuggee import AnyDebuggee
from debugger.tui.rows import Action, Line, Rows, fitted
from engines.loda.stop_conditions import ROLLBACK
from engines.numbers import brief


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


class TermRows(Rows):
    """The table, with the plot beside it."""

    heading = True

    def __init__(self, *, log: bool) -> None:
        self.terms: list[Term] = []
        self.plot = PlotRows([], "a(n)", log=log)
        self._table_width = 0

    def layout(self, width: int, height: int) -> int:
        self._table_width = max(min(width, 48), width * 3 // 5)
        self.plot.ranges = points(term.value for term in self.terms)
        self.plot.layout(width - self._table_width, height + 1)
        self.focus = next((row for row, term in enumerate(self.terms) if term.is_wrong or term.error), None)
        return max(len(self.terms), height)

    def line(self, row: int, width: int) -> Line:
        room = max(4, (self._table_width - 23) // 2)
        cells, mark, role = ["n", "a(n)", "expected", "steps"], "", "dim"
        if row >= len(self.terms):
            cells = [""] * 4
        elif row >= 0:
            term = self.terms[row]
            value, expected = ("" if each is None else brief(each, room) for each in (term.value, term.expected))
            cells, mark = (
                [str(term.n), "fails" if term.error else value, expected, f"{term.steps:,}"],
                term.verdict()[:1],
            )
            role = "error" if mark == "✗" else ""
        numbers = (fitted(cell.rjust(room), room) for cell in cells[1:3])
        text = fitted(f"{cells[0]:>5} {' '.join(numbers)} {cells[3]:>11}", self._table_width - 3)
        beside = self.plot.line(0 if row < 0 else row - self.top + 1, width).parts
        return Line([(text, role), (f" {mark:2}", role or "good"), *beside])

    def activate(self, row: int, column: int | None) -> Action | None:
        return f"restart {self.terms[row].n}" if row < len(self.terms) and column is None else None

    def sideways(self, row: int, direction: int) -> Action | None:
        return self.plot.sideways(row, direction)


class ProfileRows(Rows):
    """The places that cost most come first."""

    heading = True
    focus = 0

    def __init__(self, profile: Profile, debuggee: AnyDebuggee) -> None:
        self._steps = profile.steps
        self._counts = sorted(profile.counts, key=lambda count: -count.runs - (count.inside or 0))
        self._debuggee = debuggee

    def layout(self, width: int, height: int) -> int:
        return len(self._counts)

    def line(self, row: int, width: int) -> Line:
        undoes = ROLLBACK in self._debuggee.stop_kinds
        size = max(6, len(f"{self._steps:,}"))
        if row < 0:
            return Line([(f" {'':14}{'runs':>{size}}  share {'undone' if undoes else '':>{size}}", "dim")])
        count = self._counts[row]
        undone = f"{count.rolled_back:,}" if undoes else ""
        numbers = f"{count.runs:>{size},} {share(count.runs, self._steps):>6} {undone:>{size}}  "
        code = fitted(self._debuggee.code(count.place), 14)
        where = f" {self._debuggee.where(count.place):14}"
        return Line([(where, "dim"), (numbers, ""), (code, "keyword"), (remark(count, self._steps), "warning")])

    def activate(self, row: int, column: int | None) -> Action | None:
        place = self._counts[row].place
        return lambda context: Reply([], show=place)
