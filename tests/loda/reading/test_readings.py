"""What readings look like, and that they run."""

import ast
import itertools
import math
import subprocess
import sys
from pathlib import Path

import pytest

from engines.errors import RunError
from engines.limits import MAX_NESTING, Limits
from engines.loda import arithmetic
from engines.loda.library import Library
from engines.loda.parser import parse
from engines.loda.reading import Form, Kind, decode
from engines.loda.reading.helpers import all_helpers
from tests.support.readings import code_of, engine_term, function_of, program_of, reading_of

FIRST_DIGIT = Path(__file__).parents[3] / "samples" / "first_digit.asm"
CONVOLUTION = (
    "mov $1,1 / mov $20,1 / mov $5,1 / lpb $0 / mov $2,$1 / mov $3,0 / mov $5,0 / lpb $2 / mov $4,$2 / seq $4,7"
    " / mov $6,$3 / add $6,20 / mul $4,$$6 / add $5,$4 / add $3,1 / sub $2,1 / lpe / mov $6,20 / add $6,$1"
    " / mov $$6,$5 / add $1,1 / sub $0,1 / lpe / mov $0,$5"
)
SQUARES = {"A000007": "; A000007: The squares. / pow $0,2"}


def assert_same_terms(text, ns=range(8), callees=None, strict=False):
    texts = {name: each.replace(" / ", "\n") for name, each in (callees or {}).items()}
    reading, library = reading_of(text, callees, strict=strict), Library(texts=texts, strict=strict)
    a = function_of(reading)
    assert [a(n) for n in ns] == [engine_term(program_of(text), n, library, steps=100_000) for n in ns]
    return reading


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "return n"),
        ("add $0,3 / mul $0,2 / sub $0,1", "return 2 * n + 5"),
        ("mov $1,$0 / add $1,1 / mul $0,$1 / div $0,2", "return n * (n + 1) // 2"),
        ("sub $0,3 / div $0,2", "return div(n - 3, 2)"),
        ("#offset 3 / sub $0,3 / div $0,2", "return (n - 3) // 2"),
        ("sub $0,3 / mod $0,2 / equ $0,0", "return int((n - 3) % 2 == 0)"),
        ("mov $1,-1 / pow $1,$0 / mov $0,$1", "return (-1)**n"),
        ("mov $1,$0 / pow $1,5 / mul $1,0 / add $0,$1", "return n"),
        ("mov $1,$0 / trn $1,2 / equ $1,0 / mov $0,$1", "return int(n <= 2)"),
        ("mov $1,$0 / mul $0,2 / bin $0,$1 / add $1,1 / div $0,$1", "return comb(2 * n, n) // (n + 1)"),
        ("dgs $0,3 / mov $1,$0 / gcd $1,4 / mul $0,$1", "v0 = digit_sum(n, 3); return v0 * gcd(v0, 4)"),
    ],
)
def test_straight_code_folds_into_expressions(text, expected):
    assert "; ".join(code_of(assert_same_terms(text, range(3, 9)))) == expected


