"""The instructions whose result depends on their operands alone."""

import operator
from collections.abc import Callable

from engines.numbers import truncated_quotient

PURE: dict[str, Callable[..., int]] = {
    "LITERAL": lambda a: a,
    "ADD": operator.add,
    "SUBTRACT": operator.sub,
    "MULTIPLY": operator.mul,
    "DIVIDE": lambda a, b: truncated_quotient(a, b) if b else 0,
    "MODULO": lambda a, b: a % b if b else 0,
    "ABS": abs,
    "EQUAL?": lambda a, b: int(a == b),
    "LESS?": lambda a, b: int(a < b),
    "GREATER?": lambda a, b: int(a > b),
    "OR": lambda a, b=0: a if a > 0 else b,
    "AND": lambda a, b=0: b if a > 0 else a,
    "NOT": lambda a: int(a <= 0),
}


def short_circuits(name: str, first: int) -> bool:
    return first > 0 if name == "OR" else name == "AND" and first <= 0
