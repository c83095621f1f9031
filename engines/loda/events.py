"""What one LODA step did."""

from typing import NamedTuple

from engines.loda.program import Operation
from engines.loda.regions import FELL, Reason
from engines.loda.state import Call, Frame
from engines.machine import Place, Write


class Verdict(NamedTuple):
    """How an iteration ended."""

    reason: Reason
    cell: int
    """The cell that decided, with its value when the iteration began and when it ended."""
    before: int
    after: int
    start: int
    length: int
    iteration: int
    entered: int
    """The step that ran the `lpb`."""
    began: int
    """The position at which the iteration began."""
    saved: dict[int, int]
    """Values when the iteration began, of the cells it wrote and perhaps of others."""


class Return(NamedTuple):
    callee: Frame
    caller: Call
    operation: Operation
    write: Write
    """The write of the result into the caller's memory."""


class Step:
    """An arithmetic step. The generator fills in its fields, as calling an `__init__` would cost a fifth of a step."""

    __slots__ = ("after", "before", "call", "operand", "operation", "source", "step", "target")

    step: int
    call: Call
    operation: Operation
    target: int
    """The target's address; for `lpb` and `lpe`, the counter's."""
    before: int
    """The target's value."""
    source: int | None
    """The source's address, unless it is a constant."""
    operand: int
    """The source's value."""
    after: int | None
    """The result, of an arithmetic operation."""
    changes: tuple[Write, ...] = ()
    """What a region operation or a rollback changed, by address."""
    verdict: Verdict | None = None
    returns: tuple[Return, ...] = ()
    """The calls that ended with this step, innermost first."""

    def returning(self, returns: tuple[Return, ...]) -> "Step":
        event = FullStep(self.step, self.call, self.operation, self.target, self.before, self.source, self.operand)
        event.after, event.changes, event.verdict, event.returns = self.after, self.changes, self.verdict, returns
        return event

    @property
    def place(self) -> Place:
        return Place(self.call.program.name, self.operation.index)

    @property
    def name(self) -> str:
        return self.operation.name

    @property
    def writes(self) -> tuple[Write, ...]:
        """The writes to the memory of `call`. A result handed to a caller is in `returns`."""
        return self.changes if self.after is None else (Write(self.target, self.before, self.after),)

    @property
    def rolled_back(self) -> bool:
        return self.verdict is not None and self.verdict.reason is not FELL


class FullStep(Step):
    """Any other step."""

    __slots__ = ("changes", "returns", "verdict")

    def __init__(
        self, step: int, call: Call, operation: Operation, target: int, before: int, source: int | None, operand: int
    ) -> None:
        self.step = step
        self.call = call
        self.operation = operation
        self.target = target
        self.before = before
        self.source = source
        self.operand = operand
        self.after = self.verdict = None
        self.changes = self.returns = ()
