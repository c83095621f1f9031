"""The native tier at the edges of what it can do, and what happens without it."""

import subprocess
import sys
from itertools import product

import pytest

from engines.expressions import Expr
from engines.limits import Limits
from engines.machine import StopCondition, StopKind
from engines.native import warmup
from engines.wordy.machine import WordyMachine
from engines.wordy.pseudocode import read_pseudocode
from engines.wordy.runtime import Runtime
from engines.wordy.streams import Input
from tests.support.programs import ROOT
from tests.support.random_wordy import state
from tests.support.tiers import by_steps, outcome, warmup_for

NEVER = 10**18
EDGES = [0, 1, -1, 7, -7, 10, 3037000499, 3037000500, -(2**62), 2**63 - 1, 1 - 2**63, -(2**63), 2**63]
AGAIN = "AND ASSIGN 9 SUBTRACT VALUE 9 1 GOTO 1"
SUM = f"ASSIGN 9 INNUM LABEL 1 ASSIGN 0 ADD VALUE 0 VALUE 9 {AGAIN} OUTNUM VALUE 0"


@pytest.fixture
def machines(monkeypatch):
    """One for the generator, and one that uses native code wherever it can."""

    def make(text, given="", seed=0, **limits):
        program = read_pseudocode(text, "main.wordy")
        slow, fast = (
            Runtime(program, input=Input(given), seed=seed, limits=Limits(**limits), hot_after=0) for _ in range(2)
        )
        fast.warmup = warmup_for("native", monkeypatch)
        return WordyMachine(slow), WordyMachine(fast)

    return make


def assert_agree(slow, fast, *targets):
    for target in targets:
        assert outcome(lambda: fast.advance(target)) == outcome(lambda: by_steps(slow, target, (), -1))  # noqa: B023
        assert state(fast) == state(slow)


def assert_ran_natively(machine, least_steps):
    steps = sum(tiers.native_steps for tiers in machine.runtime.tiers.values())
    assert steps >= least_steps if warmup.is_installed() else steps == 0


@pytest.mark.parametrize("name", ["ADD", "SUBTRACT", "MULTIPLY", "DIVIDE", "MODULO", "LESS?", "ABS", "NOT", "OR"])
def test_an_instruction_is_exact_or_hands_over(name, machines):
    slow, fast = machines(f"LABEL 1 ASSIGN 2 OUTNUM {name} VALUE 0 VALUE 1 GOTO 1")
    for a, b in product(EDGES, EDGES):
        for machine in (slow, fast):
            machine.edit(0, a)
            machine.edit(1, b)
        # No backoff may keep a pair from native code.
        for hotspot in (*fast.runtime._hotspots.values(), *fast.runtime.tiers[()]._backoffs.values()):
            hotspot.wait = 0
        assert_agree(slow, fast, slow.position + 25)
    assert_ran_natively(fast, 300)


@pytest.mark.parametrize(
    "body",
    [
        "ASSIGN 0 ADD VALUE 0 99999999999999999",
        "ASSIGN 0 DIVIDE 1000 SUBTRACT VALUE 9 50",
        "ASSIGN SUBTRACT 1048700 VALUE 9 ADD 1 VALUE SUBTRACT 1048699 VALUE 9",
        "ASSIGN SUBTRACT VALUE 9 1048700 ADD 1 VALUE SUBTRACT VALUE 9 1048699",
        "ASSIGN 99999999999999999999 ADD VALUE 99999999999999999999 VALUE -5000000 ASSIGN -5000000 VALUE 9",
        "ASSIGN MODULO VALUE 9 4 VALUE 9 ASSIGN 2 ADD VALUE 1 VALUE MODULO VALUE 9 3",
        "LABEL ADD 2 MODULO VALUE 9 7 LABEL ADD 2 MODULO VALUE 9 5 GOTO SUBTRACT -1 VALUE 9",
        "OUTCHAR SUBTRACT 55400 VALUE 9",
        "OUTCHAR SUBTRACT 57480 VALUE 9",
        "OUTCHAR SUBTRACT 1114200 VALUE 9",
        "OUTCHAR SUBTRACT VALUE 9 50",
        "OUTCHAR INCHAR",
        "AND EQUAL? 0 MODULO VALUE 9 20 OUTNUM RAND 9",
    ],
)
def test_a_run_crosses_the_end_of_what_native_code_can_do(body, machines):
    slow, fast = machines(f"ASSIGN 9 200 LABEL 1 {body} {AGAIN}", "\ufeffaé\0😀" * 30)
    assert_agree(slow, fast, 300, 700, 1500, 2000, NEVER)
    assert_ran_natively(fast, 100)


