"""The answer to `why`, as a tree that opens further back on demand."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from debugger.analysis.origin_rows import Budget, Row, visible_rows
from debugger.analysis.origins import STEERED, Origin
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.replies import Answer, Reply, ShowPlace, arrived
from debugger.tui.rows import Action, Line, Rows, wrapped

_MAX_INDENT = 40
_ROLES = {"rollback": "undone", "error": "error"}


@dataclass(frozen=True)
class Opened(Answer):
    """The backend has worked out this row's children."""

    row: Row


def _open(row: Row, context: Context) -> Reply:
    row.work_out(Budget())
    return Reply([], answer=Opened(row))


def _unfold(row: Row, context: Context) -> Reply:
    row.unfold()
    return Reply([], answer=Opened(row))


def _travel(origin: Origin, context: Context) -> Reply:
    reply = arrived(context.session, context.session.goto(origin.step or 0))
    return reply._replace(answer=ShowPlace(origin.place, has_travelled=True) if origin.place else None)


class WhyRows(Rows):
    """It reads only rows that are worked out already, as that is the backend's job."""

    focus = 0

    def __init__(self, root: Row, opened: set[Row], summary: Sequence[str], debuggee: AnyDebuggee) -> None:
        self._root = root
        self._summary = summary
        self._below: list[str] = []
        self._debuggee = debuggee
        self._open = set(opened)
        self._flatten()

    def open(self, row: Row) -> None:
        self._open.add(row)
        self._flatten()

    def _flatten(self) -> None:
        self._branches = [(row, guides[:-1][-_MAX_INDENT:]) for row, guides in visible_rows(self._root, self._open)]

    def layout(self, width: int, height: int) -> int:
        self._below = [row for line in self._summary for row in wrapped(line, width - 1)]
        return len(self._branches) + len(self._below)

    def line(self, row: int, width: int) -> Line:
        if row >= len(self._branches):
            return Line([(f" {''.join(self._below[row - len(self._branches) :][:1])}", "dim")])
        shown, guides = self._branches[row]
        origin, label = shown.origin, shown.label(self._debuggee)
        handle = "─ " if origin.is_leaf else "▾ " if shown in self._open else "▸ "
        return Line(
            [
                (f" {guides}", "faint"),
                (handle, "dim"),
                (label.subject, "control" if origin.role == STEERED else "strong"),
                (" ← ", "dim"),
                (label.detail, _ROLES.get(origin.rule, "keyword")),
                (f"  {label.when}", "dim"),
            ]
        )

    def activate(self, row: int, column: int | None) -> Action | None:
        if row >= len(self._branches):
            return None
        shown, guides = self._branches[row]
        if column is not None:
            return self.sideways(row, -1 if shown in self._open else 1) if column <= len(guides) + 2 else None
        return partial(_travel, shown.origin) if shown.origin.step is not None else None

    def sideways(self, row: int, direction: int) -> Action | None:
        """On a row that is open already, → takes the next link out of its folded chain."""
        if row >= len(self._branches):
            return None
        shown = self._branches[row][0]
        if direction > 0:
            work = _unfold if shown.folded and shown in self._open else _open
            return None if shown.origin.is_leaf else partial(work, shown)
        self._open.discard(shown)
        self._flatten()
        return None