@pytest.mark.parametrize(
    ("text", "forms", "expected"),
    [
        (
            "lpb $0 / mov $1,7 / mov $0,0 / lpe / add $0,$1",
            [Form.IF],
            ["v0 = n", "v1 = 0", "if n > 0:", "    v0, v1 = 0, 7", "return v0 + v1"],
        ),
        (
            "sub $0,2 / lpb $0 / mov $1,$0 / div $1,2 / mov $0,0 / lpe / mov $0,$1",
            [Form.IF],
            ["v1 = 0", "if n >= 3:", "    v1 = (n - 2) // 2", "return v1"],
        ),
        ("mov $1,1 / lpb $1 / sub $1,1 / mul $0,3 / lpe", [], ["return 3 * n"]),
        (
            "mov $1,1 / lpb $0 / add $2,1 / mul $1,$2 / sub $0,1 / lpe / mov $0,$1",
            [Form.FOR],
            ["v1 = 1", "for i in range(1, n + 1):", "    v1 *= i", "return v1"],
        ),
        (
            "mov $1,1 / lpb $0 / mul $1,$0 / trn $0,2 / lpe / mov $0,$1",
            [Form.FOR],
            ["v1 = 1", "for i in range(n, 0, -2):", "    v1 *= i", "return v1"],
        ),
        (
            "mov $2,1 / lpb $0 / rol $1,2 / add $2,$1 / sub $0,1 / lpe / mov $0,$1",
            [Form.FOR],
            ["v1, v2 = 0, 1", "for _ in range(n):", "    v1, v2 = v2, v1 + v2", "return v1"],
        ),
        (
            "#offset 1 / mov $1,$0 / lpb $1 / mov $2,$0 / gcd $2,$1 / equ $2,$1 / mul $2,$1 / add $3,$2 / sub $1,1"
            " / lpe / mov $0,$3",
            [Form.FOR],
            ["v3 = 0", "for i in range(n, 0, -1):", "    if n % i == 0:", "        v3 += i", "return v3"],
        ),
        (
            "lpb $0 / dif $0,3 / add $1,1 / lpe / mov $0,$1",
            [Form.WHILE],
            ["v0 = n", "v1 = 0", "while v0 > 0 and v0 % 3 == 0:", "    v0 //= 3", "    v1 += 1", "return v1"],
        ),
        (
            "lpb $0 / add $1,1 / sub $0,$1 / lpe",
            [Form.WHILE],
            ["v0 = n", "v1 = 0", "while v1 < v0:", "    v1 += 1", "    v0 -= v1", "return v0"],
        ),
        (
            "#offset 1 / mov $1,$0 / lpb $1 / mov $2,$0 / sub $2,$1 / mul $2,$1 / div $2,3 / add $3,$2 / sub $1,1 / lpe"
            " / mov $0,$3",
            [Form.FOR],
            ["v3 = 0", "for i in range(n):", "    v3 += i * (n - i) // 3", "return v3"],
        ),
        ("lpb $0 / sub $0,1 / add $1,3 / lpe / mov $0,$1", [], ["return 3 * n"]),
        ("lpb $0 / add $0,1 / lpe", [], ["return n"]),
    ],
)
def test_a_loop_takes_its_plainest_form(text, forms, expected):
    reading = assert_same_terms(text, range(1, 12))
    assert (list(reading.loops), code_of(reading)) == (forms, expected)


def test_a_pass_that_an_inner_loop_decides_is_computed_into_new_names():
    reading = assert_same_terms("lpb $0 / lpb $0 / dif $0,2 / lpe / add $1,1 / lpe / add $0,$1", range(20))
    assert code_of(reading)[2:-1] == [
        "while v0 > 0:",
        "    w0 = v0",
        "    while w0 > 0 and w0 % 2 == 0:",
        "        w0 //= 2",
        "    if w0 >= v0:",
        "        break",
        "    v0 = w0",
        "    v1 += 1",
    ]


@pytest.mark.parametrize("ending", ["mul $1,$3 / sub $1,1", "sub $1,1 / mul $1,$3"])
def test_a_search_with_a_limit_is_a_for_with_a_break(ending):
    search = "mov $3,$2 / seq $3,7 / dgs $3,10 / equ $3,9 / sub $0,$3 / add $2,1 / mov $3,$0 / geq $3,0"
    text = f"mov $1,$0 / add $1,3 / pow $1,2 / lpb $1 / {search} / {ending} / lpe / mov $0,$2"
    code = code_of(assert_same_terms(text, callees=SQUARES))
    assert {"for _ in range((n + 3)**2):", "    if v0 < 0:", "        break"} <= set(code)


def test_the_first_digit_sample():
    reading = decode(parse(FIRST_DIGIT.read_text(encoding="utf-8"), "first_digit.asm"))
    loop = ["while v1 > 0:", "    v2 = v1", "    v1 //= 10"]
    assert code_of(reading) == ["v1 = factorial(n)", "v2 = 0", *loop, "return v2"]
    assert [function_of(reading)(n) for n in range(30)] == [int(str(math.factorial(n))[0]) for n in range(30)]


def test_a_convolution_keeps_its_named_cells_out_of_memory():
    assert code_of(assert_same_terms(CONVOLUTION, callees=SQUARES)) == [
        "m = cells({20: 1})",
        "v5 = 1",
        "for i in range(1, n + 1):",
        "    v5 = 0",
        "    for j in range(i):",
        "        v5 += A000007(i - j) * m[j + 20]",
        "    m[i + 20] = v5",
        "return v5",
    ]


