"""`ldbg diff`, from the first term that differs to the step at which the runs part."""

import json
import random

import pytest

from debugger.core.options import Options
from debugger.core.run_loop import never_interrupt
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.diff import parting
from debugger.languages.loda.diff.runs import Run
from engines.loda.parser import parse
from engines.loda.runtime import Runtime
from tests.support import random_loda
from tests.support.programs import DOUBLE, session_for

SUM = "lpb $0 / add $1,$0 / sub $0,1 / lpe / mov $0,$1"


@pytest.fixture
def diff(ldbg, write):
    return lambda a, b, *flags: ldbg("diff", write("a.asm", a), write("b.asm", b), *flags)


def where(result):
    found = json.loads(result.out)
    return [found[key] for key in ("n", "line_a", "line_b", "step_a", "step_b")]


def test_it_shows_both_lines_and_values(diff):
    result = diff(DOUBLE, DOUBLE.replace("add $1,2", "add $1,3"))
    assert result.status == 1
    assert result.out.split("\n")[-6:] == [
        "first difference at n = 1: A gives 2, B gives 3",
        "the runs part for good here:",
        "  A  step 3  line 3  add $1,2  ; $1: 0 → 2",
        "  B  step 3  line 3  add $1,3  ; $1: 0 → 3",
        "  then $1 is 2 in A, 3 in B",
        "",
    ]


CASES = {
    "overwritten": ("mov $1,1 / mov $1,2 / add $0,$1", "mov $1,5 / mov $1,2 / sub $0,$1", [0, 3, 3, 3, 3]),
    "never read": ("mov $1,1 / add $0,1", "mov $1,5 / add $0,2", [0, 2, 2, 2, 2]),
    "meets again": ("mov $1,2 / mul $1,3 / add $0,$1", "mov $1,3 / mul $1,2 / mul $0,$1", [0, 3, 3, 3, 3]),
    "harmless extra line": ("add $0,1 / mul $0,2", "mov $9,1 / add $0,1 / mul $0,3", [0, 2, 3, 2, 3]),
    "extra line": ("add $0,1 / mul $0,2", "add $0,1 / add $0,5 / mul $0,2", [0, 2, 2, 2, 2]),
    "missing line": ("add $0,1 / add $0,5 / mul $0,2", "; B / add $0,1 / mul $0,2", [0, 2, 3, 2, 2]),
    "missing last line": ("add $0,1 / mul $0,2", "add $0,1", [0, 2, 1, 2, 1]),
    "moved line": ("add $0,1 / mul $0,2 / sub $0,9", "mul $0,2 / add $0,1 / sub $0,9", [0, 2, 1, 2, 1]),
    "fewer iterations": (DOUBLE, DOUBLE.replace("sub $0,1", "sub $0,2"), [1, 2, 2, 2, 2]),
    "another counter": (DOUBLE, DOUBLE.replace("lpb $0", "lpb $1"), [1, 1, 1, 1, 1]),
    "undone": ("lpb $2 / add $0,1 / lpe / add $0,1", "lpb $2 / add $0,7 / lpe / add $0,2", [0, 4, 4, 4, 4]),
    "restored": (
        "mov $1,1 / lpb $2 / mov $1,3 / lpe / mov $0,$1",
        "mov $1,2 / lpb $2 / mov $1,3 / lpe / mov $0,$1",
        [0, 1, 1, 1, 1],
    ),
    "extra loop": ("mul $0,1", "lpb $0 / sub $0,1 / lpe / mul $0,1", [1, 1, 2, 1, 2]),
    "fails by its input": ("mov $1,1 / div $0,$1", "mov $1,0 / div $0,$1", [0, 1, 1, 1, 1]),
    "fails by itself": ("mov $1,1 / div $0,1", "mov $1,2 / div $0,0", [0, 2, 2, 2, 2]),
    "never ends": (f"pow $0,1 / {DOUBLE}", f"add $0,1000000000 / {DOUBLE}", [0, 1, 1, 1, 1]),
    "offset": ("#offset 1 / mul $0,2", "; B / #offset 2 / mul $0,2", [1, 1, 2, 0, 0]),
}


@pytest.mark.parametrize(("a", "b", "expected"), CASES.values(), ids=CASES)
def test_it_finds_the_difference_that_lasts(diff, a, b, expected):
    result = diff(a, b, "--json", "--max-steps", 10_000)
    assert (result.status, where(result)) == (1, expected)


def test_a_call_is_one_operation(diff, write):
    write("A000001.asm", "add $0,1 / mul $0,3")
    write("A000002.asm", "add $0,4")
    assert (
        "B  step 4  line 2  seq $0,2  ; $0 = A000002(3) = 7" in diff("seq $0,1 / seq $0,1", "seq $0,1 / seq $0,2").out
    )


@pytest.mark.parametrize(("a", "b", "status"), [(DOUBLE, "mul $0,2", 0), ("div $0,0", "mod $0,0", 1)])
def test_without_two_different_results_there_is_no_parting(diff, a, b, status):
    result = diff(a, b, "--json")
    assert (result.status, where(result)[1:]) == (status, [None] * 4)


