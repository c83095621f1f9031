"""Works out a loop's cells for this run from those of an earlier run. Cells are a list, in the footprint's order."""

from collections.abc import Callable, Hashable, Sequence
from operator import itemgetter

from engines.compiled import GROWTH_BITS
from engines.limits import Limits
from engines.loda.flow.nodes import Flow, Loop
from engines.loda.flow.reuse import Accumulation, Continuation

_MAX_BITS = 1 << 17


class Carrier:
    def __init__(self, flow: Flow, loop: Loop, plan: Continuation | Accumulation, limits: Limits) -> None:
        self.slots = slots = {cell: slot for slot, cell in enumerate(flow.footprint.cells)}
        self.counter = slots[plan.counter]
        self.key: Callable[[Sequence[int]], Hashable] = (
            itemgetter(*(slots[cell] for cell in plan.key)) if plan.key else lambda cells: ()
        )
        """From the cells on entry to those that must be the same for runs to be alike."""
        self._unchanged = [slot for cell, slot in slots.items() if cell not in plan.changed]
        # A skipped iteration would have held the numbers of this run, which must be too small to meet a limit.
        bits = min(_MAX_BITS, limits.safe_bits // 2, limits.max_memory // (8 * len(slots)))
        has_room = bits >= GROWTH_BITS * (loop.lpb.partner - loop.lpb.index) and len(slots) + 1 < limits.max_cells
        self._bits = bits if has_room else -1

    def is_small(self, cells: Sequence[int]) -> bool:
        return max(map(abs, cells)).bit_length() <= self._bits

    def in_use_beside(self, cells: Sequence[int]) -> int:
        """How many of the cells that the loop leaves alone are not 0."""
        return sum(1 for slot in self._unchanged if cells[slot])

    def carried_over(self, earlier: Sequence[int], entry: Sequence[int]) -> list[int]:
        cells = list(earlier)
        for slot in self._unchanged:
            cells[slot] = entry[slot]
        return cells


class Continuer(Carrier):
    def __init__(self, flow: Flow, loop: Loop, plan: Continuation, limits: Limits) -> None:
        super().__init__(flow, loop, plan, limits)
        self._stride = plan.stride
        least = plan.stride.least if plan.stride else {}
        self._countdowns = [(self.slots[cell], weight, least.get(cell)) for cell, weight in plan.countdowns.items()]

    def resumed(
        self, earlier_entry: Sequence[int], earlier: Sequence[int], kept: int, entry: Sequence[int]
    ) -> list[int] | None:
        """The cells after as many iterations as the earlier run kept, if this run keeps them too."""
        cells, slot = self.carried_over(earlier, entry), self.counter
        counter = earlier[slot] + entry[slot] - earlier_entry[slot]
        for countdown, weight, least in self._countdowns:
            gain = entry[countdown] - earlier_entry[countdown]
            cells[countdown] = earlier[countdown] + gain
            if gain < 0 or (least is not None and cells[countdown] < least):
                return None
            counter -= kept * weight * gain
        if self._stride:
            size, floor, _ = self._stride
            counter = entry[slot] - kept * size
            if counter < floor:
                counter = int(floor) if floor < counter + size else -1
        # A greater countdown only makes the counter fall faster, so it is enough that the counter ends at 0 or above.
        cells[slot] = counter
        return cells if counter >= 0 and self.is_small(entry) else None
