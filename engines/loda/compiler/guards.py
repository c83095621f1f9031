"""Traps as conditions under which compiled code hands over. They may be too eager, never too late."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from engines.conditions import Expr, to_source
from engines.loda.compiler.layout import Layout
from engines.loda.compiler.values import Block, Value
from engines.loda.program import Program
from engines.machine import Trap, When


class Moment(NamedTuple):
    """The position just after one step, as far as traps can tell."""

    ran: int | None
    next: int
    step: str
    """Source for the position, and below, for the innermost loop's iteration."""
    iteration: str
    changes: Mapping[int, tuple[Value, Value]] = {}
    restored: frozenset[int] | None = None
    """After a rollback, the cells it may have changed."""
    far_cells_are_stale: bool = False


class Guards:
    def __init__(self, program: Program, layout: Layout) -> None:
        self._operations = program.operations
        self._layout = layout

    def conditions(self, block: Block, moment: Moment) -> Iterator[Value]:
        """`block` holds the cells' values at that moment."""
        for trap in self._layout.traps:
            if trap.cell is not None and trap.cell in moment.changes:
                old, new = moment.changes[trap.cell]
                if trap.when is When.WRITE:
                    yield self._condition(trap, block, moment)
                elif trap.when is When.CHANGE and old is not new:
                    yield Value("{0} and {1} != {2}", self._condition(trap, block, moment), old, new)
            elif self._may_spring(trap, moment):
                yield self._condition(trap, block, moment)

    def sensitive_cells(self, moment: Moment) -> list[int]:
        """Locals that a step must not write by a computed address, as `conditions` would not see it."""
        cells: set[int | None] = {trap.cell for trap in self._layout.traps}
        for trap in self._layout.traps:
            if trap.condition and self._may_spring(trap, moment):
                cells.update(node.fixed_cell() for node in trap.condition.walk())
        return sorted(int(cell) for cell in cells if cell is not None)

    def _may_spring(self, trap: Trap, moment: Moment) -> bool:
        if trap.when is When.BEFORE:
            return trap.at == moment.next
        if trap.when is When.OPCODE:
            return moment.next < len(self._operations) and self._operations[moment.next].name == trap.opcode
        if trap.when is When.AFTER:
            return moment.ran is not None and self._operations[moment.ran].name == trap.opcode
        if moment.restored is None:
            return False
        if trap.when is When.ROLLBACK:
            return trap.at in (None, moment.ran)
        # A watch without a condition has already handed over at the write that is being undone.
        return trap.when is When.CHANGE and trap.condition is not None and trap.cell in moment.restored

    def _condition(self, trap: Trap, block: Block, moment: Moment) -> Value:
        inputs: list[Value] = []

        def placeholders(cells: Iterable[int]) -> str:
            first = len(inputs)
            inputs.extend(block.read(cell) for cell in cells)
            return ", ".join(f"{{{position}}}" for position in range(first, len(inputs)))

        def read(node: Expr, address: str) -> str:
            cell = node.fixed_cell()
            if cell is not None and cell >= 0:
                return placeholders([cell])
            if moment.far_cells_are_stale or cell is not None:
                return "hand_over()"
            return f"near.peek(m, {address}, ({placeholders(self._layout.cells)},))"

        names = {"step": moment.step, "iteration": moment.iteration, "n": "n"}
        source = to_source(trap.condition, read, names.__getitem__) if trap.condition else "True"
        return Value(source, *inputs)
