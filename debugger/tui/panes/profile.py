"""The rows of a profile."""

from debugger.analysis.profile import Profile, remark, share
from debugger.core.debuggee import AnyDebuggee
from debugger.core.replies import Reply, ShowPlace
from debugger.tui.rows import Action, Line, Rows, fitted


class ProfileRows(Rows):
    """The places that cost most come first."""

    heading = True
    focus = 0

    def __init__(self, profile: Profile, debuggee: AnyDebuggee) -> None:
        self._steps = profile.steps
        self._counts_rollbacks = profile.counts_rollbacks
        self._counts = sorted(profile.counts, key=lambda count: -count.runs - (count.inside or 0))
        self._debuggee = debuggee

    def layout(self, width: int, height: int) -> int:
        return len(self._counts)

    def line(self, row: int, width: int) -> Line:
        undoes = self._counts_rollbacks
        size = max(6, len(f"{self._steps:,}"))
        if row < 0:
            return Line([(f" {'':14}{'runs':>{size}}  share {'undone' if undoes else '':>{size}}", "dim")])
        count = self._counts[row]
        undone = f"{count.rolled_back:,}" if undoes else ""
        numbers = f"{count.runs:>{size},} {share(count.runs, self._steps):>6} {undone:>{size}}  "
        code = fitted(self._debuggee.locations.code(count.place), 14)
        where = f" {self._debuggee.locations.where(count.place):14}"
        return Line([(where, "dim"), (numbers, ""), (code, "keyword"), (remark(count, self._steps), "warning")])

    def activate(self, row: int, column: int | None) -> Action | None:
        place = self._counts[row].place
        return lambda context: Reply([], answer=ShowPlace(place))
