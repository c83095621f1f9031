"""The compiled tier against the generator, which defines the language."""

import os
import random

import pytest

from engines.limits import Limits
from engines.wordy.machine import WordyMachine
from engines.wordy.pseudocode import read_pseudocode
from engines.wordy.runtime import Runtime
from engines.wordy.streams import Input
from tests.support import random_wordy
from tests.support.tiers import assert_tiers_agree, outcome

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


@pytest.mark.parametrize("batch", range(5))
def test_advance_equals_generator_steps(batch):
    skipped = 0
    for seed in range(batch * ROUNDS, (batch + 1) * ROUNDS):
        print("seed", seed)
        rng = random.Random(seed)
        program = read_pseudocode(random_wordy.source(rng), "main.wordy")
        fast = machine_for(program, seed, hot_after=rng.choice([0, 0, 2]))

        def make_conditions(rng=rng, program=program):
            return tuple(random_wordy.condition(rng, program) for _ in range(rng.choice([0, 1, 1, 2])))

        assert_tiers_agree(rng, machine_for(program, seed), fast, random_wordy.state, make_conditions, 3000)
        skipped += fast.runtime.steps_skipped
    assert skipped > 50 * ROUNDS


def test_compiled_code_counts_for_the_profile_as_the_generator_does():
    for seed in range(ROUNDS):
        program = read_pseudocode(random_wordy.source(random.Random(seed)), "main.wordy")
        slow, fast = (machine_for(program, seed, counts=[0] * len(program.code), hot_after=wait) for wait in (10**9, 0))
        for machine in (slow, fast):
            outcome(lambda machine=machine: machine.advance(2000))
        assert fast.runtime.counts == slow.runtime.counts, seed
        assert sum(fast.runtime.counts) == fast.position
