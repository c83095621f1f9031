"""What a session must do, worked out the slow way: from a plain list of every state of the run.

The list comes from the generator alone, with no checkpoint, cache, search or compiled code.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from engines.errors import RunError
from engines.machine import StopKind


class Row(NamedTuple):
    state: object
    cells: dict
    depth: int
    writes: tuple | None
    finished: bool
    met: set


@dataclass
class Count:
    """A breakpoint's `ignore`."""

    given: int = 0
    left: int = 0
    passed: set = field(default_factory=set)


class Model:
    def __init__(self, state_of, most_steps):
        self._state_of, self._most_steps = state_of, most_steps
        self.position = 0
        self.edits = []
        """Each is a position, a cell and a value."""
        self.counts = {}
        """By breakpoint number."""

    def list_states(self, debuggee, conditions):
        """`conditions` holds each breakpoint's, by its number."""
        self._conditions, self._standing = conditions, debuggee.standing_conditions
        machine = debuggee.start()
        self.rows = [self._row(machine, None)]
        with suppress(RunError):
            for event in machine.steps():
                self.rows.append(self._row(machine, event))
                if event.step == self._most_steps:
                    break

    def _row(self, machine, event):
        before = dict(machine.cells())
        for position, cell, value in self.edits:
            if position == machine.position:
                machine.edit(cell, value)
        cells, met = dict(machine.cells()), set()
        for condition in (*self._conditions.values(), *self._standing) if event else ():
            is_edited = condition.kind is StopKind.CHANGE and before.get(condition.cell, 0) != cells.get(
                condition.cell, 0
            )
            program_name = machine.frames[-1].call.program.name if hasattr(machine, "frames") else condition.program
            if machine.halt_after((condition,), event, [(program_name, condition.cell)] if is_edited else []):
                met.add(condition)
        return Row(self._state_of(machine), cells, machine.depth, event and event.writes, machine.finished, met)

    @property
    def here(self):
        return self.rows[self.position]

    @property
    def last(self):
        return len(self.rows) - 1

    def walk(self, target, depth=-1):
        """A position at a time toward `target`. Returns the numbers of the breakpoints that stop it."""
        target = max(0, min(target, self.last))
        while self.position != target:
            self.position += 1 if target > self.position else -1
            hit = [
                number
                for number, condition in self._conditions.items()
                if condition in self.here.met and self._stops(number)
            ]
            if hit or self.here.depth <= depth or self.here.met.intersection(self._standing):
                return hit
        return []

    def _stops(self, number):
        count = self.counts[number]
        if count.left and self.position not in count.passed:
            count.left -= 1
            count.passed.add(self.position)
        return self.position not in count.passed

    def forget_hits_from(self, position):
        for count in self.counts.values():
            count.passed = {each for each in count.passed if each < position}

    def begin_counts_anew(self):
        self.counts = {number: Count(count.given, count.given) for number, count in self.counts.items()}
