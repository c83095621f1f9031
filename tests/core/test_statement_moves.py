"""Stepping in a LODA program's reading."""

from debugger.commands import navigation
from debugger.core.context import Context
from debugger.core.session import StopReason
from debugger.languages.loda.foresight import Foresight
from engines.machine import StopCondition, StopKind
from tests.support.cases import Case
from tests.support.programs import session_for

SQUARES = "lpb $0 / mov $2,$0 / pow $2,2 / add $1,$2 / sub $0,1 / lpe / mov $0,$1"


def positions(session, move, most=60):
    context, seen = Context(session, is_in_companion=True), [session.position]
    while len(seen) < most:
        reason = move(context, "").stop.reason
        seen += [session.position] * (session.position != seen[-1])
        if reason is not StopReason.MOVED:
            break
    return seen


def test_a_step_is_a_statement_and_a_rollback_is_one_too(write):
    # The loop's head, its one statement, its head again; the same in the pass that is undone; then the return.
    assert positions(session_for(write("p.asm", SQUARES), n=1), navigation.step) == [0, 1, 5, 6, 10, 11, 12]


def test_both_directions_meet_the_same_positions():
    met = 0
    for seed in range(40):
        session = Case("loda", seed).session
        forward = positions(session, navigation.step)
        if len(session.machine.frames) == 1 and "dbg" not in session.debuggee.program.text:
            assert positions(session, navigation.back) == forward[::-1], seed
            met += len(forward)
    assert met > 300


def test_what_the_reading_leaves_out_is_one_move_but_breakpoints_stop_it(write):
    write("A000001.asm", "add $0,1 / mul $0,$0")
    source = "mov $1,1000000 / lpb $1 / sub $1,1 / add $2,1 / lpe / seq $2,1 / add $0,1"
    session = session_for(write("p.asm", source), n=1)
    forward = positions(session, navigation.step)
    assert len(forward) == 3
    assert positions(session, navigation.back) == forward[::-1]
    session.add_breakpoint(StopCondition(StopKind.BEFORE, "p.asm", 3))
    assert positions(session, navigation.step) == [0, 3]


def test_reverse_finish_ends_before_a_statement(write):
    session = session_for(write("p.asm", "lpb $0 / sub $0,1 / add $1,2 / lpe / mov $0,$1"), n=3)
    session.goto(6)
    navigation.reverse_finish(Context(session, is_in_companion=True), "")
    assert session.position == 0


def test_a_rollback_is_foreseen_exactly_for_the_steps_that_it_undoes():
    foreseen = 0
    for seed in range(60):
        session, foresight = Case("loda", seed).session, Foresight()
        if session.goto(400).reason is not StopReason.END:
            continue
        events = [session.timeline.event(step) for step in range(1, session.position + 1)]
        for position in range(0, len(events), 3):
            session.goto(position)
            frame = session.machine.frames[0]
            ends = (event for event in events if event.rolled_back and event.call == frame.call)
            expected = next((end.step for end in ends if end.verdict.began <= position < end.step), None)
            found = foresight.rollback(session, 0, 1000)
            assert (found and found.step) == expected, seed
            foreseen += expected is not None
    assert foreseen > 50
