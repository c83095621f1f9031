"""LODA source, with loop brackets and each operation's latest effect."""

import re
from collections.abc import Sequence
from itertools import chain

from rich.cells import cell_len

from debugger.core.session import Session
from debugger.core.text import plain
from debugger.languages.loda import narration
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.history import Effect, Effects
from debugger.tui.loda.listing import listing
from debugger.tui.panes.source import SourceRows
from debugger.tui.rows import Line, Part
from engines.errors import RunError
from engines.loda.events import Step
from engines.loda.program import CONSTANT, INDIRECT, TOP, Operation
from engines.loda.state import Frame
from engines.machine import Place

_TOKEN = re.compile(r"(?P<keyword>#|[A-Za-z]+)|(?P<cell>\$+[-+]?\d+)|(?P<number>[-+−]?\d+)|(?P<other>.)")
_NAMED_TARGET = re.compile(r"(?<=^next: )\$\d+ = (?=.* = )")
_MAX_BRACKETS = 8
_MAX_CODE_WIDTH = 26
_MEASURED_OPERATIONS = 600
_EFFECT_WIDTH = 36
_LEAST_REMARK_WIDTH = 8
_DEAD_REMARK = "cannot affect the result"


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
        self.statement_of: Sequence[int | None] = ()
        """Once the program has been decoded, each operation's line in the reading. None marks a dead one."""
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
        is_dead = operation is not None and self._is_dead(operation)
        number = f"{self._listing.label(shown)}{'∅' if is_dead else ' '}"
        brackets = self._brackets(below, is_on_it=operation is not None) if below else ""
        head = [*self.gutter(place), (number, "faint"), (brackets, "control")]
        if operation is None:
            rest = [*_highlighted(code), ((" " if code else "") + comment, "dim")]
            return Line([*head, *self.searched(rest)])
        room = width - self.gutter_width - len(number)
        used = len(brackets) + len(code)
        choices, role = self._annotation(operation, max(10, (room - self._code_width) // 3))
        remark = plain(self._remark(operation, comment.rstrip())) or (
            _DEAD_REMARK if is_dead and not choices[0] else ""
        )
        parts = self.searched([(code, "faint")] if is_dead else _highlighted(code))
        effect, column = self._fit(choices, used, room, cell_len(remark))
        role = "faint" if is_dead and role == "dim" else role
        parts += [(" " * (column - used), ""), (effect, role)]
        left = room - column - len(effect)
        if remark and (not effect or left > min(_LEAST_REMARK_WIDTH, cell_len(remark))):
            gap = max(1, min(_EFFECT_WIDTH - len(effect), left - cell_len(remark))) if effect else 0
            parts += [(" " * gap, ""), *self.searched([(remark, "faint")])]
        is_undone = role == "undone" and place != self.next
        return Line([*head, *parts], "on-undone" if is_undone else self.background(place))

    def _is_dead(self, operation: Operation) -> bool:
        """Whether the reading leaves it out. A `dbg` is there for its output, and a line that fails has its say too."""
        fails = isinstance(self._upcoming, RunError) and self.next is not None and self.next.at == operation.index
        is_left_out = bool(self.statement_of) and self.statement_of[operation.index] is None
        return is_left_out and operation.name != "dbg" and not fails

    def _fit(self, choices: Sequence[str], used: int, room: int, remark_width: int) -> tuple[str, int]:
        """The wording of an effect, and its column. Padding gives way first, then the wording, and a remark last."""
        beside = remark_width + bool(choices[0]) if remark_width else 0
        if choices[0] and room - used - 1 - len(choices[-1]) <= min(_LEAST_REMARK_WIDTH, remark_width):
            beside = 0
        effect = next((choice for choice in choices if used + 1 + len(choice) + beside <= room), choices[-1])
        return effect, max(used + 1, min(self._code_width, room - len(effect) - beside))

    def _remark(self, operation: Operation, comment: str) -> str:
        """A comment; for a call, the callee's name too, unless the comment says the same."""
        is_call = operation.name == "seq" and operation.source_kind == CONSTANT
        callee = self._library.find(operation.source) if is_call else None
        if callee is None:
            return comment
        title, said = callee.title or ("" if comment else callee.name), comment.lstrip("; ")
        if not title or title in said:
            return comment
        return f"; {title}" if title.startswith(said.rstrip(".…")) else f"; {title} {comment}"

    def _annotation(self, operation: Operation, width: int) -> tuple[Sequence[str], str]:
        """Its wordings, from the fullest to the shortest, and its role."""
        if self.next and operation.index == self.next.at:
            if isinstance(self._upcoming, RunError):
                return [f"fails: {self._upcoming.message}"], "error"
            if self._upcoming is None:
                return ["waits for the call"], "next"
            ahead = narration.preview(self._upcoming, width)
            shorter = _NAMED_TARGET.sub("", ahead.replace("calls ", ""))
            return [ahead, shorter], "undone" if self._upcoming.rolled_back else "next"
        if operation.index in self._iterations:
            return [f"iteration {self._iterations[operation.index][0]:,}"], "keyword"
        ending = self._effects.get(operation.partner) if operation.name == "lpb" else None
        if ending and (verdict := ending.event.verdict):
            summary = narration.iterations(verdict)
            if ending.event.step == self._position:
                return [summary], "warning"
            return [*[f"{summary}; #{verdict.iteration - 1:,} is shown"] * (verdict.iteration > 1), summary], "dim"
        effect = self._effects.get(operation.index)
        return self._effect(effect, width) if effect else ([""], "")

    def _effect(self, effect: Effect, width: int) -> tuple[Sequence[str], str]:
        event = effect.event
        if effect.call:
            returned = narration.returned(effect.call, width)
            choices = [returned, *[returned.partition(" = ")[2]] * (effect.call.operation.target_kind != INDIRECT)]
        else:
            choices = narration.past_effects(event, width)
        scope = (effect.call.operation if effect.call else event.operation).scope
        while scope != TOP and scope not in self._iterations:
            scope = self._operations[scope].scope
        age = "faint" if scope != TOP and event.step <= self._iterations[scope][1] else "dim"
        if effect.undone_at is not None:
            is_idle = not effect.call and event.after == event.before
            is_news = effect.undone_at == self._position
            choices = [*[f"↶ {choices[0]} undone"] * (is_news and not is_idle), *(f"↶ {choice}" for choice in choices)]
            return choices, "undone" if is_news else "faint"
        if event.step == self._position:
            return choices, "undone" if event.rolled_back and not effect.call else "written"
        if event.verdict and event.rolled_back and not effect.call:
            # The lines above show an earlier iteration than this verdict.
            choices = [f"↶ #{event.verdict.iteration:,}: {choices[0]}", f"↶ {choices[0]}"]
        return choices, age
