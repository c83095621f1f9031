"""A reading's text, and how its lines and the program's operations correspond. Lines count from 1."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from engines.loda.reading.function import Function, heading


class Kind(StrEnum):
    STATEMENT = "statement"
    LOOP_HEAD = "loop head"
    CONTINUATION = "continuation"
    """A later line of a long statement, or the assignment or `break` under its own `if`."""
    OTHER = "other"


class Line(NamedTuple):
    text: str
    kind: Kind
    operations: tuple[int, ...]
    """The indices of those that its statement stands for."""
    start: int
    """The first line of its statement."""


class Reading:
    def __init__(self, function: Function, before: Sequence[str], after: Sequence[str], callees: Sequence[int]) -> None:
        """`before` and `after` are the lines around the function `a`."""
        operations: list[list[int]] = [[] for _ in function.statements]
        for index, place in enumerate(function.owners):
            if place is not None:
                operations[place].append(index)
        opening = [*before, *heading("a", function.program)]
        lines = [Line(text, Kind.OTHER, (), number) for number, text in enumerate(opening, 1)]
        starts = []
        for statement, own in zip(function.statements, map(tuple, operations), strict=True):
            starts.append(start := len(lines) + 1)
            first, *rest = statement.lines
            lines.append(Line(first, Kind.LOOP_HEAD if statement.is_head else Kind.STATEMENT, own, start))
            lines += [Line(text, Kind.CONTINUATION, own, start) for text in rest]
        self.body = range(len(before) + 1, len(lines) + 1)
        """The numbers of the lines of the function `a`."""
        lines += [Line(text, Kind.OTHER, (), number) for number, text in enumerate(after, len(lines) + 1)]
        self.lines = tuple(lines)
        self.text = "".join(f"{line.text}\n" for line in lines)
        self.line_of = tuple(None if place is None else starts[place] for place in function.owners)
        """For each operation, the first line of its statement; None if it can never affect the result."""
        self.stops = {index: starts[place] for index, place in sorted(function.stops.items())}
        """The operations before which a step in the reading ends, each with its line."""
        self.callees = tuple(callees)
        """The numbers of the called programs that the text has a function for."""
        self.statements = function.size
        self.loops = function.loops
        self._return = starts[-1]
        self._operations = function.program.operations

    def line(self, number: int) -> Line:
        return self.lines[number - 1]

    def line_near(self, index: int) -> int:
        """The line of an operation, or else of the next one that has a line, or else of the `return`."""
        return next((line for line in self.line_of[index:] if line is not None), self._return)

    def breakpoint(self, number: int) -> int | None:
        """The operation at which a line's statement begins.

        For a statement that has none, it is that of the next one in the same loop, or else that loop's `lpe`;
        outside loops, the program's last operation.
        """
        if number not in self.body or not self._operations:
            return None
        start = self.line(number).start
        firsts = {line: index for index, line in reversed(self.stops.items())}
        depth = self._depth(start)
        for following in range(start, self.body.stop):
            if self.line(following).start == following and self._depth(following) < depth:
                break
            if following in firsts:
                return firsts[following]
        for above in range(start - 1, self.body.start, -1):
            if self.line(above).kind is Kind.LOOP_HEAD and self._depth(above) < depth:
                return self._operations[firsts[above]].partner
        return len(self._operations) - 1

    def _depth(self, number: int) -> int:
        line = self.line(number)
        return 0 if line.kind is Kind.OTHER else len(line.text) - len(line.text.lstrip())
