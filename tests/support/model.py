"""What a session must do, worked out the slow way: from a plain list of every state of the run.

The list comes from the generator alone, with no checkpoint, cache, search or compiled code.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from debugger.core.watches import ValueChange
from engines.errors import RunError
from engines.expressions import evaluate
from engines.machine import StopKind


class Row(NamedTuple):
    state: object
    cells: dict
    depth: int
    writes: tuple | None
    finished: bool
    met: set
    place: object
    calls: int
    """How many calls are open."""
    values: dict
    """Of each watched expression whose program is running."""


@dataclass
class Count:
    """A breakpoint's `ignore`, and whether it is temporary."""

    given: int = 0
    left: int = 0
    passed: set = field(default_factory=set)
    is_temporary: bool = False


def _value(expr, scope):
    try:
        return evaluate(expr, scope)
    except RunError:
        return None


def _scopes(machine, event, main):
    """By program: those that are running, and those that the step has just ended."""
    if not hasattr(machine, "frames"):
        return {main: machine.scope()}, {}
    ended = [done.callee for done in event.returns] if event else []
    return [{frame.call.program.name: machine._scope(frame) for frame in frames} for frames in (machine.frames, ended)]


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
        machine, self._main = debuggee.start(), debuggee.name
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
        values = self._watch_values(machine, event, met)
        calls = len(machine.frames) - 1 if hasattr(machine, "frames") else 0
        state, writes = self._state_of(machine), event and event.writes
        return Row(state, cells, machine.depth, writes, machine.finished, met, machine.place, calls, values)

    def _watch_values(self, machine, event, met):
        """Evaluates every watched expression after every step, and adds those that differ to `met`."""
        (running, ended), values = _scopes(machine, event, self._main), {}
        for watch in self._conditions.values():
            scope = (running | ended).get(watch.program)
            if isinstance(watch.kind, ValueChange) and scope:
                value = _value(watch.kind.expr, scope)
                has_changed = event and self.rows[-1].values.get(watch, value) != value
                if has_changed and (watch.expression is None or _value(watch.expression, scope) != 0):
                    met.add(watch)
                if watch.program in running:
                    values[watch] = value
        return values

    @property
    def here(self):
        return self.rows[self.position]

    @property
    def last(self):
        return len(self.rows) - 1

    def walk(self, target, depth=-1, hits=1, is_goal=lambda row: False):
        """A position at a time toward `target`. Returns the numbers of the breakpoints that stop it."""
        target = max(0, min(target, self.last))
        while self.position != target:
            self.position += 1 if target > self.position else -1
            hit = self.hit(self.here.met)
            hits -= bool(hit or self.here.met.intersection(self._standing))
            if not hits or self.here.depth <= depth or is_goal(self.here):
                return hit
        return []

    def hit(self, met):
        """The numbers of the breakpoints that stop here. The temporary ones among them are deleted."""
        hit = [number for number, condition in self._conditions.items() if condition in met and self._stops(number)]
        for number in hit:
            if self.counts[number].is_temporary:
                del self.counts[number], self._conditions[number]
        return hit

    def met_at_start(self, debuggee):
        """What `run` stops for before the first step."""
        name = None
        with suppress(RunError):
            name = next((event.name for event in debuggee.start().steps()), None)
        scope = debuggee.start().scope()
        return {
            each
            for each in self._conditions.values()
            if ((each.kind is StopKind.BEFORE and each.place == self.rows[0].place) or (name and each.opcode == name))
            and (each.expression is None or _value(each.expression, scope) != 0)
        }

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
        for count in self.counts.values():
            count.left, count.passed = count.given, set()
