"""Integers of any size: Python's while they are small, gmpy2's once they are large.

Both kinds mix freely and are annotated as `int`. gmpy2 is loaded on first need, as most runs have none.
"""

from functools import cache, lru_cache
from typing import Any

SMALL_BITS = 192
"""About where gmpy2 overtakes Python's own arithmetic."""
SMALL = 1 << SMALL_BITS
_SMALL_DIGITS = 57


@cache
def gmp() -> Any:
    from engines.gmp_import import import_gmpy2

    return import_gmpy2()


def large(value: int) -> int:
    result: int = gmp().mpz(value)
    return result


def normal(value: int) -> int:
    """The same value as the kind of integer that is faster at its size."""
    return int(value) if -SMALL < value < SMALL else large(value)


def from_text(digits: str) -> int:
    """Read ASCII digits with an optional sign. `int()` refuses long ones, and is quadratic."""
    if len(digits) <= _SMALL_DIGITS:
        return int(digits)
    return normal(gmp().mpz(digits.removeprefix("+"), 10))


def to_text(value: int) -> str:
    """Every decimal digit. `str()` refuses long Python integers."""
    return str(value) if -SMALL < value < SMALL else _long_text(value)


@lru_cache(maxsize=8)
def _long_text(value: int) -> str:
    # A trace writes each value again when it is copied and when it is overwritten.
    return str(large(value))


@lru_cache(maxsize=8)
def power_of_ten(exponent: int) -> int:
    result: int = (10 if exponent <= _SMALL_DIGITS else large(10)) ** exponent
    return result


def digit_count(value: int) -> int:
    if -SMALL < value < SMALL:
        return len(str(abs(value)))
    upper: int = gmp().num_digits(value)
    return upper - (abs(value) < power_of_ten(upper - 1))


def brief(value: int, width: int = 32) -> str:
    """The value whole if it fits `width`, otherwise its head, its tail and its digit count."""
    if -SMALL < value < SMALL:
        text = str(value)
        if len(text) <= width:
            return text
    return _shortened(value, width)


@lru_cache(maxsize=64)
def _shortened(value: int, width: int) -> str:
    digits = digit_count(value)
    sign = "-" if value < 0 else ""
    count = f" ({digits:,} digits)"
    if width < len(sign) + 5 + len(count):
        count = f" ({digits}d)"
    ends = max(2, (width - len(count) - len(sign) - 1) // 2)
    if digits + len(sign) <= max(width, 2 * ends + 1 + len(count)):
        return to_text(value)
    head = abs(value) // power_of_ten(digits - ends)
    tail = abs(value) % power_of_ten(ends)
    return f"{sign}{to_text(head)}…{to_text(tail).zfill(ends)}{count}"


def truncated_quotient(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)