@pytest.mark.parametrize("seed", [0, -7, 2**64, 10**140 - 1, -(10**140) + 1, 10**170])
def test_draws_are_those_of_the_generator(seed, machines):
    slow, fast = machines("LABEL 1 OUTNUM RAND VALUE 0 OUTCHAR 32 GOTO 1", seed=seed)
    for bound in (0, 1, 6, -6, 127, 128, 255, 256, 2**32, 2**55, 2**56, 2**63 - 1, 1 - 2**63, -(2**63), 2**63):
        for machine in (slow, fast):
            machine.edit(0, bound)
        assert_agree(slow, fast, slow.position + 700)
    assert fast.runtime.output.text(fast.written) == slow.runtime.output.text(slow.written)
    assert_ran_natively(fast, 7000 if seed < 10**170 else 0)


@pytest.mark.parametrize(
    "odd",
    ["-", "+", "--3", "4-", "1-2", "x", "5x", "9" * 18, "9" * 19, "-" + "9" * 30, "\xa07", "8\x0b", "٣", "/", ":"],
)
def test_numbers_are_read_as_the_generator_reads_them(odd, machines):
    plain = "1 -20\t+300\r\n\n007 -0  " * 20
    slow, fast = machines("LABEL 1 OUTNUM INNUM OUTNUM SUBTRACT INNUM INNUM GOTO 1", f"{plain}{odd} {plain}42")
    assert_agree(slow, fast, 200, 300, 400, 900)
    assert fast.runtime.output.text(fast.written) == slow.runtime.output.text(slow.written)
    assert_ran_natively(fast, 400)


@pytest.mark.parametrize("store", ["ASSIGN VALUE 9 1", "LABEL VALUE 9"])
def test_computed_keys_meet_the_cell_limit_at_the_same_step(store, machines):
    slow, fast = machines(f"ASSIGN 9 200 LABEL 1 {store} {AGAIN}", max_cells=90)
    assert_agree(slow, fast, 100, NEVER)
    assert not fast.finished
    assert_ran_natively(fast, 500)


def test_a_run_that_fills_the_native_buffers_loses_nothing(machines):
    text, count = "aé😀" * 50_000, 40_000
    _, copy = machines("LABEL 1 OR ASSIGN 0 INCHAR EXIT OUTCHAR VALUE 0 GOTO 1", text)
    _, table = machines(f"ASSIGN 9 {count} LABEL 1 ASSIGN SUBTRACT 0 VALUE 9 OUTNUM MULTIPLY VALUE 9 -99999 {AGAIN}")
    for machine in (copy, table):
        machine.advance(NEVER)
        assert_ran_natively(machine, machine.position // 2)
    assert copy.runtime.output.text(copy.written) == text
    assert table.runtime.output.text(table.written) == "".join(str(-99999 * k) for k in range(count, 0, -1))
    assert table.variables == {9: 0} | {-k: -99999 * k for k in range(1, count + 1)}


def test_native_code_follows_a_machine_back_to_an_earlier_state(machines):
    slow, fast = machines(f"ASSIGN 9 99 LABEL 1 ASSIGN ADD 9 VALUE 9 ADD 1 VALUE ADD 8 VALUE 9 LABEL VALUE 9 {AGAIN}")
    first = fast.snapshot()
    fast.advance(NEVER)
    fast.restore(first)
    assert_agree(slow, fast, 900, NEVER)


def test_a_condition_and_a_watch_are_tried_natively(machines):
    _, machine = machines(SUM, "30000")
    is_5 = Expr("==", (Expr("cell", (Expr("number", value=9),)), Expr("number", value=5)))
    conditions = (StopCondition(StopKind.CHANGE, cell=0, expression=is_5), StopCondition(StopKind.WRITE, cell=3))
    assert machine.advance(NEVER, conditions).conditions == conditions[:1]
    assert machine.variables == {9: 5, 0: sum(range(5, 30001))}
    assert_ran_natively(machine, machine.position * 9 // 10)


def test_a_short_run_does_not_import_llvm(write):
    check = "import sys; from debugger.cli import main; main(sys.argv[1:]); print('', 'llvmlite' in sys.modules)"
    command = [sys.executable, "-c", check, "run", write("sum.wordy", SUM)]
    assert subprocess.run(command, input="100", capture_output=True, text=True, cwd=ROOT).stdout == "5050 False\n"


def test_without_llvm_a_long_run_is_the_same_and_mentions_it_once(write, ldbg, monkeypatch):
    monkeypatch.delenv("LDBG_NATIVE", raising=False)
    monkeypatch.setattr(warmup, "is_installed", lambda: False)
    monkeypatch.setattr(warmup.WarmUp, "_has_mentioned", False)
    for name in ("_SECONDS_BEFORE_LOADING", "_SECONDS_PER_COMPILATION", "_SECONDS_PER_OPERATION"):
        monkeypatch.setattr(warmup, name, 0)
    monkeypatch.setattr(warmup, "_SECONDS_BEFORE_MENTION", 0)
    results = [ldbg("run", write("sum.wordy", SUM.replace("INNUM", "10000"))) for _ in range(2)]
    assert [each.out for each in results] == ["50005000"] * 2
    assert [each.err.count("[native]") for each in results] == [1, 0]