def test_a_pointer_that_a_loop_is_sure_to_set_reaches_no_named_cell():
    inner = "mov $2,$1 / add $2,1 / lpb $2 / mov $3,$2 / add $3,10 / add $4,$$3 / sub $2,1 / lpe"
    text = f"mov $4,1 / lpb $0 / {inner} / mov $$3,$4 / add $1,1 / sub $0,1 / lpe / mov $0,$4"
    assert assert_same_terms(text).loops == (Form.FOR, Form.FOR)


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "mov $1,5 / mov $2,6 / mod $0,3 / add $$0,10 / add $0,$1 / mul $0,$2",
        "mov $1,$0 / mod $1,2 / add $1,2 / mov $2,4 / mov $3,7 / lpb $$1 / sub $$1,2 / add $0,5 / lpe",
        "mov $1,2 / mov $2,$0 / lpb $1,2 / sub $2,3 / mov $3,$2 / leq $3,-1 / sub $1,$3 / add $0,10 / lpe",
        "mov $1,3 / mov $4,$0 / lpb $1,$4 / sub $1,1 / sub $2,1 / add $0,10 / lpe",
        "mov $1,2 / lpb $1,40 / sub $1,1 / mov $30,-1 / add $0,10 / lpe",
        "lpb $0,0 / sub $0,1 / lpe",
        "mov $1,3 / mov $2,4 / mov $3,5 / mov $9,$0 / rol $1,$9 / mov $0,$1",
        "mov $2,3 / mov $8,4 / mov $20,0 / sub $20,$0 / ror $8,$20 / add $0,$8",
        "mov $1,7 / fil $1,300 / clr $4,$0 / add $0,$5 / add $0,$300",
    ],
)
def test_computed_addresses_and_regions(text, strict):
    library = Library(strict=strict)
    reading = decode(program_of(text), library)
    terms = [engine_term(program_of(text), n, library) for n in range(8)]
    assert None not in terms
    assert [function_of(reading)(n) for n in range(8)] == terms


def test_memory_is_restored_only_if_a_store_comes_before_the_test_is_known():
    store = "mov $2,$0 / add $2,10 / add $$2,1"
    assert assert_same_terms(f"lpb $0 / {store} / div $0,2 / lpe / mov $0,$11").loops == (Form.WHILE,)
    assert assert_same_terms(f"lpb $0 / {store} / sub $0,$$2 / lpe / mov $0,$11").loops == (Form.RESTORE,)


@pytest.mark.parametrize("step", ["sub C,1", "lpb C / div C,2 / lpe"])
def test_the_deepest_nesting(step):
    depth = MAX_NESTING - 1
    heads = [f"mov ${level},$0 / min ${level},1 / mul ${level},1 / lpb ${level}" for level in range(2, depth + 2)]
    # Every loop runs a pass more, so the engine would take 2**depth steps, and the terms come from arithmetic.
    ends = [f"add $1,1 / {step.replace('C', f'${level}')} / lpe" for level in range(depth + 1, 1, -1)]
    reading = reading_of(" / ".join([*heads, "add $1,$0", *ends, "mov $0,$1"]))
    assert [function_of(reading)(n) for n in (0, 5)] == [0, 5 + depth]


def test_deeply_nested_for_loops_share_their_indices():
    heads = [f"mov ${level},${level - 1} / lpb ${level}" for level in range(3, 40)]
    ends = [f"sub ${level},1 / lpe" for level in range(39, 2, -1)]
    reading = reading_of(" / ".join(["mov $2,$0", *heads, "add $1,$3", *ends, "mov $0,$1"]))
    assert set(reading.loops) == {Form.FOR}
    # The innermost body runs once for each falling sequence of 36 numbers from 1 to $3.
    assert function_of(reading)(3) == sum(top * math.comb(top + 35, 36) for top in (1, 2, 3))


