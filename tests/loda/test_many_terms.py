"""A long job on one program, on several processes."""

import multiprocessing

import pytest

from debugger.core import workers
from debugger.core.errors import Interrupt
from debugger.languages.loda import many_terms
from debugger.languages.loda.terms import TermSource
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.parser import parse
from engines.loda.runtime import Runtime

# 3n + 11 steps, for 60 / (n - 40) + 2n, rounded toward zero.
SHARED = "mov $1,$0 / seq $1,7 / mov $2,60 / div $2,$1 / mov $3,$0 / lpb $3 / add $2,2 / sub $3,1 / lpe / mov $0,$2"


@pytest.fixture
def pools(monkeypatch):
    for name in ("_SECONDS_PER_LOOK", "_SECONDS_PER_TERM", "_SECONDS_WORTH_SHARING"):
        monkeypatch.setattr(many_terms, name, -1)
    monkeypatch.setattr(many_terms, "_SECONDS_PER_CHUNK", 0)
    started, original = [], workers.map_in_order
    monkeypatch.setattr(workers, "map_in_order", lambda *given: started.append(given) or original(*given))
    return started


def source_of(text, write, **settings):
    folder = write("called/A000007.asm", "sub $0,40").removesuffix("A000007.asm")
    return TermSource(parse(text.replace(" / ", "\n"), "p.asm"), Runtime(Library([folder]), **settings), {3: 5})


def test_workers_give_the_same_values_steps_and_errors_in_order(write, pools):
    terms = list(many_terms.many_terms(source_of(SHARED, write), range(45), jobs=2))
    assert len(pools) == 1
    assert [(term.n, term.value, term.steps) for term in terms] == [
        (n, None, 4) if n == 40 else (n, int(60 / (n - 40)) + 2 * n, 3 * n + 11) for n in range(45)
    ]
    assert (terms[40].error.message, terms[40].error.spot.line, terms[3].expected) == ("division by zero", 4, 5)


def test_terms_that_go_on_from_one_another_stay_in_one_process(write, pools):
    source = source_of("lpb $0 / sub $0,1 / add $1,2 / lpe / mov $0,$1", write, hot_after=0)
    assert [term.value for term in many_terms.many_terms(source, range(50, 80), jobs=2)] == [*range(100, 160, 2)]
    assert not pools


def test_a_job_can_be_interrupted_while_workers_are_on_endless_terms(pools):
    text = "div $0,5\nmul $0,1000000000000000\nlpb $0\nadd $1,$0\nmod $1,7\nsub $0,1\nlpe"
    source = TermSource(parse(text, "p.asm"), Runtime(Library(limits=Limits(max_steps=None))), {})
    polls = []

    def poll(position):
        polls.extend(multiprocessing.active_children()[:1])
        if len(polls) > 60:
            raise Interrupt

    with pytest.raises(Interrupt):
        list(many_terms.many_terms(source, range(9), poll, jobs=2))
    assert (len(pools), multiprocessing.active_children()) == (1, [])


def test_diff_and_terms_share_a_long_job_too(write, ldbg, pools, monkeypatch):
    monkeypatch.setattr(workers, "core_count", lambda: 2)
    a, b = write("a.asm", "pow $0,2"), write("b.asm", "mov $1,$0\nmin $1,9\nmul $0,$1")
    assert "first difference at n = 10: A gives 100, B gives 90" in ldbg("diff", a, b, "-t", 20).out
    assert len(pools) == 2
    rows = ldbg(a, "--batch", "-ex", "terms 12").out.split("\n")[1:13]
    assert ([row.split()[:2] for row in rows], len(pools)) == ([[str(n), str(n * n)] for n in range(12)], 3)


def test_a_job_goes_on_here_if_no_process_can_be_started(write, pools, monkeypatch):
    def refuse():
        raise BlockingIOError(11, "no more processes")

    monkeypatch.setattr(workers, "Worker", refuse)
    terms = many_terms.many_terms(source_of("mul $0,3", write), range(9), jobs=2)
    assert ([term.value for term in terms], len(pools)) == ([*range(0, 27, 3)], 1)
