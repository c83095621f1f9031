"""What compiled code calls for cells whose address is computed.

Such a cell may be *near*, one of the function's locals, or *far*, in the frame's dictionary. Far
writes go into a journal, so that a rollback undoes them without memory ever being copied.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import compress, pairwise, repeat
from operator import not_
from typing import Any

from engines.compiled import Handover, Headroom
from engines.loda.regions import FELL, compare, rearranged, touched_cells, window

Memory = dict[int, int]
Journal = list[tuple[Any, Any]]
"""An entry is a cell and its old value, or a range of cells and a list of theirs."""
Counter = tuple[int, int, dict[int, int]]
"""A loop counter's start, length and `window`."""

_MAX_JOURNAL = 1_000_000


def earliest(entries: Journal) -> dict[int, int]:
    """Each cell that the entries hold, with its value before the first of them."""
    values: dict[int, int] = {}
    for where, old in reversed(entries):
        if type(where) is range:
            values.update(zip(where, old, strict=True))
        else:
            values[where] = old
    return values


def stretches(journal: Journal, marks: Sequence[int]) -> list[dict[int, int]]:
    """The `earliest` values before the first mark, and then from each mark to the next."""
    return [earliest(journal[start:end]) for start, end in pairwise([0, *marks, len(journal)])]


def undo(memory: Memory, journal: Journal, mark: int) -> None:
    for cell, value in earliest(journal[mark:]).items():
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
        self.journaled = 0
        """The cells of regions that the run has put into journals."""
        self.cells = 0
        """The most cells that a frame's dictionary may hold after a region operation."""

    def charge(self, cells: int) -> None:
        """For so many cells that go into a journal."""
        if self.journaled + cells > _MAX_JOURNAL:
            raise Handover
        self.journaled += cells

    def checked(self, value: int) -> int:
        """For a local that goes into a region."""
        return self.headroom.kept(value) if value.bit_length() > self.headroom.quick_bits else value


class NearCells:
    """The cells that one compiled function keeps in locals. A `values` argument holds those locals, in order."""

    def __init__(self, cells: Sequence[int], limits: RegionLimits) -> None:
        self.slots = {cell: slot for slot, cell in enumerate(cells)}
        self._cells = cells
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
        if len(memory) + abs(length) > self._limits.cells:
            raise Handover
        self._limits.charge(abs(length))
        cells, checked = touched_cells(name, start, length), self._limits.checked
        # The whole region is treated as far, in bulk. The dictionary's stale entries for near cells stay as they are.
        stored = list(map(memory.get, cells, repeat(0)))
        slots = range(bisect_left(self._cells, cells.start), bisect_left(self._cells, cells.stop))
        near = [(self._cells[slot] - cells.start, slot) for slot in slots]
        old = stored.copy() if near else stored
        for offset, slot in near:
            old[offset] = checked(values[slot])
        new = rearranged(name, old, checked(self._read(memory, start, values)) if name == "fil" else 0)
        if name != "clr":
            self._limits.headroom.spend_on_copies(len(cells))
        for offset, slot in near:
            values[slot], new[offset] = new[offset], stored[offset]
        journal.append((cells, stored))
        memory.update(zip(cells, new, strict=False))
        for cell in () if all(new) else compress(cells, map(not_, new)):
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
