"""The rows of a LODA source: one for each operation, however the file spreads them over its lines."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from engines.loda.program import Operation, Program

_LONGEST_SHOWN = 2000


class Row(NamedTuple):
    line: int
    operation: Operation | None
    code: str
    comment: str = ""
    """The line's comment, with its semicolon."""


class Listing:
    """The rows of a program with a line for each operation. They are made on demand, so a large file costs nothing."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._line_width = len(str(len(program.lines)))
        self._ordinal_width = 0

    def __len__(self) -> int:
        return len(self._program.lines)

    def row(self, row: int) -> Row:
        code, semicolon, comment = self._program.lines[row][:_LONGEST_SHOWN].partition(";")
        below = self.operation_from(row)
        return Row(row + 1, below if below and below.line == row + 1 else None, code.strip(), semicolon + comment)

    def text(self, row: int) -> str:
        """What a search looks through."""
        return self._program.lines[row]

    def row_of(self, operation: Operation) -> int:
        return operation.line - 1

    def operation_from(self, row: int) -> Operation | None:
        """The one on that row, or the first below it."""
        operations = self._program.operations
        at = bisect_left(operations, row, key=self.row_of)
        return operations[at] if at < len(operations) else None

    def label(self, row: Row) -> str:
        """The line number, with which of that line's operations the row holds. All are equally wide."""
        ordinal = f".{row.operation.ordinal}" if row.operation and row.operation.ordinal else ""
        return f"{row.line:>{self._line_width}}{ordinal:<{self._ordinal_width}}"


class _FreeFormListing(Listing):
    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._rows = list(_free_form_rows(program))
        self._operation_rows = [index for index, row in enumerate(self._rows) if row.operation]
        most = max((operation.ordinal for operation in program.operations), default=0)
        self._ordinal_width = len(f".{most}") if most else 0

    def __len__(self) -> int:
        return len(self._rows)

    def row(self, row: int) -> Row:
        line, operation, code, comment = self._rows[row]
        return Row(line, operation, code[:_LONGEST_SHOWN], comment[:_LONGEST_SHOWN])

    def text(self, row: int) -> str:
        return f"{self._rows[row].code} {self._rows[row].comment}"

    def row_of(self, operation: Operation) -> int:
        return self._operation_rows[operation.index]


@lru_cache(maxsize=8)
def listing(program: Program) -> Listing:
    return Listing(program) if program.is_line_by_line else _FreeFormListing(program)


def _free_form_rows(program: Program) -> Iterator[Row]:
    """Directives and `nop` get rows too. A line that only continues an operation gets none."""
    last: Operation | None = None
    for number, line in enumerate(program.lines, 1):
        code, semicolon, comment = line.partition(";")
        is_continuation = last is not None and last.end_line >= number
        rows: list[Row] = []
        for index in program.starting_on(number):
            operation = program.operations[index]
            if between := code[_end_on_line(last, number, code) : operation.column - 1].strip():
                rows.append(Row(number, None, between))
            rows.append(Row(number, operation, _joined(program, operation)))
            last = operation
        rest = code[_end_on_line(last, number, code) :].strip()
        if rest or (not rows and (semicolon or not is_continuation)):
            rows.append(Row(number, None, rest))
        if rows:
            rows[-1] = rows[-1]._replace(comment=semicolon + comment)
        yield from rows


def _end_on_line(operation: Operation | None, number: int, code: str) -> int:
    """How much of a line's code lies before the end of an operation."""
    if operation is None or operation.end_line < number:
        return 0
    return operation.end_column - 1 if operation.end_line == number else len(code)


def _joined(program: Program, operation: Operation) -> str:
    """Its text as written, on one line."""
    lines = program.lines[operation.line - 1 : operation.end_line]
    if len(lines) == 1:
        return lines[0][operation.column - 1 : operation.end_column - 1]
    lines[0], lines[-1] = lines[0][operation.column - 1 :], lines[-1][: operation.end_column - 1]
    return re.sub(" ?, ?", ",", " ".join(word for line in lines for word in line.partition(";")[0].split()))
