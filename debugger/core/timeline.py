"""A run as a line of positions, any of which can be reached: position k is the state after k steps."""

from collections.abc import Callable, Iterable, Iterator
from time import perf_counter
from typing import Any, Generic, NamedTuple, TypeVar

from debugger.core.checkpoints import Checkpoints
from engines.errors import InputNeededError, RunError
from engines.limits import NEVER
from engines.machine import E, Halt, Machine, StopConditions

M = TypeVar("M", bound=Machine[Any])

_SLICE_SECONDS = 0.008
_NEAR_GAPS = (32_768, 512)
_FIRST_SEARCH = 64
_EVENTS_AT_ONCE = 128
_EVENT_BYTES = 400
_EVENT_CACHE_BYTES = 16_000_000


class Edit(NamedTuple):
    """A value that the user set. It is part of the state at its position."""

    position: int
    program: str
    cell: int
    value: int


class Failure(NamedTuple):
    position: int
    error: RunError


def drive(
    machine: Machine[E], target: int, edits: Iterable[Edit], conditions: StopConditions = (), depth: int = -1
) -> Halt[E] | None:
    """Advance for one slice of time at most, replaying the edits on the way."""
    ahead = [edit for edit in edits if machine.position < edit.position <= target]
    stop = min((edit.position for edit in ahead), default=target)
    if conditions and ahead:
        if stop == machine.position + 1:
            return _step_into_edits(machine, [edit for edit in ahead if edit.position == stop], conditions, depth)
        stop -= 1
    halt = machine.advance(stop, conditions, depth=depth, deadline=perf_counter() + _SLICE_SECONDS)
    apply_edits(machine, ahead)
    return halt


def _step_into_edits(machine: Machine[E], edits: list[Edit], conditions: StopConditions, depth: int) -> Halt[E] | None:
    """Take the step that `edits` follow. Conditions are tried after them, on the state that the user sees."""
    event = next(machine.steps(), None)
    if event is None:
        return None
    before = {(edit.program, edit.cell): machine.cells().get(edit.cell, 0) for edit in edits}
    apply_edits(machine, edits)
    changed = {
        (program_name, cell) for (program_name, cell), old in before.items() if machine.cells().get(cell, 0) != old
    }
    return machine.halt_after(conditions, event, changed) or (Halt(event, (), None) if machine.depth <= depth else None)


def apply_edits(machine: Machine[Any], edits: Iterable[Edit]) -> None:
    for edit in edits:
        if edit.position == machine.position:
            machine.edit(edit.cell, edit.value)


