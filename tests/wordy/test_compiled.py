"""The compiled tiers against the generator, which defines the language."""

import os
import random
from itertools import product

import pytest

from engines.limits import Limits
from engines.native.warmup import is_installed
from engines.wordy.machine import WordyMachine
from engines.wordy.pseudocode import read_pseudocode
from engines.wordy.runtime import Runtime
from engines.wordy.streams import Input
from tests.support import random_wordy
from tests.support.tiers import TIERS, assert_tiers_agree, by_steps, outcome, warmup_for

ROUNDS = int(os.environ.get("LDBG_FUZZ_ROUNDS", "40"))
TEXT = "12 é -3 word 99999999999999999999999999999999999999999999999999999999999999999999 7\n" * 5


def machine_for(program, seed, **settings):
    rng = random.Random(seed)
    limits = Limits(
        max_digits=rng.choice([150, 3000]),
        max_cells=rng.choice([8, 5000, 5000, 5000]),
        max_memory=rng.choice([500, 10**6, 10**9, 10**9]),
    )
    stream = Input(TEXT, closed=rng.random() < 0.8)
    return WordyMachine(Runtime(program, limits=limits, input=stream, seed=seed, **settings))


@pytest.mark.parametrize(("name", "batch"), [*product(["python"], range(5)), *product(["native"], range(5, 7))])
def test_advance_equals_generator_steps(name, batch, monkeypatch):
    """Native code hands over to the Python tier, and both to the generator, so its batches cover all three."""
    warmup = warmup_for(name, monkeypatch)
    if name == "native":
        edges = random_wordy.EDGES if batch % 2 else []
        monkeypatch.setattr(random_wordy, "NUMBERS", [*random_wordy.NUMBERS[:10], *edges])
    if name == "native" and is_installed():
        monkeypatch.setattr("engines.wordy.native.tier._WORK_PER_RUN", [150, 10**6][batch % 2])
    skipped = natively = 0
    for seed in range(batch * ROUNDS, (batch + 1) * ROUNDS):
        print("seed", seed)
        rng = random.Random(seed)
        program = read_pseudocode(random_wordy.source(rng), "main.wordy")
        fast = machine_for(program, seed, hot_after=rng.choice([0, 0, 2]))
        fast.runtime.warmup = warmup

        def make_conditions(rng=rng, program=program):
            return tuple(random_wordy.condition(rng, program) for _ in range(rng.choice([0, 1, 1, 2])))

        assert_tiers_agree(rng, machine_for(program, seed), fast, random_wordy.state, make_conditions, 3000)
        skipped += fast.runtime.steps_skipped
        natively += sum(tiers.native_steps for tiers in fast.runtime.tiers.values())
    assert skipped > 50 * ROUNDS
    assert (natively > 20 * ROUNDS) == (name == "native" and is_installed())


@pytest.mark.parametrize("name", TIERS)
def test_compiled_code_counts_for_the_profile_as_the_generator_does(name, monkeypatch):
    natively = 0
    for seed in range(ROUNDS):
        program = read_pseudocode(random_wordy.source(random.Random(seed)), "main.wordy")
        slow, fast = (machine_for(program, seed, counts=[0] * len(program.code), hot_after=wait) for wait in (10**9, 0))
        fast.runtime.warmup = warmup_for(name, monkeypatch)
        for machine in (slow, fast):
            outcome(lambda machine=machine: machine.advance(2000))
        natively += sum(tiers.native_steps for tiers in fast.runtime.tiers.values())
        assert fast.runtime.counts == slow.runtime.counts, seed
        assert sum(fast.runtime.counts) == fast.position
    assert (natively > 20 * ROUNDS) == (name == "native" and is_installed())


@pytest.mark.parametrize(
    "text",
    [
        "LABEL 1 VALUE 0 ASSIGN 0 ADD GOTO 1 0",
        "LABEL 1 ASSIGN 0 ADD GOTO 1 0 2",
        "LABEL 1 7 OUTNUM OR GOTO 1 0",
        "LABEL 1 ASSIGN 0 ADD VALUE 0 1 ADD ADD GOTO 1",
        "LABEL 1 AND LESS? ASSIGN 0 ADD VALUE 0 1 900 ADD GOTO 1 0",
        "LABEL LITERAL 1 ADD GOTO LITERAL 1",
    ],
)
@pytest.mark.parametrize("depth", [-1, 0, 5])
def test_a_jump_from_inside_an_expression_is_compiled(text, depth, monkeypatch):
    program = read_pseudocode(text, "main.wordy")
    slow, fast = (WordyMachine(Runtime(program, limits=Limits(max_cells=1000), hot_after=2)) for _ in range(2))
    fast.runtime.warmup = warmup_for("python", monkeypatch)
    for target, least_depth in ((200, -1), (5000, depth), (9000, -1)):
        expected = outcome(lambda: by_steps(slow, target, (), least_depth))  # noqa: B023
        assert outcome(lambda: fast.advance(target, depth=least_depth)) == expected  # noqa: B023
        assert random_wordy.state(fast) == random_wordy.state(slow)
    assert fast.runtime.steps_skipped > 0.9 * fast.position
