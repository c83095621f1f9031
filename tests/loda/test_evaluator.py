"""Terms that are computed one after another, against fresh runs of the generator."""

import os
import random

import pytest

from engines.errors import RunError
from engines.loda import parts
from engines.loda.evaluator import Evaluator
from engines.loda.flow.builder import build_flow
from engines.loda.flow.reuse import Accumulation, Continuation, find_reuse
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.python.tier import PythonTier
from engines.loda.runtime import Runtime
from tests.support import random_loda, random_sequences
from tests.support.tiers import TIERS, warmup_for

ROUNDS = int(os.environ.get("LDBG_FUZZ_ROUNDS", "40"))
NEVER = 10**18
SEARCH = "mov $1,$0 / add $1,2 / pow $1,2 / lpb $1 / add $2,1 / mov $3,$2 / mod $3,3 / equ $3,0 / sub $0,$3"
LOOPS = {
    "counted": ("mov $1,1 / lpb $0 / sub $0,1 / add $2,$1 / add $1,2 / lpe / mov $0,$2", lambda n: n * n),
    "search": (f"{SEARCH} / sub $1,$0 / lpe / mov $0,$2", None),
    "search with a test": (
        f"{SEARCH} / mov $4,$0 / max $4,0 / equ $4,$0 / mul $1,$4 / sub $1,1 / lpe / mov $0,$2",
        lambda n: 3 * n + 2,
    ),
    "sum": (
        "lpb $0 / mov $2,$0 / pow $2,3 / add $1,$2 / sub $0,1 / lpe / mov $0,$1",
        lambda n: (n * (n + 1) // 2) ** 2,
    ),
}


class Driver:
    def __init__(self):
        self.machine = None

    def __call__(self, machine, depth):
        assert not machine.finished, "a part that does this would never end"
        self.machine, limits = machine, machine.limits
        halt = machine.advance(limits.last_step, depth=depth)
        if not halt and not machine.finished:
            raise limits.steps_error()
        return halt and halt.event


def outcome(evaluator, n):
    drive = Driver()
    try:
        return evaluator.term(n, drive)
    except RunError as error:
        return str(error), drive.machine.position


def assert_same_terms(program, library, runtime, ns):
    fresh, hot = Evaluator(program, Runtime(library, hot_after=NEVER)), Evaluator(program, runtime)
    for n in ns:
        assert outcome(hot, n) == outcome(fresh, n), f"n = {n} of\n{program.text}"
    return hot.steps_reused > 0


@pytest.mark.parametrize(("tier", "batch"), [("python", 0), ("python", 1), ("native", 0), ("machine", 0)])
def test_values_steps_and_errors_are_those_of_fresh_runs(tier, batch, monkeypatch):
    warmup = warmup_for("python" if tier == "machine" else tier, monkeypatch)
    if tier == "machine":
        monkeypatch.setattr(parts, "_MOST_PYTHON_STEPS", 12)
    rounds, reused = ROUNDS // 4 if tier == "native" else ROUNDS, 0
    for seed in range(batch * rounds, (batch + 1) * rounds):
        rng = random.Random(f"{tier} {seed}")
        program, library = random_sequences.case(rng)
        ns = [*range(10), *(rng.randint(-1, 25) for _ in range(6))]
        reused += assert_same_terms(program, library, Runtime(library, hot_after=0, warmup=warmup), ns)
    assert reused > rounds // 4


@pytest.mark.parametrize("tier", TIERS)
def test_any_program_may_be_compiled_whole(tier, monkeypatch):
    warmup = warmup_for(tier, monkeypatch)
    for seed in range(ROUNDS // 4 if tier == "native" else 2 * ROUNDS):
        program, library = random_loda.case(random.Random(seed))
        library.limits = library.limits._replace(max_steps=2000)
        assert_same_terms(program, library, Runtime(library, hot_after=0, warmup=warmup), range(4))


def test_a_part_that_needs_a_machine_goes_on_after_a_call_that_is_cached(monkeypatch):
    monkeypatch.setattr(PythonTier, "compile_part", lambda *arguments: lambda *given: None)
    loop = "lpb $0 / sub $0,1 / mov $2,7 / seq $2,1 / add $1,2 / lpe"
    text = f"{loop} / mov $0,$1 / mov $2,7 / seq $2,1 / add $0,$2 / mul $0,10"
    library = Library(texts={"A000001": "pow $0,2"})
    evaluator = Evaluator(parse(text.replace(" / ", "\n"), "p.asm"), Runtime(library, hot_after=0))
    assert [evaluator.term(n, Driver())[0] for n in range(3)] == [490, 510, 530]


@pytest.mark.parametrize("name", LOOPS)
def test_a_term_runs_only_its_new_iterations(name, monkeypatch):
    text, formula = LOOPS[name]
    program, ran, compile_part = parse(text.replace(" / ", "\n"), "p.asm"), [], PythonTier.compile_part

    def compile_counting(*arguments):
        run = compile_part(*arguments)
        return lambda *given: ran.append(run(*given)) or ran[-1]

    monkeypatch.setattr(PythonTier, "compile_part", compile_counting)
    evaluator = Evaluator(program, Runtime(hot_after=0))
    terms = [evaluator.term(n, Driver()) for n in range(300)]
    assert len(terms) < sum(found[1] for found in ran) < 70 * len(terms) < sum(steps for _, steps in terms) / 5
    machine = LodaMachine(program, 299, Runtime(hot_after=NEVER))
    machine.advance(NEVER)
    assert terms[-1] == (formula(299) if formula else machine.result, machine.position)


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        ("add $1,$2 / add $2,3 / sub $0,1", Continuation),
        ("add $1,1 / sub $0,$1", Continuation),
        ("add $1,$0 / sub $0,1", Accumulation),
        ("add $0,1 / mul $3,$0 / sub $0,3", Accumulation),
        ("mul $1,2 / add $1,$0 / sub $0,1", type(None)),
        ("add $1,$0 / add $2,$1 / sub $0,1", type(None)),
        ("add $1,1 / div $0,2", type(None)),
        ("add $1,1 / mov $$1,1 / sub $0,1", type(None)),
    ],
)
def test_which_loops_repeat_an_earlier_run(body, kind):
    flow = build_flow(parse(f"mov $3,2 / lpb $0 / {body} / lpe / mov $0,$1".replace(" / ", "\n"), "p.asm"))
    assert type(find_reuse(flow, flow.body[1])) is kind


def test_a_product_that_ends_as_zero_still_meets_the_digit_limit_on_the_way():
    text = "mov $1,1\nlpb $0\nsub $0,1\nmov $2,$0\npow $2,9\nmul $1,$2\nlpe\nmov $0,$1"
    library = Library(limits=Library().limits._replace(max_digits=400))
    evaluator = Evaluator(parse(text, "p.asm"), Runtime(library, hot_after=0))
    # 38! to the ninth power has 403 digits, and 37! to it has 389.
    terms = [outcome(evaluator, n)[0] for n in range(1, 40)]
    assert terms[:-1] == [0] * 38
    assert "digit limit" in terms[-1]
