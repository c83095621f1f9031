"""The settled points of the language, each on a program small enough to follow by hand."""

import pytest

from engines.errors import LimitError, RunError
from engines.limits import Limits
from engines.loda.library import Library, search_path
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.regions import Reason
from engines.loda.runtime import Runtime
from tests.support.programs import CUBE_DIGIT, DOUBLE
from tests.support.random_loda import state


def start(text, n=0, called=(), strict=False, **limits):
    texts = {f"A{number:06d}": each.replace(" / ", "\n") for number, each in enumerate(called, 1)}
    library = Library(texts=texts, strict=strict, limits=Limits(**limits))
    return LodaMachine(parse(text.replace(" / ", "\n"), "p.asm"), n, Runtime(library))


def memory(text, **settings):
    machine = start(text, **settings)
    machine.advance(10**6)
    return machine.cells()


def test_the_last_iteration_is_rolled_back():
    events = list(start(CUBE_DIGIT, 7).steps())
    assert [event.step for event in events if event.verdict] == [5, 8, 11, 14]
    rollback = events[13]
    assert rollback.verdict[:4] == (Reason.SAME, 0, 0, 0)
    assert (rollback.writes, len(events), events[-1].writes) == (((1, 0, 3),), 15, ((0, 0, 3),))


def test_a_new_generator_goes_on_from_a_snapshot():
    first, second = start(CUBE_DIGIT, 7), start(CUBE_DIGIT, 7)
    first.advance(7)
    snapshot = first.snapshot()
    rest = [(event.step, event.writes) for event in first.steps()]
    second.restore(snapshot)
    assert [(event.step, event.writes) for event in second.steps()] == rest


FILLED = "mov $1,1 / mov $2,2 / mov $3,3 / "


@pytest.mark.parametrize(
    ("operation", "cells"),
    [
        ("clr $2,2", {1: 1}),
        ("clr $2,-2", {3: 3}),
        ("clr $1,-5", {2: 2, 3: 3}),
        ("clr $1,0", {1: 1, 2: 2, 3: 3}),
        ("fil $2,3", {1: 1, 2: 2, 3: 2, 4: 2}),
        ("fil $3,-2", {1: 1, 2: 3, 3: 3}),
        ("rol $1,3", {1: 2, 2: 3, 3: 1}),
        ("ror $3,-3", {1: 3, 2: 1, 3: 2}),
        ("rol $$2,$3", {1: 1, 2: 3, 4: 2}),
        ("mov $1,-4 / clr $$1,6", {2: 2, 3: 3}),
        ("mov $1,-4 / rol $$1,0 / lpb $$1,0 / lpe", {1: -4, 2: 2, 3: 3}),
        ("mov $1,1000000000000000000000000000000 / mov $$1,5", {1: 10**30, 2: 2, 3: 3, 10**30: 5}),
    ],
)
def test_regions_and_indirect_cells(operation, cells):
    assert memory(FILLED + operation) == cells


@pytest.mark.parametrize(
    ("operation", "changes"),
    [
        ("rol $2,5000", [(2, 2, 3), (3, 3, 0), (5001, 0, 2)]),
        ("ror $5001,-5000", [(2, 2, 0), (3, 3, 2), (4, 0, 3)]),
        ("clr $3,5000", [(3, 3, 0)]),
        ("fil $0,5000", [(1, 1, 0), (2, 2, 0), (3, 3, 0)]),
    ],
)
def test_a_wide_region_changes_few_cells_and_a_rollback_puts_just_those_back(operation, changes):
    *_, region, rollback = start(f"{FILLED}lpb $9000 / {operation} / lpe").steps()
    assert list(region.changes) == changes
    assert list(rollback.changes) == [(cell, new, old) for cell, old, new in changes]
    assert len(rollback.verdict.saved) == 5000


@pytest.mark.parametrize("operation", ["mov $2,$$1", "mov $$1,2", "fil $$1,0", "ror $0,-2", "lpb $$1 / lpe"])
def test_a_negative_address_is_an_error_when_it_is_used(operation):
    with pytest.raises(RunError, match="address -1 is negative"):
        memory(f"mov $1,-1 / {operation}")


