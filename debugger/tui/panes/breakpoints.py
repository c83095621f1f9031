"""The Breaks pane."""

from debugger.core.report import describe_breakpoint
from debugger.core.session import Session
from debugger.tui.rows import Action, Line, Listing, Rows, note


class _BreakpointRows(Listing):
    def __init__(self, session: Session) -> None:
        every = list(session.breakpoints)
        self._numbers = [each.number for each in every]
        lines = [
            Line(
                [
                    (f" {'●' if each.enabled else '○'} {each.number} ", "error"),
                    (
                        describe_breakpoint(session.debuggee, each),
                        "" if each.enabled and not each.suspension else "dim",
                    ),
                ],
                "on-next" if each in session.stop.breakpoints else "",
            )
            for each in every
        ]
        super().__init__(lines, [f"{'disable' if each.enabled else 'enable'} {each.number}" for each in every])

    def remove(self, row: int) -> Action:
        return f"delete {self._numbers[row]}"


def breakpoint_rows(session: Session) -> Rows:
    if not len(session.breakpoints):
        return note("None yet. b sets one at the cursor. Here, Enter switches one off and x deletes it.")
    return _BreakpointRows(session)
