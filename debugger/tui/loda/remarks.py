"""What stands beside each statement of a reading: the values it last gave, and how its loop is doing.

A cell may hold a temporary that the reading folded away, so a variable's value is taken from the statement's own last
write, never from memory.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from debugger.core.session import Session
from debugger.languages.loda import narration
from debugger.languages.loda.history import Effect, Effects
from engines.errors import RunError
from engines.loda.events import Step
from engines.loda.program import DIRECT, INDIRECT, REGION_OPERATIONS, Operation
from engines.loda.state import Frame
from engines.numbers import brief

if TYPE_CHECKING:
    from engines.loda.reading import Reading

_ASSIGNMENT = re.compile(r"\s*((?:(?:[vw]\d+|m\[[^=]*\])(?:, | \S{0,2}= ))+)")
_VARIABLE = re.compile(r"\b([vw])(\d+)(?=, | \S{0,2}= )(?![^\[]*\])")
_CONSTANTS = re.compile(r" = -?\d+(, -?\d+)*$")
_COUNTED = re.compile(r"\s*for (\w+) in range\((?:(-?\d+), [^,]*(?:, (-?\d+))?|[^,]*)\):")
_NUMBER_WIDTH = 20


class Remark(NamedTuple):
    choices: Sequence[str]
    """From the fullest to the shortest."""
    role: str


def result_operation(reading: Reading, operations: Sequence[Operation], index: int) -> int:
    """The operation that tells most about the statement at another: its last, which for a loop is the `lpe`."""
    own = reading.line(reading.stops.get(index) or reading.line_near(index)).operations
    return index if operations[index].name == "lpe" or not own else own[-1]


class Remarks:
    def __init__(
        self,
        session: Session,
        frame: Frame,
        reading: Reading,
        effects: Effects,
        upcoming: Step | RunError | None,
        rollback: Step | None,
    ) -> None:
        """`rollback` is the step that will undo the iteration that is running, if one is known to."""
        self._reading, self._operations, self._effects = reading, frame.operations, effects.by_index
        self._position, self._upcoming = session.position, upcoming
        self._loops = {loop.index: (loop.iteration, loop.began) for loop in frame.loops}
        self._began = frame.loops[-1].began if frame.loops else 0
        self._doomed = rollback.operation.partner if rollback else None
        self._doomed_since = rollback.verdict.began if rollback and rollback.verdict else None
        self._result = frame.memory.get(0, 0) if frame.index == len(frame.operations) else None
        self.is_doomed = rollback is not None
        self.current_line = reading.stops.get(frame.index) or reading.line_near(frame.index)

    @cached_property
    def _freshest(self) -> int | None:
        """The last operation of the statement that ended most recently."""
        lines = ((index, self._reading.line_of[index]) for index in self._effects)
        return next((index for index, line in lines if line and self._reading.line(line).operations[-1] == index), None)

    def of(self, number: int) -> Remark | None:
        """For the statement that starts on a line."""
        line, is_current = self._reading.line(number), number == self.current_line
        if is_current and self._result is not None:
            return Remark([f"= {brief(self._result, width)}" for width in (60, _NUMBER_WIDTH)], "written")
        if is_current and isinstance(self._upcoming, RunError):
            fails = f"line {self._upcoming.spot.line} fails" if self._upcoming.spot else "fails"
            return Remark([f"{fails}: {self._upcoming.message}", self._upcoming.message, "fails", "✗"], "error")
        if is_current and isinstance(self._upcoming, Step) and (verdict := self._upcoming.verdict):
            word = "will roll back" if self._upcoming.rolled_back else "will repeat"
            choices = [f"{word}: {narration.reason(verdict, _NUMBER_WIDTH)}", word]
            return Remark([*choices, "↶"], "undone") if self._upcoming.rolled_back else Remark(choices, "next")
        lpb = next((index for index in line.operations if self._operations[index].name == "lpb"), None)
        if lpb is not None and line.text.lstrip().startswith(("for ", "while ", "if ")):
            return self._loop(lpb, line.text)
        if is_current and self.is_doomed:
            return Remark(["↶ in a pass that will be rolled back", "↶ to be undone", "↶"], "undone")
        return self._assigned(line.text, line.operations)

    def _loop(self, lpb: int, text: str) -> Remark | None:
        if lpb in self._loops:
            iteration = self._loops[lpb][0]
            if lpb == self._doomed:
                choices = [f"↶ iteration {iteration:,} is one too many", f"↶ extra pass #{iteration:,}", "↶"]
                return Remark(choices, "undone")
            counted = _COUNTED.fullmatch(text)
            if counted and counted[1] != "_":
                value = f"{counted[1]} = {int(counted[2] or 0) + (iteration - 1) * int(counted[3] or 1)}"
                return Remark([f"{value}, iteration {iteration:,}", value], "keyword")
            return Remark([f"iteration {iteration:,}", f"#{iteration:,}"], "keyword")
        ending = self._effects.get(self._operations[lpb].partner)
        if ending is None or (verdict := ending.event.verdict) is None:
            return None
        kept = f"{verdict.iteration - 1:,} kept"
        if ending.event.step == self._position:
            return Remark([f"↶ iteration {verdict.iteration:,} rolled back, {kept}", f"↶ {kept}", "↶"], "undone")
        return Remark([narration.iterations(verdict), kept], "dim")

    def _assigned(self, text: str, own: Sequence[int]) -> Remark | None:
        targets = _ASSIGNMENT.match(text)
        # A rotation moves values on from the cells that they were written to.
        if targets is None or any(self._operations[index].name in REGION_OPERATIONS for index in own):
            return None
        found: list[tuple[str, Effect]] = []
        if "m[" in targets[1] and (effect := self._last_write(own, INDIRECT, None)):
            found.append((f"m[{brief(_write(effect)[0], _NUMBER_WIDTH)}]", effect))
        for letter, cell in _VARIABLE.findall(targets[1]):
            if effect := self._last_write(own, DIRECT, int(cell)):
                found.append((letter + cell, effect))
        if not found or _CONSTANTS.search(text):
            return None
        values = [f"{name} = {brief(_write(effect)[1], _NUMBER_WIDTH)}" for name, effect in found]
        latest = max((effect for _, effect in found), key=lambda effect: effect.event.step)
        shortest = f"→ {brief(_write(found[0][1])[1], 12)}"
        if latest.undone_at is not None:
            # In the reading, a pass that was undone never ran, so its values show only at the rollback.
            choices = [f"↶ {', '.join(values)} undone", f"↶ {values[0]}", "↶"]
            return Remark(choices, "undone") if latest.undone_at == self._position else None
        if self._doomed_since is not None and latest.event.step > self._doomed_since:
            return Remark([f"↶ {', '.join(values)}", f"↶ {values[0]}", "↶"], "warning")
        is_fresh = own[-1] == self._freshest
        role = "written" if is_fresh else "dim" if latest.event.step > self._began else "faint"
        return Remark([", ".join(values), values[0], shortest], role)

    def _last_write(self, own: Sequence[int], kind: int, cell: int | None) -> Effect | None:
        for operation in (self._operations[index] for index in reversed(own)):
            if operation.target_kind == kind and cell in (None, operation.target):
                is_value = operation.is_arithmetic or operation.name == "seq"
                return self._effects.get(operation.index) if is_value else None
        return None


def _write(effect: Effect) -> tuple[int, int]:
    """The cell and its new value."""
    cell, _, value = effect.call.write if effect.call else effect.event.writes[0]
    return cell, value
