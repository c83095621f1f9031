"""A session's state in words, for every front end."""

from debugger.core.breakpoints import Breakpoint
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.session import Session, Stop, StopReason
from debugger.core.text import counted
from debugger.core.watches import ValueChange
from engines.numbers import brief


def describe_breakpoint(debuggee: AnyDebuggee, breakpoint: Breakpoint) -> str:
    condition, place, suspension = breakpoint.condition, breakpoint.place, breakpoint.suspension
    where = suspension.where if suspension else debuggee.locations.where(place) if place else ""
    if kind := debuggee.breakpoint_kind(condition):
        text = kind.describe(condition, where)
    elif place:
        text = f"before {where} ({suspension.anchor.code if suspension else debuggee.locations.code(place)})"
    elif condition.opcode:
        text = f"before every {condition.opcode}"
    else:
        owner = "" if condition.program == debuggee.name else f" of {condition.program}"
        watched = condition.kind.text if isinstance(condition.kind, ValueChange) else f"${brief(condition.cell or 0)}"
        text = f"after {watched}{owner} changes"
    text += f" if {breakpoint.expression_text}" if breakpoint.expression_text else ""
    text += ", once" if breakpoint.is_temporary else ""
    text += f", ignoring the next {breakpoint.ignore:,}" if breakpoint.ignore else ""
    passed = breakpoint.ignore_in_all - breakpoint.ignore
    text += f", {counted(passed, 'hit')} ignored" if passed else ""
    text += f", suspended: {suspension.cause}" if suspension else ""
    return text if breakpoint.enabled else f"{text} (disabled)"


def _change(stop: Stop, watch: Breakpoint) -> str:
    if watch.number not in stop.changes:
        return ""
    old, new = ("no value" if value is None else brief(value) for value in stop.changes[watch.number])
    return f" ({old} → {new})"


def describe_stop(session: Session) -> str:
    """Why the session is where it is; empty if it was simply asked to go there."""
    stop, debuggee = session.stop, session.debuggee
    reasons = [
        f"stopped by {each.noun} {each.number}: {describe_breakpoint(debuggee, each)}{_change(stop, each)}"
        for each in stop.breakpoints
    ]
    if stop.error:
        reasons.append(f"{'its condition failed' if reasons else 'error'}: {stop.error.summary()}")
    # A search backward leaves the machine in place, so one that is paused at the end is no finish.
    if session.machine.finished and stop.reason is not StopReason.INTERRUPTED:
        reasons.append(
            f"finished after {counted(session.position, 'step')}{debuggee.descriptions.outcome(session.machine)}"
        )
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
    locations = debuggee.locations
    lines = [f"at the start ({debuggee.descriptions.setting()})"]
    if place is None:
        lines = []
    elif event:
        last = f"{locations.where(event.place)}  {locations.code(event.place)}"
        done = f"{last}  ; {debuggee.descriptions.describe(event)}"
        lines = [f"step {event.step}: {done}"]
    if place:
        lines.append(f"next: {locations.where(place)}  {locations.code(place)}")
    return lines


def display_lines(session: Session) -> list[str]:
    lines = []
    for number, display in enumerate(session.displays, 1):
        try:
            lines.append(f"{number}: {display.text} = {display.show(session.value(display.expr), 60)}")
        except CommandError as error:
            lines.append(f"{number}: {display.text}: {error.message}")
    return lines
