"""Loops that rotate regions of computed length, whose far cells the Python tier keeps in a list."""

import os
import random

import pytest

from engines.errors import LimitError
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.python.memory import NearCells
from engines.loda.runtime import Runtime
from tests.support import random_loda
from tests.support.tiers import assert_tiers_agree, warmup_for

ROUNDS = int(os.environ.get("LDBG_FUZZ_ROUNDS", "40"))
WORK = ["add $3,$4", "add $4,$1", "add $5,7", "mov $6,0", "mul $3,{}", "mov $4,{}", "sub $5,$3", "add $30,1"]
NEAR_MISSES = ["add $3,$$1", "mov $$1,5", "clr $8,$1", "fil $4,$1"]


def _loop(rng, depth, can_call):
    counter, lines = f"${50 + depth}", []
    for _ in range(rng.randint(2, 5)):
        roll = rng.random()
        if roll < 0.25 and depth:
            lines += _loop(rng, depth - 1, can_call)
        elif roll < 0.6:
            lines += [rng.choice(["add $1,1", "add $1,1", "add $1,2", "sub $1,3", "mov $1,$2"]), "mod $1,45"]
            lines += [f"{rng.choice(['rol', 'ror'])} ${rng.choice([3, 3, 4, 6, 20])},$1"]
        elif roll < 0.7 and can_call:
            lines += ["mov $7,$1", "gcd $7,0", "seq $7,1", "add $4,$7"]
        else:
            lines += [rng.choice(NEAR_MISSES if roll > 0.98 else WORK).format(rng.choice([2, -1, 10**30, 7**90]))]
    return [f"mov {counter},{rng.randint(0, 9)}", f"lpb {counter}", *lines, f"sub {counter},1", "lpe"]


def _text(rng, can_call):
    far = rng.choice([[], ["mov $1,9", "mov $9,4", "fil $9,$1"]])
    return "\n".join(["mov $2,$0", "add $3,$0", *far, *_loop(rng, 2, can_call), "add $0,$3", "add $0,$5"])


@pytest.mark.parametrize("batch", range(3))
def test_advance_equals_generator_steps(batch, monkeypatch):
    warmup = warmup_for("python", monkeypatch)
    for seed in range(batch * ROUNDS, (batch + 1) * ROUNDS):
        print("seed", seed)
        rng = random.Random(seed)
        limits = Limits(max_cells=rng.choice([20, 60, 5000, 5000]), max_memory=rng.choice([4000, 10**5, 10**9, 10**9]))
        program = parse(_text(rng, can_call=True), "main.asm")
        library = Library(texts={"A000001": _text(rng, can_call=False)}, limits=limits)

        def make_conditions(rng=rng, program=program, library=library):
            return tuple(random_loda.condition(rng, program, library) for _ in range(rng.random() < 0.4))

        n, runtime = rng.randint(0, 20), Runtime(library, hot_after=rng.choice([0, 2]), warmup=warmup)
        slow, fast = LodaMachine(program, n, Runtime(library)), LodaMachine(program, n, runtime)
        assert_tiers_agree(rng, slow, fast, random_loda.state, make_conditions)


def test_a_queue_of_large_numbers_is_rotated_without_being_copied(monkeypatch):
    monkeypatch.delattr(NearCells, "rearrange")
    text = f"mov $1,500 / mov $2,{10**70} / lpb $0 / ror $3,$1 / add $3,$2 / sub $0,1 / lpe"
    runtime = Runtime(warmup=warmup_for("python", monkeypatch))
    machine = LodaMachine(parse(text.replace(" / ", "\n"), "p.asm"), 1200, runtime)
    machine.advance(10**6)
    # Each of the 500 places has passed $3 twice, and the latest 200 a third time.
    assert machine.cells() == {1: 500, 2: 10**70} | {3 + at: (2 + (at < 200)) * 10**70 for at in range(500)}
    assert runtime.accelerator.steps_skipped > machine.position // 2


def test_a_region_that_grows_past_the_cell_limit_is_refused(monkeypatch):
    runtime = Runtime(Library(limits=Limits(max_cells=500)), hot_after=0, warmup=warmup_for("python", monkeypatch))
    machine = LodaMachine(parse("lpb $0\nadd $1,100\nror $3,$1\nsub $0,1\nlpe", "p.asm"), 50, runtime)
    with pytest.raises(LimitError):
        machine.advance(10**6)
    assert machine.cells() == {0: 45, 1: 600}


def test_each_open_loop_knows_of_all_the_cells_that_it_rotated_even_if_they_stayed_the_same(monkeypatch):
    text = "mov $1,30 / lpb $0 / sub $0,1 / mov $2,200 / lpb $2 / rol $3,$1 / sub $2,1 / mov $3,0 / lpe / lpe"
    runtime = Runtime(hot_after=0, warmup=warmup_for("python", monkeypatch))
    machine = LodaMachine(parse(text.replace(" / ", "\n"), "p.asm"), 5, runtime)
    machine.advance(500)
    # `why` takes a rollback for a write of exactly those cells.
    assert machine.frames[0].loops[0].saved.keys() >= set(range(3, 33))
