"""The Values tab: a row for each run of the place under the cursor."""

from collections.abc import Callable
from time import perf_counter

from debugger.analysis.values import Fate, Run, Values, ValueSearch, run_remark
from debugger.core.session import Session
from debugger.tui.rows import Action, Line, Part, Rows, fitted
from engines.machine import Place

_ROLES = {Fate.ROLLED_BACK: "warning", Fate.FAILS: "error"}
_MARKS = {Fate.KEPT: "✓", Fate.ROLLED_BACK: "↶", Fate.OPEN: "?", Fate.FAILS: "✗"}
_TERSE = {" = ": "=", "loop ": "#", "result": "=", " digits)": "d)"}
_MOST_SEARCHES = 64
_LEAST_COLUMN = 5
_SLICE_SECONDS = 0.003


class ValueRows(Rows):
    """The runs, with a line for those left out on each side."""

    heading = True

    def __init__(self, values: Values, position: int) -> None:
        self._values, self._position = values, position
        count = values.summary() if values.is_complete or values.runs else "searching…"
        self.caption = f"{values.title.partition(' (')[0]}: {count}"
        self._rows: list[Run | str] = [f"{values.title}: {count}"]
        if values.runs:
            gaps = values.gap(values.earlier, "earlier"), values.gap(values.later, "later")
            self._rows = [*filter(None, gaps[:1]), *values.runs, *filter(None, gaps[1:])]
        runs = [(row, run) for row, run in enumerate(self._rows) if isinstance(run, Run)]
        self._upcoming = next((row for row, run in runs if run.step > position), None)
        self.focus = self._upcoming if self._upcoming is not None else runs[-1][0] if runs else 0
        self._is_terse = False
        self._worded = {at for run in values.runs for at, cell in enumerate(run.cells, 1) if ": " in cell}
        """The columns that hold phrases, which line up on the left."""
        self._shown: list[tuple[int, int]] = []
        """The index and the width of each column that has room."""

    def _cells(self, run: Run | None) -> list[str]:
        """Those of a run, or with None the headings."""
        cells = [f"{run.step:,}", *run.cells] if run else ["step", *self._values.headings]
        for words, short in _TERSE.items() if self._is_terse else ():
            cells = [cell.replace(words, short) for cell in cells]
        return cells

    def _measure(self) -> list[tuple[int, int]]:
        rows = map(self._cells, [None, *self._values.runs])
        return [(index, max(map(len, column))) for index, column in enumerate(zip(*rows, strict=True))]

    def layout(self, width: int, height: int) -> int:
        """What gives way: first the wording, then the step, then outer loops, and last the widest values."""

        def spare(gap: int = 1) -> int:
            return width - 4 - sum(size + gap for _, size in columns)

        self._is_terse = False
        columns = self._measure()
        if spare() < 0:
            self._is_terse = True
            columns = self._measure()
        loops = sum(heading.startswith("loop ") for heading in self._values.headings)
        while spare() < 0 and columns[0][0] < max(1, loops):
            del columns[0]
        while spare() < 0 and (widest := max(size for _, size in columns)) > _LEAST_COLUMN:
            columns = [(index, size - (size == widest)) for index, size in columns]
        self._shown = [(index, size + (spare(2) >= len(Fate.ROLLED_BACK))) for index, size in columns]
        return len(self._rows)

    def _columns(self, run: Run | None) -> str:
        cells = self._cells(run)
        aligned = ((cells[at] if at in self._worded else cells[at].rjust(size), size) for at, size in self._shown)
        return "".join(f" {fitted(cell, size)}" for cell, size in aligned)

    def line(self, row: int, width: int) -> Line:
        if row < 0:
            return Line([(f"  {self._columns(None)}", "dim")])
        run = self._rows[row]
        if isinstance(run, str):
            return Line([(f"  {run}", "dim")])
        is_next = run.step == self._position + 1
        role = _ROLES.get(run.fate) or ("dim" if run.step > self._position + 1 else "")
        columns, remark = self._columns(run), run_remark(run)
        if run.fate and len(columns) + 3 + len(Fate.ROLLED_BACK) > width:
            remark = _MARKS[run.fate]
        mark = "▶" if is_next else "▷" if row == self._upcoming else " "
        parts: list[Part] = [(f" {mark}", "next"), (columns, role), (f" {remark}", _ROLES.get(run.fate, "dim"))]
        return Line(parts, "on-next" if is_next else "")

    def activate(self, row: int, column: int | None) -> Action | None:
        """Travel to just before the run, where the cursor is still on its place."""
        if column is not None or not self._values.runs:
            return None
        run = self._rows[row]
        return f"goto {(run if isinstance(run, Run) else self._values.runs[-1 if row else 0]).step - 1}"


class ValueSearches:
    """Keeps each place's search for as long as it serves, so that a step does not start it again."""

    def __init__(self, start: Callable[[Session, Place], ValueSearch], is_awaited: Callable[[], bool]) -> None:
        """A search stops short of its deadline once `is_awaited`."""
        self._start, self._is_awaited = start, is_awaited
        self._run: object = None
        self._searches: dict[Place, tuple[ValueSearch, int]] = {}

    def values(self, session: Session, place: Place, call: object, deadline: float) -> Values:
        """`call` is whatever else the runs depend on."""
        run = (session.timeline, *session.timeline.edits, call)
        if run != self._run or len(self._searches) > _MOST_SEARCHES:
            self._run, self._searches = run, {}
        search, position = self._searches.get(place, (None, None))
        if search is None or (position != session.position and not search.serves(session.position)):
            search = self._start(session, place)
            self._searches[place] = search, session.position
        while True:
            values = search.values(min(deadline, perf_counter() + _SLICE_SECONDS))
            if values.is_complete or self._is_awaited() or perf_counter() > deadline:
                return values
