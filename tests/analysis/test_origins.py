"""`why`"""

from itertools import islice

import pytest

from debugger.languages.loda.options import N
from debugger.languages.registry import language_of
from engines.loda.arithmetic import functions
from engines.wordy.arithmetic import PURE
from tests.support.cases import LANGUAGES, Case
from tests.support.programs import DOUBLE, SAMPLES

COPIES = ("mov", "seq", "argument", "clr", "fil", "rol", "ror", "ASSIGN", "VALUE", "OUTNUM", "OUTCHAR")


def assert_follows(origin, debuggee):
    values = [operand.value for operand in origin.operands if not operand.role]
    if origin.rule in COPIES:
        assert values == [origin.value]
    elif origin.rule in PURE:
        assert PURE[origin.rule](*values) == origin.value
    elif origin.rule in (arithmetic := functions(debuggee.options.limits)):
        assert arithmetic[origin.rule](*values) == origin.value
    elif origin.rule == "RAND":
        assert min(0, *values) <= origin.value <= max(0, *values)
    elif origin.rule in ("LABEL", "GOTO"):
        assert origin.value in (0, 1)
    else:
        assert origin.is_leaf
        assert (
            origin.rule in ("constant", "input", "set")
            or origin.value == {"zero": 0, "n": debuggee.options[N]}[origin.rule]
        )
    for operand in origin.operands:
        if operand.role == "address" and origin.rule not in COPIES[1:7]:
            assert (
                f"${operand.value}" in [origin.name, *(each.name for each in origin.operands)] or operand.value > 10**20
            )


def walk(origin):
    queue = [origin]
    for node in queue:
        yield node
        queue += node.operands


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_node_is_given_by_its_operands(language):
    rules = set()
    for seed in range(70):
        case = Case(language, seed)
        session = case.session
        for _ in range(seed % 3):
            case.edit_somewhere()
        session.goto(case.rng.randrange(900))
        frame = case.rng.choice(list(islice(case.debuggee.descriptions.stack(session.machine), 5))).memory
        for cell in case.rng.sample(range(8), 3):
            root = language_of(case.debuggee).origin(session, cell, frame)
            assert root.value == session.machine.cells(frame).get(cell, 0), seed
            for node in islice(walk(root), 25):
                assert_follows(node, case.debuggee)
                rules.add(node.rule)
    assert rules >= (
        {"seq", "argument", "rol", "set", "zero", "n", "mul"} if language == "loda" else {"VALUE", "OR", "set"}
    )


def test_it_sees_through_a_rollback_to_the_write_that_survived(batch, cube):
    out = batch(cube, "continue; why $1 depth 9", "--n", 7).out
    assert "\n$1 = 3 ← mov $1,$0  (step 9, line 3)\n" in out
    assert "$0 = 7 ← n" in out
    assert "fed by line 1, line 3, line 4" in out


def test_it_goes_into_a_call_and_out_to_its_argument(batch, write):
    write("A000001.asm", "mul $0,3")
    out = batch(write("p.asm", "mov $4,5 / mov $1,4 / seq $$1,1"), "c; why $4").out
    assert out.split("\n")[1:8] == [
        "$4 = 15 ← seq $$1,1  (step 4, line 3)",
        "├ $0 = 15 ← mul $0,3  (step 4, A000001:1)",
        "│ ├ $0 = 5 ← the argument of A000001  (step 3, line 3)",
        "│ │ └ $4 = 5 ← mov $4,5  (step 1, line 1)",
        "│ │   └ 5 ← constant",
        "│ └ 3 ← constant",
        "└ address: $1 = 4 ← mov $1,4  (step 2, line 2)",
    ]


def test_it_leaps_over_a_long_loop_that_cannot_write_the_cell(batch, write):
    assert (
        "$7 = 1 ← mov $7,1  (step 1, line 1)"
        in batch(write("p.asm", f"mov $7,1 / {DOUBLE}"), "c; why $7", "--n", 10**6).out
    )


def test_it_explains_an_output_character(batch, write):
    program = write("p.wordy", "OUTNUM 12 OUTCHAR OUTCHAR ADD 200 33 OUTCHAR 33")
    out = batch(program, "c; why output 4").out
    assert (
        "233 ← OUTCHAR, which wrote character 4, 'é'  (step 7, sentence 3)\n└ 233 ← OUTCHAR  (step 7, sentence 4)"
        in out
    )
    assert "which wrote character 5, '!'" in batch(program, "c; why output").out
    assert batch(SAMPLES / "hello.txt", "why output").status == 2
