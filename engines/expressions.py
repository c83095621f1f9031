"""Expressions over a machine's state: their tree and their value."""

import operator
from collections.abc import Callable, Iterator
from typing import NamedTuple

from engines.errors import RunError
from engines.limits import Limits
from engines.numbers import large, normal, truncated_quotient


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
    result: int = power(a, b, scope.limits) if kind == "**" else _ARITHMETIC[kind](a, b)
    scope.limits.check_digits(result)
    return normal(result)


def power(base: int, exponent: int, limits: Limits) -> int:
    if exponent < 0:
        raise RunError("the exponent is negative")
    if abs(base) < 2:
        exponent = min(exponent, 2 + exponent % 2)
    limits.check_estimate((base.bit_length() - 1) * exponent)
    result: int = large(base) ** exponent
    return result
