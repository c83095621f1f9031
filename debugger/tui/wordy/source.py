"""Wordy source: the prose with each sentence's instruction beside it, or indented pseudocode."""

import re
from bisect import bisect_right
from functools import lru_cache

from debugger.core.session import Session
from debugger.core.text import shortened
from debugger.tui.panes.source import SourceRows
from debugger.tui.rows import Action, Line, Part, fitted
from debugger.tui.wordy.wrapping import Wrapping, wrap
from engines.machine import Place
from engines.wordy.events import Step
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.machine import WordyMachine
from engines.wordy.program import Program
from engines.wordy.pseudocode import nesting

_INSTRUCTION_WIDTH = 9
_MAX_INDENT = 12
_CONTROL = ("LABEL", "GOTO", "AND", "OR", "EXIT")


@lru_cache(maxsize=1)
def _nesting(program: Program) -> list[int]:
    return nesting(program)


class _WordySource(SourceRows):
    def __init__(self, session: Session, machine: WordyMachine, last: Step | None, caption: str) -> None:
        super().__init__(session, session.debuggee.name, caption)
        self._program = machine.program
        self._count = len(self._program.code)
        self._skipped = last.skipped if last else []
        self._jump = machine.last_jump
        self._number_width = len(str(self._count))
        if self._count:
            self.followed = self.next or Place(self.program, last.at if last else 0)

    def activate(self, row: int, column: int | None) -> Action | None:
        """Enter or a double click edits a sentence of prose."""
        return "reword" if column is None and self._program.is_prose else super().activate(row, column)

    def _is_skipped(self, at: int) -> bool:
        return any(at in skipped for skipped in self._skipped)

    def _head(self, at: int) -> list[Part]:
        mark: Part = (" ", "")
        if self._is_skipped(at):
            mark = ("↷", "warning")
        elif self._jump and at == self._jump.at:
            mark = ("✗", "error") if self._jump.target is None else ("↱", "written")
        elif self._jump and at == self._jump.target:
            mark = ("↳", "written")
        return [*self.gutter(Place(self.program, at)), mark, (f"{at + 1:>{self._number_width}} ", "faint")]

    def _role(self, at: int) -> str:
        word = self._program.code[at]
        if self._is_skipped(at):
            return "faint"
        return "number" if not isinstance(word, str) else "control" if word in _CONTROL else "keyword"

    def _background(self, at: int) -> str:
        is_in_jump = self._jump and self._jump.target is not None and at in (self._jump.at, self._jump.target)
        return self.background(Place(self.program, at)) or ("on-jump" if is_in_jump else "")

    def _offset_of(self, text: str, after: int) -> int | None:
        """Where the words next occur, even over a line's end, or the next sentence with that instruction."""
        program = self._program
        pattern = re.compile(r"\s+".join(map(re.escape, text.split())), re.IGNORECASE)
        match = pattern.search(program.text, after) or pattern.search(program.text)
        found = [match.start()] if match else []
        if (name := text.upper()) in INSTRUCTIONS:
            found += [start for start, word in zip(program.starts, program.code, strict=True) if word == name]
        return min(found, key=lambda offset: (offset < after, offset), default=None)


class ProseSource(_WordySource):
    def __init__(self, session: Session, machine: WordyMachine, last: Step | None) -> None:
        super().__init__(session, machine, last, "")
        self._rows: Wrapping | None = None

    @property
    def _margin(self) -> int:
        return self.gutter_width + self._number_width + 2 + _INSTRUCTION_WIDTH

    def layout(self, width: int, height: int) -> int:
        self._rows = wrap(self._program, max(8, width - self._margin))
        self.focus = self.row_of(self.followed) if self.followed else None
        return len(self._rows.starts)

    def _sentence(self, row: int) -> int:
        return bisect_right(self._rows.first_rows, row) - 1 if self._rows else 0

    def extent(self, row: int) -> range:
        at = self._sentence(row)
        if self._rows is None or at + 1 >= len(self._rows.first_rows):
            return range(row, row + 1)
        return range(self._rows.first_rows[at], self._rows.first_rows[at + 1])

    def place(self, row: int) -> Place | None:
        at = self._sentence(row)
        return Place(self.program, at) if at < self._count else None

    def row_of(self, place: Place) -> int:
        return self._rows.first_rows[place.at] if self._rows else 0

    def find(self, text: str, after: int) -> int | None:
        if not self._rows or not self._rows.ends:
            return None
        offset = self._offset_of(text, self._rows.ends[after])
        return None if offset is None else bisect_right(self._rows.starts, offset) - 1

    def line(self, row: int, width: int) -> Line:
        assert self._rows is not None
        at = self._sentence(row)
        text = " ".join(self._program.text[self._rows.starts[row] : self._rows.ends[row]].split())
        is_first = row == self._rows.first_rows[at]
        if at >= self._count:
            return Line([(("ignored " if is_first else "").rjust(self._margin), "warning"), (text, "faint")])
        head = [(" " * self._margin, "")]
        if is_first:
            head = [
                *self._head(at),
                *self.searched([(fitted(self._program.word(at), _INSTRUCTION_WIDTH), self._role(at))]),
            ]
        role = "faint" if self._is_skipped(at) else "strong" if self.next and at == self.next.at else ""
        return Line([*head, *self.searched([(text, role)])], self._background(at) if text else "plain")


class PseudocodeSource(_WordySource):
    def __init__(self, session: Session, machine: WordyMachine, last: Step | None) -> None:
        super().__init__(session, machine, last, "" if machine.program.is_prose else "pseudocode")
        self.focus = self.followed.at if self.followed else None

    def layout(self, width: int, height: int) -> int:
        return self._count

    def place(self, row: int) -> Place | None:
        return Place(self.program, row) if row < self._count else None

    def row_of(self, place: Place) -> int:
        return place.at

    def find(self, text: str, after: int) -> int | None:
        offset = self._offset_of(text, self._program.ends[after]) if self._count else None
        return None if offset is None else min(bisect_right(self._program.ends, offset), self._count - 1)

    def _remark(self, at: int) -> str:
        """Its sentence; in a file of pseudocode, the comment of the line that it starts."""
        program = self._program
        if program.is_prose:
            return shortened(program.text[program.starts[at] : min(program.ends[at], program.starts[at] + 999)], 200)
        start = program.starts[at]
        if at and "\n" not in program.text[program.ends[at - 1] : start]:
            return ""
        _, semicolon, comment = program.text[start : start + 999].partition("\n")[0].partition(";")
        return semicolon + comment

    def line(self, row: int, width: int) -> Line:
        code = "  " * min(_nesting(self._program)[row], _MAX_INDENT) + self._program.word(row)
        parts = self.searched([(f"{code:17} ", self._role(row)), (self._remark(row), "faint")])
        return Line([*self._head(row), *parts], self._background(row))