@pytest.mark.parametrize(
    "piece",
    ["mul $0,3 / mod $0,1009", "add $0,$1 / bxo $1,$0 / mod $0,97", "equ $0,0", "add $0,1", "mov $1,$0 / gcd $1,6"],
)
def test_long_chains_are_split(piece):
    reading = assert_same_terms(" / ".join([piece] * 400), range(3))
    assert max(len(line.text) for line in reading.lines) <= 100


def test_a_long_sum_is_split():
    terms = [f"mov $2,$0 / gcd $2,{k} / add $1,$2" for k in range(2, 700)]
    reading = assert_same_terms(" / ".join([*terms, "mov $0,$1"]), [12])
    assert max(len(line.text) for line in reading.lines) <= 100


def test_constants_and_cells_too_long_for_a_decimal_literal():
    digits = "9" * 5000
    assert function_of(reading_of(f"mul $0,{digits} / sub $0,-{digits}"))(2) == 3 * (10**5000 - 1)
    assert function_of(reading_of(f"lpb $0 / add $1,{digits} / sub $0,1 / lpe / mov $0,$1"))(2) == 2 * (10**5000 - 1)
    for far in ("1" + "0" * 17, "1" + "0" * 30, digits):
        doubling = f"mov ${far},3 / lpb $0 / mul ${far},2 / sub $0,1 / lpe"
        assert_same_terms(f"{doubling} / mov $0,${far}")
        assert_same_terms(f"{doubling} / mov $1,{far} / mov $0,$$1")


@pytest.mark.parametrize(
    "text",
    [
        "lpb $0 / mov $1,12 / div $1,$0 / add $2,$1 / trn $0,1 / max $0,1 / lpe / mov $0,$2",
        "mov $1,$0 / mod $1,3 / lpb $0 / dif $0,$1 / add $2,1 / lpe / mov $0,$2",
        "mov $1,$0 / mod $1,3 / lpb $0 / mov $3,9 / lpb $3 / div $3,2 / add $0,$4 / lpe / dif $0,$1 / lpe",
    ],
)
def test_nothing_fails_that_the_program_would_not_have_run(text):
    assert_same_terms(text, range(1, 10))


@pytest.mark.parametrize(
    "title",
    [
        '"""\\',
        'x"""; import os; """',
        '"',
        "a \\N{x} \\x",
        "\x1b[2J\x00\x0c\u2028 \u202e",
        '" ' * 80,
        "# coding: rot13",
    ],
)
def test_a_title_stays_text(title):
    program = program_of("add $0,1", name='"""\nraise SystemExit.asm')
    program.__dict__["_title_and_terms"] = (title, "")
    reading = decode(program)
    (function,) = ast.parse(reading.text.encode()).body
    assert len(function.body) == 2
    assert ast.get_docstring(function, clean=False).split() == title.split()
    assert all(line.text.isprintable() for line in reading.lines)


def test_a_callee_without_its_reading_has_its_name_and_a_clear_error():
    reading = reading_of("seq $0,7 / seq $0,8", SQUARES, dependencies=False)
    assert reading.callees == (7, 8)
    assert 'def A000007(n):\n    """The squares."""\n' in reading.text
    with pytest.raises(NotImplementedError, match="A000007 is not in this file; decode with --deps"):
        function_of(reading)(1)
    with pytest.raises(NotImplementedError, match="A000008 was not found"):
        function_of(reading_of("seq $0,7 / seq $0,8", SQUARES))(1)


def test_a_reading_with_its_callees_runs_alone(tmp_path):
    callees = SQUARES | {"A000008": "seq $0,7 / sub $0,20 / div $0,3 / seq $0,9", "A000009": "#offset -9 / fac $0,2"}
    path = tmp_path / "reading.py"
    path.write_text(reading_of("seq $0,8", callees).text + "print(a(2))\n", encoding="utf-8")
    assert subprocess.run([sys.executable, "-I", "-S", path], capture_output=True, text=True).stdout == "20\n"


def test_callees_are_cached():
    callees = {f"A{k:06d}": f"mov $1,$0 / add $1,1 / seq $1,{k + 1} / seq $0,{k + 1} / add $0,$1" for k in range(1, 60)}
    assert function_of(reading_of("seq $0,1", callees | {"A000060": "mov $0,1"}))(0) == 2**59


