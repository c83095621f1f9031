"""The search's shortcuts, against the engine."""

import random

import pytest

from debugger.languages.loda.fix.candidates import Candidates, Tier
from debugger.languages.loda.fix.code import Liveness, draft_of
from debugger.languages.loda.fix.edits import Kind, edited, equivalents
from debugger.languages.loda.fix.interpreter import Interpreter
from debugger.languages.loda.fix.memory import memory_size, new_memory
from debugger.languages.loda.fix.problem import LibraryRecipe, Problem
from debugger.languages.loda.fix.trials import Bench, Task
from engines.errors import LimitError, RunError
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.runtime import Runtime
from tests.support import random_loda

LIMITS = Limits(max_digits=2000, max_cells=5000)
TEXTS = {"A000001": "mul $0,$0", "A000002": "#offset 1\nseq $0,1\nadd $0,2"}


def by_engine(code, n):
    """The result, "error" or "limit"."""
    library = Library(texts=TEXTS, limits=LIMITS)
    machine = LodaMachine(parse("\n".join(map(str, code)), "main.asm"), n, Runtime(library, hot_after=10**9))
    try:
        machine.advance(20_000)
    except RunError as error:
        return "limit" if isinstance(error, LimitError) else "error"
    return machine.result if machine.finished else "limit"


def random_draft(seed, depth=2):
    return draft_of(parse(random_loda.source(random.Random(seed), (1, 2), depth), "main.asm"))


@pytest.mark.parametrize("far_cell", [0, 10**6])
def test_the_interpreter_gives_what_the_engine_gives(far_cell):
    compared = 0
    for seed in range(120):
        code = random_draft(seed).code
        # Every cell counts, so that a wrong one cannot go unseen.
        ending = "\n".join(f"mul $0,3\nadd $0,${cell}" for cell in (*range(1, 12), far_cell))
        code += draft_of(parse(ending, "main.asm")).code
        interpreter = Interpreter(Library(texts=TEXTS, limits=LIMITS), 2000, None, trusts_headers=False)
        interpreter.fuel = 50_000
        try:
            got = interpreter.run(interpreter.build(code), new_memory(memory_size(code), seed % 9))
        except RunError as error:
            got = "limit" if isinstance(error, LimitError) else "error"
        expected = by_engine(code, seed % 9)
        if "limit" not in (got, expected):
            assert got == expected, seed
            compared += got != "error"
    assert compared > 60


def test_runs_from_shared_states_give_what_whole_runs_give():
    compared = 0
    for seed in range(25):
        draft, draw = random_draft(seed, 1), random.Random(seed)
        problem = Problem(draft, None, [3], [0], True, LibraryRecipe([], False, LIMITS, None, TEXTS), False, (0,))
        bench = Bench(problem, draft, problem.interpreters()[1], Task((), 0, Tier.SIMPLE, 1), {})
        candidates = Candidates(draft, may_change_offset=False)
        for _ in range(4):
            edits = candidates.at(draw.randrange(len(draft.code)), draw.choice(list(Tier)))
            for edit in draw.sample(edits, min(3, len(edits))):
                (got,) = bench.results(edit, [0])
                for placing in list(equivalents(draft.code, edit))[-2:] if got is not None else ():
                    assert by_engine(edited(draft, [placing]).code, 3) in (got, "limit"), (seed, placing)
                    compared += 1
    assert compared > 100


def test_an_instruction_whose_result_is_not_live_can_go():
    removed = 0
    for seed in range(60):
        code = random_draft(seed, 1).code
        liveness, expected = Liveness(code), by_engine(code, 4)
        kept = [each for at, each in enumerate(code) if not each.is_plain or liveness.is_live(at + 1, each.target)]
        if expected not in ("error", "limit"):
            assert by_engine(kept, 4) == expected, seed
            removed += len(code) - len(kept)
    assert removed > 50


def test_no_move_crosses_the_brackets():
    draft = draft_of(parse("lpb $0\nlpb $1\nsub $1,1\nlpe\nsub $0,1\nlpe\nlpb $2\nlpe", "main.asm"))
    candidates = Candidates(draft, may_change_offset=False)
    moves = [edit for at in range(8) for tier in Tier for edit in candidates.at(at, tier) if edit.kind is Kind.MOVE]
    assert len(moves) > 20
    for move in moves:
        parse("\n".join(map(str, edited(draft, [move]).code)), "main.asm")
