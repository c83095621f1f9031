"""The one loop that runs a machine, for the timeline, traces, profiles, terms and `ldbg run`.

It advances in slices of a few milliseconds. Between slices it polls, which is where a run can be interrupted; it
replays the user's edits; and it waits for input. The invariant: whenever control leaves the loop, by a yield or by
an exception, the machine is at a whole position, and every edit of that position has been applied.
"""

from collections.abc import Callable, Iterator, Sequence
from time import perf_counter
from typing import Generic, NamedTuple

from engines.errors import InputNeededError
from engines.machine import E, Halt, Machine, StopConditions

_SLICE_SECONDS = 0.008

Poll = Callable[[int], None]
"""Called with the position before each slice of a run. It may raise `Interrupt`."""


def never_interrupt(position: int) -> None:
    """The `Poll` of a run that nobody watches."""


def never_wait() -> bool:
    """The `await_input` of a run that makes do with the input it has."""
    return False


class Edit(NamedTuple):
    """A value that the user set. It is part of the state at its position."""

    position: int
    program: str
    cell: int
    value: int


class RunLoop(Generic[E]):
    """Methods raise what the program raises, and `InputNeededError` once `await_input` gives up."""

    def __init__(
        self,
        machine: Machine[E],
        edits: Sequence[Edit] = (),
        poll: Poll = never_interrupt,
        await_input: Callable[[], bool] = never_wait,
    ) -> None:
        """`await_input` waits a moment for more input, and returns whether the step is worth trying again."""
        self.machine = machine
        self.edits = edits
        self.poll = poll
        self.await_input = await_input

    def slices(self, target: int, conditions: StopConditions = (), depth: int = -1) -> Iterator[Halt[E] | None]:
        """Run to `target` or the end, and yield after each slice: the halt that ended it, if one did."""
        machine = self.machine
        while machine.position < target and not machine.finished:
            self.poll(machine.position)
            try:
                halt = self.take_slice(target, conditions, depth)
            except InputNeededError:
                if not self.await_input():
                    raise
                halt = None
            yield halt

    def run(self, target: int, conditions: StopConditions = (), depth: int = -1) -> Halt[E] | None:
        """Run to `target`, the end, or the first halt."""
        return next(filter(None, self.slices(target, conditions, depth)), None)

    def run_to_end(
        self, last_step: int, conditions: StopConditions = (), on_halt: Callable[[Halt[E]], None] | None = None
    ) -> None:
        """Run a new machine to the end. Raises `LimitError` if that is beyond the step limit, `last_step`."""
        self.apply_edits()
        for halt in self.slices(last_step, conditions):
            if halt and on_halt:
                on_halt(halt)
        if not self.machine.finished:
            raise self.machine.limits.steps_error()

    def steps(self) -> Iterator[E]:
        """Run one step at a time, for a reader of every state, over positions that have been reached before."""
        edited, due = {edit.position for edit in self.edits}, 0.0
        for event in self.machine.steps():
            if edited and event.step in edited:
                self.apply_edits()
            if perf_counter() > due:
                self.poll(event.step)
                due = perf_counter() + _SLICE_SECONDS
            yield event

    def take_slice(self, target: int, conditions: StopConditions = (), depth: int = -1) -> Halt[E] | None:
        """Advance for a few milliseconds at most, and no further than the next edit."""
        position = self.machine.position
        ahead = [edit.position for edit in self.edits if position < edit.position <= target] if self.edits else []
        if not ahead:
            return self._advance(target, conditions, depth)
        if not conditions:
            halt = self._advance(min(ahead), (), depth)
            self.apply_edits()
            return halt
        if min(ahead) > position + 1:
            return self._advance(min(ahead) - 1, conditions, depth)
        return self._step_into_edits(conditions, depth)

    def apply_edits(self) -> None:
        """Apply the edits of the machine's position."""
        for edit in self.edits:
            if edit.position == self.machine.position:
                self._apply(edit)

    def _advance(self, target: int, conditions: StopConditions, depth: int) -> Halt[E] | None:
        return self.machine.advance(target, conditions, depth=depth, deadline=perf_counter() + _SLICE_SECONDS)

    def _apply(self, edit: Edit) -> None:
        self.machine.edit(edit.cell, edit.value)

    def _step_into_edits(self, conditions: StopConditions, depth: int) -> Halt[E] | None:
        """Take a step that edits follow. Conditions are tried after the edits, on the state that the user sees."""
        machine = self.machine
        event = next(machine.steps())
        here = (edit for edit in self.edits if edit.position == machine.position)
        before = {(edit.program, edit.cell): machine.cells().get(edit.cell, 0) for edit in here}
        self.apply_edits()
        changed = {(program, cell) for (program, cell), old in before.items() if machine.cells().get(cell, 0) != old}
        halt = machine.halt_after(conditions, event, changed)
        return halt or (Halt(event, (), None) if machine.depth <= depth else None)
