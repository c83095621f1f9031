"""LODA source, with loop brackets and each operation's latest effect."""

import re
from itertools import chain

from debugger.core.session import Session
from debugger.core.text import counted
from debugger.languages.loda import narration
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.history import Effect, Effects
from debugger.tui.loda.listing import listing
from debugger.tui.panes.source import SourceRows
from debugger.tui.rows import Line, Part, fitted
from engines.errors import RunError
from engines.loda.events import Step, Verdict
from engines.loda.program import CONSTANT, TOP, Operation
from engines.loda.state import Frame
from engines.machine import Place

_TOKEN = re.compile(r"(?P<keyword>#|[A-Za-z]+)|(?P<cell>\$+[-+]?\d+)|(?P<number>[-+−]?\d+)|(?P<other>.)")
_MAX_BRACKETS = 8
_MAX_CODE_WIDTH = 26
_MEASURED_OPERATIONS = 600
_EFFECT_WIDTH = 36
_LEAST_REMARK_WIDTH = 8


def _highlighted(code: str) -> list[Part]:
    roles = {"keyword": "keyword", "number": "number"}
    return [
        (token[0], "control" if token[0].lower() in ("lpb", "lpe", "seq") else roles.get(token.lastgroup or "", ""))
        for token in _TOKEN.finditer(code[:300])
    ]


class LodaSource(SourceRows):
    def __init__(
        self, session: Session, debuggee: LodaDebuggee, frame: Frame, effects: Effects, upcoming: Step | RunError | None
    ) -> None:
        program = frame.call.program
        super().__init__(session, program.name, session.selected_frame().title if frame.call.level else "")
        self._library = debuggee.library
        self._operations = program.operations
        self._listing = listing(program)
        self._effects = effects.by_index
        self._upcoming = upcoming
        self._position = session.position
        self._iterations = {loop.index: (loop.iteration, loop.began) for loop in frame.loops}
        if self._operations:
            self.followed = Place(self.program, min(frame.index, len(self._operations) - 1))
            self.focus = self.row_of(self.followed)
        start = max(0, frame.index - _MEASURED_OPERATIONS) if len(self._operations) > _MEASURED_OPERATIONS else 0
        measured = self._operations[start : start + 2 * _MEASURED_OPERATIONS]
        widths = (len(self._brackets(each, is_on_it=True)) + self._code_length(each) for each in measured)
        self._code_width = min(_MAX_CODE_WIDTH, max(widths, default=0)) + 2

    def layout(self, width: int, height: int) -> int:
        return len(self._listing)

    def place(self, row: int) -> Place | None:
        operation = self._listing.operation_from(row)
        return Place(self.program, operation.index) if operation else None

    def row_of(self, place: Place) -> int:
        return self._listing.row_of(self._operations[place.at])

    def find(self, text: str, after: int) -> int | None:
        rows, wanted = chain(range(after + 1, len(self._listing)), range(after + 1)), text.lower()
        return next((row for row in rows if wanted in self._listing.text(row).lower()), None)

    def _code_length(self, operation: Operation) -> int:
        if operation.line == operation.end_line:
            return operation.end_column - operation.column
        return len(self._listing.row(self._listing.row_of(operation)).code)

    def _brackets(self, operation: Operation, *, is_on_it: bool) -> str:
        depth, scope = 0, operation.scope
        while scope != TOP:
            depth, scope = depth + 1, self._operations[scope].scope
        marks = ["│ "] * depth
        if is_on_it and operation.name in ("lpb", "lpe"):
            marks = [*marks, "╭ "] if operation.name == "lpb" else [*marks[1:], "╰ "]
        return (
            "".join(marks) if len(marks) <= _MAX_BRACKETS else f"{len(marks):<3}…" + "".join(marks[2 - _MAX_BRACKETS :])
        )

    def line(self, row: int, width: int) -> Line:
        shown, below = self._listing.row(row), self._listing.operation_from(row)
        _, operation, code, comment = shown
        place = Place(self.program, operation.index) if operation else None
        number = f"{self._listing.label(shown)} "
        brackets = self._brackets(below, is_on_it=operation is not None) if below else ""
        head = [*self.gutter(place), (number, "faint"), (brackets, "control")]
        if operation is None:
            rest = [*_highlighted(code), ((" " if code else "") + comment, "dim")]
            return Line([*head, *self.searched(rest)])
        room = width - self.gutter_width - len(number)
        used = len(brackets) + len(code)
        effect, role = self._annotation(operation, max(10, (room - self._code_width) // 3))
        if used + len(effect) >= room:
            effect = effect.removesuffix(" undone")
        # A long effect starts early sooner than be cut.
        column = max(used + 1, min(self._code_width, room - len(effect)))
        remark = self._callee_title(operation) or comment.rstrip()
        parts = [*self.searched(_highlighted(code)), (" " * (column - used), "")]
        if effect and remark and room - self._code_width > _EFFECT_WIDTH + 12:
            parts += [(fitted(effect, max(len(effect) + 1, _EFFECT_WIDTH)), role), *self.searched([(remark, "faint")])]
        elif effect and operation.name == "seq" and room - column - len(effect) >= _LEAST_REMARK_WIDTH:
            parts += [(effect, role), (f" {remark}", "faint")]
        elif effect:
            parts.append((effect, role))
        else:
            parts += self.searched([(remark, "faint")])
        is_undone = role == "undone" and place != self.next
        return Line([*head, *parts], "on-undone" if is_undone else self.background(place))

    def _callee_title(self, operation: Operation) -> str:
        is_call = operation.name == "seq" and operation.source_kind == CONSTANT
        callee = self._library.find(operation.source) if is_call else None
        return f"; {callee.title or callee.name}" if callee else ""

    def _annotation(self, operation: Operation, width: int) -> Part:
        if self.next and operation.index == self.next.at:
            if isinstance(self._upcoming, RunError):
                return f"fails: {self._upcoming.message}", "error"
            if self._upcoming is None:
                return "waits for the call", "next"
            return narration.preview(self._upcoming, width), "undone" if self._upcoming.rolled_back else "next"
        if operation.index in self._iterations:
            return f"iteration {self._iterations[operation.index][0]:,}", "keyword"
        ending = self._effects.get(operation.partner) if operation.name == "lpb" else None
        if ending and (verdict := ending.event.verdict):
            return self._summary(verdict), "warning" if ending.event.step == self._position else "dim"
        effect = self._effects.get(operation.index)
        return self._effect(effect, width) if effect else ("", "")

    @staticmethod
    def _summary(verdict: Verdict) -> str:
        return f"{counted(verdict.iteration, 'iteration')}, {verdict.iteration - 1:,} kept"

    def _effect(self, effect: Effect, width: int) -> Part:
        event = effect.event
        text = narration.returned(effect.call, width) if effect.call else narration.effect(event, width)
        scope = (effect.call.operation if effect.call else event.operation).scope
        while scope != TOP and scope not in self._iterations:
            scope = self._operations[scope].scope
        age = "faint" if scope != TOP and event.step <= self._iterations[scope][1] else "dim"
        if effect.undone_at is not None:
            is_idle = not effect.call and event.after == event.before
            return (f"↶ {text}{'' if is_idle else ' undone'}", "undone" if effect.undone_at == self._position else age)
        if event.step == self._position:
            return text, "undone" if event.rolled_back and not effect.call else "written"
        return text, age
