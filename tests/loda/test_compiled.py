"""The compiled tier against the generator, which defines the language."""

import os
import random

import pytest

from engines.errors import LimitError
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.python import tier
from engines.loda.runtime import Runtime
from engines.machine import StopCondition, StopKind
from engines.native.warmup import is_installed
from tests.support import random_loda
from tests.support.random_loda import state
from tests.support.tiers import assert_counts_agree, assert_tiers_agree, by_steps, outcome, warmup_for

ROUNDS = int(os.environ.get("LDBG_FUZZ_ROUNDS", "40"))
NEVER = 10**18
EDGES = [2**63 - 1, -(2**63), 2**63, 2**62, 3037000500]
BATCHES = ["python"] * 10 + ["native"] * 6 + ["optimised"]


@pytest.mark.parametrize(("name", "batch"), [(name, batch) for batch, name in enumerate(BATCHES)])
def test_advance_equals_generator_steps(name, batch, monkeypatch):
    """Native code hands over to the Python tier, and both to the generator, so its batches cover all three."""
    monkeypatch.setattr(tier, "_LONG_LOOP", [1, 12][batch % 2])
    warmup, rounds = warmup_for(name, monkeypatch), ROUNDS if name == "python" else ROUNDS // 4
    if name != "python":
        monkeypatch.setattr(random_loda, "CONSTANTS", [0, 1, 1, 2, 2, 3, 5, -1, -2, 7, *[[], EDGES][batch % 2]])
    if name != "python" and is_installed():
        monkeypatch.setattr("engines.loda.native.tier._WORK_PER_RUN", [150, 10**6][batch % 3 > 0])
    skipped = natively = 0
    for seed in range(batch * rounds, (batch + 1) * rounds):
        print("seed", seed)
        rng = random.Random(seed)
        program, library = random_loda.case(rng)
        runtime = Runtime(library, hot_after=rng.choice([0, 0, 2, 5]), warmup=warmup)

        def make_conditions(rng=rng, program=program, library=library):
            return tuple(random_loda.condition(rng, program, library) for _ in range(rng.choice([0, 1, 1, 2])))

        # The second run meets what the first compiled and cached.
        for n in (rng.randint(0, 9), rng.randint(-3, 30)):
            slow, fast = LodaMachine(program, n, Runtime(library)), LodaMachine(program, n, runtime)
            assert_tiers_agree(rng, slow, fast, state, make_conditions)
        skipped += runtime.accelerator.steps_skipped
        natively += runtime.accelerator.tiers().native_steps
    assert skipped > 50 * rounds
    assert (natively > 10 * rounds) == (name != "python" and is_installed())


@pytest.mark.parametrize(("name", "batch"), [("python", 0), ("python", 1), ("python", 2), ("native", 0), ("native", 1)])
def test_compiled_code_counts_for_the_profile_as_the_generator_does(name, batch, monkeypatch):
    warmup, natively = warmup_for(name, monkeypatch), 0
    if name == "native" and is_installed():
        monkeypatch.setattr("engines.loda.native.tier._WORK_PER_RUN", [150, 10**6][batch])
    for seed in range(batch * ROUNDS, (batch + 1) * ROUNDS):
        rng = random.Random(seed)
        program, library = random_loda.case(rng)
        target = rng.choice([300, 1000, 5000])
        natively += assert_counts_agree(program, library, 5, target, warmup)
    assert (natively > 20 * ROUNDS) == (name == "native" and is_installed())


def test_a_profile_rolls_back_what_a_call_by_a_computed_number_has_counted(monkeypatch):
    text = "mov $5,1 / lpb $0 / mov $1,10 / seq $1,$5 / mov $2,200 / lpb $2 / sub $2,1 / lpe / sub $0,1 / lpe"
    library = Library(texts={"A000001": "lpb $0\nsub $0,1\nadd $1,2\nlpe\nmov $0,$1"})
    program = parse(text.replace(" / ", "\n"), "main.asm")
    assert_counts_agree(program, library, 2, NEVER, warmup_for("native", monkeypatch))


