"""A LODA program's reading as a source pane: the same places as the assembly, a statement to a row."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from debugger.core.session import Session
from debugger.tui.loda.remarks import Remarks
from debugger.tui.panes.source import SourceRows
from debugger.tui.rows import Line, Part, wrapped
from engines.loda.state import Frame
from engines.machine import Place

if TYPE_CHECKING:
    from engines.loda.reading import Reading

_TOKEN = re.compile(
    r"(?P<control>\b(?:for|while|if|else|break|A\d{6,})\b)|(?P<keyword>\b(?:def|return|in|and|or|not|True)\b)"
    r"|(?P<number>\b\d+\b)|(?P<dim>#.*)|\w+|\s+|."
)
_NARROW = 60
_REMARK_COLUMN = 30


class _Row(NamedTuple):
    number: int
    """Of its line in the reading."""
    text: str
    is_code: bool


def _paragraphs(reading: Reading) -> Iterator[tuple[int, str]]:
    """The lines from `def a(n)` on, with their numbers. A docstring is one line, so that it can be wrapped anew."""
    lines = enumerate((line.text for line in reading.lines[reading.body.start - 1 :]), reading.body.start)
    for number, text in lines:
        while text.lstrip().startswith('"""') and not text.lstrip()[3:].endswith('"""'):
            text += " " + next(lines, (0, '"""'))[1].lstrip()
        yield number, text


@lru_cache(maxsize=8)
def _rows(reading: Reading, name: str, width: int) -> list[_Row]:
    """The function, and below it what it calls. Long lines wrap, and a narrow pane indents by half."""
    rows: list[_Row] = []
    for number, text in _paragraphs(reading):
        code = text.lstrip()
        if code.startswith("raise NotImplementedError") or not (code or (rows[-1:] and rows[-1].text)):
            continue
        if number == reading.body.start:
            code = code.replace("def a(", f"def {name}(", 1)
        margin = " " * min((len(text) - len(text.lstrip())) // (2 if width < _NARROW else 1), width // 2)
        is_code = number in reading.body and not code.startswith('"""')
        pieces = [code] if len(margin + code) <= width else wrapped(code, width - len(margin) - 2)
        rows += [_Row(number, margin + "  " * bool(at) + piece, is_code) for at, piece in enumerate(pieces)]
    return rows


def _highlighted(code: str) -> list[Part]:
    return [(token[0], token.lastgroup or "") for token in _TOKEN.finditer(code)]


class ReadingSource(SourceRows):
    def __init__(self, session: Session, frame: Frame, reading: Reading, remarks: Remarks, source: SourceRows) -> None:
        super().__init__(session, source.program, source.caption)
        self.followed = source.followed
        self._reading, self._remarks = reading, remarks
        self._name = frame.call.program.name if frame.call.level else "a"
        self._rows: list[_Row] = []

    def layout(self, width: int, height: int) -> int:
        self._rows = _rows(self._reading, self._name, max(12, width - self.gutter_width))
        self.focus = self._row_of_line(self._remarks.current_line)
        return len(self._rows)

    def _start(self, row: int) -> int:
        """The first line of a row's statement."""
        return self._reading.line(self._rows[min(row, len(self._rows) - 1)].number).start if self._rows else 1

    def _row_of_line(self, number: int) -> int:
        return bisect_left(self._rows, number, key=lambda row: row.number)

    def _operations(self, row: int) -> list[int]:
        """Those of its statement, and those that stop on it, as a loop's `lpe` does on its `break` test."""
        start = self._start(row)
        return sorted({*self._reading.line(start).operations, *_stops_by_line(self._reading).get(start, ())})

    def extent(self, row: int) -> range:
        start = self._start(row)
        first = stop = self._row_of_line(start)
        while stop < len(self._rows) and self._start(stop) == start:
            stop += 1
        return range(min(first, row), max(stop, row + 1))

    def places(self, row: int) -> frozenset[Place]:
        return frozenset(Place(self.program, index) for index in self._operations(row))

    def place(self, row: int) -> Place | None:
        """Where the statement has a breakpoint, so that `b` deletes it; or else where it begins."""
        if marked := self.places(row) & self._breakpoints.keys():
            return min(marked)
        index = self._reading.breakpoint(self._start(row))
        return None if index is None else Place(self.program, index)

    def row_of(self, place: Place) -> int:
        return self._row_of_line(self._reading.stops.get(place.at) or self._reading.line_near(place.at))

    def find(self, text: str, after: int) -> int | None:
        rows, wanted = chain(range(after + 1, len(self._rows)), range(after + 1)), text.lower()
        return next((row for row in rows if wanted in self._reading.line(self._rows[row].number).text.lower()), None)

    def _gutter(self, row: int, is_current: bool) -> list[Part]:
        places = self.places(row)
        edge = ("┆", "title") if places & self.matching else (" ", "")
        if row != self.extent(row).start:
            return [edge, (" " * (self.gutter_width - 1), "")]
        marked = places & self._breakpoints.keys()
        pointer = self._pointer if is_current else ("»", "written") if places & self.marks.fed else (" ", "")
        # Of a loop's head, the `lpe` tells how often it was passed.
        heat = self.gutter(max(places, default=None))[3:] if places else [(" " * (self.gutter_width - 3), "")]
        return [edge, self._breakpoints[min(marked)] if marked else (" ", ""), pointer, *heat]

    def line(self, row: int, width: int) -> Line:
        _, text, is_code = self._rows[row]
        start = self._start(row)
        is_current = self.next is not None and start == self._remarks.current_line
        parts = [*self._gutter(row, is_current), *self.searched(_highlighted(text) if is_code else [(text, "dim")])]
        remark = self._remarks.of(start) if is_code else None
        if remark and row == self.extent(row).stop - 1:
            room = width - self.gutter_width - len(text) - 2
            if shown := next((choice for choice in remark.choices if len(choice) <= room), ""):
                gap = max(0, min(_REMARK_COLUMN - len(text), room - len(shown)))
                parts.append((" " * (gap + 2) + shown, remark.role))
        if is_current:
            return Line(parts, "on-undone" if self._remarks.is_doomed else self.background(self.next))
        is_undone = remark is not None and remark.role == "undone"
        return Line(parts, "on-undone" if is_undone else "on-cursor" if self.places(row) & self.matching else "")


@lru_cache(maxsize=8)
def _stops_by_line(reading: Reading) -> dict[int, list[int]]:
    stops: dict[int, list[int]] = {}
    for index, line in reading.stops.items():
        stops.setdefault(line, []).append(index)
    return stops
