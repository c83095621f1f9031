"""What the ranges of its operands tell about an arithmetic operation: its result's range, and whether it can fail."""

from collections.abc import Callable
from math import inf, isqrt

from engines.loda.flow.values import ANY, FLAG, Opcode, Range

BOUND = 1 << 60
"""Bounds are kept this small, because they mix with infinities, which long integers cannot."""
NONNEGATIVE = Range(0, inf)
_ONE, _ZERO = Range(1, 1), Range(0, 0)


def bounded(low: float, high: float) -> Range:
    return Range(-inf if low < -BOUND else int(min(low, BOUND)), inf if high > BOUND else int(max(high, -BOUND)))


def union(a: Range, b: Range) -> Range:
    return Range(min(a.low, b.low), max(a.high, b.high))


def widened(old: Range, new: Range) -> Range:
    """A range that holds both. It moves in a few large steps, so that the search for a loop's ranges ends soon."""
    low = old.low if old.low <= new.low else next(step for step in (1, 0, -1, -inf) if step <= new.low)
    return Range(low, old.high if old.high >= new.high else 1 if new.high <= 1 else inf)


def _toward_zero(a: Range, size: float = inf) -> Range:
    """A result with the sign of `a`, and no larger than it or `size`."""
    return Range(max(min(a.low, 0), -size), min(max(a.high, 0), size))


def _test(is_true: bool, is_false: bool) -> Range:
    return _ONE if is_true else _ZERO if is_false else FLAG


def _mul(a: Range, b: Range) -> Range:
    corners = [x * y if x and y else 0 for x in a for y in b]
    return Range(min(corners), max(corners))


def _div(a: Range, b: Range) -> Range:
    if b.low < 0:
        return Range(-a.size, a.size)

    def quotient(x: float, y: float) -> float:
        return x if abs(x) == inf else 0 if y == inf else x // y if x >= 0 else -(-x // y)

    least, greatest = max(b.low, 1), max(b.high, 1)
    return Range(quotient(a.low, greatest if a.low > 0 else least), quotient(a.high, least if a.high > 0 else greatest))


def _exact_quotient(a: Range, b: Range) -> Range:
    if b.low < 0:
        return Range(-a.size, a.size)
    return Range(1, a.high) if a.low > 0 else _toward_zero(a)


def _pow(a: Range, b: Range) -> Range:
    is_even = b.low == b.high and b.low % 2 == 0
    size = 1 if a.size <= 1 else a.size ** max(b.high, 0) if b.high <= 60 else inf
    return Range(1 if a.low > 0 and b.low >= 0 else 0 if a.low >= 0 or is_even else -size, size)


def _gcd(a: Range, b: Range) -> Range:
    # A zero operand gives the other one, so only a non-zero one bounds the result.
    sizes = [each.size for each in (a, b) if each.excludes_zero]
    return Range(1, min(sizes)) if sizes else Range(0, max(a.size, b.size))


def _bin(a: Range, b: Range) -> Range:
    if a.low >= 0:
        return FLAG if a.high <= 1 else NONNEGATIVE
    return NONNEGATIVE if b.low == b.high and b.low >= 0 and b.low % 2 == 0 else ANY


def _nrt(a: Range, b: Range) -> Range:
    high = max(a.high, 0)
    return Range(int(a.low > 0), isqrt(int(high)) if b.low >= 2 and high < inf else high)


def _bitwise(a: Range, b: Range) -> Range:
    return Range(0, a.high + b.high) if min(a.low, b.low) >= 0 else ANY


def _ban(a: Range, b: Range) -> Range:
    highs = [each.high for each in (a, b) if each.low >= 0]
    return Range(0, min(highs)) if highs else ANY


_RULES: dict[Opcode, Callable[[Range, Range], Range]] = {
    Opcode.ADD: lambda a, b: Range(a.low + b.low, a.high + b.high),
    Opcode.SUB: lambda a, b: Range(a.low - b.high, a.high - b.low),
    Opcode.TRN: lambda a, b: Range(max(0, a.low - b.high), max(0, a.high - b.low)),
    Opcode.MUL: _mul,
    Opcode.DIV: _div,
    Opcode.DIF: _exact_quotient,
    Opcode.DIR: _exact_quotient,
    Opcode.MOD: lambda a, b: _toward_zero(a, max(0, b.size - 1)),
    Opcode.POW: _pow,
    Opcode.GCD: _gcd,
    Opcode.LEX: lambda a, b: Range(0, a.size),
    Opcode.BIN: _bin,
    Opcode.FAC: lambda a, b: Range(int(a.low > 0 and b.low >= 0), inf) if a.low >= 0 else ANY,
    Opcode.LOG: lambda a, b: Range(0, max(0, a.high)),
    Opcode.NRT: _nrt,
    Opcode.DGS: lambda a, b: _toward_zero(a),
    Opcode.DGR: lambda a, b: _toward_zero(a, max(0, b.high - 1)),
    Opcode.EQU: lambda a, b: _test(a.low == a.high == b.low == b.high, a.high < b.low or b.high < a.low),
    Opcode.NEQ: lambda a, b: _test(a.high < b.low or b.high < a.low, a.low == a.high == b.low == b.high),
    Opcode.LEQ: lambda a, b: _test(a.high <= b.low, a.low > b.high),
    Opcode.GEQ: lambda a, b: _test(a.low >= b.high, a.high < b.low),
    Opcode.LSS: lambda a, b: _test(a.high < b.low, a.low >= b.high),
    Opcode.MIN: lambda a, b: Range(min(a.low, b.low), min(a.high, b.high)),
    Opcode.MAX: lambda a, b: Range(max(a.low, b.low), max(a.high, b.high)),
    Opcode.BAN: _ban,
    Opcode.BOR: _bitwise,
    Opcode.BXO: _bitwise,
    Opcode.AND: lambda a, b: Range(min(a.low, b.low), min(a.high, b.high)),
    Opcode.OR: lambda a, b: Range(max(a.low, b.low), max(a.high, b.high)),
}
_SAFE_WHEN: dict[Opcode, Callable[[Range, Range], bool]] = {
    Opcode.DIV: lambda a, b: b.excludes_zero,
    Opcode.MOD: lambda a, b: b.excludes_zero,
    Opcode.POW: lambda a, b: b.low >= 0,
    Opcode.LOG: lambda a, b: a.low > 0 and b.low > 1,
    Opcode.NRT: lambda a, b: a.low >= 0 and b.low > 0,
    Opcode.DGS: lambda a, b: b.low > 1,
    Opcode.DGR: lambda a, b: b.low > 1,
}


def result_range(opcode: Opcode, a: Range, b: Range) -> Range:
    """Holds the result whenever there is one."""
    return bounded(*_RULES[opcode](a, b))


def can_fail(opcode: Opcode, a: Range, b: Range) -> bool:
    """False only if no operands in these ranges are an error, with or without --strict. Limits do not count."""
    return opcode in _SAFE_WHEN and not _SAFE_WHEN[opcode](a, b)
