"""Cells or variables, with what the last step did to them."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from debugger.core.report import display_lines
from debugger.core.session import Session
from debugger.tui.rows import Action, Line, Part, Rows
from engines.machine import Write
from engines.numbers import SMALL, brief, to_text

_MEASURED_CELLS = 200


class MemoryRows(Rows):
    """Displays come first. The rest is for the presenter to fill in."""

    def __init__(self, session: Session, frame: int, also: Sequence[int] = ()) -> None:
        self._displays = display_lines(session)
        self._cells = session.subject.cells_in_use(session.machine, frame)
        self._values = dict(session.machine.cells(frame))
        if also:
            self._cells = sorted({*self._cells, *also})
        self.read: set[int] = set()
        self.written: Mapping[int, Write] = {}
        self.restored: Mapping[int, Write] = {}
        self.counter = range(0)
        self.notes: dict[int, str] = {}
        self.at_start: Mapping[int, int] | None = None
        """Inside a loop, the cells that had another value when the iteration began."""
        self._widths = (0, 0, 0)

    def cell(self, row: int) -> int | None:
        index = row - len(self._displays)
        return self._cells[index] if 0 <= index < len(self._cells) else None

    def row_of(self, cell: int) -> int:
        return len(self._displays) + bisect_left(self._cells, cell)

    def _value(self, cell: int, width: int) -> str:
        value, write = self._values.get(cell, 0), self.written.get(cell)
        if write is None or write.old == value:
            return brief(value, width)
        change = f"{brief(write.old, width // 2)} → {brief(value, width // 2)}"
        return change if len(change) <= width else f"… → {brief(value, width - 4)}"

    def _start(self, cell: int, width: int) -> str:
        return "" if self.at_start is None else brief(self.at_start.get(cell, self._values.get(cell, 0)), width)

    def layout(self, width: int, height: int) -> int:
        self.heading = self.at_start is not None
        notable = [*self.written, *self.restored][:_MEASURED_CELLS]
        measured = [*self._cells[:_MEASURED_CELLS], *self._cells[-1:], *notable]
        name = max((1 + len(brief(cell, 12)) for cell in measured), default=2)
        room = max(8, width - name - 6)
        value = max((self._length(cell, room, is_start=False) for cell in measured), default=1)
        start = max((self._length(cell, room, is_start=True) for cell in measured), default=0)
        if value + start + 2 > room:
            value = max(min(value, max(room * 2 // 3, 21)), room - start - 2)
        self._widths = (name, max(value, 3 * self.heading), max(start, 5) if self.heading else 0)
        if notable:
            self.focus = self.row_of(notable[0])
        return len(self._displays) + len(self._cells)

    def _length(self, cell: int, room: int, *, is_start: bool) -> int:
        """Long numbers take all the room there is, so they need not be formatted to find out."""
        value = self._values.get(cell, 0)
        if is_start and self.at_start is None:
            return 0
        if not -SMALL < value < SMALL:
            return room
        return len(self._start(cell, room) if is_start else self._value(cell, room))

    def line(self, row: int, width: int) -> Line:
        name_width, value_width, start_width = self._widths
        if row < 0:
            return Line([(f"{'':{name_width + 5}}{'now':{value_width}}  start", "dim")])
        cell = self.cell(row)
        if cell is None:
            return Line([(f" {self._displays[row]}", "keyword")])
        mark, role, notes = self._state(cell, width)
        is_counter = int(cell) in self.counter
        # The words that repeat a mark come last, and go where there is no room.
        others = [*filter(None, [self.notes.get(cell)]), *["counter"] * is_counter]
        notes = notes + others if cell in self.restored else others + notes
        parts: list[Part] = [(" ", ""), (f"{mark} ", role)]
        name = f"${brief(cell, 12)}"
        parts += [(name, "strong"), (("↻" * is_counter).ljust(name_width + 2 - len(name)), "control")]
        parts.append(
            (
                self._value(cell, value_width).ljust(value_width),
                role or ("" if cell in self._values else "dim"),
            )
        )
        if start_width and cell not in self.restored:
            room = max(5, width - name_width - value_width - 7)
            parts.append((f"  {self._start(cell, min(start_width, room)):{start_width}}", "dim"))
        room = width - sum(len(text) for text, _ in parts) - 1
        while notes and len(", ".join(notes)) > room and notes[-1] in ("counter", "read", "written"):
            notes.pop()
        if len(", ".join(notes)) > room:
            parts[-1] = (parts[-1][0].rstrip(), parts[-1][1])
        parts.append((f" {', '.join(notes)}", "undone" if cell in self.restored else "dim"))
        return Line(parts, "on-undone" if cell in self.restored else "")

    def _state(self, cell: int, width: int) -> tuple[str, str, list[str]]:
        if write := self.restored.get(cell):
            return "↶", "undone", [f"restored, was {brief(write.old, width // 2)}"]
        if write := self.written.get(cell):
            return "w", "written", ["written"] if write.old == write.new else []
        return ("r", "read", ["read"]) if cell in self.read else (" ", "", [])

    def activate(self, row: int, column: int | None) -> Action | None:
        cell = self.cell(row)
        return None if cell is None or column is not None else f"print ${to_text(cell)}"
