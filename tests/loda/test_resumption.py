"""Slow loops that go on from an earlier run, in called programs and over tables, against the generator."""

import os
import random
from itertools import count
from math import factorial

import pytest

from engines.errors import LimitError
from engines.limits import Limits
from engines.loda import evaluator, resumption
from engines.loda.flow.builder import build_flow
from engines.loda.flow.reuse import find_exact_continuation
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.runtime import Runtime
from tests.loda.test_evaluator import Driver, assert_same_terms
from tests.support import random_loda, random_sequences
from tests.support.random_loda import state
from tests.support.tiers import assert_tiers_agree, warmup_for

ROUNDS = int(os.environ.get("LDBG_FUZZ_ROUNDS", "40"))
NEVER = 10**18
FACTORIALS = "mov $1,1 / lpb $0 / sub $0,1 / add $2,1 / mul $1,$2 / mov $3,$2 / add $3,9 / mov $$3,$1 / lpe / mov $0,$1"


def lines(text):
    return text.replace(" / ", "\n")


@pytest.fixture(autouse=True)
def free_of_charge(monkeypatch):
    """So that what is resumed does not depend on the speed of this machine."""
    monkeypatch.setattr(resumption, "_SECONDS_PER_TRIP", 0)
    monkeypatch.setattr(evaluator, "_SLOW_TERM_SECONDS", -1)


@pytest.mark.parametrize(("tier", "most_runs"), [("python", 40), ("python", 2), ("native", 40)])
def test_a_resumed_call_has_the_states_of_the_generator(tier, most_runs, monkeypatch):
    monkeypatch.setattr(resumption, "_MOST_RUNS", most_runs)
    rounds, resumed = ROUNDS // 4 if tier == "native" else ROUNDS, 0
    for seed in range(rounds):
        rng = random.Random(f"{tier} {most_runs} {seed}")
        program, library = random_sequences.table_case(rng)
        print(library.get(3).text)
        runtime = Runtime(library, hot_after=rng.choice([0, 5, NEVER]), warmup=warmup_for(tier, monkeypatch))
        runtime.accelerator.slow.note(library.get(3))

        def make_conditions(rng=rng, program=program, library=library):
            condition = random_loda.condition(rng, rng.choice([program, library.get(3)]), library)
            return (condition,) if rng.random() < 0.3 else ()

        for n in (9, 16):
            slow, fast = LodaMachine(program, n, Runtime(library)), LodaMachine(program, n, runtime)
            assert_tiers_agree(rng, slow, fast, state, make_conditions)
        resumed += runtime.accelerator.steps_resumed > 0
    assert resumed > rounds // 5


def test_terms_over_a_table_are_those_of_fresh_runs():
    reused = 0
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        _, library = random_sequences.table_case(rng)
        ns = [*range(12), *(rng.randint(0, 25) for _ in range(6))]
        reused += assert_same_terms(library.get(3), library, Runtime(library, hot_after=0), ns)
    assert reused > ROUNDS // 4


def test_a_term_over_a_table_runs_only_its_new_iterations():
    terms = evaluator.Evaluator(parse(lines(FACTORIALS), "p.asm"), Runtime(hot_after=0))
    assert [terms.term(n, Driver()) for n in range(100)] == [(factorial(n), 7 * (n + 1) + 3) for n in range(100)]
    assert terms.steps_reused >= 7 * sum(range(2, 99))


def test_a_slow_call_on_large_numbers_is_noticed(monkeypatch):
    monkeypatch.setattr("engines.loda.python.functions.SLOW_CALL_SECONDS", -1)
    program = parse(
        lines("lpb $0 / add $1,1 / mov $2,$1 / seq $2,142 / add $3,$2 / sub $0,1 / lpe / mov $0,$3"), "p.asm"
    )
    runtime = Runtime(
        Library(texts={"A000142": lines(FACTORIALS)}), hot_after=0, warmup=warmup_for("python", monkeypatch)
    )
    machine = LodaMachine(program, 100, runtime)
    machine.advance(NEVER)
    assert machine.result == sum(map(factorial, range(1, 101)))
    assert runtime.accelerator.steps_resumed >= 7 * sum(range(30, 100))


def test_a_program_that_gains_nothing_goes_back_to_compiled_code(monkeypatch):
    monkeypatch.setattr(resumption, "_SECONDS_PER_TRIP", 0.004)
    program, slow = parse(lines(FACTORIALS), "p.asm"), Runtime().accelerator.slow
    slow.note(program)
    for is_kept in (True, True, False, False):
        slow.charge_run(program)
        assert (program in slow.resumers) == is_kept


