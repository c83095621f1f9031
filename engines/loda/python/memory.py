"""What compiled code calls for cells whose address is computed.

Such a cell may be *near*, one of the function's locals, or *far*, in the frame's dictionary. Far
writes go into a journal, so that a rollback undoes them without memory ever being copied.
"""

from collections.abc import Sequence

from engines.compiled import Handover, Headroom
from engines.loda.regions import FELL, compare, rearranged, touched_cells, window

Memory = dict[int, int]
Journal = list[tuple[int, int]]
Counter = tuple[int, int, dict[int, int]]
"""A loop counter's start, length and `window`."""

_MAX_JOURNAL = 200_000


def undo(memory: Memory, journal: Journal, mark: int) -> None:
    for cell, value in reversed(journal[mark:]):
        if value:
            memory[cell] = value
        else:
            memory.pop(cell, None)
    del journal[mark:]


class RegionLimits:
    """What regions and computed counters may take in the current run of compiled code."""

    def __init__(self, headroom: Headroom, strict: bool) -> None:
        self.headroom = headroom
        self.strict = strict
        self.cells = 0
        """The most cells that a frame's dictionary may hold after a region operation."""


class NearCells:
    """The cells that one compiled function keeps in locals. A `values` argument holds those locals, in order."""

    def __init__(self, cells: Sequence[int], limits: RegionLimits) -> None:
        self.slots = {cell: slot for slot, cell in enumerate(cells)}
        self._limits = limits

    def _read(self, memory: Memory, address: int, values: Sequence[int]) -> int:
        if address in self.slots:
            return values[self.slots[address]]
        if address < 0:
            raise Handover
        return memory.get(address, 0)

    def rearrange(
        self, name: str, memory: Memory, journal: Journal, start: int, length: int, values: list[int]
    ) -> list[int]:
        """A region operation. Nothing is changed if it raises."""
        if len(memory) + abs(length) > self._limits.cells or len(journal) + abs(length) > _MAX_JOURNAL:
            raise Handover
        cells, slots, headroom = touched_cells(name, start, length), self.slots, self._limits.headroom
        old = [values[slots[cell]] if cell in slots else memory.get(cell, 0) for cell in cells]
        new = rearranged(name, old, self._read(memory, start, values) if name == "fil" else 0)
        quick = 1 << headroom.quick_bits
        if new and not -quick < min(new) <= max(new) < quick:
            new = [value if -quick < value < quick else headroom.kept(value) for value in new]
        for cell, before, value in zip(cells, old, new, strict=True):
            if cell in slots:
                values[slots[cell]] = value
                continue
            journal.append((cell, before))
            if value:
                memory[cell] = value
            elif before:
                del memory[cell]
        return values

    def counter(self, memory: Memory, start: int, length: int, values: Sequence[int]) -> Counter:
        if length > 0 and (start < 0 or length > self._limits.cells):
            raise Handover
        cells = window(memory, start, length)
        for cell, slot in self.slots.items():
            if 0 <= cell - start < length:
                cells[cell - start] = values[slot]
        return start, length, cells

    def fallen(self, old: Counter, memory: Memory, start: int, length: int, values: Sequence[int]) -> Counter | None:
        """The counter for the next iteration, or None if this one is rolled back."""
        new = self.counter(memory, start, min(length, old[1]), values)
        return new if compare(old[2], new[2], new[1], self._limits.strict)[0] is FELL else None
