"""Cells or variables, with what the last step did to them."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from debugger.core.report import display_lines
from debugger.core.session import Session
from debugger.tui.rows import Action, Line, Part, Rows
from engines.machine import Write
from engines.numbers import SMALL, brief, to_text

_MEASURED_CELLS = 200
_NOTES_WIDTH = 20
_ELEMENT_WIDTH = 24


@dataclass
class ArrayCursor:
    """Which cell of an array's row the user has chosen. It outlasts each step's rows."""

    cell: int | None = None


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
        self._arrays: Sequence[range] = ()
        self._pointers: Mapping[int, int] = {}
        self._cursor = ArrayCursor()
        self._array_rows: list[tuple[int, range, int, int]] = []
        """For each array: how many rows of arrays precede it, its cells, how many a row has, and their width."""

    def show_arrays(
        self, arrays: Sequence[range], named: Collection[int], pointers: Mapping[int, int], cursor: ArrayCursor
    ) -> None:
        """Show stretches of cells as arrays, below the others. Cells that are `named` keep their own rows too."""
        starts = [array.start for array in arrays]

        def is_element(cell: int) -> bool:
            return (at := bisect_right(starts, cell)) > 0 and cell < arrays[at - 1].stop

        self._cells = [cell for cell in self._cells if cell in named or not is_element(cell)]
        self._arrays, self._pointers, self._cursor = arrays, pointers, cursor

    def _elements(self, row: int) -> tuple[range, int]:
        """The cells on a row of an array, and their width."""
        index = row - len(self._displays) - len(self._cells)
        if index < 0 or not self._array_rows:
            return range(0), 0
        at = bisect_right(self._array_rows, index, key=lambda each: each[0]) - 1
        first, array, count, size = self._array_rows[at]
        return array[(index - first) * count :][:count], size

    def cell(self, row: int) -> int | None:
        """On an array's row: the chosen cell, or else the one just written or pointed at, or else the first."""
        if elements := self._elements(row)[0]:
            likely = [self._cursor.cell, *self.written, *self._pointers.values()]
            return next((cell for cell in likely if cell is not None and int(cell) in elements), elements.start)
        index = row - len(self._displays)
        return self._cells[index] if 0 <= index < len(self._cells) else None

    def row_of(self, cell: int) -> int:
        index = bisect_left(self._cells, cell)
        for first, array, count, _ in () if self._cells[index : index + 1] == [cell] else self._array_rows:
            if int(cell) in array:
                index = len(self._cells) + first + (int(cell) - array.start) // count
        return len(self._displays) + index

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
        array_rows = self._lay_out_arrays(width)
        elements = [cell for cell in self.read if any(int(cell) in array for array in self._arrays)]
        if notable:
            self.focus = self.row_of((elements or notable)[0])
        return len(self._displays) + len(self._cells) + array_rows

    def _lay_out_arrays(self, width: int) -> int:
        self._array_rows, rows = [], 0
        for array in self._arrays:
            # The name, its ellipsis and the marks before it; and after the cells, the name of a pointer.
            room = max(3, width - len(brief(array[-1], 12)) - 5 - len(" $$10"))
            sample = [*array[:_MEASURED_CELLS], *array[_MEASURED_CELLS:][-_MEASURED_CELLS:]]
            size = max(len(brief(self._values.get(cell, 0), min(room - 2, _ELEMENT_WIDTH))) for cell in sample)
            count = max(1, (room - 1) // (size + 1))
            count -= count % 5 if count > 5 else 0
            self._array_rows.append((rows, array, count, size))
            rows += -(-len(array) // count)
        return rows

    def _array_line(self, elements: range, size: int, width: int) -> Line:
        """Brackets take the place of the spaces around a cell that a pointer is on."""
        states = [self._state(cell, width) for cell in elements]
        mark, role, _ = max(states, key=lambda state: " rw↶".index(state[0]))
        pointers = {address: cell for cell, address in self._pointers.items() if int(address) in elements}
        last = next(array[-1] for array in self._arrays if elements.start in array)
        parts: list[Part] = [(" ", ""), (f"{mark} ", role)]
        parts.append((f"${brief(elements.start, 12)}…".ljust(len(brief(last, 12)) + 2), "strong"))
        for cell in range(elements.start, elements.stop + 1):
            is_after, is_on = cell - 1 in pointers, cell in pointers
            parts.append(("|" if is_after and is_on else "]" if is_after else "[" if is_on else " ", "next"))
            if cell in elements:
                own = states[cell - elements.start][1] or ("" if cell in self._values else "dim")
                text = brief(self._values.get(cell, 0), size).rjust(size)
                parts.append((text, "match" if cell == self._cursor.cell else own))
        notes = [f"$${brief(cell, 12)}" for _, cell in sorted(pointers.items())]
        changed = [cell for cell in elements if cell in self.written or cell in self.restored or cell in self._set_here]
        room = width - sum(len(text) for text, _ in parts) - len(" ".join(notes)) - 2
        if len(changed) == 1:
            cell, write = changed[0], self.written.get(changed[0]) or self.restored.get(changed[0])
            note = f"${brief(cell, 12)} {f'was {brief(write.old, 12)}' if write else 'set by you'}"
            notes += [note] * (len(note) < room)
        parts.append((f" {', '.join(notes)}", "dim"))
        return Line(parts, "on-undone" if mark == "↶" else "")

    def line(self, row: int, width: int) -> Line:
        name_width, value_width = self._widths
        if row < 0:
            return Line([(f"{'':{name_width + 5}}{'now':{value_width}}  start", "dim")])
        elements, size = self._elements(row)
        if elements:
            return self._array_line(elements, size, width)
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

    def sideways(self, row: int, direction: int) -> Action | None:
        elements, cell = self._elements(row)[0], self.cell(row)
        if elements and cell is not None:
            self._cursor.cell = max(elements.start, min(int(cell) + direction, elements[-1]))
        return None

    def activate(self, row: int, column: int | None) -> Action | None:
        cell = self.cell(row)
        return None if cell is None or column is not None else f"print ${to_text(cell)}"
