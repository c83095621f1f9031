"""Stop conditions as values under which compiled code hands over. A guard may be too eager, but never too late."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engines.expressions import Expr
from engines.loda.flow.graph import Graph
from engines.loda.flow.values import Opcode, Value
from engines.loda.program import Program
from engines.loda.stop_conditions import ROLLBACK
from engines.machine import StopCondition, StopConditions, StopKind

_MAX_EXPRESSION_SIZE = 60
_MAX_CONSTANT_BITS = 4096
_OPCODES = {
    "+": Opcode.ADD,
    "-": Opcode.SUB,
    "*": Opcode.MUL,
    "/": Opcode.DIV,
    "%": Opcode.MOD,
    "**": Opcode.POW,
    "==": Opcode.EQU,
    "!=": Opcode.NEQ,
    "<": Opcode.LSS,
    "<=": Opcode.LEQ,
    ">=": Opcode.GEQ,
}


class Moment(NamedTuple):
    """The state just after one step, as far as stop conditions can tell."""

    graph: Graph
    writes: Mapping[int, Value]
    """The cells that the block has written up to then."""
    ran: int | None
    next: int
    position: Value
    iteration: Value
    changes: Mapping[int, tuple[Value, Value]] = {}
    """The old and new values of the cells that the step wrote by name."""
    restored: frozenset[int] | None = None
    """After a rollback, the cells that it may have changed."""
    far_cells_are_stale: bool = False


class _UnknownValueError(Exception):
    """Compiled code cannot work out an expression, so it always hands over."""


class Guards:
    def __init__(self, program: Program, conditions: StopConditions) -> None:
        self._operations = program.operations
        self._conditions = conditions

    def at(self, moment: Moment) -> Iterator[Value]:
        for condition in self._conditions:
            if condition.cell is not None and condition.cell in moment.changes:
                old, new = moment.changes[condition.cell]
                if condition.kind is StopKind.WRITE:
                    yield _holds(condition.expression, moment)
                elif condition.kind is StopKind.CHANGE and old is not new:
                    differs = moment.graph.apply(Opcode.NEQ, old, new)
                    yield moment.graph.apply(Opcode.AND, _holds(condition.expression, moment), differs)
            elif self._may_be_met(condition, moment):
                yield _holds(condition.expression, moment)

    def sensitive_cells(self, moment: Moment) -> list[int]:
        """The cells that a step must not write by a computed address, as `at` would not see it."""
        cells: set[int | None] = {condition.cell for condition in self._conditions}
        for condition in self._conditions:
            if condition.expression and self._may_be_met(condition, moment):
                cells.update(node.fixed_cell() for node in condition.expression.walk())
        return sorted(int(cell) for cell in cells if cell is not None)

    def _may_be_met(self, condition: StopCondition, moment: Moment) -> bool:
        if condition.kind is StopKind.BEFORE:
            return condition.at == moment.next
        if condition.kind is StopKind.OPCODE:
            return moment.next < len(self._operations) and self._operations[moment.next].name == condition.opcode
        if condition.kind is StopKind.AFTER:
            return moment.ran is not None and self._operations[moment.ran].name == condition.opcode
        if moment.restored is None:
            return False
        if condition.kind is ROLLBACK:
            return condition.at in (None, moment.ran)
        # A watch without an expression has already handed over at the write that is being undone.
        return (
            condition.kind is StopKind.CHANGE and condition.expression is not None and condition.cell in moment.restored
        )


def _holds(expression: Expr | None, moment: Moment) -> Value:
    """1, or a failure, whenever the expression is non-zero or fails."""
    graph = moment.graph
    nodes = list(expression.walk()) if expression else []
    is_long = len(nodes) > _MAX_EXPRESSION_SIZE or any(node.value.bit_length() > _MAX_CONSTANT_BITS for node in nodes)
    if expression is None or is_long:
        return graph.constant(1)
    failures: list[Value] = []
    try:
        holds = graph.is_nonzero(_value(expression, moment, failures))
    except _UnknownValueError:
        return graph.constant(1)
    for failure in failures:
        holds = graph.apply(Opcode.OR, holds, failure)
    return holds


def _value(node: Expr, moment: Moment, failures: list[Value]) -> Value:
    graph, kind = moment.graph, node.kind
    if not node.operands:
        names = {"step": moment.position, "iteration": moment.iteration, "n": graph.node(Opcode.ARGUMENT)}
        return graph.constant(node.value) if kind == "number" else names[kind]
    if (cell := node.fixed_cell()) is not None and cell >= 0:
        return moment.writes.get(cell) or graph.cell(int(cell))
    a, *rest = (_value(operand, moment, failures) for operand in node.operands)
    if kind == "cell":
        return _current_cell(a, moment)
    if kind == "negate":
        return graph.apply(Opcode.MUL, a, graph.constant(-1))
    if kind == "not":
        return graph.apply(Opcode.EQU, a, graph.constant(0))
    (b,) = rest
    if kind in ("and", "or"):
        return graph.apply(Opcode(kind), graph.is_nonzero(a), graph.is_nonzero(b))
    if kind == "**":
        # Unlike `pow`, an expression refuses a negative exponent.
        failures.append(graph.apply(Opcode.LSS, b, graph.constant(0)))
    return graph.apply(Opcode.LSS, b, a) if kind == ">" else graph.apply(_OPCODES[kind], a, b)


def _current_cell(address: Value, moment: Moment) -> Value:
    """A load sees the start of the block, so add what the block has since done to whichever cell it reads."""
    if moment.far_cells_are_stale or address.high < 0:
        raise _UnknownValueError
    graph = moment.graph
    value = graph.load(address)
    for cell, written in moment.writes.items():
        is_read = graph.apply(Opcode.EQU, address, graph.constant(cell))
        change = graph.apply(Opcode.SUB, written, graph.cell(cell))
        value = graph.apply(Opcode.ADD, value, graph.apply(Opcode.MUL, change, is_read))
    return value
