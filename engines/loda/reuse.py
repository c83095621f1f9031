"""Runs a loop for one n from what it left for an earlier n. `flow/reuse.py` says when that is exact."""

from collections.abc import Sequence
from typing import NamedTuple

from engines.compiled import GROWTH_BITS
from engines.loda.flow.nodes import Flow, Loop
from engines.loda.flow.reuse import Accumulation, Continuation, Stride
from engines.loda.parts import Outcome, Part, Term, with_floor
from engines.loda.runtime import Runtime

_MOST_CHECKPOINTS = 1000
_CHECKPOINT_BYTES = 20_000_000
_MAX_BITS = 1 << 17


class _Checkpoint(NamedTuple):
    entry: Sequence[int]
    outcome: Outcome


class _ReusedLoop:
    """Keeps the latest run for each key: the values on entry that must be the same for runs to be alike."""

    def __init__(self, flow: Flow, loop: Loop, plan: Continuation | Accumulation, runtime: Runtime) -> None:
        self._part = Part(flow, [loop], runtime)
        self._slots = {cell: slot for slot, cell in enumerate(flow.footprint.cells)}
        self._counter = self._slots[plan.counter]
        self._key = [self._slots[cell] for cell in plan.key]
        self._unchanged = [slot for cell, slot in self._slots.items() if cell not in plan.changed]
        self._checkpoints: dict[tuple[int, ...], _Checkpoint] = {}
        self._bytes = 0
        limits = runtime.limits
        self._last_step = limits.last_step
        # A skipped iteration would have held the numbers of this n, which must be too small to meet a limit.
        bits = min(_MAX_BITS, limits.safe_bits // 2, limits.max_memory // (8 * len(self._slots)))
        has_room = bits >= GROWTH_BITS * (loop.lpb.partner - loop.lpb.index) and len(self._slots) + 1 < limits.max_cells
        self._bound = 1 << bits if has_room else 0

    def _is_small(self, cells: Sequence[int]) -> bool:
        return max(cells) < self._bound and -min(cells) < self._bound and not self._part.was_crowded

    def _keep(self, key: tuple[int, ...], entry: Sequence[int], outcome: Outcome) -> Outcome:
        if outcome.kept:
            if key not in self._checkpoints:
                self._bytes += sum(value.bit_length() for value in outcome.cells) // 8
                if len(self._checkpoints) >= _MOST_CHECKPOINTS or self._bytes > _CHECKPOINT_BYTES:
                    self._checkpoints, self._bytes = {}, 0
            self._checkpoints[key] = _Checkpoint(entry, outcome)
        return outcome

    def _carried_over(self, earlier: Outcome, entry: Sequence[int]) -> list[int]:
        cells = list(earlier.cells)
        for slot in self._unchanged:
            cells[slot] = entry[slot]
        return cells


def _counter_after(stride: Stride, counter: int, iterations: int) -> int | None:
    """None unless all those iterations are kept."""
    before_last = counter - (iterations - 1) * stride.size
    after = before_last - stride.size if stride.floor < 0 else max(before_last - stride.size, int(stride.floor))
    return after if 0 <= after < before_last else None


class ContinuedLoop(_ReusedLoop):
    def __init__(self, flow: Flow, loop: Loop, plan: Continuation, runtime: Runtime) -> None:
        super().__init__(flow, loop, plan, runtime)
        self._plan = plan
        least = plan.stride.least if plan.stride else {}
        self._countdowns = [(self._slots[cell], weight, least.get(cell)) for cell, weight in plan.countdowns.items()]

    def run(self, entry: Sequence[int], position: int, term: Term) -> Outcome:
        key = tuple([entry[slot] for slot in self._key])
        if (known := self._checkpoints.get(key)) and (cells := self._resumed(known, entry, position)):
            _, _, kept, steps = known.outcome
            more = self._part.run(cells, position + steps, term)
            if more.kept or not self._plan.needs_iteration or entry == known.entry:
                whole = Outcome(more.cells, steps + more.steps, kept + more.kept, steps + more.kept_steps)
                return self._keep(key, entry, whole)
        return self._keep(key, entry, self._part.run(entry, position, term))

    def _resumed(self, known: _Checkpoint, entry: Sequence[int], position: int) -> list[int] | None:
        """The cells after as many iterations as the earlier run kept, if this run keeps them too."""
        earlier, stride, slot = known.outcome, self._plan.stride, self._counter
        if position + earlier.kept_steps > self._last_step or not self._is_small(entry):
            return None
        cells = self._carried_over(earlier, entry)
        counter: int | None = cells[slot] + entry[slot] - known.entry[slot]
        for countdown, weight, least in self._countdowns:
            gain = entry[countdown] - known.entry[countdown]
            cells[countdown] = earlier.cells[countdown] + gain
            if gain < 0 or (least is not None and cells[countdown] < least):
                return None
            counter = (counter or 0) - earlier.kept * weight * gain
        # A greater countdown only makes the counter fall faster, so it is enough that the counter ends at 0 or above.
        if stride:
            counter = _counter_after(stride, entry[slot], earlier.kept)
        if counter is None or counter < 0:
            return None
        cells[slot] = counter
        return cells


class AccumulatedLoop(_ReusedLoop):
    def __init__(self, flow: Flow, loop: Loop, plan: Accumulation, runtime: Runtime) -> None:
        super().__init__(flow, loop, plan, runtime)
        floored_flow, floored = with_floor(flow, loop)
        self._new_iterations = Part(floored_flow, [floored], runtime)
        self._stride = plan.stride.size
        self._totals = [self._slots[cell] for cell in plan.totals]
        self._products = [self._slots[cell] for cell in plan.products]

    def run(self, entry: Sequence[int], position: int, term: Term) -> Outcome:
        key = (entry[self._counter] % self._stride, *[entry[slot] for slot in self._key])
        known = self._checkpoints.get(key)
        outcome = known and self._extended(known, entry, position)
        return self._keep(key, entry, outcome or self._part.run(entry, position, term))

    def _extended(self, known: _Checkpoint, entry: Sequence[int], position: int) -> Outcome | None:
        """Runs the iterations down to the earlier run's first, on top of that run's totals."""
        earlier, floor = known.outcome, known.entry[self._counter]
        if entry[self._counter] < floor or not (self._is_small(entry) and self._is_small(earlier.cells)):
            return None
        start = list(entry)
        for slot in self._totals:
            start[slot] = earlier.cells[slot]
        more = self._new_iterations.run_compiled(start, position, floor)
        if more is None or not all(more.cells[slot] for slot in self._products):
            return None
        cells, steps = self._carried_over(earlier, entry), more.kept_steps
        for slot in self._totals:
            cells[slot] = more.cells[slot]
        is_within_limit = position + steps + earlier.steps <= self._last_step
        whole = Outcome(cells, steps + earlier.steps, more.kept + earlier.kept, steps + earlier.kept_steps)
        return whole if is_within_limit else None
