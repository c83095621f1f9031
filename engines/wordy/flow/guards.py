"""Stop conditions as values under which compiled code hands over. A guard may be too eager, but never too late."""

from collections.abc import Callable
from typing import NamedTuple

from engines.expressions import Expr
from engines.machine import StopCondition, StopKind
from engines.wordy.flow.nodes import Opcode, Operand
from engines.wordy.flow.values import HandoverError, Values
from engines.wordy.stop_conditions import JUMP

_MAX_EXPRESSION_SIZE = 60
_OPCODES = {
    "+": Opcode.ADD,
    "-": Opcode.SUBTRACT,
    "*": Opcode.MULTIPLY,
    "/": Opcode.DIVIDE,
    "%": Opcode.REMAINDER,
    "==": Opcode.EQUAL,
    "<": Opcode.LESS,
}
_OPPOSITES = {"!=": "==", ">=": "<", "<=": ">"}


class Moment(NamedTuple):
    """The state just after one step, as far as stop conditions can tell."""

    values: Values
    next: Operand
    writes: list[tuple[Operand, Operand, Operand]]
    """Each variable that the step assigned, with its old and its new value."""
    jumps: list[Operand]
    name: Callable[[str], Operand]
    """Gives `step`, `iteration` and `n`."""
    is_next: Callable[[str | None], Operand]
    """Tells whether the next sentence is a given instruction."""


def guard(condition: StopCondition, moment: Moment, most_bits: int) -> None:
    """An expression with a constant of more than `most_bits` always hands over."""
    values, expression = moment.values, condition.expression
    for is_met in _occasions(condition, moment):
        if values.truth(is_met) is False:
            continue
        nodes = list(expression.walk()) if expression else []
        is_plain = len(nodes) <= _MAX_EXPRESSION_SIZE and all(node.value.bit_length() <= most_bits for node in nodes)
        if expression and is_plain:
            values.guard(values.select(is_met, _as_test(expression, moment), 0))
        else:
            values.guard(is_met)


def _occasions(condition: StopCondition, moment: Moment) -> list[Operand]:
    """One of these is true if the step meets the condition, its expression aside."""
    values, kind, cell = moment.values, condition.kind, condition.cell
    if kind is StopKind.BEFORE and condition.at is not None:
        return [values.compute(Opcode.EQUAL, moment.next, condition.at)]
    if kind is StopKind.OPCODE:
        return [moment.is_next(condition.opcode)]
    if kind is JUMP:
        return [1 if cell is None else values.compute(Opcode.EQUAL, label, int(cell)) for label in moment.jumps]
    occasions = []
    if kind in (StopKind.CHANGE, StopKind.WRITE) and cell is not None:
        for key, old, new in moment.writes:
            is_met = values.compute(Opcode.EQUAL, key, int(cell))
            if kind is StopKind.CHANGE and is_met != 0:
                is_met = values.select(values.compute(Opcode.EQUAL, old, new), 0, is_met)
            occasions.append(is_met)
    return occasions


def _as_test(node: Expr, moment: Moment) -> Operand:
    """1 or 0. In an expression, unlike in Wordy, a negative number is true."""
    value = _value(node, moment)
    is_flag = node.kind in ("==", "<", ">", "not", "and", "or", *_OPPOSITES)
    return value if is_flag else moment.values.select(moment.values.compute(Opcode.EQUAL, value, 0), 0, 1)


def _value(node: Expr, moment: Moment) -> Operand:
    values, kind = moment.values, node.kind
    if not node.operands:
        return int(node.value) if kind == "number" else moment.name(kind)
    if kind in _OPPOSITES:
        return values.compute(Opcode.EQUAL, _value(node._replace(kind=_OPPOSITES[kind]), moment), 0)
    if kind in ("and", "or"):
        a, b = (_as_test(operand, moment) for operand in node.operands)
        return values.select(a, b, 0) if kind == "and" else values.select(a, 1, b)
    a, *rest = (_value(operand, moment) for operand in node.operands)
    if kind == "cell":
        return values.variable(a)
    if kind == "negate":
        return values.compute(Opcode.SUBTRACT, 0, a)
    if kind == "not":
        return values.compute(Opcode.EQUAL, a, 0)
    (b,) = rest
    if kind == "**":
        return _power(values, a, b)
    return values.compute(Opcode.LESS, b, a) if kind == ">" else values.compute(_OPCODES[kind], a, b)


def _power(values: Values, base: Operand, exponent: Operand) -> Operand:
    if isinstance(exponent, int):
        if exponent < 0:
            raise HandoverError
        if isinstance(base, int) and base.bit_length() * exponent <= values.quick_bits:
            return int(base**exponent)
        if exponent in (2, 3):
            square = values.compute(Opcode.MULTIPLY, base, base)
            return square if exponent == 2 else values.compute(Opcode.MULTIPLY, square, base)
    return values.compute(Opcode.POWER, base, exponent)
