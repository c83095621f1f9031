"""Profiles, terms, histories, plots and differences."""

from collections import Counter
from contextlib import suppress
from itertools import islice

import pytest

from debugger.analysis.history import cell_history
from debugger.analysis.plot import plot
from debugger.analysis.profile import take_profile
from debugger.languages.loda.history import MAX_ROWS, latest_effects, loop_table
from engines.errors import RunError
from tests.support.programs import DOUBLE, SAMPLES, session_for
from tests.support.subjects import LANGUAGES, Case


def events_of(subject, most):
    events = []
    with suppress(RunError):
        events.extend(islice(subject.start().steps(), most))
    return events


def undone_steps(events):
    ends = [event for event in events if getattr(event, "rolled_back", False)]
    return {step for event in ends for step in range(event.verdict.began + 1, event.step + 1)}


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_profile_is_a_count_of_the_generators_events(language):
    for seed in range(80):
        case = Case(language, seed)
        most, subject = case.rng.choice([50, 400, 3000]), case.subject
        subject.options = subject.options._replace(limits=subject.options.limits._replace(max_steps=most))
        events, profile = events_of(subject, most), take_profile(subject, lambda position: None)
        undone = undone_steps(events)
        assert sum(count.runs for count in profile.counts) == profile.steps == len(events), seed
        assert {each.place: each.runs for each in profile.counts if each.runs} == Counter(
            event.place for event in events
        )
        lost = Counter(event.place for event in events if event.step in undone)
        assert {each.place: each.rolled_back for each in profile.counts if each.rolled_back} == lost, seed
        if language == "loda":
            outermost = [
                count
                for count in profile.counts[: len(subject.program.operations)]
                if subject.program.operations[count.place.at].scope < 0
            ]
            assert sum(count.runs + (count.inside or 0) for count in outermost) == profile.steps, seed


def test_profile_report(ldbg):
    # For an even n the loop runs once and is undone: 4 of the 8 steps.
    out = ldbg("profile", SAMPLES / "conditional.asm", "--n", 4).out
    assert "8 steps, 4 rolled back (50.0%)" in out
    assert (out.count("only ever rolled back"), out.count("4 steps inside (50.0%)")) == (4, 1)


def test_profile_names_sentences_that_never_ran(ldbg, write):
    out = ldbg("profile", write("p.wordy", "OR 1 OUTNUM 5")).out
    assert (out.count("never ran"), "rolled back" in out) == (2, False)


def test_each_lines_latest_effect_is_its_last_event():
    for seed in range(60):
        case = Case("loda", seed)
        case.session.goto(case.rng.randrange(1500))
        events = events_of(case.subject, case.session.position)
        undone = undone_steps(events)
        for frame in case.session.machine.frames:
            latest = {}
            for event in events:
                if event.call == frame.call and event.name != "seq":
                    latest[event.operation.index] = event.step
                latest |= {done.operation.index: event.step for done in event.returns if done.caller == frame.call}
            effects = latest_effects(case.session.timeline, frame.call.level).by_index
            assert {index: effect.event.step for index, effect in effects.items()} == latest, seed
            for effect in (each for each in effects.values() if each.event.after is not None and not each.call):
                assert (effect.undone_at is not None) == (effect.event.step in undone), seed


def test_each_row_of_the_loop_table_is_the_memory_at_its_position():
    rows = 0
    for seed in range(80):
        case = Case("loda", seed)
        case.session.goto(case.rng.randrange(400))
        timeline, level = case.session.timeline, len(case.session.machine.frames) - 1
        if table := loop_table(timeline, level, latest_effects(timeline, level)):
            for row in table.rows:
                memory = timeline.peek(row.position).cells(level)
                assert row.values == [memory.get(cell, 0) for cell in table.cells], seed
                rows += 1
    assert rows > 200


def test_the_loop_table_is_bounded_on_a_million_iterations(write):
    session = session_for(write("p.asm", DOUBLE), n=10**6)
    session.resume()
    table = loop_table(session.timeline, 0, latest_effects(session.timeline, 0))
    assert (len(table.rows), table.cells) == (MAX_ROWS, [0, 1])
    assert [(row.iteration, row.values, row.is_rolled_back) for row in table.rows[-2:]] == [
        (10**6, [0, 2 * 10**6], False),
        (10**6 + 1, [-1, 2 * 10**6 + 2], True),
    ]


def test_a_cells_history_has_every_step_of_a_short_run_and_samples_of_a_long_one(cube, write):
    session = session_for(cube, n=7)
    session.resume()
    assert cell_history(session, 1).values == [0, 0, 0, 343, 343, 343, 34, 34, 34, 3, 3, 3, 0, 0, 3, 3]
    session = session_for(write("p.asm", DOUBLE), n=10**6)
    session.goto(3 * 10**6)
    history = cell_history(session, 1)
    assert history.values == [2 * (position // 3) for position in history.positions]
    assert (len(history.positions), history.positions[-1]) == (200, 3 * 10**6)


def test_plots():
    assert plot([0, 15, None, 7], 7, 2) == ["15┤ █  ", " 0┤▁█ █"]
    assert plot([0, 10**500, 10**1000], 12, 1, log=True)[0].endswith("▁▄█")
    assert plot([None], 10, 2) == []


def test_terms_beside_a_b_file(batch, write):
    b_file = write("b.txt", "# doubles\n\n0 0\n1 2\n2 5\n")
    rows = [line.split() for line in batch(write("p.asm", DOUBLE), "terms", "--against", b_file).out.split("\n")]
    assert rows[1:4] == [
        ["0", "0", "0", "5", "✓"],
        ["1", "2", "2", "8", "✓"],
        ["2", "4", "5", "11", "✗", "wrong"],
    ]


@pytest.mark.parametrize(
    ("other", "status", "words"),
    [
        ("mul $0,2", 0, "the same 4 terms; A takes 38 steps, B 4 (0.11×)"),
        ("mul $0,2 / min $0,5", 1, "first difference at n = 3: A gives 6, B gives 5"),
        (
            "mov $1,2 / sub $1,$0 / div $1,$1 / mul $0,2",
            1,
            "first difference at n = 2: A gives 4, B fails (division by zero)",
        ),
        ("#offset 1 / mul $0,2", 1, "the offsets differ"),
    ],
)
def test_diff(ldbg, write, other, status, words):
    result = ldbg("diff", write("a.asm", DOUBLE), write("b.asm", other), "--terms", 4)
    assert result.status == status
    assert words in result.out
