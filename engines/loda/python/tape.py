"""Far cells as a list, for a function that does nothing with them but rotate them.

A rotation then moves one element, where the dictionary would be written cell by cell, and another rotation undoes it.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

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
        self._near = near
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
        region, cells, near, limits = touched_cells(name, start, length), self._cells, self._near, self._limits
        if not -2 < length < 2:
            first, last = region.start, region.stop - 1
            if last >= len(cells):
                self._extend(last + 1)
            limits.charge(_CHARGE_PER_ROTATION + len(cells) // _CELLS_PER_CHARGE)
            slots = range(bisect_left(near, first), bisect_left(near, last + 1))
            entering = [limits.checked(values[slot]) for slot in slots]
            if (size := len(cells) * self._copies * limits.headroom.largest_bytes) > self._bytes:
                limits.headroom.spend(size - self._bytes)
                self._bytes = size
            stale = [(near[slot], cells[near[slot]]) for slot in slots]
            for (cell, _), value in zip(stale, entering, strict=False):
                cells[cell] = value
            source, target = (first, last) if name == "rol" else (last, first)
            cells.insert(target, cells.pop(source))
            self._rotations.append((source, target, stale))
            for slot in slots:
                values[slot] = cells[near[slot]]
        return values

    def _extend(self, size: int) -> None:
        if len(self._memory) + size > self._limits.cells:
            raise Handover
        self._cells += [self._memory.get(cell, 0) for cell in range(len(self._cells), size)]

    def undo(self, mark: int) -> None:
        cells = self._cells
        while len(self._rotations) > mark:
            source, target, stale = self._rotations.pop()
            cells.insert(source, cells.pop(target))
            for cell, value in stale:
                cells[cell] = value

    def settle(self, marks: Sequence[int]) -> list[dict[int, int]]:
        """Brings the dictionary up to date, and ends the tape's use.

        Gives, for the start and then for each mark, the old values of the far cells that changed before the next.
        """
        final = self._cells.copy()
        states = [final]
        for mark in reversed(marks):
            self.undo(mark)
            states.insert(0, self._cells.copy())
        states.insert(0, [self._memory.get(cell, 0) for cell in range(len(final))])
        for cell in self._far_changes(states[0], final):
            if final[cell]:
                self._memory[cell] = final[cell]
            else:
                del self._memory[cell]
        return [self._far_changes(old, new) for old, new in pairwise(states)]

    def _far_changes(self, before: list[int], after: list[int]) -> dict[int, int]:
        changed = {cell: old for cell, (old, new) in enumerate(zip(before, after, strict=True)) if old != new}
        for cell in self._near:
            changed.pop(cell, None)
        return changed
