"""The cells that a loop or a program names, and whether it can reach others."""

from collections.abc import Sequence

from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS, TOP, Operation, Program
from engines.loda.regions import span
from engines.machine import StopConditions, counts_steps

_MAX_FIXED_REGION = 256
_MAX_FIXED_COUNTER = 16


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


def cells_written(program: Program, lpb: Operation) -> tuple[set[int], bool]:
    """The cells that a loop writes by name, and whether it also writes to computed addresses."""
    cells, has_effects = set[int](), False
    for operation in program.operations[lpb.index + 1 : lpb.partner]:
        if operation.name in ("lpb", "lpe", "dbg"):
            continue
        if operation.name in REGION_OPERATIONS:
            written = fixed_region(operation)
        else:
            written = range(operation.target, operation.target + 1) if operation.target_kind == DIRECT else None
        has_effects |= written is None
        cells.update(written or ())
    return cells, has_effects


class Footprint:
    """Of the loop that opens at `root`, or with `TOP`, of the whole program."""

    def __init__(self, program: Program, root: int = TOP, conditions: StopConditions = ()) -> None:
        every = program.operations
        self.root = root
        self.operations: Sequence[Operation] = every if root == TOP else every[root : every[root].partner + 1]
        self.conditions = tuple(condition for condition in conditions if condition.program in (None, program.name))
        self.counts_steps = counts_steps(conditions)
        """Whether called programs must be told the position."""
        self.has_far_cells = False
        """Whether it can reach cells other than `cells`."""
        self.depth = 0
        """How deep its loops are nested."""
        self.watched = self._watched_cells()
        """The cells that stop conditions name."""
        named = self._operands() | self.watched | ({0} if root == TOP else set())
        self.cells = tuple(sorted(map(int, named)))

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

    def _watched_cells(self) -> set[int]:
        cells = {condition.cell for condition in self.conditions if condition.cell is not None}
        for condition in self.conditions:
            for node in condition.expression.walk() if condition.expression else ():
                if (cell := node.fixed_cell()) is not None:
                    cells.add(cell)
                elif node.kind == "cell":
                    self.has_far_cells = True
        return {cell for cell in cells if cell >= 0}
