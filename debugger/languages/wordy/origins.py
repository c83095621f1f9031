"""Finds the instructions that gave a Wordy variable its value, or wrote an output character."""

from bisect import bisect_right

from debugger.analysis.origins import Origin
from debugger.core.context import Context
from debugger.core.errors import CommandError
from debugger.core.session import Session
from debugger.core.timeline import Timeline
from engines.machine import Place, StopCondition, StopKind
from engines.numbers import brief
from engines.wordy.events import Step
from engines.wordy.machine import WordyMachine


def variable_origin(session: Session, variable: int, frame: int) -> Origin:
    return _Tracer(session.timeline).variable(variable, session.position)


def output_origin(context: Context, text: str) -> Origin:
    """`why output [N]`, where N counts characters from 1, and by default is the last."""
    return _Tracer(context.session.timeline).output(context.integer(text) if text else None)


class _Tracer:
    def __init__(self, timeline: Timeline[WordyMachine, Step]) -> None:
        self._timeline = timeline

    def variable(self, variable: int, position: int) -> Origin:
        """The origin of the value that a variable has at `position`."""
        name = f"${brief(variable)}"
        halt = self._timeline.search_back(position, (StopCondition(StopKind.WRITE, cell=variable),))
        for edit in reversed(self._timeline.edits):
            if edit.cell == variable and (halt.event.step if halt else 0) <= edit.position <= position:
                return Origin(name, edit.value, "set", "set by you", edit.position)
        assigned = halt and self._assignment(halt.event, variable, len(halt.event.completed))
        return assigned or Origin(name, 0, "zero", "never assigned")

    def output(self, character: int | None) -> Origin:
        machine = self._timeline.machine
        text = machine.runtime.output.text(machine.written)
        number = len(text) if character is None else character
        if not 1 <= number <= len(text):
            raise CommandError(f"there is no such character: the output so far has {len(text):,}")
        offset = len(text[: number - 1].encode())
        positions = range(machine.position + 1)
        step = bisect_right(positions, offset, key=lambda position: self._timeline.peek(position).written)
        written, event = self._timeline.peek(step - 1).written, self._timeline.event(step)
        for index, done in enumerate(event.completed):
            if done.name.startswith("OUT") and (written := written + len(done.text.encode())) > offset:
                origin = self._completion(event, index)
                origin.detail += f", which wrote character {number:,}, {text[number - 1]!r}"
                return origin
        raise AssertionError("the step that was found wrote the character")

    def _assignment(self, event: Step, variable: int, before: int) -> Origin | None:
        for index in reversed(range(before)):
            if event.completed[index].name == "ASSIGN" and event.completed[index].operands[0] == variable:
                return self._completion(event, index)
        return None

    def _completion(self, event: Step, index: int) -> Origin:
        done = event.completed[index]
        place = Place(event.program, done.at)
        if done.name in ("", "LITERAL", "NOP"):
            return Origin("", done.result, "constant", done.name or "constant", event.step, place)
        if not done.operands:
            return Origin("", done.result, "input", f"{done.name}, from the input", event.step, place)

        def operands() -> list[Origin]:
            last = self._completion(event, index - 1)
            if done.name == "VALUE":
                (variable,) = done.operands
                stored = self._assignment(event, variable, index) or self.variable(variable, event.step - 1)
                return [stored, last.in_role("variable")]
            if len(done.operands) == 1:
                return [last]
            earlier = self._timeline.event(done.first_step)
            first = self._completion(earlier, len(earlier.completed) - 1)
            return [last, first.in_role("variable")] if done.name == "ASSIGN" else [first, last]

        name = f"${brief(done.operands[0])}" if done.name == "ASSIGN" else ""
        return Origin(name, done.result, done.name, done.name, event.step, place, operands)
