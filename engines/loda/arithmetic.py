"""Each arithmetic operation as one pure function of target and source."""

import math
import operator
from collections.abc import Callable
from functools import partial

from engines.errors import RunError
from engines.limits import Limits
from engines.numbers import SMALL, SMALL_BITS, brief, gmp, large, truncated_quotient

Function = Callable[[int, int], int]


def move(a: int, b: int) -> int:
    return b


def divide(a: int, b: int) -> int:
    if a >= 0 and b > 0:
        return a // b
    if not b:
        raise RunError("division by zero")
    return truncated_quotient(a, b)


def modulo(a: int, b: int) -> int:
    if a >= 0 and b > 0:
        return a % b
    if not b:
        raise RunError("modulo by zero")
    return a % abs(b) if a >= 0 else -(-a % abs(b))


def divide_if_exact(a: int, b: int) -> int:
    return a // b if b and not a % b else a


def _remove_factor(a: int, b: int) -> tuple[int, int]:
    """What is left of `a` after dividing by `b` while that is exact, and how often it was."""
    if not a or -2 < b < 2 or a % b:
        return a, 0
    if not -SMALL < a < SMALL:
        rest, times = gmp().remove(a, abs(b))
        return -rest if b < 0 and times % 2 else rest, times
    times = 0
    while not a % b:
        a //= b
        times += 1
    return a, times


def divide_repeatedly(a: int, b: int) -> int:
    return _remove_factor(a, b)[0]


def largest_exponent(a: int, b: int) -> int:
    return _remove_factor(a, b)[1]


def power(limits: Limits, strict: bool, a: int, b: int) -> int:
    if b < 0:
        if strict:
            raise RunError(f"the exponent {brief(b)} is negative", hint="--strict forbids that")
        if not a:
            raise RunError("0 to a negative power is a division by zero")
        return a if -2 < a < 2 and b % 2 else int(-2 < a < 2)
    if -2 < a < 2:
        return a if b % 2 else abs(a) if b else 1
    if a.bit_length() * b > SMALL_BITS:
        limits.check_estimate((a.bit_length() - 1) * b)
        a = large(a)
    result: int = a**b
    return result


def greatest_common_divisor(a: int, b: int) -> int:
    result: int = math.gcd(a, b) if -SMALL < a < SMALL and -SMALL < b < SMALL else gmp().gcd(a, b)
    return result


def _choose(limits: Limits, n: int, k: int) -> int:
    if k + k > n:
        k = n - k
    if k <= 0:
        return 0 if k else 1
    if n < 100 or (k < 8 and n < SMALL):
        return math.comb(n, k)
    limits.check_estimate(k * ((n // k).bit_length() - 1))
    result: int = gmp().comb(n, k)
    return result


def binomial(limits: Limits, n: int, k: int) -> int:
    if n >= 0:
        return _choose(limits, n, k)
    if k >= 0:
        top, bottom = k - n - 1, k
    elif k <= n:
        top, bottom = -k - 1, n - k
    else:
        return 0
    result = _choose(limits, top, bottom)
    return -result if bottom % 2 else result


def factorial_power(limits: Limits, a: int, b: int) -> int:
    """`b` factors from `a` upward, or `-b` factors from `a` downward."""
    if not b:
        return 1
    count = abs(b)
    low, high = (a, a + b - 1) if b > 0 else (a + b + 1, a)
    if low <= 0 <= high:
        return 0
    top = high if low > 0 else -low
    result: int
    if count * top.bit_length() <= 4 * SMALL_BITS:
        result = math.perm(top, count)
    else:
        # The upper half of the factors are each at least top / 2.
        limits.check_estimate(count // 2 * (top.bit_length() - 2))
        result = gmp().comb(top, count) * gmp().fac(count)
    return -result if low < 0 and count % 2 else result


def _check_base(name: str, base: int) -> None:
    if base < 2:
        raise RunError(f"{name} needs a base of 2 or more, not {brief(base)}")


def logarithm(a: int, b: int) -> int:
    _check_base("log", b)
    if a < 1:
        raise RunError(f"log needs a number of 1 or more, not {brief(a)}")
    if b == 2:
        return a.bit_length() - 1
    if a < b:
        return 0
    exponent = max(1, int(math.log2(int(a)) / math.log2(int(b))) - 1)
    reached = (b if a < SMALL else large(b)) ** (exponent + 1)
    while reached <= a:
        reached *= b
        exponent += 1
    return exponent


def root(a: int, b: int) -> int:
    if a < 0:
        raise RunError(f"nrt needs a number of 0 or more, not {brief(a)}")
    if b < 1:
        raise RunError(f"nrt needs a degree of 1 or more, not {brief(b)}")
    if b == 2 and a < SMALL:
        return math.isqrt(a)
    if b >= a.bit_length():
        return min(a, 1)
    result: int = gmp().iroot(a, b)[0]
    return int(result) if result < SMALL else result


def _sum_of_digits(a: int, base: int) -> int:
    if a >= SMALL and (half := a.bit_length() // base.bit_length() // 2) > 1:
        high, low = divmod(large(a), large(base) ** half)
        return _sum_of_digits(high, base) + _sum_of_digits(low, base)
    if a < SMALL:
        a = int(a)
    total = 0
    while a:
        total += a % base
        a //= base
    return total


def digit_sum(a: int, b: int) -> int:
    _check_base("dgs", b)
    total = a.bit_count() if b == 2 and a >= 0 else _sum_of_digits(abs(a), b)
    return total if a >= 0 else -total


def digital_root(a: int, b: int) -> int:
    _check_base("dgr", b)
    if not a:
        return 0
    result = 1 + (abs(a) - 1) % (b - 1)
    return result if a > 0 else -result


def functions(limits: Limits, strict: bool = False) -> dict[str, Function]:
    return {
        "mov": move,
        "add": operator.add,
        "sub": operator.sub,
        "trn": lambda a, b: a - b if a > b else 0,
        "mul": operator.mul,
        "div": divide,
        "dif": divide_if_exact,
        "dir": divide_repeatedly,
        "mod": modulo,
        "pow": partial(power, limits, strict),
        "gcd": greatest_common_divisor,
        "lex": largest_exponent,
        "bin": partial(binomial, limits),
        "fac": partial(factorial_power, limits),
        "log": logarithm,
        "nrt": root,
        "dgs": digit_sum,
        "dgr": digital_root,
        "equ": lambda a, b: 1 if a == b else 0,
        "neq": lambda a, b: 1 if a != b else 0,
        "leq": lambda a, b: 1 if a <= b else 0,
        "geq": lambda a, b: 1 if a >= b else 0,
        "min": lambda a, b: a if a < b else b,
        "max": lambda a, b: a if a > b else b,
        "ban": operator.and_,
        "bor": operator.or_,
        "bxo": operator.xor,
    }