@pytest.mark.parametrize("seed", range(3))
def test_loops_a_hundred_deep(seed):
    rng = random.Random(seed)
    lines = []
    for level in range(1, 101):
        lines += [f"mov ${level},{30 if level > 98 else rng.choice([0, 0, 1])}", f"lpb ${level}", "add $0,1"]
    for level in range(100, 0, -1):
        lines += [f"sub ${level},1", "lpe"]
    program = parse("\n".join(lines), "main.asm")
    runtime = Runtime(hot_after=0)

    def make_conditions():
        return (random_loda.condition(rng, program, runtime.library),) if rng.random() < 0.5 else ()

    assert_tiers_agree(rng, LodaMachine(program, 0), LodaMachine(program, 0, runtime), state, make_conditions, 20_000)
    assert runtime.accelerator.steps_skipped > 1000


@pytest.mark.parametrize(
    "body",
    [
        "add $1,$1",
        "mul $1,200",
        "mul $1,$1",
        "mov $2,$1\nmul $2,$2\nadd $1,$1",
        "add $3,1\nadd $1,$1\nmov $$3,$1",
    ],
)
@pytest.mark.parametrize(
    ("limits", "filling", "words"),
    [
        (Limits(max_digits=600), "", "the digit limit of 600"),
        (Limits(max_memory=2000), "", "the memory limit of 2,000 bytes"),
        # Growth alone takes no cells, so each iteration takes one. Squares are cut down, so that they last.
        (Limits(max_cells=900), f"add $4,1\nmov $$4,$1\nmod $1,{10**400 + 1}", "cells in use passes the limit of 900"),
    ],
    ids=["digits", "memory", "cells"],
)
def test_growing_numbers_meet_a_limit_at_the_same_step(body, limits, filling, words):
    program = parse(f"mov $1,3\nmov $3,9\nmov $4,5000\nlpb $0\nsub $0,1\n{body}\n{filling}\nlpe", "main.asm")
    slow, fast = (LodaMachine(program, 20_000, Runtime(Library(limits=limits), hot_after=2)) for _ in range(2))
    kind, message = outcome(lambda: by_steps(slow, NEVER, (), -1))
    assert kind is LimitError
    assert words in message
    assert outcome(lambda: fast.advance(NEVER)) == (kind, message)
    assert state(fast) == state(slow)


def test_numbers_grow_into_gmpy2_and_come_back():
    text = "mov $1,7\nmov $2,$0\nlpb $0\nsub $0,1\nmul $1,1000003\nlpe\nlpb $2\nsub $2,1\ndiv $1,1000003\nlpe"
    machine = LodaMachine(parse(text, "main.asm"), 500)
    machine.advance(3 + 3 * 500)
    assert (machine.cells()[1], type(machine.cells()[1]).__name__) == (7 * 1000003**500, "mpz")
    machine.advance(NEVER)
    assert (machine.cells()[1], type(machine.cells()[1])) == (7, int)


def test_a_short_run_compiles_nothing():
    machine = LodaMachine(parse("lpb $0\nsub $0,1\nadd $1,2\nlpe", "main.asm"), 20)
    machine.advance(NEVER)
    assert (machine.cells()[1], machine.runtime.accelerator.steps_skipped) == (40, 0)


def test_a_condition_that_the_run_cannot_meet_shares_the_plain_code():
    machine = LodaMachine(parse("lpb $0\nsub $0,1\nadd $1,2\nlpe", "main.asm"), 500)
    machine.advance(NEVER, (StopCondition(StopKind.AFTER, opcode="dbg"),))
    assert machine.cells()[1] == 1000
    assert list(machine.runtime.accelerator._tiers) == [()]


def test_a_loop_of_few_long_iterations_is_compiled_too(monkeypatch):
    monkeypatch.setenv("LDBG_NATIVE", "0")
    own = ["add $3,1"] * 100
    text = "\n".join(["lpb $0", "sub $0,1", *own, "mov $1,500", "lpb $1", "sub $1,1", "lpe", "lpe"])
    machine = LodaMachine(parse(text, "p.asm"), 40, Runtime())
    machine.advance(10**6)
    assert machine.cells() == {3: 40 * len(own)}
    assert machine.position - machine.runtime.accelerator.steps_skipped < 20 * len(own)
