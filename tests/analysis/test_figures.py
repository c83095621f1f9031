"""Profiles, terms, histories, plots and differences."""

from collections import Counter
from contextlib import suppress
from itertools import islice

import pytest

from debugger.analysis.history import cell_history
from debugger.analysis.plot import LEGEND, points
from debugger.analysis.profile import take_profile
from debugger.core.errors import Interrupt
from debugger.languages.loda.history import MAX_ROWS, latest_effects, loop_table
from debugger.languages.registry import language_of
from engines.errors import RunError
from tests.support.cases import LANGUAGES, Case
from tests.support.programs import DOUBLE, SAMPLES, session_for


def events_of(debuggee, most):
    events = []
    with suppress(RunError):
        events.extend(islice(debuggee.start().steps(), most))
    return events


def undone_steps(events):
    ends = [event for event in events if getattr(event, "rolled_back", False)]
    return {step for event in ends for step in range(event.verdict.began + 1, event.step + 1)}


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_profile_is_a_count_of_the_generators_events(language):
    for seed in range(80):
        case = Case(language, seed)
        most, debuggee = case.rng.choice([50, 400, 3000]), case.debuggee
        profiler = language_of(debuggee).profiler(debuggee, True)
        profiler.machine.limits = profiler.machine.limits._replace(max_steps=most)
        events, profile = events_of(debuggee, most), take_profile(profiler, lambda position: None)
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
                for count in profile.counts[: len(debuggee.program.operations)]
                if debuggee.program.operations[count.place.at].scope < 0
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


def superseded_steps(events):
    """Those of a loop's last iteration, its `lpe` aside, once the rollback has passed and if an iteration was kept."""
    ends = [event for event in events[:-1] if event.rolled_back and event.verdict.iteration > 1]
    return {step for event in ends for step in range(event.verdict.began + 1, event.step)}


def test_each_lines_latest_effect_is_its_last_kept_event():
    for seed in range(60):
        case = Case("loda", seed)
        case.session.goto(case.rng.randrange(1500))
        events = events_of(case.debuggee, case.session.position)
        undone, superseded = undone_steps(events), superseded_steps(events)
        for frame in case.session.machine.frames:
            latest = {}
            for event in (each for each in events if each.step not in superseded):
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


def test_a_cells_history_has_every_step_of_a_short_run(cube):
    session = session_for(cube, n=7)
    session.resume()
    assert cell_history(session, 1, 15).ranges == points([0, 0, 0, 343, 343, 343, 34, 34, 34, 3, 3, 3, 0, 0, 3, 3])


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_history_has_the_extremes_of_every_stretch(language, monkeypatch):
    monkeypatch.setattr("debugger.analysis.history._STRETCHES", 20)
    for seed in range(60):
        case = Case(language, seed)
        session, cell = case.session, case.rng.randrange(4)
        case.edit_somewhere()
        session.goto(session.position + case.rng.randrange(200))
        program_name, last, values = session.selected_frame().program, session.position, []
        for machine in map(session.timeline.peek, range(last + 1)):
            frames = [frame for frame in case.debuggee.descriptions.stack(machine) if frame.program == program_name]
            values.append(machine.cells(frames[0].memory).get(cell, 0) if frames else None)
        length = last // 20 + 1
        stretches = [set(values[start : start + length]) - {None} for start in range(0, last + 1, length)]
        expected = [(min(each), max(each)) if each else None for each in stretches]
        assert cell_history(session, cell, last).ranges == expected, seed


def test_a_callees_history_has_gaps_between_its_calls(write):
    write("A000001.asm", "add $0,1 / mul $0,2 / add $0,1")
    session = session_for(write("p.asm", "seq $0,1 / seq $0,1"), n=1)
    session.resume()
    session.goto(1)
    assert cell_history(session, 0, 8).ranges == points([None, 1, 2, 4, None, 5, 6, 12, None])


SPIKES = "lpb $0 / mov $1,1000 / mov $1,0 / add $2,1 / sub $0,1 / lpe"


@pytest.mark.parametrize(("n", "caption"), [(198, "0 to 996"), (2_000_000, "0 to 10,000,006, sampled: may miss peaks")])
def test_a_history_shows_the_spike_of_every_iteration(batch, write, n, caption):
    lines = batch(write("p.asm", SPIKES), "continue; history $1", "--n", n).out.splitlines()[-13:]
    assert (lines[0], lines[-1]) == (f"$1 over steps {caption}", LEGEND)
    assert (lines[1], lines[9], lines[10]) == ("1000┤" + "░" * 73, "    │" + "░" * 73, "   0└" + "─" * 72 + "▲")
    assert lines[11].split() == ["step", "0", "step", f"{5 * n + 6:,}"]


def test_a_long_history_is_sampled_at_fixed_steps(write):
    session, last = session_for(write("p.asm", DOUBLE), n=10**7), 6_000_000
    session.goto(last)
    history = cell_history(session, 1, last)
    starts = [*range(0, 249 * 24_001, 24_001), last - 999]
    assert history.ranges == [(2 * (start // 3), 2 * ((start + 999) // 3)) for start in starts]


def test_a_history_of_long_numbers_has_fewer_stretches(write, monkeypatch):
    monkeypatch.setattr("debugger.analysis.history._MOST_BITS", 1000)
    session = session_for(write("p.asm", DOUBLE), n=1000)
    session.goto(1023)
    ranges = cell_history(session, 1, 1023).ranges
    length = 1024 // len(ranges)
    assert length > 2
    assert ranges == [(2 * (start // 3), 2 * ((start + length - 1) // 3)) for start in range(0, 1024, length)]


def test_a_history_can_be_interrupted(cube):
    def interrupt(position):
        raise Interrupt

    session = session_for(cube, n=7)
    session.resume()
    session.timeline.poll = interrupt
    with pytest.raises(Interrupt):
        cell_history(session, 1, 15)
    assert session.position == 15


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