@pytest.mark.parametrize(
    ("body", "reason", "cell"),
    [
        ("sub $1,1 / mov $2,-9", Reason.FELL, 1),
        ("sub $2,1 / add $3,5", Reason.FELL, 2),
        ("add $2,1 / sub $3,1", Reason.ROSE, 2),
        ("mov $2,-1", Reason.NEGATIVE, 2),
        ("add $4,1", Reason.SAME, 1),
        ("mov $5,2 / sub $3,1", Reason.SAME, 1),
        ("mov $5,0 / sub $1,1", Reason.EMPTY, 1),
    ],
)
def test_a_region_is_compared_in_order_over_the_least_length(body, reason, cell):
    verdict = next(
        each.verdict for each in start(f"{FILLED}mov $5,3 / lpb $1,$5 / {body} / lpe").steps() if each.verdict
    )
    assert (verdict.reason, verdict.cell) == (reason, cell)


def test_strict_looks_at_every_cell_of_the_region():
    text = "mov $1,1 / lpb $1,2 / sub $1,1 / sub $2,1 / lpe"
    assert (memory(text), memory(text, strict=True)) == ({2: -1}, {1: 1})


def test_the_counter_address_is_read_again():
    # The counter goes from $2, which holds 9, to $3, which holds 4; then it stays there.
    assert memory("mov $1,2 / mov $2,9 / mov $3,4 / lpb $$1 / mov $1,3 / add $5,1 / lpe")[5] == 1


def test_an_error_in_an_iteration_that_would_be_rolled_back_leaves_the_state_intact():
    machine = start("lpb $0 / add $1,1 / div $1,$0 / lpe")
    machine.advance(2)
    before = state(machine)
    with pytest.raises(RunError, match=r"p\.asm:3:1: division by zero"):
        machine.advance(3)
    assert state(machine) == before


def test_a_call_has_fresh_memory_and_counts_its_steps_when_cached_too():
    machine = start("mov $1,7 / seq $0,1 / mov $2,40 / seq $2,1", 40, [DOUBLE])
    machine.advance(10**6)
    assert machine.cells() == {0: 80, 1: 7, 2: 80}
    assert machine.position == 4 + 2 * (3 * 40 + 5)
    assert machine.runtime.accelerator.steps_skipped == 3 * 40 + 5


@pytest.mark.parametrize(
    ("called", "message"),
    [
        (["#offset 1"], "A000001 starts at n = 1, but is called with 0"),
        ([], "A000001 was not found"),
        (["seq $0,2", "seq $0,1"], "recursion: A000001 → A000002 → A000001"),
        (["mvo $0,1"], "cannot call A000001: A000001.asm:1:1: unknown operation"),
        ([f"seq $0,{number + 2}" for number in range(101)], "call depth limit of 100"),
    ],
    ids=range(5),
)
def test_call_errors(called, message):
    with pytest.raises(RunError, match=message):
        memory("seq $0,1", called=called)


def test_nop_is_no_step_and_dbg_is_one():
    assert [event.name for event in start("nop / dbg / nop").steps()] == ["dbg"]
    assert start("", 5).finished


@pytest.mark.parametrize(
    ("fits", "passes", "limits", "flag"),
    [
        ("mov $0,999 / add $0,0", "mov $0,999 / add $0,1", {"max_digits": 3}, "--max-digits"),
        ("mov $0,10 / pow $0,499", "mov $0,-10 / pow $0,500", {"max_digits": 500}, "--max-digits"),
        ("mov $1,1 / fil $1,5", "mov $1,1 / fil $1,5 / mov $9,1", {"max_cells": 5}, "--max-cells"),
        ("clr $1,-5", "clr $1,-6", {"max_cells": 5}, "--max-cells"),
        (
            "mov $0,2 / pow $0,7999",
            "mov $0,2 / pow $0,7999 / mov $1,$0",
            {"max_memory": 1500},
            "--max-memory",
        ),
    ],
)
def test_limits_are_exact(fits, passes, limits, flag):
    memory(fits, **limits)
    with pytest.raises(LimitError, match=flag):
        memory(passes, **limits)


def test_the_search_path_is_in_order(tmp_path, write, monkeypatch):
    monkeypatch.setenv("LODA_HOME", str(tmp_path / "loda"))
    places = [
        "given/oeis/001/A001234.asm",
        "checkout/mine/a1234.asm",
        "checkout/oeis/001/A001234.asm",
        "loda/programs/oeis/001/A001234.asm",
        "home/loda/programs/oeis/001/A001234.asm",
    ]
    paths = [write(place, "") for place in places]
    folders = search_path([str(tmp_path / "given")], write("checkout/mine/main.asm", ""))
    for path in paths:
        assert Library(folders).locate(1234) == path
        (tmp_path / path).unlink()
    assert Library(folders).locate(1234) is None
