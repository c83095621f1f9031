"""Far cells as a list, for a function that does nothing with them but rotate them.

A rotation then moves one element, where the dictionary would be written cell by cell, and another rotation undoes it.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import compress, repeat

from engines.compiled import Handover
from engines.loda.flow.nodes import Flow, Rearrangement
from engines.loda.flow.values import Opcode
from engines.loda.python.memory import Memory, RegionLimits
from engines.loda.regions import touched_cells

_FAR_READS = (Opcode.LOAD, Opcode.COUNTER, Opcode.FALLEN)
_HIGHEST_NEAR_CELL = 1000
"""The list begins at $0."""
_CELLS_PER_CHARGE = 50
"""Moving so many takes about as long as journaling one."""
_CHARGE_PER_ROTATION = 10


def only_rotates(flow: Flow) -> bool:
    blocks = [*flow.blocks, *(loop.rollback for loop in flow.loops.values())]
    effects = [block.effect for block in blocks if block.effect]
    return (
        bool(effects)
        and flow.footprint.cells[-1] <= _HIGHEST_NEAR_CELL
        and all(isinstance(effect, Rearrangement) and effect.name in ("rol", "ror") for effect in effects)
        and not any(value.opcode in _FAR_READS for block in blocks for value in block.values)
    )


class Tape:
    """It takes the journal's place, and its length is the journal's. The dictionary stays as it was until `settle`."""

    def __init__(self, memory: Memory, near: Sequence[int], limits: RegionLimits, loop_depth: int) -> None:
        self._memory = memory
        self._addresses = near
        self._near = list(enumerate(near))
        """The slot and the address of each near cell."""
        self._checked_bits = limits.headroom.quick_bits
        self._limits = limits
        self._cells: list[int] = []
        """By address. Those of near cells are stale."""
        self._rotations: list[tuple[int, int, list[tuple[int, int]]]] = []
        """Where an element came from and went to, and the near cells' stale values before."""
        self._copies = loop_depth + 2
        """The generator would hold a region once for each open loop, and twice more while it rotates."""
        self._bytes = 0

    def __len__(self) -> int:
        return len(self._rotations)

    def rotate(self, name: str, start: int, length: int, values: list[int]) -> list[int]:
        """`values` holds the near cells, in order. Nothing is changed if it raises."""
        region, cells, limits = touched_cells(name, start, length), self._cells, self._limits
        if not region:
            return values
        first, last = region.start, region.stop - 1
        if last >= len(cells):
            self._extend(last + 1)
        limits.charge(_CHARGE_PER_ROTATION + len(cells) // _CELLS_PER_CHARGE)
        near = self._near[bisect_left(self._addresses, first) : bisect_right(self._addresses, last)]
        for slot, _ in near:
            if values[slot].bit_length() > self._checked_bits:
                values[slot] = limits.checked(values[slot])
        if (size := len(cells) * self._copies * limits.headroom.largest_bytes) > self._bytes:
            limits.headroom.spend(size - self._bytes)
            self._bytes = size
        stale = []
        for slot, cell in near:
            stale.append((cell, cells[cell]))
            cells[cell] = values[slot]
        source, target = (first, last) if name == "rol" else (last, first)
        cells.insert(target, cells.pop(source))
        self._rotations.append((source, target, stale))
        for slot, cell in near:
            values[slot] = cells[cell]
        return values

    def _extend(self, size: int) -> None:
        memory, cells = self._memory, self._cells
        if len(memory) + size > self._limits.cells:
            raise Handover
        more = range(len(cells), size)
        cells += map(memory.get, more, repeat(0)) if memory else [0] * len(more)

    def undo(self, mark: int) -> None:
        cells = self._cells
        while len(self._rotations) > mark:
            source, target, stale = self._rotations.pop()
            cells.insert(source, cells.pop(target))
            for cell, value in stale:
                cells[cell] = value

    def settle(self, marks: Sequence[int]) -> list[dict[int, int]]:
        """Brings the dictionary up to date, and ends the tape's use.

        Gives, for the start and then for each mark, the old values of the far cells that were rotated before the next,
        and of any between them.
        """
        memory, final, earlier = self._memory, self._cells.copy(), []
        for mark in reversed(marks):
            written = self._written_since(mark)
            self.undo(mark)
            earlier.append(dict(zip(written, self._cells[written.start : written.stop], strict=True)))
        written = self._written_since(0)
        earlier.append(dict(zip(written, map(memory.get, written, repeat(0)), strict=True)))
        for cell in self._addresses[: bisect_left(self._addresses, len(final))]:
            final[cell] = memory.get(cell, 0)
            for values in earlier:
                values.pop(cell, None)
        for cell in [cell for cell in memory if cell < len(final) and not final[cell]]:
            del memory[cell]
        memory.update(compress(enumerate(final), final))
        return earlier[::-1]

    def _written_since(self, mark: int) -> range:
        ends = [end for source, target, _ in self._rotations[mark:] for end in (source, target)]
        return range(min(ends), max(ends) + 1) if ends else range(0)
