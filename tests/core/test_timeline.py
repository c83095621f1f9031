"""Any way of reaching a position gives the same state, and both directions stop at the same positions."""

from contextlib import suppress

import pytest

from debugger.core import checkpoints, run_loop, timeline
from debugger.core.errors import Interrupt
from debugger.core.options import Options
from debugger.core.report import describe_stop
from debugger.core.run_loop import RunLoop
from debugger.core.session import Session, StopReason
from debugger.languages.loading import load
from engines.errors import RunError
from engines.machine import StopCondition, StopKind
from tests.support.cases import LANGUAGES, MOST_STEPS, Case
from tests.support.programs import DOUBLE, session_for


@pytest.fixture(autouse=True)
def many_checkpoints(monkeypatch):
    """Short runs then meet all that long ones do: many checkpoints, thinning, and near ones."""
    monkeypatch.setattr(checkpoints, "_FIRST_INTERVAL", 1e-6)
    monkeypatch.setattr(checkpoints, "_WORK_PER_SNAPSHOT", 0)
    monkeypatch.setattr(checkpoints, "_MOST_SPREAD", 16)
    monkeypatch.setattr(run_loop, "_SLICE_SECONDS", 1e-4)
    monkeypatch.setattr(timeline, "_NEAR_GAPS", (100, 10))
    monkeypatch.setattr(timeline, "_EVENT_CACHE_BYTES", 100_000)


def by_the_generator(case):
    """The state at each position, and what each step wrote."""
    machine, edits = case.debuggee.start(), case.session.timeline.edits
    RunLoop(machine, edits).apply_edits()
    states, writes = [case.state(machine)], [None]
    with suppress(RunError):
        for event in machine.steps():
            RunLoop(machine, edits).apply_edits()
            states.append(case.state(machine))
            writes.append(event.writes)
            if event.step == MOST_STEPS:
                break
    return states, writes


@pytest.mark.parametrize("language", LANGUAGES)
def test_any_way_to_a_position_gives_the_same_state(language):
    for seed in range(40):
        case = Case(language, seed)
        session, rng = case.session, case.rng
        for _ in range(rng.choice([0, 0, 2])):
            case.edit_somewhere()
        states, writes = by_the_generator(case)
        for _ in range(25):
            move = rng.choice([session.step, session.back, session.goto, session.goto])
            move(rng.choice([1, 2, 30, rng.randrange(len(states) + 5)]))
            rng.choice([session.reverse_next, session.timeline.upcoming, session.last_event])()
            if session.position < len(states):
                assert case.state(session.machine) == states[session.position], seed
                assert (session.last_event().writes if session.position else None) == writes[session.position]


@pytest.mark.parametrize("language", LANGUAGES)
def test_both_directions_stop_at_the_same_positions(language):
    stops = 0
    for seed in range(60):
        case = Case(language, seed)
        session = case.session
        if seed % 4 == 0:
            case.edit_somewhere()
            session.goto(0)
        for _ in range(2):
            session.breakpoints.add(case.condition()).ignore_next(case.rng.choice([0, 0, 3]))
        forward = []
        while (
            session.step(MOST_STEPS - session.position).reason in (StopReason.BREAKPOINT, StopReason.DBG)
            and len(forward) < 60
        ):
            forward.append(session.position)
        end, backward = session.position, []
        while session.reverse_resume().reason is not StopReason.START and session.position:
            backward.append(session.position)
        assert backward[::-1] == [position for position in forward if position < end], seed
        stops += len(backward)
    assert stops > 300


@pytest.mark.parametrize("language", LANGUAGES)
def test_reverse_next_undoes_next_among_the_outermost(language):
    for seed in range(20):
        session, positions = Case(language, seed).session, [0]
        if session.goto(MOST_STEPS).reason is StopReason.MOVED:
            continue
        session.goto(0)
        while session.next().reason is StopReason.MOVED and not session.machine.depth:
            positions.append(session.position)
        session.goto(positions.pop())
        while positions and session.reverse_next().reason is not StopReason.DBG:
            assert session.position == positions.pop(), seed


def test_checkpoints_stay_few_however_long_the_run(write):
    session = session_for(write("p.asm", DOUBLE), n=300_000)
    session.resume()
    assert len(session.timeline.checkpoints) <= 16
    session.goto(1 + 3 * 123_456)
    assert session.machine.cells() == {0: 300_000 - 123_456, 1: 2 * 123_456}


def test_an_interrupted_run_goes_on_from_where_it_paused(write):
    pause_after = [5000]

    def poll(position):
        if pause_after and position > pause_after[0]:
            pause_after.clear()
            raise Interrupt

    session = Session(load(write("p.asm", DOUBLE), Options(n=200_000), print), poll)
    assert session.resume().reason is StopReason.INTERRUPTED
    assert 5000 < session.position < 600_005
    assert (session.resume().reason, session.position, session.machine.result) == (StopReason.END, 600_005, 400_000)


def test_a_pause_on_the_way_back_from_the_end_is_no_finish(write):
    def poll(position):
        raise Interrupt

    session = session_for(write("p.asm", DOUBLE), n=50)
    session.resume()
    session.add_breakpoint(StopCondition(StopKind.OPCODE, opcode="lpb"))
    session.timeline.poll = poll
    assert (session.reverse_resume().reason, describe_stop(session)) == (StopReason.INTERRUPTED, "paused")
