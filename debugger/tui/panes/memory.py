"""Cells or variables, with what the last step did to them."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence

from debugger.core.report import display_lines
from debugger.core.session import Session
from debugger.tui.rows import Action, Line, Part, Rows
from engines.machine import Write
from engines.numbers import SMALL, brief, to_text

_MEASURED_CELLS = 200
_NOTES_WIDTH = 20


class MemoryRows(Rows):
    """Displays come first. The rest is for the presenter to fill in."""

    def __init__(self, session: Session, frame: int, also: Sequence[int] = ()) -> None:
        self._displays = display_lines(session)
        self._cells = session.debuggee.descriptions.cells_in_use(session.machine, frame)
        self._values = dict(session.machine.cells(frame))
        if also:
            self._cells = sorted({*self._cells, *also})
        self.read: set[int] = set()
        self.written: Mapping[int, Write] = {}
        self.restored: Mapping[int, Write] = {}
        self.counter = range(0)
        program_name, edits = session.selected_frame().program, session.timeline.edits
        self._set_here = {
            edit.cell for edit in edits if (edit.position, edit.program) == (session.position, program_name)
        }
        self.notes = dict.fromkeys(self._set_here, "set by you")
        self.at_start: Mapping[int, int] | None = None
        """Inside a loop, the cells that had another value when the iteration began."""
        self._widths = (0, 0)

    def cell(self, row: int) -> int | None:
        index = row - len(self._displays)
        return self._cells[index] if 0 <= index < len(self._cells) else None

    def row_of(self, cell: int) -> int:
        return len(self._displays) + bisect_left(self._cells, cell)

    def _value(self, cell: int, width: int) -> str:
        value, write = self._values.get(cell, 0), self.written.get(cell)
        if write is None or write.old == value:
            return brief(value, width)
        change = f"{brief(write.old, width // 2 - 1)} → {brief(value, width // 2 - 1)}"
        return change if len(change) <= width else f"…→{brief(value, width - 2)}"

    def layout(self, width: int, height: int) -> int:
        self.heading = self.at_start is not None
        notable = [*self.written, *self.restored][:_MEASURED_CELLS]
        measured = [*self._cells[:_MEASURED_CELLS], *self._cells[-1:], *notable]
        name = max((1 + len(brief(cell, 12)) for cell in measured), default=2)
        # A value too long for a column takes its whole row, and does not widen the column for the others.
        most = (width - name - 6) // 2 + 1
        short = [cell for cell in measured if -SMALL < self._values.get(cell, 0) < SMALL]
        lengths = [length for cell in short if (length := len(self._value(cell, 99))) <= most]
        self._widths = (name, max([3 * self.heading, *lengths]))
        if notable:
            self.focus = self.row_of(notable[0])
        return len(self._displays) + len(self._cells)

    def line(self, row: int, width: int) -> Line:
        name_width, value_width = self._widths
        if row < 0:
            return Line([(f"{'':{name_width + 5}}{'now':{value_width}}  start", "dim")])
        cell = self.cell(row)
        if cell is None:
            return Line([(f" {self._displays[row]}", "keyword")])
        mark, role, word = self._state(cell, width)
        name, is_counter = f"${brief(cell, 12)}", int(cell) in self.counter
        parts: list[Part] = [(" ", ""), (f"{mark} ", role), (name, "strong")]
        parts.append((("↻" * is_counter).ljust(name_width + 2 - len(name)), "control"))
        room = width - name_width - 5
        value = self._value(cell, room - 6 * self.heading).ljust(value_width)
        parts.append((value, role or ("" if cell in self._values else "dim")))
        room -= len(value)
        if self.at_start is not None:
            start = brief(self.at_start.get(cell, self._values.get(cell, 0)), room - 2)
            start = "same" if len(start) > room - 2 and cell not in self.at_start else start
            start = start.ljust(value_width if room > value_width + _NOTES_WIDTH else 0)
            parts.append((f"  {start}", "dim"))
            room -= len(start) + 2
        # The words that repeat a mark come last, and go where there is no room.
        notes = [*filter(None, [self.notes.get(cell), "counter" * is_counter, word])]
        notes.sort(key=lambda text: not text.startswith("restored"))
        while notes and len(", ".join(notes)) > room - 2 and notes[-1] in ("counter", "read", "written"):
            notes.pop()
        parts.append((f"  {', '.join(notes)}", "undone" if cell in self.restored else "dim"))
        return Line(parts, "on-undone" if cell in self.restored else "")

    def _state(self, cell: int, width: int) -> tuple[str, str, str]:
        """What the last step did to a cell: a mark, a role and a word."""
        if write := self.restored.get(cell):
            return "↶", "undone", f"restored, was {brief(write.old, width // 3)}"
        if write := self.written.get(cell):
            return "w", "written", "written" * (write.old == write.new)
        return ("r", "read", "read") if cell in self.read else (" ", "", "")

    def show_writes(self, writes: Iterable[Write], *, are_restored: bool = False) -> None:
        """A value that the user has set since is no longer the step's doing."""
        shown = {write.cell: write for write in writes if write.cell not in self._set_here}
        self.restored, self.written = (shown, {}) if are_restored else ({}, shown)

    def activate(self, row: int, column: int | None) -> Action | None:
        cell = self.cell(row)
        return None if cell is None or column is not None else f"print ${to_text(cell)}"
