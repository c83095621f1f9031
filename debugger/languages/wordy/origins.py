"""Finds the instructions that gave a Wordy variable its value, or wrote an output character, and what steered them."""

from bisect import bisect_right
from functools import partial

from debugger.analysis.influence import Influence, track
from debugger.analysis.origins import Link, Origin, Relay
from debugger.core.context import Context
from debugger.core.errors import CommandError
from debugger.core.session import Session, StopReason
from debugger.core.timeline import Timeline
from debugger.languages.wordy.influence import GUARDS, WordyTracker, steered_sentences
from engines.machine import Place, StopCondition, StopKind
from engines.numbers import brief
from engines.wordy.events import Completion, Step
from engines.wordy.machine import WordyMachine

_MOST_PENDING_SHOWN = 4


def variable_origin(session: Session, variable: int, frame: int) -> Origin:
    origin, position = _Tracer(session).variable(variable, session.position), session.position
    origin.influence = lambda: track(session, position, WordyTracker).on_variable(variable)
    return origin


def stop_origin(session: Session) -> Origin | None:
    """The origin of the runtime error or the step limit that the user has met, if they have."""
    if session.stop.reason not in (StopReason.ERROR, StopReason.STEP_LIMIT):
        return None
    return _Tracer(session).next_step(session.stop.error.message if session.stop.error else "no end yet")


def output_origin(context: Context, text: str) -> Origin:
    """`why output [N]`, where N counts characters from 1, and by default is the last."""
    return _Tracer(context.session).output(context.integer(text) if text else None)


class _Tracer:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._timeline: Timeline[WordyMachine, Step] = session.timeline

    def next_step(self, what: str) -> Origin:
        machine = self._timeline.machine
        position, place, jump = machine.position, machine.place, machine.last_jump
        waiting = [each.first_step for each in machine.pending_instructions() if each.first is not None]

        def operands() -> list[Origin]:
            return [self._first_operand(step) for step in waiting[:_MOST_PENDING_SHOWN]]

        origin = Origin(what, None, "error", machine.program.word(machine.index), position, place, operands)
        if jump:
            origin.steering.append(lambda: [self._jump(jump.step, jump.at)])
        origin.influence = lambda: track(self._session, position, WordyTracker).on_next_step()
        return origin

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
                origin.influence = partial(self._influence, event, index)
                return origin
        raise AssertionError("the step that was found wrote the character")

    def _influence(self, event: Step, index: int) -> Influence:
        return track(self._session, event.step, WordyTracker).on_completion(event, index)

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
            first = self._first_operand(done.first_step)
            return [last, first.in_role("variable")] if done.name == "ASSIGN" else [first, last]

        name = f"${brief(done.operands[0])}" if done.name == "ASSIGN" else ""
        origin = Origin(name, done.result, done.name, done.name, event.step, place, operands)
        if done.name in ("ASSIGN", "OUTNUM", "OUTCHAR", "GOTO"):
            origin.steering.append(partial(self._guard, event, index))
        if done.name in ("ASSIGN", "OUTNUM", "OUTCHAR"):
            origin.steering.append(partial(self._repetition, event.step, done.at))
        if done.name == "ASSIGN":
            origin.link = self._link(event, index)
        return origin

    def _first_operand(self, step: int) -> Origin:
        event = self._timeline.event(step)
        return self._completion(event, len(event.completed) - 1)

    def _link(self, event: Step, index: int) -> Link | None:
        """The link of an ASSIGN that copies a variable, or computes from its own variable the value that it had."""
        done, value = event.completed[index], event.completed[index - 1]
        if value.name == "VALUE":
            return Link(Relay.COPY, lambda: self._completion(event, index - 1).operands[0])
        if done.old != done.result or not value.operands:
            return None
        read: list[tuple[Step, int]] = [(event, index - 2)]
        if len(value.operands) == 2:
            first = self._timeline.event(value.first_step)
            read.append((first, len(first.completed) - 1))
        for step, at in read:
            operand: Completion = step.completed[at]
            if operand.name == "VALUE" and operand.operands == done.operands[:1] and operand.result == done.result:
                return Link(Relay.IDLE, lambda: self._completion(step, at).operands[0])  # noqa: B023
        return None

    def _guard(self, event: Step, index: int) -> list[Origin]:
        """The first operand of the innermost AND or OR in whose second operand an instruction stands."""
        guards = [(done.name, done.first_step) for done in event.completed[index + 1 :] if len(done.operands) == 2]
        pending = self._timeline.peek(event.step).pending_instructions()
        guards += [(each.name, each.first_step) for each in pending if 0 < each.first_step < event.step]
        for name, step in guards:
            if name in GUARDS:
                origin = self._first_operand(step)
                origin.detail += f", so {name} went on"
                return [origin]
        return []

    def _repetition(self, step: int, at: int) -> list[Origin]:
        """The jump that led to a sentence, if the latest one did."""
        machine = self._timeline.peek(step - 1)
        jump, count = machine.last_jump, len(machine.program.code)
        if jump is None or jump.target is None or at not in steered_sentences(jump.at, jump.target, count):
            return []
        return [self._jump(jump.step, jump.at)]

    def _jump(self, step: int, at: int) -> Origin:
        event = self._timeline.event(step)
        index = next(index for index, done in enumerate(event.completed) if (done.name, done.at) == ("GOTO", at))
        origin, done = self._completion(event, index), event.completed[index]
        origin.name, origin.value = "no jump" if done.target is None else f"jump to sentence {done.target + 1}", None
        origin.detail = f"GOTO {brief(done.operands[0])}"
        return origin
