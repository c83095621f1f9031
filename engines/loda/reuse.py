"""Runs a loop for one n from what it left for an earlier n. `flow/reuse.py` says when that is exact."""

from collections.abc import Callable, Hashable, Sequence
from operator import itemgetter

from engines.compiled import GROWTH_BITS
from engines.loda.flow.nodes import Flow, Loop
from engines.loda.flow.reuse import Accumulation, Continuation, Stride
from engines.loda.parts import Part, Term, with_floor
from engines.loda.runtime import Runtime
from engines.loda.tiers import PartResult

_MOST_CHECKPOINTS = 1000
_CHECKPOINT_BYTES = 20_000_000
_MAX_BITS = 1 << 17


_Checkpoint = tuple[Sequence[int], PartResult]
"""The cells on entering the loop, and what it made of them."""


class _ReusedLoop:
    """Keeps the latest run for each key: the values on entry that must be the same for runs to be alike."""

    def __init__(self, flow: Flow, loop: Loop, plan: Continuation | Accumulation, runtime: Runtime) -> None:
        self._part = Part(flow, [loop], runtime)
        self._slots = slots = {cell: slot for slot, cell in enumerate(flow.footprint.cells)}
        self._counter = slots[plan.counter]
        self._key: Callable[[Sequence[int]], Hashable] = (
            itemgetter(*(slots[cell] for cell in plan.key)) if plan.key else len
        )
        self._unchanged = [slot for cell, slot in slots.items() if cell not in plan.changed]
        self._checkpoints: dict[Hashable, _Checkpoint] = {}
        self._bytes = 0
        self._is_hopeless = False
        self.steps_reused = 0
        limits = runtime.limits
        self._last_step = limits.last_step
        # A skipped iteration would have held the numbers of this n, which must be too small to meet a limit.
        bits = min(_MAX_BITS, limits.safe_bits // 2, limits.max_memory // (8 * len(slots)))
        has_room = bits >= GROWTH_BITS * (loop.lpb.partner - loop.lpb.index) and len(slots) + 1 < limits.max_cells
        self._bound = 1 << bits if has_room else 0

    def _is_small(self, cells: Sequence[int]) -> bool:
        return max(map(abs, cells)) < self._bound and not self._part.was_crowded

    def _keep(self, key: Hashable, entry: Sequence[int], result: PartResult) -> PartResult:
        cells, _, kept, _ = result
        if kept and not self._is_hopeless:
            if key not in self._checkpoints:
                self._bytes += sum(value.bit_length() for value in cells) // 8
                if len(self._checkpoints) >= _MOST_CHECKPOINTS or self._bytes > _CHECKPOINT_BYTES:
                    self._checkpoints, self._bytes, self._is_hopeless = {}, 0, not self.steps_reused
            self._checkpoints[key] = entry, result
        return result

    def _carried_over(self, earlier: Sequence[int], entry: Sequence[int]) -> list[int]:
        cells = list(earlier)
        for slot in self._unchanged:
            cells[slot] = entry[slot]
        return cells


def _counter_after(stride: Stride, counter: int, iterations: int) -> int:
    """Negative unless all those iterations are kept."""
    after = counter - iterations * stride.size
    if after >= stride.floor:
        return after
    return int(stride.floor) if stride.floor < after + stride.size else -1


class ContinuedLoop(_ReusedLoop):
    def __init__(self, flow: Flow, loop: Loop, plan: Continuation, runtime: Runtime) -> None:
        super().__init__(flow, loop, plan, runtime)
        self._stride, self._needs_iteration = plan.stride, plan.needs_iteration
        least = plan.stride.least if plan.stride else {}
        self._countdowns = [(self._slots[cell], weight, least.get(cell)) for cell, weight in plan.countdowns.items()]

    def run(self, entry: Sequence[int], position: int, term: Term) -> PartResult:
        key = self._key(entry)
        if (known := self._checkpoints.get(key)) and (resumed := self._resumed(known, entry, position)):
            earlier_entry, (_, _, skipped, skipped_steps) = known
            cells, steps, kept, kept_steps = self._part.run(resumed, position + skipped_steps, term)
            if kept or not self._needs_iteration or entry == earlier_entry:
                self.steps_reused += skipped_steps
                result = cells, skipped_steps + steps, skipped + kept, skipped_steps + kept_steps
                self._checkpoints[key] = entry, result
                return result
        return self._keep(key, entry, self._part.run(entry, position, term))

    def _resumed(self, known: _Checkpoint, entry: Sequence[int], position: int) -> list[int] | None:
        """The cells after as many iterations as the earlier run kept, if this run keeps them too."""
        earlier_entry, (earlier, _, kept, kept_steps) = known
        if position + kept_steps > self._last_step or not self._is_small(entry):
            return None
        cells, slot = self._carried_over(earlier, entry), self._counter
        counter = earlier[slot] + entry[slot] - earlier_entry[slot]
        for countdown, weight, least in self._countdowns:
            gain = entry[countdown] - earlier_entry[countdown]
            cells[countdown] = earlier[countdown] + gain
            if gain < 0 or (least is not None and cells[countdown] < least):
                return None
            counter -= kept * weight * gain
        # A greater countdown only makes the counter fall faster, so it is enough that the counter ends at 0 or above.
        cells[slot] = _counter_after(self._stride, entry[slot], kept) if self._stride else counter
        return cells if cells[slot] >= 0 else None


class AccumulatedLoop(_ReusedLoop):
    def __init__(self, flow: Flow, loop: Loop, plan: Accumulation, runtime: Runtime) -> None:
        super().__init__(flow, loop, plan, runtime)
        floored_flow, floored = with_floor(flow, loop)
        self._new_iterations = Part(floored_flow, [floored], runtime)
        self._stride = plan.stride.size
        self._totals = [self._slots[cell] for cell in plan.totals]
        self._products = [self._slots[cell] for cell in plan.products]

    def run(self, entry: Sequence[int], position: int, term: Term) -> PartResult:
        key = entry[self._counter] % self._stride, self._key(entry)
        known = self._checkpoints.get(key)
        result = self._extended(known, entry, position) if known else None
        return self._keep(key, entry, result or self._part.run(entry, position, term))

    def _extended(self, known: _Checkpoint, entry: Sequence[int], position: int) -> PartResult | None:
        """Runs the iterations down to the earlier run's first, on top of that run's totals."""
        earlier_entry, (earlier, steps, kept, kept_steps) = known
        floor = earlier_entry[self._counter]
        if entry[self._counter] < floor or not self._is_small([*entry, *earlier]):
            return None
        start = list(entry)
        for slot in self._totals:
            start[slot] = earlier[slot]
        if (more := self._new_iterations.run_compiled(start, position, floor)) is None:
            return None
        totals, _, new, new_steps = more
        if position + new_steps + steps > self._last_step or any(not totals[slot] for slot in self._products):
            return None
        cells = self._carried_over(earlier, entry)
        for slot in self._totals:
            cells[slot] = totals[slot]
        self.steps_reused += kept_steps
        return cells, new_steps + steps, new + kept, new_steps + kept_steps
