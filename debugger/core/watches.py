"""Watches on expressions, built from the engines' watches on cells.

A value can change only if a cell that it has read does. So the machine runs, compiled as ever, until one of those cells
changes, and the value is then compared with the one before. The invariant: a watch is met at position k exactly if its
value there differs from that at k - 1, within one call of its program. Having no value, as after a division by zero,
counts as one more value. Nothing is remembered between runs, so every search, in either direction, finds the same.

Halts cost time, so after many in vain a test goes into the cells' conditions, where it is compiled. If the value stays,
the test is that it differs. If the watch's `if` keeps failing, the test is that `if`. The watch is then blind to the
value, so when the test holds, the run is replayed to the step before, and the watch looks again.
"""

from collections.abc import Callable
from typing import Any

from debugger.core.run_loop import RunLoop
from engines.errors import RunError
from engines.expressions import Expr, Scope, evaluate
from engines.limits import NEVER
from engines.machine import E, Event, Halt, Machine, Snapshot, StopCondition, StopConditions, StopKind

_FALSE_ALARMS = 50
"""After so many halts in vain, it pays to compile a test."""
_CLOCKS = ("step", "iteration")
"""The names that change with no cell, so that every step must be looked at."""

FrameFinder = Callable[[Machine[Any], str], int | None]
"""Gives the frame in which a program is running, for a machine's `scope`, or None."""


class ValueChange(StopKind):
    """`expr`, in the memory of the condition's `program`, has a new value. No engine meets it; `run_watching` does."""

    def __init__(self, text: str, expr: Expr) -> None:
        self.text = text
        self.expr = expr

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ValueChange) and (self.text, self.expr) == (other.text, other.expr)

    def __hash__(self) -> int:
        return hash((self.text, self.expr))

    def __repr__(self) -> str:
        return f"ValueChange({self.text!r})"


def can_change(expr: Expr) -> bool:
    return any(node.kind in ("cell", *_CLOCKS) for node in expr.walk())


def value_or_none(expr: Expr, scope: Scope) -> int | None:
    try:
        return evaluate(expr, scope)
    except RunError:
        return None


