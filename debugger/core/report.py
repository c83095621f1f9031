"""A session's state in words, for every front end."""

from debugger.core.breakpoints import Breakpoint
from debugger.core.errors import CommandError
from debugger.core.session import Session, Why
from debugger.core.subject import AnySubject
from debugger.core.text import counted
from engines.machine import When
from engines.numbers import brief


def describe_breakpoint(subject: AnySubject, breakpoint: Breakpoint) -> str:
    trap, place, suspension = breakpoint.trap, breakpoint.place, breakpoint.suspension
    where = suspension.where if suspension else place and subject.where(place)
    cell = "" if trap.cell is None else brief(trap.cell)
    if trap.when is When.BEFORE and place:
        text = f"before {where} ({suspension.anchor.code if suspension else subject.code(place)})"
    elif trap.when is When.OPCODE:
        text = f"before every {trap.opcode}"
    elif trap.when is When.ROLLBACK:
        text = f"after a rollback at {where}" if place else "after every rollback"
    elif trap.when is When.JUMP:
        text = f"after a jump to label {cell}" if cell else "after every jump"
    else:
        text = f"after ${cell}{'' if trap.unit == subject.name else f' of {trap.unit}'} changes"
    text += f" if {breakpoint.condition}" if breakpoint.condition else ""
    text += f", ignoring the next {breakpoint.ignore:,}" if breakpoint.ignore else ""
    passed = breakpoint.ignore_in_all - breakpoint.ignore
    text += f", {counted(passed, 'hit')} ignored" if passed else ""
    text += f", suspended: {suspension.cause}" if suspension else ""
    return text if breakpoint.enabled else f"{text} (disabled)"


def stop_reason(session: Session) -> str:
    """Why the session is where it is; empty if it was simply asked to go there."""
    stop, subject = session.stop, session.subject
    reasons = [
        f"stopped by {each.noun} {each.number}: {describe_breakpoint(subject, each)}" for each in stop.breakpoints
    ]
    if stop.error:
        reasons.append(f"{'its condition failed' if reasons else 'error'}: {stop.error.summary()}")
    if session.machine.finished:
        reasons.append(f"finished after {counted(session.position, 'step')}{subject.outcome(session.machine)}")
        reasons += ["with values set by you"] * bool(session.timeline.edits)
    fixed = {
        Why.DBG: "stopped after dbg",
        Why.INPUT: "waiting for input: give it with 'input TEXT', or end it with 'eof'",
        Why.STEP_LIMIT: f"paused at the step limit of {session.position:,} (--max-steps); 'continue' goes on",
        Why.END_OF_TRACE: "the trace ends here; going on runs the program beyond what was recorded",
        Why.INTERRUPTED: "paused",
    }
    return "; ".join(reasons) or fixed.get(stop.why, "")


def position_lines(session: Session) -> list[str]:
    """The last step and the next."""
    subject, event, place = session.subject, session.last_event(), session.machine.place
    lines = [f"at the start ({subject.setting()})"]
    if place is None:
        lines = []
    elif event:
        done = f"{subject.where(event.place)}  {subject.code(event.place)}  ; {subject.describe(event)}"
        lines = [f"step {event.step}: {done}"]
    if place:
        lines.append(f"next: {subject.where(place)}  {subject.code(place)}")
    return lines


def display_lines(session: Session) -> list[str]:
    lines = []
    for number, display in enumerate(session.displays, 1):
        try:
            lines.append(f"{number}: {display.text} = {brief(session.value(display.expr), 60)}")
        except CommandError as error:
            lines.append(f"{number}: {display.text}: {error.message}")
    return lines
