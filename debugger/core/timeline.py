"""A run as a line of positions, any of which can be reached: position k is the state after k steps."""

from collections.abc import Callable, Iterable
from time import perf_counter
from typing import Generic, NamedTuple

from debugger.core.checkpoints import Checkpoints
from debugger.core.run_loop import Edit, Poll, RunLoop, never_interrupt, never_wait
from debugger.core.watches import FrameFinder, run_watching
from engines.errors import InputNeededError, RunError
from engines.limits import NEVER
from engines.machine import E, Halt, M, Machine, StopConditions

_NEAR_GAPS = (32_768, 512)
_FIRST_SEARCH = 64
_EVENTS_AT_ONCE = 128
_EVENT_BYTES = 400
_EVENT_CACHE_BYTES = 16_000_000


class Failure(NamedTuple):
    position: int
    error: RunError


class _NotingLoop(RunLoop[E]):
    """A run loop that tells the timeline of each slice: how long it took, and the error that ended it, if any."""

    note: Callable[[Machine[E], float, RunError | None], None]

    def take_slice(self, target: int, conditions: StopConditions = (), depth: int = -1) -> Halt[E] | None:
        began, failure = perf_counter(), None
        try:
            return super().take_slice(target, conditions, depth)
        except RunError as error:
            failure = error
            raise
        finally:
            self.note(self.machine, perf_counter() - began, failure)


class Timeline(Generic[M, E]):
    """`machine` is where the user is. A second machine, the replica, looks elsewhere without moving them."""

    def __init__(
        self,
        start: Callable[[], M],
        edits: Iterable[Edit] = (),
        await_input: Callable[[], bool] = never_wait,
        find_frame: FrameFinder = lambda machine, program_name: 0,
    ) -> None:
        self._find_frame = find_frame
        self._await_input = await_input
        self.edits = list(edits)
        self.machine = start()
        self._replica = start()
        RunLoop(self.machine, self.edits).apply_edits()
        self.checkpoints = Checkpoints(self.machine.snapshot())
        self._replica.restore(self.checkpoints.nearest_before(0))
        self.furthest = 0
        """The greatest position reached so far."""
        self.end: int | None = 0 if self.machine.finished else None
        self.failure: Failure | None = None
        self.poll: Poll = never_interrupt
        self._events: dict[int, tuple[E, int]] = {}
        self._events_weight = 0

    @property
    def position(self) -> int:
        return self.machine.position

    def run(self, target: int, conditions: StopConditions = (), depth: int = -1) -> Halt[E] | None:
        """Go forward to `target`, the end, or a halt. Raises what the program raises."""
        return run_watching(self._loop(self.machine), target, conditions, depth, self._find_frame)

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
            for _ in self._loop(replica).slices(NEVER):
                if perf_counter() > deadline:
                    break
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
            while halt := run_watching(self._loop(replica), position, conditions, depth, self._find_frame):
                last = halt
            if last:
                return last
            position, size = earlier, _FIRST_SEARCH if earlier < start else 16 * size
        return None

    def edit(self, program_name: str, cell: int, value: int) -> None:
        """Change a value here, which starts a new future."""
        here = self.position
        self.machine.edit(cell, value)
        self.edits = [*(edit for edit in self.edits if edit.position <= here), Edit(here, program_name, cell, value)]
        self.checkpoints.rewrite_from(self.machine)
        self._replica.restore(self.machine.snapshot())
        self._events, self._events_weight = {}, 0
        self.furthest, self.end, self.failure = here, here if self.machine.finished else None, None

    def _loop(self, machine: M) -> RunLoop[E]:
        """Only the user's machine waits for input; the replica makes do with what has arrived."""
        loop = _NotingLoop(machine, self.edits, self.poll, self._await_input if machine is self.machine else never_wait)
        loop.note = self._note_slice
        return loop

    def _note_slice(self, machine: Machine[E], seconds: float, error: RunError | None) -> None:
        if error:
            self.failure = Failure(machine.position, error.with_traceback(None))
        self.furthest = max(self.furthest, machine.position)
        if machine.finished:
            self.end = machine.position
        self.checkpoints.offer(machine, seconds)

    def _bring(self, machine: M, target: int) -> None:
        checkpoint = self.checkpoints.nearest_before(target)
        if not checkpoint.position <= machine.position <= target:
            machine.restore(checkpoint)
        for gap in _NEAR_GAPS:
            if target - machine.position > 2 * gap:
                self._loop(machine).run(target - gap)
                self.checkpoints.keep_near(machine)
        self._loop(machine).run(target)

    def _record_events(self, step: int) -> None:
        """Views read events backward, so keep the ones before `step` too."""
        number_bytes = max(self.machine.meter.largest_bits, self._replica.meter.largest_bits) // 4
        count = max(1, min(_EVENTS_AT_ONCE, 1_000_000 // (number_bytes + 1)))
        start = next((known for known in range(step - 1, step - count, -1) if known in self._events), step - count)
        replica = self.peek(max(0, start))
        for event in RunLoop(replica, self.edits).steps():
            if event.step not in self._events:
                weight = _EVENT_BYTES * (1 + len(event.writes)) + number_bytes
                self._events[event.step] = event, weight
                self._events_weight += weight
            if event.step == step:
                break
        for old in list(self._events) if self._events_weight > _EVENT_CACHE_BYTES else ():
            if old != step and self._events_weight > _EVENT_CACHE_BYTES // 2:
                self._events_weight -= self._events.pop(old)[1]