class _Watch:
    """One watch during one run forward."""

    def __init__(self, condition: StopCondition, expr: Expr, machine: Machine[Any], find_frame: FrameFinder) -> None:
        self.condition = condition
        self._expr, self._machine, self._find_frame = expr, machine, find_frame
        self._program = condition.program or ""
        nodes = list(expr.walk())
        addresses = [node.fixed_cell() for node in nodes if node.kind == "cell"]
        self._fixed_cells = {cell for cell in addresses if cell is not None and cell >= 0}
        self._has_pointers = None in addresses
        self.needs_every_step = any(node.kind in _CLOCKS for node in nodes)
        self._false_alarms = self._failed_tests = 0
        self.blind_since: Snapshot | None = None
        self._cells: set[int] | None = None
        self.triggers: StopConditions = ()
        """One of these is met by every step that meets the watch, and unless it is blind, by each call's beginning."""
        self._read()

    def _read(self) -> None:
        """Note the value here, and the cells that it depends on."""
        self._frame = self._find_frame(self._machine, self._program)
        self._value, cells = None, set(self._fixed_cells)
        if self._frame is not None:
            scope = self._machine.scope(self._frame)

            def read(cell: int) -> int:
                value = scope.read(cell)
                cells.add(cell)
                return value

            self._value = value_or_none(self._expr, scope._replace(read=read) if self._has_pointers else scope)
        if cells != self._cells:
            self._cells = cells
            self._set_triggers(None)

    def _set_triggers(self, test: Expr | None) -> None:
        program = self._program
        cells = [StopCondition(StopKind.CHANGE, program, cell=cell, expression=test) for cell in self._cells or ()]
        entry = [] if self._frame == 0 or self.blind_since else [StopCondition(StopKind.BEFORE, program, 0)]
        self.triggers = (*cells, *entry)

    def triggers_met(self, halt: Halt[Any]) -> StopConditions:
        return tuple(each for each in self.triggers if each in halt.conditions)

    def check(self, halt: Halt[Any]) -> tuple[bool, RunError | None]:
        """Whether the halt's step meets the watch, and why its `if` could not be evaluated."""
        met = self.triggers_met(halt)
        if not met and not self.needs_every_step:
            return False, None
        old, was_running = self._value, self._frame is not None
        self._read()
        # A call may end with no halt, so only its trigger tells that another has begun.
        if not was_running or any(each.kind is StopKind.BEFORE for each in met):
            return False, None
        if self._frame is None:
            return self._check_returned(met, halt.event, old)
        self._count_alarm(has_changed=self._value != old)
        if self._value == old:
            return False, None
        test = self.condition.expression
        try:
            if test is None or evaluate(test, self._machine.scope(self._frame)):
                return True, None
        except RunError as error:
            return True, error
        self._failed_tests += 1
        if self._failed_tests >= _FALSE_ALARMS and not self._has_pointers and not self.needs_every_step:
            self.blind_since = self._machine.snapshot()
            self._set_triggers(test)
        return False, None

    def _count_alarm(self, *, has_changed: bool) -> None:
        if has_changed and self._false_alarms >= _FALSE_ALARMS:
            self._set_triggers(None)
        self._false_alarms = 0 if has_changed else self._false_alarms + 1
        # Each call of a called program begins with a value of its own, and a pointer's move changes the cells.
        is_plain = self._frame == 0 and not self._has_pointers
        if self._false_alarms == _FALSE_ALARMS and is_plain and self._value is not None:
            self._set_triggers(self._differs_from(self._value))

    def _differs_from(self, value: int) -> Expr:
        return Expr("!=", (self._expr, Expr("number", value=value)))

    def _check_returned(self, met: StopConditions, event: Event, old: int | None) -> tuple[bool, RunError | None]:
        """The step ended the call too, so only the machine can still evaluate anything in its memory."""

        def probe(test: Expr | None) -> Halt[Any] | None:
            return self._machine.halt_after(tuple(each._replace(expression=test) for each in met), event)

        if old is None:
            found = probe(Expr("==", (self._expr, self._expr)))
            has_changed = found is not None and found.problem is None
        else:
            has_changed = probe(self._differs_from(old)) is not None
        halt = probe(self.condition.expression) if has_changed else None
        return halt is not None, halt.problem if halt else None


def _watches(conditions: StopConditions, machine: Machine[Any], find_frame: FrameFinder) -> list[_Watch]:
    return [
        _Watch(each, each.kind.expr, machine, find_frame) for each in conditions if isinstance(each.kind, ValueChange)
    ]


def run_watching(
    loop: RunLoop[E], target: int, conditions: StopConditions, depth: int, find_frame: FrameFinder
) -> Halt[E] | None:
    """`loop.run`, for conditions among which may be a `ValueChange`."""
    machine = loop.machine
    watches = _watches(conditions, machine, find_frame)
    if not watches:
        return loop.run(target, conditions, depth)
    others = tuple(each for each in conditions if not isinstance(each.kind, ValueChange))
    halt_depth = NEVER if any(watch.needs_every_step for watch in watches) else depth
    while halt := loop.run(target, sum((watch.triggers for watch in watches), others), halt_depth):
        if snapshot := next(
            (each.blind_since for each in watches if each.blind_since and each.triggers_met(halt)), None
        ):
            machine.restore(snapshot)
            loop.run(halt.event.step - 1)
            watches = _watches(conditions, machine, find_frame)
            continue
        met = tuple(each for each in others if each in halt.conditions)
        problem = halt.problem if met else None
        for watch in watches:
            is_met, failure = watch.check(halt)
            if is_met:
                met, problem = (*met, watch.condition), problem or failure
        if met or machine.depth <= depth:
            return Halt(halt.event, met, problem)
    return None
