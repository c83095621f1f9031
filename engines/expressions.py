"""Expressions over a machine's state: their tree, their value, and their form as Python source."""

import operator
from collections.abc import Callable, Iterator
from typing import NamedTuple

from engines.errors import RunError
from engines.limits import Limits
from engines.numbers import large, normal, truncated_quotient

_MAX_COMPILED_SIZE = 60


class Expr(NamedTuple):
    """`kind` is `number`, `cell` (its operand is the address), a name such as `step`, or an operator."""

    kind: str
    operands: tuple["Expr", ...] = ()
    value: int = 0

    def walk(self) -> Iterator["Expr"]:
        yield self
        for operand in self.operands:
            yield from operand.walk()

    def fixed_cell(self) -> int | None:
        """The address, if this reads a cell whose address is a constant."""
        is_fixed = self.kind == "cell" and self.operands[0].kind == "number"
        return self.operands[0].value if is_fixed else None


class Scope(NamedTuple):
    read: Callable[[int], int]
    names: dict[str, int]
    limits: Limits


def remainder(a: int, b: int) -> int:
    return a - b * truncated_quotient(a, b)


_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": truncated_quotient,
    "%": remainder,
}


def evaluate(expr: Expr, scope: Scope) -> int:
    """Raises `RunError` for a division by zero, a negative address or a number over the limit."""
    kind, operands, value = expr
    if not operands:
        return value if kind == "number" else scope.names[kind]
    a = evaluate(operands[0], scope)
    if kind == "cell":
        return scope.read(a)
    if kind == "negate":
        return -a
    if kind == "not":
        return int(not a)
    if kind in ("and", "or"):
        decided = bool(a) == (kind == "or")
        return int(bool(a if decided else evaluate(operands[1], scope)))
    b = evaluate(operands[1], scope)
    if kind in _COMPARISONS:
        return int(_COMPARISONS[kind](a, b))
    if kind in ("/", "%") and not b:
        raise RunError("division by zero")
    result: int = _power(a, b, scope.limits) if kind == "**" else _ARITHMETIC[kind](a, b)
    scope.limits.check_digits(result)
    return normal(result)


def _power(base: int, exponent: int, limits: Limits) -> int:
    if exponent < 0:
        raise RunError("the exponent is negative")
    if abs(base) < 2:
        exponent = min(exponent, 2 + exponent % 2)
    limits.check_estimate((base.bit_length() - 1) * exponent)
    result: int = large(base) ** exponent
    return result


def runtime(limits: Limits) -> dict[str, object]:
    """The functions that `to_source` calls."""

    def checked(value: int) -> int:
        # The margin is for the sums that may follow.
        if value.bit_length() > limits.safe_bits - _MAX_COMPILED_SIZE:
            raise limits.digits_error()
        return value

    return {
        "x_checked": checked,
        "x_quotient": truncated_quotient,
        "x_remainder": remainder,
        "x_power": lambda base, exponent: checked(_power(base, exponent, limits)),
    }


def to_source(expr: Expr, read: Callable[[Expr, str], str], name: Callable[[str], str]) -> str:
    """Python source that is true, or raises, whenever `evaluate` is non-zero or raises.

    It may also be true when `evaluate` is not: it only tells compiled code when to hand over.
    `read` gets a cell node and the source of its address. Only integers come from the user's text.
    Sums go unchecked, since compiled code keeps its numbers well below the digit limit.
    """
    nodes = list(expr.walk())
    if len(nodes) > _MAX_COMPILED_SIZE or any(node.value.bit_length() > 4096 for node in nodes):
        return "True"

    def source(node: Expr) -> str:
        kind, operands, value = node
        if not operands:
            if kind != "number":
                return name(kind)
            return f"({int(value)})" if value.bit_length() < 64 else f"x_checked({int(value)})"
        parts = [f"({source(operand)})" for operand in operands]
        if kind == "cell":
            return read(node, parts[0])
        if kind in ("negate", "not"):
            return f"{'-' if kind == 'negate' else 'not '}{parts[0]}"
        if kind in ("and", "or"):
            return f"1 if {parts[0]} {kind} {parts[1]} else 0"
        if kind in ("/", "%", "**"):
            function = {"/": "x_quotient", "%": "x_remainder", "**": "x_power"}[kind]
            return f"{function}({parts[0]}, {parts[1]})"
        if kind == "*":
            return f"x_checked({parts[0]} * {parts[1]})"
        return f"{parts[0]} {kind} {parts[1]}"

    return f"({source(expr)})"
