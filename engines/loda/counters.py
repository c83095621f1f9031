"""Counts how often each loop body ran, and how much of that was rolled back.

All counts are packed into one integer, a field for each, so that a whole call's counts are cached
and added as one number, and a rollback is one subtraction.
"""

from typing import NamedTuple

from engines.loda.events import Return, Step
from engines.loda.program import TOP, Program

_FIELD_BITS = 64


class Counts(NamedTuple):
    ran: int
    lost: int
    """The part of `ran` that was rolled back, by its own loop or by one around it."""


class ProfileCounters:
    """An iteration or a call is counted when it begins."""

    def __init__(self, program: Program) -> None:
        self._fields: dict[tuple[Program, int], int] = {}
        self.ran = 1 << self.shift(program, TOP)
        self.lost = 0
        self.marks: list[Counts] = []
        """The totals when each open iteration or call began, outermost first."""

    @property
    def field_count(self) -> int:
        return len(self._fields)

    def field(self, program: Program, index: int) -> int:
        """The number of the field for: `TOP`, the program's runs; an `lpb`, iterations; a `seq`, steps inside it."""
        return self._fields.setdefault((program, index), len(self._fields))

    def shift(self, program: Program, index: int) -> int:
        return _FIELD_BITS * self.field(program, index)

    def begin(self, program: Program, scope: int) -> None:
        self.marks.append(Counts(self.ran, self.lost))
        self.ran += 1 << self.shift(program, scope)

    def observe(self, event: Step, callee: Program | None) -> None:
        """Count a step of the generator, up to its returns."""
        if event.verdict:
            mark = self.marks.pop()
            if event.rolled_back:
                self.lost = mark.lost + self.ran - mark.ran
            else:
                self.begin(event.call.program, event.operation.partner)
        elif event.name == "lpb":
            self.begin(event.call.program, event.operation.index)
        elif callee:
            self.begin(callee, TOP)

    def end_call(self, done: Return, steps: int) -> Counts:
        """Returns the counts of the call alone."""
        mark = self.marks.pop()
        counts = Counts(self.ran - mark.ran, self.lost - mark.lost)
        self.ran += steps << self.shift(done.caller.program, done.operation.index)
        return counts

    def snapshot(self) -> list[Counts]:
        return [Counts(self.ran, self.lost), *self.marks]

    def restore(self, snapshot: list[Counts]) -> None:
        (self.ran, self.lost), *self.marks = snapshot

    def read(self) -> dict[tuple[Program, int], Counts]:
        mask = (1 << _FIELD_BITS) - 1
        return {
            key: Counts(self.ran >> _FIELD_BITS * field & mask, self.lost >> _FIELD_BITS * field & mask)
            for key, field in self._fields.items()
        }
