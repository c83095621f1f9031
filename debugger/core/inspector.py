"""The half of a session that only looks: the state at the current position, through a selected frame."""

from itertools import islice
from typing import Any, NamedTuple

from debugger.core.debuggee import AnyDebuggee
from debugger.core.descriptions import StackFrame
from debugger.core.errors import CommandError
from debugger.core.timeline import Timeline
from debugger.core.watches import ValueChange, value_or_none
from engines.errors import RunError
from engines.expressions import Expr, evaluate
from engines.machine import Event, Machine, StopCondition, StopKind


class Listed(NamedTuple):
    """The rows that `list` has last shown, and the frame that was selected."""

    frame: int
    program: str
    first: int
    last: int


class Inspector:
    debuggee: AnyDebuggee
    timeline: Timeline[Any, Any]
    frame: int
    """The selected frame of the stack, counted from the innermost."""
    listed: Listed | None = None

    @property
    def machine(self) -> Machine[Any]:
        machine: Machine[Any] = self.timeline.machine
        return machine

    @property
    def position(self) -> int:
        return self.timeline.position

    def last_event(self) -> Event | None:
        return self.timeline.event(self.position) if self.position else None

    def failure(self) -> RunError | None:
        """What the next step raises, if it is known to."""
        failure = self.timeline.failure
        return failure.error if failure and failure.position == self.position else None

    def selected_frame(self) -> StackFrame:
        return next(islice(self.debuggee.descriptions.stack(self.machine), self.frame, None))

    def select_frame(self, number: int) -> None:
        if number < 0 or not any(islice(self.debuggee.descriptions.stack(self.machine), number, None)):
            raise CommandError(f"there is no frame {number}", hint="'backtrace' lists them")
        self.frame = number

    def find_frame(self, machine: Machine[Any], program_name: str) -> int | None:
        """The frame in which a program is running, for the machine's `scope`."""
        if program_name == self.debuggee.name:
            return 0
        frames = self.debuggee.descriptions.stack(machine)
        return next((frame.memory for frame in frames if frame.program == program_name), None)

    def parse(self, text: str) -> Expr:
        from debugger.core.expressions import parse_expression

        return parse_expression(text, self.machine.limits)

    def value(self, expr: Expr) -> int:
        try:
            return evaluate(expr, self.machine.scope(self.selected_frame().memory))
        except RunError as error:
            raise CommandError(error.message, hint=error.hint) from None

    def cell(self, text: str) -> int:
        """The address that `$3` or `$$3` means now."""
        expr = self.parse(text) if text.strip() else None
        if expr is None or expr.kind != "cell":
            raise CommandError(f"name a {self.debuggee.descriptions.cell_noun}", hint="for example $1")
        self.value(expr)
        return self.value(expr.operands[0])

    def holds_here(self, condition: StopCondition) -> bool:
        """Whether a condition on what runs next is met, which engines tell only after a step."""
        place = self.machine.place
        if place is None:
            return False
        if condition.kind is StopKind.OPCODE:
            is_next = self.debuggee.locations.code(place).partition(" ")[0] == condition.opcode
        else:
            is_next = condition.kind is StopKind.BEFORE and condition.place == place
        test = condition.expression
        return is_next and (test is None or value_or_none(test, self.machine.scope()) != 0)

    def value_change(self, condition: StopCondition) -> tuple[int | None, int | None] | None:
        """What a watched expression was before the last step, and is now; None unless its program is running."""
        kind, program_name = condition.kind, condition.program or ""
        if not isinstance(kind, ValueChange) or (frame := self.find_frame(self.machine, program_name)) is None:
            return None
        before = self.timeline.peek(self.position - 1)
        return value_or_none(kind.expr, before.scope(frame)), value_or_none(kind.expr, self.machine.scope(frame))
