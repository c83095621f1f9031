"""Which cells of a loop or program become Python locals, and whether it can be compiled at all."""

from collections.abc import Sequence

from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS, TOP, Operation, Program
from engines.loda.regions import span
from engines.machine import Traps, counts_steps

_MAX_DEPTH = 17
"""CPython refuses more than 20 nested blocks."""
_MAX_OPERATIONS = 3000
_MAX_CELLS = 1000
_MAX_ADDRESS = 10**18
_MAX_FIXED_REGION = 128
_MAX_FIXED_COUNTER = 16
_MAX_GAPS = 12


def fixed_region(operation: Operation) -> range | None:
    """The cells of a region operation or a loop's counter, if they are few and known in advance."""
    if operation.target_kind != DIRECT or operation.source_kind != CONSTANT:
        return None
    if operation.name == "lpb":
        is_fixed = 0 < operation.source <= _MAX_FIXED_COUNTER
    else:
        is_fixed = abs(operation.source) <= _MAX_FIXED_REGION
    cells = span(operation.target, operation.source)
    return cells if is_fixed and cells.start >= 0 else None


class Layout:
    """For the loop that opens at `root`, or with `TOP`, for the whole program."""

    def __init__(self, program: Program, root: int, traps: Traps) -> None:
        every = program.operations
        self.operations: Sequence[Operation] = every if root == TOP else every[root : every[root].partner + 1]
        self.traps = tuple(trap for trap in traps if trap.unit in (None, program.name))
        self.counts_steps = counts_steps(traps)
        """Whether called programs must be told the position."""
        conditions = [trap.condition for trap in self.traps if trap.condition]
        self.counts_time = any(node.kind in ("step", "iteration") for each in conditions for node in each.walk())
        """Whether `steps` must be current at all times."""
        self.has_far_cells = False
        """Whether it can reach cells other than its locals, which stay in the frame's dictionary."""
        self.depth = 0
        cells = {0} if root == TOP else set()
        if len(self.operations) <= _MAX_OPERATIONS:
            cells |= self._operands() | self._trapped_cells()
        top = max(cells, default=0)
        self.is_dense = self.has_far_cells and top < len(cells) + _MAX_GAPS
        """Whether every cell up to the last local is one, which makes telling near from far cheap."""
        self.cells = tuple(range(top + 1)) if self.is_dense else tuple(sorted(map(int, cells)))
        self.is_compilable = (
            len(self.operations) <= _MAX_OPERATIONS
            and len(cells) <= _MAX_CELLS
            and top < _MAX_ADDRESS
            and self.depth <= _MAX_DEPTH
        )

    def _operands(self) -> set[int]:
        cells: set[int] = set()
        depth = 0
        for operation in self.operations:
            depth += (operation.name == "lpb") - (operation.name == "lpe")
            self.depth = max(self.depth, depth)
            for kind, value in ((operation.target_kind, operation.target), (operation.source_kind, operation.source)):
                if kind != CONSTANT:
                    cells.add(value)
                self.has_far_cells |= kind == INDIRECT
            if operation.name == "lpb" or operation.name in REGION_OPERATIONS:
                region = fixed_region(operation)
                cells.update(region or ())
                self.has_far_cells |= region is None
        return cells

    def _trapped_cells(self) -> set[int]:
        cells = {trap.cell for trap in self.traps if trap.cell is not None}
        for trap in self.traps:
            for node in trap.condition.walk() if trap.condition else ():
                if (cell := node.fixed_cell()) is not None:
                    cells.add(cell)
                elif node.kind == "cell":
                    self.has_far_cells = True
        return {cell for cell in cells if cell >= 0}