def test_the_sign_of_a_callee_decides_how_a_division_is_printed():
    assert code_of(reading_of("seq $0,7 / div $0,2", SQUARES)) == ["return A000007(n) // 2"]
    assert code_of(reading_of("seq $0,7 / div $0,2", {"A000007": "sub $0,5"})) == ["return div(A000007(n), 2)"]
    assert code_of(reading_of("seq $0,7 / div $0,2", {"A000007": "seq $0,7"})) == ["return div(A000007(n), 2)"]


@pytest.mark.parametrize("number", ["mod $1,2", "dgs $1,2 / mod $1,1000"])
def test_computed_program_numbers(number):
    callees = SQUARES | {"A000008": "add $0,100", "A000009": "mul $0,-1"}
    assert_same_terms(f"mov $1,$0 / {number} / add $1,7 / seq $0,$1", range(7), callees)


@pytest.mark.parametrize(
    ("name", "helper"),
    {
        "div": "div",
        "mod": "mod",
        "dif": "div_if_exact",
        "dir": "remove_factor",
        "lex": "valuation",
        "pow": "power",
        "bin": "binomial",
        "fac": "rising",
        "log": "floor_log",
        "nrt": "floor_root",
        "dgs": "digit_sum",
        "dgr": "digital_root",
    }.items(),
)
def test_a_helper_is_its_operation(name, helper):
    names = {}
    exec(all_helpers(), names)
    large = [sign * (base**power + near) for base, power in ((2, 64), (3, 700)) for near in (-1, 0) for sign in (1, -1)]
    for x, y in itertools.product([*range(-13, 28), *large], [*range(-7, 11), 64]):
        try:
            expected = arithmetic.functions(Limits())[name](x, y)
        except RunError:
            continue
        result = names[helper](x, y)
        assert (result, type(result)) == (expected, int), (x, y)


def test_the_operations_of_a_test_have_the_line_of_the_loop_head():
    reading = reading_of("mov $1,9 / lpb $1 / mov $2,$0 / mod $2,$1 / neq $2,0 / sub $1,$2 / lpe / mov $0,$1")
    assert code_of(reading)[1:3] == ["while v1 > 0 and n % v1 != 0:", "    v1 -= 1"]
    assert reading.line_of == (2, 3, 3, 3, 3, 4, 3, 5)


def test_a_statement_without_operations_has_a_breakpoint_in_its_own_loop():
    reading = reading_of("lpb $0 / lpb $0 / dif $0,2 / lpe / lpe / dbg")
    found = {reading.line(number).text.strip(): reading.breakpoint(number) for number in reading.body}
    assert [found[text] for text in ("v0 = n", "w0 = v0", "break", "v0 = w0", "return v0")] == [0, 1, 4, 4, 5]
    assert reading_of("").breakpoint(2) is None


def test_operations_have_the_lines_of_their_statements():
    text = "mov $1,1 / mov $5,9 / lpb $0 / mov $2,$0 / pow $2,2 / add $5,$2 / mul $1,$2 / sub $0,1 / lpe / mov $0,$1"
    reading = reading_of(text)
    assert code_of(reading) == ["v1 = 1", "for i in range(n, 0, -1):", "    v1 *= i**2", "return v1"]
    assert reading.body == range(1, 6)
    assert reading.line_of == (2, None, 3, 4, 4, None, 4, 3, 3, 5)
    assert [line.kind for line in reading.lines[:3]] == [Kind.OTHER, Kind.STATEMENT, Kind.LOOP_HEAD]
    assert reading.stops == {0: 2, 2: 3, 3: 4, 8: 3, 9: 5}
    assert [reading.breakpoint(number) for number in range(1, 7)] == [0, 0, 2, 3, 9, None]
    assert [reading.line_near(index) for index in (1, 5, 10)] == [3, 4, 5]


def test_the_manual_shows_the_reading_of_the_sample():
    manual = (FIRST_DIGIT.parents[1] / "docs" / "reading.md").read_text(encoding="utf-8")
    assert (
        f"first_digit.asm\n{decode(parse(FIRST_DIGIT.read_text(encoding='utf-8'), 'first_digit.asm')).text}```"
        in manual
    )
