"""A session's state in words, for every front end."""

from debugger.core.breakpoints import Breakpoint
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.session import Session, StopReason
from debugger.core.text import counted
from engines.loda.stop_conditions import ROLLBACK
from engines.machine import StopKind
from engines.numbers import brief
from engines.wordy.stop_conditions import JUMP


def describe_breakpoint(debuggee: AnyDebuggee, breakpoint: Breakpoint) -> str:
    condition, place, suspension = breakpoint.condition, breakpoint.place, breakpoint.suspension
    where = suspension.where if suspension else place and debuggee.where(place)
    cell = "" if condition.cell is None else brief(condition.cell)
    if condition.kind is StopKind.BEFORE and place:
        text = f"before {where} ({suspension.anchor.code if suspension else debuggee.code(place)})"
    elif condition.kind is StopKind.OPCODE:
        text = f"before every {condition.opcode}"
    elif condition.kind is ROLLBACK:
        text = f"after a rollback at {where}" if place else "after every rollback"
    elif condition.kind is JUMP:
        text = f"after a jump to label {cell}" if cell else "after every jump"
    else:
        text = f"after ${cell}{'' if condition.program == debuggee.name else f' of {condition.program}'} changes"
    text += f" if {breakpoint.expression_text}" if breakpoint.expression_text else ""
    text += f", ignoring the next {breakpoint.ignore:,}" if breakpoint.ignore else ""
    passed = breakpoint.ignore_in_all - breakpoint.ignore
    text += f", {counted(passed, 'hit')} ignored" if passed else ""
    text += f", suspended: {suspension.cause}" if suspension else ""
    return text if breakpoint.enabled else f"{text} (disabled)"


def describe_stop(session: Session) -> str:
    """Why the session is where it is; empty if it was simply asked to go there."""
    stop, debuggee = session.stop, session.debuggee
    reasons = [
        f"stopped by {each.noun} {each.number}: {describe_breakpoint(debuggee, each)}" for each in stop.breakpoints
    ]
    if stop.error:
        reasons.append(f"{'its condition failed' if reasons else 'error'}: {stop.error.summary()}")
    if session.machine.finished:
        reasons.append(f"finished after {counted(session.position, 'step')}{debuggee.outcome(session.machine)}")
        reasons += ["with values set by you"] * bool(session.timeline.edits)
    fixed = {
        StopReason.DBG: "stopped after dbg",
        StopReason.INPUT: "waiting for input: give it with 'input TEXT', or end it with 'eof'",
        StopReason.STEP_LIMIT: f"paused at the step limit of {session.position:,} (--max-steps); 'continue' goes on",
        StopReason.END_OF_TRACE: "the trace ends here; going on runs the program beyond what was recorded",
        StopReason.INTERRUPTED: "paused",
    }
    return "; ".join(reasons) or fixed.get(stop.reason, "")


def position_lines(session: Session) -> list[str]:
    """The last step and the next."""
    debuggee, event, place = session.debuggee, session.last_event(), session.machine.place
    lines = [f"at the start ({debuggee.setting()})"]
    if place is None:
        lines = []
    elif event:
        done = f"{debuggee.where(event.place)}  {debuggee.code(event.place)}  ; {debuggee.describe(event)}"
        lines = [f"step {event.step}: {done}"]
    if place:
        lines.append(f"next: {debuggee.where(place)}  {debuggee.code(place)}")
    return lines


def display_lines(session: Session) -> list[str]:
    lines = []
    for number, display in enumerate(session.displays, 1):
        try:
            lines.append(f"{number}: {display.text} = {brief(session.value(display.expr), 60)}")
        except CommandError as error:
            lines.append(f"{number}: {display.text}: {error.message}")
    return lines
