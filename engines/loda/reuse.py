"""Runs a loop for one n from what it left for an earlier n. `flow/reuse.py` says when that is exact."""

from collections.abc import Hashable, Sequence

from engines.loda.carrying import Carrier, Continuer
from engines.loda.flow.nodes import Flow, Loop
from engines.loda.flow.reuse import Accumulation, Continuation
from engines.loda.parts import Part, Term, with_floor
from engines.loda.runtime import Runtime
from engines.loda.tiers import PartResult

_MOST_CHECKPOINTS = 1000
_CHECKPOINT_BYTES = 20_000_000


_Checkpoint = tuple[Sequence[int], PartResult]
"""The cells on entering the loop, and what it made of them."""


class _ReusedLoop:
    """Keeps the latest run for each key."""

    def __init__(self, flow: Flow, loop: Loop, runtime: Runtime) -> None:
        self._part = Part(flow, [loop], runtime)
        self._checkpoints: dict[Hashable, _Checkpoint] = {}
        self._bytes = 0
        self._is_hopeless = False
        self.steps_reused = 0
        self._last_step = runtime.limits.last_step

    def _keep(self, key: Hashable, entry: Sequence[int], result: PartResult) -> PartResult:
        cells, _, kept, _ = result
        if kept and not self._is_hopeless:
            if key not in self._checkpoints:
                self._bytes += sum(value.bit_length() for value in cells) // 8
                if len(self._checkpoints) >= _MOST_CHECKPOINTS or self._bytes > _CHECKPOINT_BYTES:
                    self._checkpoints, self._bytes, self._is_hopeless = {}, 0, not self.steps_reused
            self._checkpoints[key] = entry, result
        return result


class ContinuedLoop(_ReusedLoop):
    def __init__(self, flow: Flow, loop: Loop, plan: Continuation, runtime: Runtime) -> None:
        super().__init__(flow, loop, runtime)
        self._continuer = Continuer(flow, loop, plan, runtime.limits)
        self._needs_iteration = plan.needs_iteration

    def run(self, entry: Sequence[int], position: int, term: Term) -> PartResult:
        key, part = self._continuer.key(entry), self._part
        if (known := self._checkpoints.get(key)) and not part.was_crowded:
            earlier_entry, (earlier, _, skipped, skipped_steps) = known
            resumed = self._continuer.resumed(earlier_entry, earlier, skipped, entry)
            if resumed and position + skipped_steps <= self._last_step:
                cells, steps, kept, kept_steps = part.run(resumed, position + skipped_steps, term)
                if kept or not self._needs_iteration or entry == earlier_entry:
                    self.steps_reused += skipped_steps
                    result = cells, skipped_steps + steps, skipped + kept, skipped_steps + kept_steps
                    self._checkpoints[key] = entry, result
                    return result
        return self._keep(key, entry, part.run(entry, position, term))


class AccumulatedLoop(_ReusedLoop):
    def __init__(self, flow: Flow, loop: Loop, plan: Accumulation, runtime: Runtime) -> None:
        super().__init__(flow, loop, runtime)
        self._carrier = carrier = Carrier(flow, loop, plan, runtime.limits)
        floored_flow, floored = with_floor(flow, loop)
        self._new_iterations = Part(floored_flow, [floored], runtime)
        self._stride = plan.stride.size
        self._totals = [carrier.slots[cell] for cell in plan.totals]
        self._products = [carrier.slots[cell] for cell in plan.products]

    def run(self, entry: Sequence[int], position: int, term: Term) -> PartResult:
        key = entry[self._carrier.counter] % self._stride, self._carrier.key(entry)
        known = self._checkpoints.get(key)
        result = self._extended(known, entry, position) if known else None
        return self._keep(key, entry, result or self._part.run(entry, position, term))

    def _extended(self, known: _Checkpoint, entry: Sequence[int], position: int) -> PartResult | None:
        """Runs the iterations down to the earlier run's first, on top of that run's totals."""
        earlier_entry, (earlier, steps, kept, kept_steps) = known
        carrier = self._carrier
        floor = earlier_entry[carrier.counter]
        if entry[carrier.counter] < floor or self._part.was_crowded or not carrier.is_small([*entry, *earlier]):
            return None
        start = list(entry)
        for slot in self._totals:
            start[slot] = earlier[slot]
        if (more := self._new_iterations.run_compiled(start, position, floor)) is None:
            return None
        totals, _, new, new_steps = more
        if position + new_steps + steps > self._last_step or any(not totals[slot] for slot in self._products):
            return None
        cells = carrier.carried_over(earlier, entry)
        for slot in self._totals:
            cells[slot] = totals[slot]
        self.steps_reused += kept_steps
        return cells, new_steps + steps, new + kept, new_steps + kept_steps
