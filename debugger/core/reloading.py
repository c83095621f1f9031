"""Reads a session's program again, and words what that cost the user."""

from debugger.core.report import describe_breakpoint
from debugger.core.session import Session


def reload_program(session: Session) -> list[str]:
    """Returns a note for each thing that was lost. Raises `SourceError` or `CommandError`, and then nothing is."""
    descriptions = {each.number: describe_breakpoint(session.debuggee, each) for each in session.breakpoints}
    dropped = ["the values that you set are dropped"] * bool(session.timeline.edits)
    lost = [f"breakpoint {each.number} went with its code: {descriptions[each.number]}" for each in session.reload()]
    suspended = [
        f"breakpoint {each.number} is kept, but cannot stop for now: {each.suspension.cause}"
        for each in session.breakpoints
        if each.suspension
    ]
    return [*dropped, *lost, *suspended]