def test_a_hold_up_in_a_short_loop_is_not_taken_for_time_that_resuming_saves(monkeypatch):
    monkeypatch.setattr(resumption, "_SECONDS_PER_TRIP", 0.001)
    monkeypatch.setattr(resumption, "perf_counter", count().__next__)
    program, runtime = parse(lines(FACTORIALS), "p.asm"), Runtime(hot_after=NEVER)
    slow = runtime.accelerator.slow
    slow.note(program)
    for n in range(1, 20):
        slow.charge_run(program)
        LodaMachine(program, n, runtime).advance(NEVER)
    assert runtime.accelerator.steps_resumed > 0
    assert program not in slow.resumers


def test_an_edited_run_is_not_gone_on_from():
    program, runtime = parse(lines(FACTORIALS), "p.asm"), Runtime(hot_after=NEVER)
    runtime.accelerator.slow.note(program)
    edited, later = LodaMachine(program, 5, runtime), LodaMachine(program, 6, runtime)
    edited.advance(9)
    edited.edit(1, 1000)
    edited.advance(NEVER)
    later.advance(NEVER)
    assert (edited.result, later.result) == (120_000, 720)


def test_a_skipped_iteration_would_have_met_the_cell_limit():
    # In its third iteration the loop holds $2 to $4 and 20 more cells for a moment, and $0 unless n is 3.
    text = "lpb $0 / sub $0,1 / add $2,1 / mov $3,$2 / equ $3,3 / mul $3,21 / mov $4,1 / fil $4,$3 / clr $4,$3 / lpe"
    library = Library(limits=Limits(max_cells=23))
    program, runtime = parse(lines(text), "p.asm"), Runtime(library, hot_after=NEVER)
    runtime.accelerator.slow.resumers[program] = resumption.Resumer(build_flow(program), library.limits)
    LodaMachine(program, 3, runtime).advance(NEVER)
    with pytest.raises(LimitError, match="cells in use"):
        LodaMachine(program, 4, runtime).advance(NEVER)


def test_cells_beside_a_compiled_loop_count_towards_the_limit_too():
    # An odd n holds 200 cells more, and the third iteration takes 820 for a moment.
    start = "mov $10,$0 / mod $10,2 / fil $10,200 / lpb $0 / add $2,1 / mov $3,$2 / equ $3,3 / mul $3,820"
    text = f"{start} / mov $4,300 / mov $$4,1 / fil $$4,$3 / clr $$4,$3 / sub $0,1 / lpe"
    runtime = Runtime(Library(limits=Limits(max_cells=1000, max_digits=400)), hot_after=0)
    runtime.accelerator.slow.note(program := parse(lines(text), "p.asm"))
    LodaMachine(program, 10, runtime).advance(NEVER)
    with pytest.raises(LimitError, match="cells in use"):
        LodaMachine(program, 11, runtime).advance(NEVER)


def test_a_run_below_the_offset_is_not_resumed():
    loop = "lpb $1 / mov $3,$5 / min $3,0 / add $2,$3 / add $4,1 / mov $6,$4 / add $6,9 / mov $$6,1 / sub $1,1 / lpe"
    program, runtime = parse(lines(f"mov $5,$0 / mov $1,$0 / mul $1,$1 / {loop} / mov $0,$2"), "p.asm"), Runtime()
    runtime.accelerator.slow.note(program)
    for n, term in ((3, 0), (-4, -4 * 16)):
        machine = LodaMachine(program, n, runtime)
        machine.advance(NEVER)
        assert machine.result == term


@pytest.mark.parametrize(
    ("body", "is_exact"),
    [
        ("add $2,1 / mov $3,$2 / add $3,9 / mov $$3,$2", True),
        ("add $2,1 / rol $4,$2", True),
        ("add $2,1 / mov $3,$2 / mod $3,5 / add $1,$$3", False),
        ("add $2,1 / ror $0,$2", False),
        ("mov $3,$0 / add $3,9 / mov $$3,1", False),
        ("add $1,1 / mov $5,$0", False),
    ],
)
def test_which_loops_give_every_cell_exactly(body, is_exact):
    flow = build_flow(parse(lines(f"lpb $0 / {body} / sub $0,1 / lpe / mov $0,$1"), "p.asm"))
    assert (find_exact_continuation(flow, flow.body[1]) is not None) == is_exact
