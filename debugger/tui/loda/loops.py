"""The loop table: a row for each iteration, a column for each cell that the loop changes."""

from time import perf_counter

from debugger.languages.loda.history import LoopTable, loop_around, loop_table, loop_table_of, row_remark
from debugger.languages.loda.narration import cell
from debugger.tui.loda.scene import LodaScene, Scroll
from debugger.tui.rows import Action, Line, Part, Rows, note
from engines.loda.program import TOP
from engines.numbers import SMALL, brief

_SHORTEST_NUMBER = len("-12…89 (999d)")
_LONG_NUMBER_WIDTH = 24


class LoopRows(Rows):
    heading = True

    def __init__(self, table: LoopTable, scroll: Scroll) -> None:
        self._table = table
        self._scroll = scroll
        self.caption = f"line {table.lpb.line_label}{', to come' * table.is_ahead}"
        self._has_gap = table.rows[0].iteration > 0
        self._number_width = max(5, len(f"{table.rows[-1].iteration:,}"))
        self._lengths = [
            max(self._length(row.values[column]) for row in table.rows) for column in range(len(table.cells))
        ]
        self._widths: list[int] = []
        self.focus = len(table.rows) - 1 + self._has_gap

    @staticmethod
    def _length(value: int) -> int:
        return min(len(str(value)), _LONG_NUMBER_WIDTH) if -SMALL < value < SMALL else _LONG_NUMBER_WIDTH

    def layout(self, width: int, height: int) -> int:
        # Long numbers are shortened until a few columns fit.
        most = max(_SHORTEST_NUMBER, (width - self._number_width - 4) // max(1, min(3, len(self._lengths))) - 1)
        names = map(cell, self._table.cells)
        self._widths = [max(len(name), min(length, most)) for name, length in zip(names, self._lengths, strict=True)]
        if self._number_width + sum(self._widths) + 2 * len(self._widths) + len("   rolled back") <= width:
            self._widths = [size + 1 for size in self._widths]
        return len(self._table.rows) + self._has_gap

    def _columns(self, width: int) -> range:
        first = min(self._scroll.columns, max(0, len(self._widths) - 1))
        stop, room = first, width - self._number_width - 2
        while stop < len(self._widths) and (room := room - self._widths[stop] - 1) >= 0:
            stop += 1
        return range(first, min(len(self._widths), max(stop, first + 1)))

    def line(self, row: int, width: int) -> Line:
        table, columns = self._table, self._columns(width)
        if row < 0:
            names = "".join(f" {cell(table.cells[column]):>{self._widths[column]}}" for column in columns)
            number = f"{'← ' if columns.start else ''}#".rjust(self._number_width)
            more = " →" if columns.stop < len(table.cells) else ""
            return Line([(f"  {number}{names}", "dim"), (more, "faint")])
        if self._has_gap and not row:
            return Line([(f"  ⋮ {table.rows[0].iteration - 1:,} earlier", "dim")])
        index = row - self._has_gap
        shown, earlier = table.rows[index], table.rows[max(0, index - 1)]
        role = "undone" if shown.is_rolled_back else ""
        mark = "↶" if shown.is_rolled_back else "▶" if shown.is_running else " "
        number = f"{shown.iteration:,}" if shown.iteration else "start"
        parts: list[Part] = [(f" {mark}", role or "next"), (number.rjust(self._number_width), role or "dim")]
        for column in columns:
            value, size = shown.values[column], self._widths[column]
            is_same = index > 0 and value == earlier.values[column]
            parts.append((f" {brief(value, size):>{size}}", role or ("dim" if is_same else "")))
        remark = row_remark(shown).removeprefix("↶ ")
        if sum(len(text) for text, _ in parts) + len(remark) < width:
            parts.append((f" {remark}", role or "dim"))
        return Line(parts, "on-undone" if shown.is_rolled_back else "")

    def added_above(self, before: Rows, row: int) -> int:
        if not isinstance(before, LoopRows) or row < before._has_gap:
            return 0
        old, new = before._table, self._table
        if (old.entered, old.rows[-1].position) != (new.entered, new.rows[-1].position):
            return 0
        return len(new.rows) + self._has_gap - len(old.rows) - before._has_gap

    def activate(self, row: int, column: int | None) -> Action | None:
        if column is not None:
            return None
        index = row - self._has_gap
        return f"goto {self._table.entered if index < 0 else self._table.rows[index].position}"

    def sideways(self, row: int, direction: int) -> Action | None:
        self._scroll.columns = max(0, min(self._scroll.columns + direction, len(self._widths) - 1))
        return None


def loop_rows(scene: LodaScene) -> Rows:
    """The loop under the cursor, or else the one that is running or ran last."""
    session, level, cursor = scene.session, scene.frame.call.level, scene.cursor
    lpb = TOP if cursor is None else loop_around(scene.frame.operations[cursor])
    if lpb == TOP:
        table = loop_table(session.timeline, level, scene.effects, scene.deadline)
    else:
        table = loop_table_of(session, level, lpb, scene.effects, scene.deadline)
    if not (table.is_complete if table else perf_counter() < scene.deadline):
        scene.unfinished.add("Loop")
    if table is None:
        return note("No loop has run here yet." if lpb == TOP else "This loop has no iterations near this step.")
    return LoopRows(table, scene.loop_scroll)
