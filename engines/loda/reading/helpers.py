"""The functions that a reading may need beyond Python's own, as the text that goes at its end."""

import re
from collections.abc import Iterable

_IMPORTS = {
    "collections": ("defaultdict",),
    "functools": ("cache",),
    "math": ("comb", "factorial", "gcd", "isqrt", "log2", "perm"),
}
_TEXT = '''
def cells(initial=()):
    """Memory, in which a cell is 0 until it is written"""
    return defaultdict(int, initial)


def div(x, y):
    """x / y, rounded toward zero"""
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def mod(x, y):
    """The remainder of x / y, with the sign of x"""
    return x % abs(y) if x >= 0 else -(-x % abs(y))


def div_if_exact(x, y):
    """x / y if y divides x, otherwise x"""
    return x // y if y != 0 and x % y == 0 else x


def valuation(x, y):
    """How many times y divides x; 0 if there is no end to it"""
    if x == 0 or abs(y) < 2 or x % y != 0:
        return 0
    times = 2 * valuation(x, y * y)
    return times + (x // y**times % y == 0)


def remove_factor(x, y):
    """x, divided by y as many times as that is exact"""
    return x // y ** valuation(x, y)


def power(x, y):
    """x to the power y, rounded toward zero"""
    return x**y if y >= 0 else x**-y if abs(x) == 1 else 0 // x


def binomial(x, y):
    """The binomial coefficient, extended to negative arguments"""
    if x >= 0:
        return comb(x, y) if y >= 0 else 0
    if y >= 0:
        return (-1) ** y * comb(y - x - 1, y)
    return (-1) ** (x - y) * comb(-y - 1, x - y) if y <= x else 0


def falling(x, count):
    """x * (x - 1) * ..., with count factors"""
    if 0 <= x < count:
        return 0
    return perm(x, count) if x >= 0 else (-1) ** count * perm(count - x - 1, count)


def rising(x, count):
    """x * (x + 1) * ..., with count factors; they fall if count is negative"""
    return falling(x + count - 1, count) if count >= 0 else falling(x, -count)


def floor_log(x, base):
    """The largest e with base**e <= x"""
    e = max(int(log2(x) / log2(base)) - 1, 0)
    while base ** (e + 1) <= x:
        e += 1
    return e


def floor_root(x, degree):
    """The largest r with r**degree <= x"""
    if degree >= x.bit_length():
        return min(x, 1)
    half = (x.bit_length() // degree + 1) // 2
    r = (floor_root(x >> (half * degree), degree) + 1) << half
    while r**degree > x:
        r = ((degree - 1) * r + x // r ** (degree - 1)) // degree
    return r


def digit_sum(x, base):
    """The sum of the digits of x, with the sign of x"""
    if x < 0:
        return -digit_sum(-x, base)
    if (half := x.bit_length() // base.bit_length() // 2) > 50:
        return sum(digit_sum(part, base) for part in divmod(x, base**half))
    total = 0
    while x > 0:
        total += x % base
        x //= base
    return total


def digital_root(x, base):
    """The digit that is left after summing the digits of x again and again, with the sign of x"""
    return -digital_root(-x, base) if x < 0 else x and 1 + (x - 1) % (base - 1)


def region(start, length):
    """The addresses of length cells from start; downward if length is negative"""
    return range(start, start + length) if length >= 0 else range(start + length + 1, start + 1)


def clear(m, start, length):
    """Set a region of memory to 0"""
    m.update(dict.fromkeys(region(start, length), 0))


def fill(m, start, length):
    """Copy the cell at start to a whole region of memory"""
    m.update(dict.fromkeys(region(start, length), m[start]))


def rotate_left(m, start, length):
    """Move each cell of a region one address down, and the first to the end"""
    values = [m[address] for address in region(start, length)]
    m.update(zip(region(start, length), values[1:] + values[:1]))


def rotate_right(m, start, length):
    """Move each cell of a region one address up, and the last to the front"""
    values = [m[address] for address in region(start, length)]
    m.update(zip(region(start, length), values[-1:] + values[:-1]))


def has_fallen(old, old_start, new, new_start, length):
    """Whether a region of memory became less, in dictionary order, without turning negative up to there"""
    for place in range(length):
        before, after = old.get(old_start + place, 0), new.get(new_start + place, 0)
        if after < 0 or after != before:
            return 0 <= after < before
    return False


def has_fallen_strictly(old, old_start, new, new_start, length):
    """Whether a region of memory became less, in dictionary order, and has no negative cell"""
    is_natural = all(new.get(new_start + place, 0) >= 0 for place in range(length))
    return is_natural and has_fallen(old, old_start, new, new_start, length)


def term_of(number, n):
    """Term n of the sequence with this A-number"""
    name = f"A{number:06d}"
    if name not in globals():
        raise NotImplementedError(f"{name} is not in this file; add its reading under that name")
    return globals()[name](n)
'''
_CALL = re.compile(r"(\w+)\(")
_DEFINITIONS = {_CALL.findall(text)[0]: text for text in _TEXT.strip().split("\n\n\n")}


def supporting_text(used: Iterable[str]) -> tuple[list[str], list[str]]:
    """The import lines and the definitions that these names need."""
    needed, waiting = set(), list(used)
    while waiting:
        if (name := waiting.pop()) not in needed:
            needed.add(name)
            waiting += _CALL.findall(_DEFINITIONS.get(name, ""))
    imports = [
        f"from {module} import {', '.join(name for name in names if name in needed)}"
        for module, names in _IMPORTS.items()
        if needed.intersection(names)
    ]
    return imports, [text for name, text in _DEFINITIONS.items() if name in needed]


def all_helpers() -> str:
    """Python that defines every name a reading may use."""
    imports, definitions = supporting_text([*_DEFINITIONS, *(name for names in _IMPORTS.values() for name in names)])
    return "\n\n\n".join([*imports, *definitions])
