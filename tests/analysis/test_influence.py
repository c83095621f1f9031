"""The summary of `why`: the places that fed a value, and those that steered it."""

from itertools import islice

import pytest

from debugger.analysis import influence
from debugger.analysis.origins import influence_on
from debugger.languages.registry import language_of
from tests.support.cases import LANGUAGES, Case
from tests.support.programs import DOUBLE


def summary(result):
    return [line for line in result.out.split("\n") if line.startswith(("fed", "steered", "wasted", "partial"))]


def named(noun, *numbers):
    return ", ".join(f"{noun} {number}" for number in numbers)


def tree_places(root, since):
    """The places of the nearest nodes that the value was computed from, after a step."""
    queue = [root]
    for node in islice(queue, 30):
        if node.place and node.step > since:
            yield node.place
            queue += node.operands[:1] if node.rule == "rollback" else [each for each in node.operands if not each.role]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("most_steps", [influence.MOST_STEPS, 80])
def test_it_holds_every_place_of_the_tree_as_far_back_as_it_says(language, most_steps, monkeypatch):
    monkeypatch.setattr(influence, "MOST_STEPS", most_steps)
    compared = 0
    for seed in range(40):
        case = Case(language, seed)
        for _ in range(seed % 3):
            case.edit_somewhere()
        case.session.goto(case.rng.randrange(min(400, 3 * most_steps)))
        for cell in case.rng.sample(range(6), 2):
            root = language_of(case.debuggee).origin(case.session, cell, 0)
            found = influence_on(root)
            assert set(tree_places(root, found.since)) <= found.fed | found.steered, seed
            assert found.since in (0, case.session.position - most_steps)
            compared += bool(found.fed)
    assert compared >= 5


def test_a_line_that_only_ends_a_loop_steers_and_other_lines_are_left_out(batch, write):
    program = write("p.asm", "mov $4,3 / mov $5,$0 / lpb $0 / dif $0,$4 / add $1,1 / add $5,2 / lpe / mov $6,$5")
    assert summary(batch(program, "c; why $1", "--n", 18)) == [
        "fed by line 5",
        f"steered by {named('line', 1, 3, 4, 7)}",
    ]


def test_a_value_from_before_a_loop_that_never_touches_it_is_not_steered(batch, write):
    assert summary(batch(write("p.asm", f"mov $7,1 / {DOUBLE}"), "c; why $7", "--n", 3)) == ["fed by line 1"]


def test_a_value_that_the_user_set_has_nothing_behind_it(batch, write):
    assert summary(batch(write("p.asm", "mov $1,4 / add $1,1"), "s; set $1 = 9; c; why $1")) == ["fed by line 2"]


def test_it_follows_regions_pointers_and_calls(batch, write):
    write("A000001.asm", "mov $1,8 / mul $0,3")
    program = write("p.asm", "mov $1,5 / mov $2,6 / mov $4,2 / ror $1,2 / mov $3,$$4 / seq $3,1")
    assert summary(batch(program, "c; why $3")) == [f"fed by {named('line', 1, 3, 4, 5, 6)}, A000001:2"]


def test_a_write_to_the_wrong_cell_is_wasted(batch, write):
    program = write("p.asm", "mov $1,$0 / mul $1,3 / mov $0,$1 / sub $1,8")
    assert summary(batch(program, "why"))[1:] == ["wasted: line 4 can never affect the result"]


def test_a_long_run_says_what_was_not_followed(batch, write):
    program, start = write("p.asm", f"mov $1,5 / mov $9,1 / {DOUBLE}"), 300_007 - influence.MOST_STEPS
    assert summary(batch(program, "c; why $0", "--n", 100_000)) == [
        f"fed by {named('line', 5, 7)}",
        f"steered by {named('line', 3, 4, 6)}",
        "wasted: line 2 can never affect the result",
        f"partial: the steps up to {start:,} were not followed; in them, line 1 may have had a part",
    ]


def test_large_numbers_shorten_the_pass(batch, write):
    program = write("p.asm", f"mov $1,10 / pow $1,100000 / {DOUBLE}")
    assert summary(batch(program, "c; why $0", "--n", 1000))[-1].startswith("partial")


@pytest.mark.parametrize(
    ("program", "fed", "steered"),
    [
        ("ASSIGN 0 1 ASSIGN 2 2 AND VALUE 0 ASSIGN 1 5", (10, 11, 12), (1, 2, 3, 7, 8, 9)),
        ("ASSIGN 1 4 OR 1 ASSIGN 1 5 OR 1 ASSIGN 2 5", (1, 2, 3), (4, 5)),
        ("ASSIGN 2 1 LABEL 7 ASSIGN 1 5 AND VALUE 0 GOTO 7", (6, 7, 8), (9, 10, 11)),
        ("LABEL 7 ASSIGN 1 5 OR VALUE 0 AND ASSIGN 0 1 GOTO 7", (3, 4, 5), (1, 2, *range(6, 15))),
        ("LABEL 7 OR VALUE 0 AND ASSIGN 0 1 GOTO 7 ASSIGN 1 5", (12, 13, 14), ()),
    ],
    ids=["guarded", "skipped write", "skipped jump", "jump", "after the loop"],
)
def test_in_wordy_jumps_and_short_circuits_steer(batch, write, program, fed, steered):
    expected = [f"fed by {named('sentence', *fed)}", *[f"steered by {named('sentence', *steered)}"] * bool(steered)]
    assert summary(batch(write("p.wordy", program), "c; why $1")) == expected
