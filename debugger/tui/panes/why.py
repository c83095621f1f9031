"""The answer to `why`, as a tree that opens further back on demand."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from debugger.analysis.origins import Origin
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.replies import Answer, Reply, ShowPlace, arrived
from debugger.tui.rows import Action, Line, Rows

_MAX_INDENT = 40


class _Branch(NamedTuple):
    origin: Origin
    guides: str


@dataclass(frozen=True)
class Opened(Answer):
    """The backend has worked out this node's operands."""

    origin: Origin


def _open(origin: Origin, context: Context) -> Reply:
    return Reply([], answer=Opened(origin) if origin.operands else None)


def _travel(origin: Origin, context: Context) -> Reply:
    reply = arrived(context.session, context.session.goto(origin.step or 0))
    return reply._replace(answer=ShowPlace(origin.place, has_travelled=True) if origin.place else None)


class WhyRows(Rows):
    """It reads only operands that are worked out already, as that is the backend's job."""

    focus = 0

    def __init__(self, root: Origin, debuggee: AnyDebuggee, depth: int) -> None:
        self._root = root
        self._debuggee = debuggee
        self._open: set[Origin] = set()
        self._branches: list[_Branch] = []
        level = [root]
        for _ in range(depth):
            self._open.update(origin for origin in level if origin.is_explored)
            level = [operand for origin in level if origin.is_explored for operand in origin.operands]
        self._flatten()

    def open(self, origin: Origin) -> None:
        self._open.add(origin)
        self._flatten()

    def _flatten(self) -> None:
        self._branches, stack = [], [(self._root, "", "")]
        while stack:
            origin, guides, margin = stack.pop()
            self._branches.append(_Branch(origin, guides[-_MAX_INDENT:]))
            for index, operand in enumerate(reversed(origin.operands) if origin in self._open else ()):
                stack.append((operand, margin + ("├" if index else "└"), margin + ("│ " if index else "  ")))

    def layout(self, width: int, height: int) -> int:
        return len(self._branches)

    def line(self, row: int, width: int) -> Line:
        if row >= len(self._branches):
            return Line([(" ", "")])
        origin, guides = self._branches[row]
        handle = "─ " if origin.is_leaf else "▾ " if origin in self._open else "▸ "
        what, _, how = origin.label(self._debuggee).partition(" ← ")
        how, _, when = how.partition("  (")
        return Line(
            [
                (f" {guides}", "faint"),
                (handle, "dim"),
                (what, "strong"),
                (" ← ", "dim"),
                (how, "keyword"),
                (f"  {when[:-1]}", "dim"),
            ]
        )

    def activate(self, row: int, column: int | None) -> Action | None:
        origin, guides = self._branches[min(row, len(self._branches) - 1)]
        if column is not None:
            return self.sideways(row, -1 if origin in self._open else 1) if column <= len(guides) + 2 else None
        return partial(_travel, origin) if origin.step is not None else None

    def sideways(self, row: int, direction: int) -> Action | None:
        origin = self._branches[min(row, len(self._branches) - 1)].origin
        if direction > 0:
            return None if origin.is_leaf else partial(_open, origin)
        self._open.discard(origin)
        self._flatten()
        return None
