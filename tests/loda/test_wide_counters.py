"""Native code on loops whose counter alone passes 64 bits, against the generator."""

import os
import random
from itertools import count

import pytest

from debugger.core.expressions import parse_expression
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.runtime import Runtime
from engines.loda.wide_counters import WideCounter
from engines.machine import StopCondition, StopKind
from tests.support import random_loda
from tests.support.random_sequences import CALLED
from tests.support.tiers import assert_counts_agree, assert_tiers_agree, warmup_for

pytest.importorskip("llvmlite")

ROUNDS = int(os.environ.get("LDBG_FUZZ_ROUNDS", "40"))
NEVER = 10**18
GOES_ON = "mov $4,$0 / max $4,0 / equ $4,$0"
COUNTDOWNS = [
    "sub $1,$0",
    "add $1,$3 / sub $1,$0",
    f"{GOES_ON} / mul $1,$4 / sub $1,1",
    f"sub $1,1 / {GOES_ON} / mul $1,$4",
    f"{GOES_ON} / mul $1,$4 / trn $1,2",
    f"add $1,3 / mov $6,$2 / seq $6,1 / sub $1,4 / {GOES_ON} / mul $1,$4",
]
HUGE = 2**62 - 2**10
NEAR_MISSES = [
    *("add $5,$1", "div $1,2", "rol $1,2 / ror $1,2", "add $1,1", f"trn $1,{2**59}", f"sub $1,{2**59}"),
    "mov $6,$1 / mod $6,7 / add $5,$6",
    "mov $7,1 / mov $6,$$7 / mod $6,7 / add $5,$6",
    "mov $8,9 / lpb $8 / sub $1,1 / mov $6,$8 / seq $6,1 / sub $8,1 / lpe",
    f"sub $1,{HUGE} / mov $4,2 / mul $1,$4",
    f"sub $1,{HUGE} / equ $4,$4 / fil $3,2 / mul $1,$4",
    f"trn $1,{2**62 + 9} / add $1,{HUGE}",
    f"{GOES_ON} / mul $1,$4 / add $1,{HUGE}",
    f"{GOES_ON} / mul $1,$4 / trn $1,-5",
]
WORK = ["add $5,$2", "mov $8,$2 / lpb $8 / add $5,1 / div $8,2 / lpe", "mov $6,$2 / seq $6,1 / add $5,$6"]


def _program(text):
    return parse(text.replace(" / ", "\n"), "main.asm")


def _random_search(rng, seed):
    body = [rng.choice(COUNTDOWNS), *rng.sample(WORK, rng.randint(0, 2))]
    body += [NEAR_MISSES[seed // 2 % len(NEAR_MISSES)]] * (seed % 2)
    rng.shuffle(body)
    start = f"add $1,{rng.choice([2**63, 2**63 + 40, 2**64, 10**30, 2**192 + 50, 10**200])}"
    loop = f"lpb $1 / add $2,1 / mov $3,$2 / mod $3,3 / equ $3,0 / sub $0,$3 / {' / '.join(body)} / lpe"
    around = [f"{start} / {loop}", f"{start} / mov $9,2 / lpb $9 / add $0,5 / {loop} / sub $9,1 / lpe"]
    return _program(rng.choice(around))


@pytest.mark.parametrize("batch", range(4))
def test_advance_equals_generator_steps(batch, monkeypatch):
    monkeypatch.setattr("engines.loda.native.tier._WORK_PER_RUN", [70, 10**6][batch % 2])
    warmup = warmup_for("native", monkeypatch)
    for seed in range(batch * ROUNDS, (batch + 1) * ROUNDS):
        print("seed", seed)
        rng = random.Random(seed)
        program, library, n = _random_search(rng, seed), Library(texts=CALLED), rng.randint(0, 12)
        on_counter = StopCondition(StopKind.OPCODE, opcode="equ", expression=parse_expression("$1 % 7 == 3", Limits()))
        conditions = rng.choice([(), (), (), (on_counter,), (random_loda.condition(rng, program, library),)])
        slow = LodaMachine(program, n, Runtime(library))
        fast = LodaMachine(program, n, Runtime(library, hot_after=rng.choice([0, 2]), warmup=warmup))
        assert_tiers_agree(rng, slow, fast, random_loda.state, lambda conditions=conditions: conditions)


def test_a_profile_counts_as_the_generator_does(monkeypatch):
    warmup = warmup_for("native", monkeypatch)
    for seed in range(0, ROUNDS, 2):
        assert_counts_agree(_random_search(random.Random(seed), seed), Library(texts=CALLED), 9, 3000, warmup)


@pytest.mark.parametrize("countdown", [COUNTDOWNS[0], *COUNTDOWNS[2:5]])
def test_a_long_search_runs_natively(countdown, monkeypatch):
    monkeypatch.delenv("LDBG_NATIVE", raising=False)
    search = f"add $2,1 / mov $3,$2 / mod $3,3 / equ $3,0 / sub $0,$3 / {countdown}"
    runtime, n = Runtime(), 1_000_000
    machine = LodaMachine(_program(f"mov $1,$0 / pow $1,54 / lpb $1 / {search} / lpe / mov $0,$2"), n, runtime)
    machine.advance(NEVER)
    # The search ends at the n-th multiple of 3, or the next, with that iteration or the one after rolled back.
    assert machine.result == {"sub $1,$0": 3 * n - 1, COUNTDOWNS[2]: 3 * n + 2}.get(countdown, 3 * n + 3)
    assert runtime.accelerator.tiers().native_steps > machine.position // 2


def test_a_counter_that_was_multiplied_by_zero_is_not_taken_for_a_stand_in(monkeypatch):
    # In the last iteration it rises from 0 to 3, and is still 3 where native code hands over.
    text = f"mov $1,{2**70} / lpb $1 / sub $0,1 / {COUNTDOWNS[-1]} / add $2,1 / lpe"
    runtime = Runtime(Library(texts=CALLED), hot_after=0, warmup=warmup_for("native", monkeypatch))
    machine = LodaMachine(_program(text), 50, runtime)
    machine.advance(NEVER)
    assert machine.cells() == {0: -1, 2: 51}


def test_a_stand_in_that_runs_out_in_every_iteration_is_soon_given_up(monkeypatch):
    monkeypatch.delenv("LDBG_NATIVE", raising=False)
    dip = f"sub $1,{2**62} / mov $3,2 / lpb $3 / sub $3,1 / lpe / add $1,{2**62 - 1}"
    text = f"mov $1,{2**70} / lpb $1 / {dip} / sub $0,1 / {GOES_ON} / mul $1,$4 / add $2,1 / lpe / mov $0,$2"
    tries, widen = count(), WideCounter.widen

    def counted_widen(*arguments):
        assert next(tries) < 500
        return widen(*arguments)

    monkeypatch.setattr(WideCounter, "widen", counted_widen)
    machine = LodaMachine(_program(text), 100_000, Runtime())
    machine.advance(NEVER)
    assert machine.result == 100_001