def test_n_picks_the_term(diff):
    assert where(diff(SUM, SUM.replace("add", "max"), "--n", 50, "--json")) == [50, 2, 2, 5, 5]
    assert diff(SUM, SUM.replace("add", "max"), "--n", 1).status == 0


@pytest.mark.parametrize("extra", ["", "add $9,1 / "])
def test_it_leaps_to_a_late_difference(diff, extra):
    """$2 first differs when the counter is 7, which is in iteration n - 6."""
    a = "lpb $0 / mov $2,$0 / max $2,7 / add $1,$2 / sub $0,1 / lpe / mov $0,$1"
    n, length = 200_000, 5 + bool(extra)
    found = where(diff(a, a.replace("max $2,7 / ", f"max $2,8 / {extra}"), "--n", n, "--json"))
    assert found == [n, 3, 3, 5 * (n - 7) + 3, length * (n - 7) + 3]


def test_leaps_and_single_steps_agree_on_whether_random_runs_part(monkeypatch):
    parted = 0
    for seed in range(150):
        rng = random.Random(seed)
        program, library = random_loda.case(rng)
        lines = list(program.lines)
        plain = [at for at, line in enumerate(lines) if "lp" not in line and "#" not in line] or [len(lines)]
        at = rng.choice(plain)
        lines[at : at + rng.randrange(2)] = [f"add ${rng.randrange(4)},{rng.randint(1, 3)}"] * rng.randrange(2)
        library.limits = library.limits._replace(max_steps=3000)
        options = Options(n=rng.randint(0, 12), limits=library.limits)
        sides = [
            LodaDebuggee(each, Runtime(library, hot_after=1), None, options, print)
            for each in (program, parse("\n".join(lines), "b.asm"))
        ]
        a, b = (side.terms().term(side.n) for side in sides)
        for close_steps in (10**9, 0) if not (a.error and b.error) else ():
            monkeypatch.setattr(parting, "_CLOSE_STEPS", close_steps)
            found = parting.find_parting(*(Run(side, never_interrupt) for side in sides))
            assert (found is not None) == (a.value != b.value), seed
            parted += found is not None
    assert parted > 20


def test_a_long_comparison_can_be_interrupted(write):
    def poll(position):
        if position > 100_000:
            raise KeyboardInterrupt

    runs = [Run(session_for(write("p.asm", DOUBLE), n=10**7).debuggee, poll) for _ in "ab"]
    with pytest.raises(KeyboardInterrupt):
        parting.find_parting(*runs)


def test_two_traces_are_compared_in_the_term_that_they_recorded(ldbg, write, tmp_path):
    for name, text in (("a", SUM), ("b", SUM.replace("add", "max"))):
        ldbg("record", write(f"{name}.asm", text), "--n", 30, "-o", tmp_path / f"{name}.json")
    assert where(ldbg("diff", tmp_path / "a.json", tmp_path / "b.json", "--json")) == [30, 2, 2, 5, 5]
    out = ldbg("diff", tmp_path / "a.json", tmp_path / "b.json", "--debug", "--batch", "-ex", "p $1").out
    assert "first difference at n = 2: A gives 3, B gives 2\nthe recorded runs differ at n = 30: A gives 465" in out
    assert out.endswith("\n30\n")


def test_a_value_set_in_a_recorded_run_is_a_parting(ldbg, batch, write, tmp_path):
    program = write("p.asm", DOUBLE)
    ldbg("record", program, "--n", 3, "-o", tmp_path / "a.json")
    batch(program, f"goto 4; set $1 = 9; c; record {tmp_path / 'b.json'}", "--n", 3)
    result = ldbg("diff", tmp_path / "a.json", tmp_path / "b.json")
    assert result.status == 1
    assert "after a value that was set in the debugger\n  then $1 is 2 in A, 9 in B" in result.out


def test_debug_opens_b_there_and_a_follows_every_move(diff):
    b = "mov $5,1 / " + DOUBLE.replace("add $1,2", "add $1,3")
    script = [
        word for each in ("goto 8", "info diff", "c", "info diff", "goto 1", "info diff") for word in ("-ex", each)
    ]
    result = diff(DOUBLE, b, "--n", 3, "--debug", "--batch", *script)
    rows = [line.split() for line in result.out.split("\n")]
    assert result.status == 1
    assert "step 4: line 4  add $1,3" in result.out
    assert [row[1:3] for row in rows if row[:1] == ["$1"]] == [["2", "3"], ["4", "6"], ["6", "9"], ["0", "0"]]
    assert [row[2] for row in rows if row[:1] == ["A,"]] == ["3", "7", "14", "0"]


def test_info_diff_needs_another_run(batch, cube):
    assert "there is no other run" in batch(cube, "info diff").err


@pytest.mark.parametrize("flags", [["--batch"], ["--json", "--debug"], ["--n", 1, "--terms", 2]])
def test_flags_that_do_not_go_together_are_refused(diff, flags):
    assert diff(DOUBLE, DOUBLE, *flags).status == 2


@pytest.mark.parametrize("digits", [70, 5000])
def test_an_enormous_n_is_a_string_in_json(diff, digits):
    n = "9" * digits
    assert where(diff("mul $0,2", "mul $0,3", "--json", "--n", n)) == [n, 1, 1, 1, 1]