class Timeline(Generic[M, E]):
    """`machine` is where the user is. A second machine, the replica, looks elsewhere without moving them."""

    def __init__(self, start: Callable[[], M], edits: Iterable[Edit] = ()) -> None:
        self.edits = list(edits)
        self.machine = start()
        self._replica = start()
        apply_edits(self.machine, self.edits)
        self.checkpoints = Checkpoints(self.machine.snapshot())
        self._replica.restore(self.checkpoints.nearest_before(0))
        self.furthest = 0
        """The greatest position reached so far."""
        self.end: int | None = 0 if self.machine.finished else None
        self.failure: Failure | None = None
        self.poll: Callable[[int], None] = lambda position: None
        """Called between slices of work with the position reached. It may raise `Interrupt`."""
        self._events: dict[int, tuple[E, int]] = {}
        self._events_weight = 0

    @property
    def position(self) -> int:
        return self.machine.position

    def run(self, target: int, conditions: StopConditions = (), depth: int = -1) -> Halt[E] | None:
        """Go forward to `target`, the end, or a halt. Raises what the program raises."""
        return self._run(self.machine, target, conditions, depth)

    def seek(self, target: int) -> None:
        self._bring(self.machine, target)

    def peek(self, position: int) -> M:
        """The state at a position. It is valid until the next call of any method, and must not be changed."""
        self._bring(self._replica, position)
        return self._replica

    def look_ahead(self, seconds: float) -> bool:
        """Run on from the furthest position for a while. Returns whether the run can go no further."""
        deadline = perf_counter() + seconds
        try:
            replica = self.peek(self.furthest)
            while not replica.finished and perf_counter() < deadline:
                self._slice(replica, NEVER)
        except (RunError, InputNeededError):
            return True
        return replica.finished

    def event(self, step: int) -> E:
        """What a step that has been reached did."""
        if step not in self._events:
            self._record_events(step)
        return self._events[step][0]

    def upcoming(self) -> E | RunError | None:
        """What the next step will do or raise. None at the end, and while it waits for input."""
        step = self.position + 1
        try:
            return None if self.machine.finished or self.peek(step).position < step else self.event(step)
        except RunError as error:
            return error
        except InputNeededError:
            return None

    def search_back(
        self,
        position: int,
        conditions: StopConditions,
        depth: int = -1,
        *,
        floor: int = 0,
        skip: Callable[[M], int] | None = None,
    ) -> Halt[E] | None:
        """The last halt after `floor` and at or before `position`.

        It runs forward over ever earlier windows, so it finds exactly what going forward finds. `skip`
        may name an earlier position than a machine's, such that nothing halts between the two.
        """
        size = _FIRST_SEARCH
        while position > floor and (conditions or depth >= 0):
            start = max(position - size, self.checkpoints.spread_before(position - 1).position, floor)
            replica = self.peek(start)
            earlier = skip(replica) if skip else start
            last = None
            while halt := self._run(replica, position, conditions, depth):
                last = halt
            if last:
                return last
            position, size = earlier, _FIRST_SEARCH if earlier < start else 16 * size
        return None

    def samples(self, count: int) -> Iterator[M]:
        """The state at up to `count` positions spread over the run so far, as by `peek`."""
        extent = self.furthest
        positions = {extent * index // (count - 1) for index in range(count)}
        for position in sorted(positions):
            checkpoint = self.checkpoints.spread_before(position).position
            is_close = position < extent and 2 * count * (position - checkpoint) < extent
            yield self.peek(checkpoint if is_close else position)

    def edit(self, program_name: str, cell: int, value: int) -> None:
        """Change a value here, which starts a new future."""
        here = self.position
        self.machine.edit(cell, value)
        self.edits = [*(edit for edit in self.edits if edit.position <= here), Edit(here, program_name, cell, value)]
        self.checkpoints.rewrite_from(self.machine)
        self._replica.restore(self.machine.snapshot())
        self._events, self._events_weight = {}, 0
        self.furthest, self.end, self.failure = here, here if self.machine.finished else None, None

    def _slice(self, machine: M, target: int, conditions: StopConditions = (), depth: int = -1) -> Halt[E] | None:
        began = perf_counter()
        try:
            return drive(machine, target, self.edits, conditions, depth)
        except RunError as error:
            self.failure = Failure(machine.position, error.with_traceback(None))
            raise
        finally:
            self.furthest = max(self.furthest, machine.position)
            if machine.finished:
                self.end = machine.position
            self.checkpoints.offer(machine, perf_counter() - began)

    def _run(self, machine: M, target: int, conditions: StopConditions = (), depth: int = -1) -> Halt[E] | None:
        while machine.position < target and not machine.finished:
            self.poll(machine.position)
            if halt := self._slice(machine, target, conditions, depth):
                return halt
        return None

    def _bring(self, machine: M, target: int) -> None:
        checkpoint = self.checkpoints.nearest_before(target)
        if not checkpoint.position <= machine.position <= target:
            machine.restore(checkpoint)
        for gap in _NEAR_GAPS:
            if target - machine.position > 2 * gap:
                self._run(machine, target - gap)
                self.checkpoints.keep_near(machine)
        self._run(machine, target)

    def _record_events(self, step: int) -> None:
        """Views read events backward, so keep the ones before `step` too."""
        number_bytes = max(self.machine.meter.largest_bits, self._replica.meter.largest_bits) // 4
        count = max(1, min(_EVENTS_AT_ONCE, 1_000_000 // (number_bytes + 1)))
        start = next((known for known in range(step - 1, step - count, -1) if known in self._events), step - count)
        replica = self.peek(max(0, start))
        for event in replica.steps():
            apply_edits(replica, self.edits)
            if event.step not in self._events:
                weight = _EVENT_BYTES * (1 + len(event.writes)) + number_bytes
                self._events[event.step] = event, weight
                self._events_weight += weight
            if event.step == step:
                break
        for old in list(self._events) if self._events_weight > _EVENT_CACHE_BYTES else ():
            if old != step and self._events_weight > _EVENT_CACHE_BYTES // 2:
                self._events_weight -= self._events.pop(old)[1]
