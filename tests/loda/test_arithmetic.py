import csv
import math
import os
import random
from pathlib import Path

import pytest

from engines.errors import LimitError, RunError
from engines.limits import Limits
from engines.loda.arithmetic import functions
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.runtime import Runtime
from engines.numbers import brief, digit_count, from_text, large, to_text

OPERATIONS = functions(Limits())
FAILS = None
TABLE = {
    "trn": [(9, 5, 4), (3, 5, 0), (-1, -4, 3)],
    "div": [(13, -4, -3), (-13, 4, -3), (-13, -4, 3), (0, -4, 0), (1, 0, FAILS)],
    "mod": [(13, -3, 1), (-13, 3, -1), (-13, -3, -1), (1, 0, FAILS)],
    "dif": [(26, 2, 13), (13, 4, 13), (13, 0, 13), (-12, -4, 3)],
    "dir": [(48, 2, 3), (24, -2, -3), (0, 5, 0), (9, 1, 9), (9, -1, 9), (9, 0, 9), (5 * 3**301, -3, -5)],
    "pow": [
        (0, 0, 1),
        (2, -1, 0),
        (-2, -3, 0),
        (1, -5, 1),
        (-1, -5, -1),
        (-1, -4, 1),
        (0, -1, FAILS),
        (-1, 9**99, -1),
    ],
    "gcd": [(0, 0, 0), (-20, 16, 4), (0, -5, 5), (6**200, 4**150, 2**200)],
    "lex": [(18, 3, 2), (-8, 2, 3), (8, -2, 3), (0, 2, 0), (8, 1, 0), (8, 0, 0), (7**500, 49, 250)],
    "bin": [
        (7, 3, 35),
        (3, 7, 0),
        (3, -1, 0),
        (-3, 2, 6),
        (-3, 3, -10),
        (-2, -5, -4),
        (-5, -2, 0),
        (9**99, 9**99, 1),
    ],
    "fac": [(3, 4, 360), (6, -3, 120), (5, 0, 1), (-2, 5, 0), (-4, 3, -24), (-2, -2, 6), (-5, 9**99, 0)],
    "log": [(1, 2, 0), (1000, 10, 3), (999, 10, 2), (10**500 - 1, 10, 499), (0, 2, FAILS), (8, 1, FAILS)],
    "nrt": [(26, 3, 2), (27, 3, 3), (0, 5, 0), (7, 1, 7), (7, 9**99, 1), (-1, 3, FAILS), (4, 0, FAILS)],
    "dgs": [(345, 10, 12), (8, 2, 1), (-7, 2, -3), (10**900 - 1, 10, 8100), (5, 1, FAILS)],
    "dgr": [(345, 10, 3), (8, 2, 1), (-99, 10, -9), (0, 10, 0), (5, 1, FAILS)],
    "ban": [(-3, 6, 4), (-3, -6, -8)],
    "bor": [(-3, 6, -1)],
    "bxo": [(-3, 6, -5), (-3, -6, 7)],
    "equ": [(7, 7, 1), (7, 8, 0)],
    "neq": [(7, 7, 0), (7, 8, 1)],
    "leq": [(7, 7, 1), (7, 6, 0)],
    "geq": [(7, 7, 1), (7, 8, 0)],
    "min": [(7, -5, -5)],
    "max": [(7, -5, 7)],
}


def results(name, a, b):
    """By the generator, and by compiled code with the operands as constants and as cells."""
    a, b = to_text(a), to_text(b)
    for setup, body in (
        ("", f"mov $1,{a}\n{name} $1,{b}"),
        (f"mov $2,{a}\nmov $3,{b}", f"mov $1,$2\n{name} $1,$3"),
    ):
        for hot_after in (10**9, 0):
            program = parse(f"{setup}\nlpb $0\nsub $0,1\n{body}\nlpe", "table.asm")
            machine = LodaMachine(program, 3, Runtime(hot_after=hot_after))
            try:
                machine.advance(1000)
            except RunError:
                yield FAILS
            else:
                yield machine.cells().get(1, 0)


@pytest.mark.parametrize("name", TABLE)
def test_table(name):
    for a, b, expected in TABLE[name]:
        assert list(results(name, a, b)) == [expected] * 4, (a, b)


@pytest.mark.skipif("LDBG_SEMANTICS" not in os.environ, reason="set LDBG_SEMANTICS to loda-cpp's tests/semantics")
def test_the_operand_tables_of_loda_cpp():
    paths = sorted(Path(os.environ["LDBG_SEMANTICS"]).glob("*.csv"))
    assert paths
    for path in paths:
        for a, b, expected in list(csv.reader(path.read_text().split()))[1:]:
            wanted = FAILS if expected == "inf" else from_text(expected)
            assert list(results(path.stem, from_text(a), from_text(b))) == [wanted] * 4, (path.stem, a, b)


def test_large_operands_meet_the_definitions():
    rng = random.Random(1)
    for _ in range(200):
        a, b = (
            rng.getrandbits(rng.choice([8, 190, 200, 900])) + 1,
            rng.getrandbits(rng.choice([2, 6, 70, 250])) + 2,
        )
        for x in (a, large(a)):
            exponent = OPERATIONS["log"](x, b)
            assert b**exponent <= a < b ** (exponent + 1)
            degree = b % 9 + 1
            root = OPERATIONS["nrt"](x, degree)
            assert root**degree <= a < (root + 1) ** degree
            assert OPERATIONS["dgs"](x, b) == sum(a // b**place % b for place in range(exponent + 1))
            assert OPERATIONS["bin"](x, b % 20) == math.comb(a, b % 20)
            assert OPERATIONS["fac"](x, b % 50) == math.prod(range(a, a + b % 50))


@pytest.mark.parametrize(
    ("name", "a", "b"),
    [
        ("pow", 9, 9**99),
        ("fac", 1, 10**12),
        ("fac", 10**5000, -(10**6)),
        ("bin", 10**30, 10**15),
        ("bin", -9, -(10**400000)),
    ],
    ids=range(5),
)
def test_a_result_too_large_is_refused_before_it_is_computed(name, a, b):
    with pytest.raises(LimitError, match="--max-digits"):
        OPERATIONS[name](a, b)


def test_strict_refuses_a_negative_exponent():
    with pytest.raises(RunError, match="negative"):
        functions(Limits(), strict=True)["pow"](2, -1)


def test_long_numbers_as_text():
    number = -(123456 * 10**9994 + 42)
    assert from_text(to_text(number)) == number
    assert (digit_count(number), digit_count(10**300), digit_count(10**300 - 1)) == (10_000, 301, 300)
    assert brief(number, 30) == "-123456…000042 (10,000 digits)"
    assert brief(10**19, 5) == "10…00 (20d)"
    assert brief(123456, 3) == "123456"
