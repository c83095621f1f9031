"""`why`"""

from itertools import islice

import pytest

from debugger.languages.loda.options import N
from debugger.languages.registry import language_of
from engines.loda.arithmetic import functions
from engines.wordy.arithmetic import PURE
from tests.support.cases import LANGUAGES, Case
from tests.support.programs import DOUBLE, SAMPLES

COPIES = ("mov", "seq", "argument", "clr", "fil", "rol", "ror", "ASSIGN", "VALUE", "OUTNUM", "OUTCHAR", "rollback")


def assert_follows(origin, debuggee):
    values = [operand.value for operand in origin.operands if not operand.role]
    if origin.value is None:
        assert origin.role == "steered"
    elif origin.rule in COPIES:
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
        if operand.role == "address" and origin.rule not in (*COPIES[1:7], "rollback", "lpe"):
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
                assert node.link is None or node.link.source().value == node.value
                rules.add(node.rule)
    assert rules >= (
        {"seq", "argument", "rol", "set", "zero", "n", "mul", "rollback", "lpe"}
        if language == "loda"
        else {"VALUE", "OR", "set"}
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


# With n = 6 the one iteration takes $0 to 9, so that $2 = 1 is undone.
NEVER_KEPT = "lpb $0 / add $0,3 / mov $2,1 / lpe / mov $0,$2"


def test_a_write_that_was_rolled_back_is_the_answer(batch, write):
    assert batch(write("p.asm", NEVER_KEPT), "c; why $0", "--n", 6).out.split("\n")[1:] == [
        "$0 = 0 ← mov $0,$2  (step 5, line 5)",
        "└ $2 = 0 ← written, then rolled back, as $0 did not fall: 6 → 9  (step 4, line 4)",
        "  ├ $2 = 0 ← its value from the start",
        "  ├ undone: $2 = 1 ← mov $2,1  (step 3, line 3) …",
        "  └ counter: $0 = 9 ← add $0,3  (step 2, line 2)",
        "    ├ $0 = 6 ← n",
        "    └ 3 ← constant",
        "fed by line 5",
        "steered by line 1, line 2, line 4",
        "",
    ]


@pytest.mark.parametrize("write_it", ["add $1,2", "add $$3,2"])
def test_a_write_in_a_loop_leads_on_to_why_the_loop_ended(batch, write, write_it):
    program = write("p.asm", f"mov $3,1 / lpb $0 / {write_it} / div $0,2 / lpe / mov $0,$1")
    row = "steered: iteration 3 rolled back ← $0 did not fall: 0 → 0  (step 11, line 5)"
    assert f"└ {row} …\n" in (out := batch(program, "c; why $0", "--n", 3).out)
    assert out.count("steered: ") == 1
    assert f"└ {row}\n    └ $0 = 0 ← div $0,2  (step 10, line 4)" in batch(program, "c; why $0 depth 3", "--n", 3).out


def test_inside_a_loop_it_leads_on_to_why_the_loop_went_on(batch, write):
    out = batch(write("p.asm", DOUBLE), "goto 6; why $1", "--n", 5).out
    assert "steered: iteration 1 kept ← $0 fell: 5 → 4  (step 4, line 4)" in out


@pytest.mark.parametrize(
    ("program", "rows"),
    [
        (
            "mov $1,7 / mov $2,$1 / mov $3,$2 / mov $0,$3",
            ["$0 = 7 ← mov $0,$3, after 2 copies at line 2, line 3  (step 4, line 4)", "└ $1 = 7 ← mov $1,7  (step 1,"],
        ),
        (
            "mov $1,7 / lpb $0 / sub $0,1 / max $1,5 / lpe / mov $0,$1",
            [
                "$0 = 7 ← mov $0,$1  (step 3,006, line 6)",
                "└ $1 = 7 ← max $1,5, after 999 writes that changed nothing at line 4  (step 3,001, line 4)",
                "  ├ $1 = 7 ← mov $1,7  (step 1, line 1)",
            ],
        ),
    ],
)
def test_a_chain_folds_into_one_row(batch, write, program, rows):
    path = write("p.asm", program)
    assert "\n".join(rows) in batch(path, "why", "--n", 1000).out
    assert ", after " not in batch(path, "why all", "--n", 1000).out


def test_a_folded_row_keeps_what_else_its_steps_read(batch, write):
    out = batch(write("p.asm", "mov $2,4 / mod $2,2 / add $0,$2 / mul $0,1 / mul $0,1"), "why", "--n", 5).out
    assert out.startswith(
        "$0 = 5 ← mul $0,1, after 2 writes that changed nothing at line 3, line 4  (step 5, line 5)\n├"
    )
    assert "└ $2 = 0 ← mod $2,2  (step 2, line 2)" in out


def test_wordy_folds_copies_and_writes_that_changed_nothing(batch, write):
    program = write("p.wordy", "ASSIGN 1 7 ASSIGN 2 VALUE 1 ASSIGN 2 ADD VALUE 2 0 ASSIGN 2 MULTIPLY 1 VALUE 2")
    rows = batch(program, "c; why $2").out.split("\n")
    assert "$2 = 7 ← ASSIGN, after 1 copy and 1 write that changed nothing at sentence 4, sentence 8" in rows[1]
    assert rows[2] == "├ $1 = 7 ← ASSIGN  (step 3, sentence 1)"


def test_wordy_shows_the_test_and_the_jump_that_led_to_a_write(batch, write):
    program = write("p.wordy", "ASSIGN 0 2 LABEL 1 AND VALUE 0 ASSIGN 5 9 AND ASSIGN 0 SUBTRACT VALUE 0 1 GOTO 1")
    out = batch(program, "c; why $5").out
    assert "├ steered: 1 ← VALUE, so AND went on  (step 23, sentence 7) …" in out
    assert "└ steered: jump to sentence 6 ← GOTO 1  (step 20, sentence 19) …" in out


def test_why_alone_is_about_the_result_and_does_not_move(batch, cube):
    at_the_end = batch(cube, "c; why $0", "--n", 7).out.partition("\n")[2]
    assert batch(cube, "why; print step", "--n", 7).out == f"{at_the_end}0\n"


@pytest.mark.parametrize("commands", ["why", "c; why"])
def test_why_alone_explains_an_error(batch, write, commands):
    program = write("p.asm", "mov $1,2 / mov $2,5 / lpb $0 / sub $1,1 / div $2,$1 / sub $0,1 / lpe / mov $0,$2")
    out = batch(program, commands, "--n", 4).out
    assert "division by zero ← div $2,$1  (step 9, line 5)\n├ $2 = 5 ← div $2,$1  (step 5, line 5)" in out
    assert "\n├ $1 = 0 ← sub $1,1  (step 8, line 4)" in out
    assert out.endswith("fed by line 1, line 2, line 4, line 5\nsteered by line 3, line 6, line 7\n")


def test_asking_for_the_result_of_a_failed_run_tells_of_the_failure(batch, write):
    out = batch(write("p.asm", "mov $1,0 / div $0,$1"), "c; why $0").out
    assert out.endswith("(division by zero); 'why' alone explains that, which is\n  fed by line 1, line 2\n")


@pytest.mark.parametrize("commands", ["why", "c; why"])
def test_why_alone_explains_the_step_limit(batch, write, commands):
    out = batch(write("p.asm", f"pow $0,9 / {DOUBLE}"), commands, "--n", 10, "--max-steps", 302).out
    assert "no end yet ← loops that go on  (step 302)\n└ iteration 100 kept ← $0 fell: 999999901 → 999999900" in out
    assert out.endswith("steered by line 1, line 2, line 3, line 5\n")


def test_wordy_explains_the_step_limit(batch, write):
    out = batch(write("p.wordy", "LABEL 1 AND 1 GOTO 1"), "c; why", "--max-steps", 50).out
    assert "steered: jump to sentence 3 ← GOTO 1  (step 50, sentence 5)" in out
    assert out.endswith("steered by sentence 1, sentence 2, sentence 4, sentence 5, sentence 6\n")


@pytest.mark.parametrize("native", ["0", "1"])
@pytest.mark.parametrize("n", [0, 1])
@pytest.mark.parametrize(
    ("body", "cell", "answer"),
    [
        ("rol $10,$6 / rol $100,$6", 60, "$60 = 0 ← never written"),
        ("rol $10,$6 / rol $100,$6", 50, "$50 = 77 ← mov $$1,77"),
        ("add $$6,1", 50, "$50 = 77 ← mov $$1,77"),
        ("add $$6,1", 1, "$1 = 50 ← mov $1,50"),
    ],
)
def test_a_rollback_counts_only_for_cells_that_were_written(batch, write, monkeypatch, native, n, body, cell, answer):
    monkeypatch.setenv("LDBG_NATIVE", native)
    loops = f"lpb $0 / sub $0,1 / mov $2,60000 / lpb $2 / {body} / sub $2,1 / lpe / lpe"
    path = write("p.asm", f"mov $1,50 / mov $6,3 / mov $$1,77 / {loops}")
    assert batch(path, f"c; why ${cell}", "--n", n).out.split("\n")[1].startswith(answer)
