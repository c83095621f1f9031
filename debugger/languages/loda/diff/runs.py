"""One of the two runs that `diff` compares, taken one operation of the main program at a time."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from debugger.core.expressions import parse_expression
from debugger.core.run_loop import Poll, RunLoop
from debugger.languages.loda import narration
from debugger.languages.loda.debuggee import LodaDebuggee
from engines.errors import RunError
from engines.limits import Limits
from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.loda.program import REGION_OPERATIONS, Operation, sequence_name
from engines.loda.regions import span
from engines.machine import StopCondition, StopConditions, StopKind
from engines.numbers import brief


class Side(NamedTuple):
    """What one run does at the point where the two part."""

    step: int
    line: int | None
    code: str
    effect: str
    position: int
    """Where to open the debugger to see it."""


class Action(NamedTuple):
    """An operation of the main program that has run; a call counts as one."""

    event: Step
    end: int
    result: int
    """The value of its target afterwards."""

    @property
    def repeats(self) -> bool:
        return self.event.verdict is not None and not self.event.rolled_back

    def reads(self) -> list[int]:
        event, operation = self.event, self.event.operation
        if event.verdict:
            return [event.verdict.cell, *event.call.program.operations[operation.partner].pointers]
        cells = operation.pointers + ([] if event.source is None else [event.source])
        if operation.name in REGION_OPERATIONS:
            return cells + ([] if operation.name == "clr" else list(span(event.target, event.operand)))
        return cells if operation.name == "mov" else [*cells, event.target]

    def writes(self) -> Iterable[int]:
        event = self.event
        if event.after is not None or event.name == "seq":
            return (event.target,)
        if event.name in REGION_OPERATIONS:
            return span(event.target, event.operand)
        return event.verdict.saved if event.verdict and event.rolled_back else ()

    def side(self) -> Side:
        event = self.event
        if event.name == "seq":
            call = f"{sequence_name(event.operand)}({brief(event.before)})"
            effect = f"{narration.cell(event.target)} = {call} = {brief(self.result)}"
        elif event.verdict:
            outcome = "is rolled back" if event.rolled_back else "is kept"
            effect = f"iteration {event.verdict.iteration:,} {outcome}, as {narration.reason(event.verdict)}"
        else:
            effect = narration.effect(event)
        return Side(event.step, event.operation.line, str(event.operation), effect, self.end)


class Run:
    """Methods do not raise what the program raises: they keep it in `error`."""

    def __init__(self, debuggee: LodaDebuggee, poll: Poll, *, is_endless: bool = False) -> None:
        self.program = debuggee.program
        self.is_endless = is_endless
        """Whether the run is known to meet the step limit."""
        self.machine: LodaMachine = debuggee.start()
        self.error: RunError | None = None
        self.edits = [edit for edit in debuggee.edits if edit.program == debuggee.name]
        self._loop = RunLoop(self.machine, debuggee.edits, poll)
        self._loop.apply_edits()
        self._steps = self._loop.steps()
        self._last_step = self.machine.limits.last_step

    @property
    def memory(self) -> dict[int, int]:
        return self.machine.frames[0].memory

    @property
    def index(self) -> int:
        """Of the next operation; past the last one at the end."""
        return self.machine.frames[0].index

    @property
    def loop_depth(self) -> int:
        return len(self.machine.frames[0].loops)

    def step(self) -> Action | None:
        """None if it fails."""
        machine = self.machine
        try:
            if machine.position >= self._last_step:
                raise machine.limits.steps_error()
            event = next(self._steps)
        except RunError as error:
            self.error = error
            return None
        if len(machine.frames) > 1 and not self._advance(self._last_step, (), self.loop_depth):
            return None
        return Action(event, machine.position, self.memory.get(event.target, 0))

    def leave_loop(self) -> bool:
        """Run to the end of the innermost loop. False if that fails."""
        return self._advance(self._last_step, (), self.loop_depth - 1)

    def leap(self, iterations: int, most_steps: int | None = None) -> bool:
        """From the start of an iteration to that of a later one, or out of the loop. False if that fails."""
        loop = self.machine.frames[0].loops[-1]
        # The first operation of the body is reached only from this `lpe`, so `iteration` is this loop's there.
        arrived = parse_expression(f"iteration == {loop.iteration + iterations}", Limits())
        condition = StopCondition(StopKind.BEFORE, self.program.name, loop.index + 1, expression=arrived)
        target = self._last_step if most_steps is None else min(self._last_step, self.machine.position + most_steps)
        return self._advance(target, (condition,), self.loop_depth - 1)

    def _advance(self, target: int, conditions: StopConditions, depth: int) -> bool:
        try:
            if not self._loop.run(target, conditions, depth):
                raise self.machine.limits.steps_error()
        except RunError as error:
            self.error = error
        return self.error is None

    def waiting(self, effect: str) -> Side:
        """The side of a run that takes no step where the two part: its next operation, or at its end, its last."""
        operations: Sequence[Operation] = self.program.operations
        position = self.machine.position
        if self.machine.finished:
            line, code = (operations[-1].line, str(operations[-1])) if operations else (None, "")
            return Side(position, line, code, "the program has ended", position)
        return Side(position + 1, operations[self.index].line, str(operations[self.index]), effect, position)

    def failing(self) -> Side:
        """The side of a run that has failed, in its main program or in a call."""
        assert self.error
        frames, side = self.machine.frames, self.waiting(f"fails: {self.error.message}")
        step = frames[1].call.began if len(frames) > 1 else side.step
        return side._replace(step=step, position=side.step)
