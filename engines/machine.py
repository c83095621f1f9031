"""What every engine offers: steps, snapshots, and a way to advance until something happens."""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterator, Mapping, Sequence
from math import inf
from time import perf_counter
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar

from engines.errors import RunError
from engines.expressions import Expr, Scope, evaluate
from engines.limits import Limits, Meter


class Write(NamedTuple):
    cell: int
    old: int
    new: int


class Place(NamedTuple):
    """An operation or sentence: the name of its program, and its index there."""

    program: str
    at: int


class StopKind:
    """What a stop condition waits for. Kinds are told apart by identity, so a language can make more of its own."""

    BEFORE: ClassVar["StopKind"]
    """The next step runs operation `at` of `program`."""
    OPCODE: ClassVar["StopKind"]
    """The next step runs an operation called `opcode`."""
    AFTER: ClassVar["StopKind"]
    """The last step ran an operation called `opcode`."""
    CHANGE: ClassVar["StopKind"]
    """`cell` of `program` has a new value."""
    WRITE: ClassVar["StopKind"]
    """`cell` of `program` was written, if only with the value it had, or a write to it was undone."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __repr__(self) -> str:
        return f"StopKind({self.name!r})"


StopKind.BEFORE = StopKind("before")
StopKind.OPCODE = StopKind("opcode")
StopKind.AFTER = StopKind("after")
StopKind.CHANGE = StopKind("change")
StopKind.WRITE = StopKind("write")


class StopCondition(NamedTuple):
    """A reason for `advance` to return. It depends on nothing but one step and the state after it."""

    kind: StopKind
    program: str | None = None
    at: int | None = None
    cell: int | None = None
    opcode: str | None = None
    expression: Expr | None = None

    @property
    def place(self) -> Place | None:
        return None if self.program is None or self.at is None else Place(self.program, self.at)


StopConditions = tuple[StopCondition, ...]


def counts_steps(conditions: StopConditions) -> bool:
    return any(
        node.kind == "step" for condition in conditions if condition.expression for node in condition.expression.walk()
    )


class Event(Protocol):
    @property
    def step(self) -> int:
        """The position after this step; the first step is 1."""

    @property
    def place(self) -> Place: ...

    @property
    def name(self) -> str:
        """The opcode or instruction."""

    @property
    def writes(self) -> Sequence[Write]: ...


E = TypeVar("E", bound=Event)


class Halt(NamedTuple, Generic[E]):
    """Why `advance` returned before its target."""

    event: E
    conditions: StopConditions
    problem: RunError | None
    """Why a stop condition's expression could not be evaluated. It then counts as met."""


class Goal(NamedTuple):
    """The arguments of a call of `advance`, for the code that skips ahead."""

    target: int
    conditions: StopConditions
    depth: int
    deadline: float
    quiet_since: int
    """No step after this position has met one of the conditions, in this call or the ones that led up to it."""


class Snapshot(NamedTuple):
    position: int
    weight: int
    """Roughly the bytes that keeping it costs."""
    state: Any


class Machine(ABC, Generic[E]):
    """One run of one program. All state lives here, none in the generator."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.meter = Meter(limits, self._bytes_held)
        self.position = 0
        """The number of steps taken."""
        self.finished = False
        self._quiet: tuple[StopConditions, int, int] = ((), 0, 0)
        """Stop conditions, and the positions between which the latest calls of `advance` met none."""

    @abstractmethod
    def steps(self) -> Iterator[E]:
        """Take one step for each event. This is the definition of the language.

        Raises `RunError` or `InputNeededError`, leaving the state as it was before that step.
        """

    @abstractmethod
    def snapshot(self) -> Snapshot: ...

    @abstractmethod
    def restore(self, snapshot: Snapshot) -> None:
        """Take on the state of any machine for the same program and input."""

    @property
    @abstractmethod
    def place(self) -> Place | None:
        """What the next step runs."""

    @property
    @abstractmethod
    def depth(self) -> int:
        """How many loops, calls or pending instructions are open."""

    @abstractmethod
    def cells(self, frame: int = -1) -> Mapping[int, int]:
        """The memory of a frame, counted from the outermost. A missing cell is 0."""

    @abstractmethod
    def scope(self, frame: int = -1) -> Scope: ...

    @abstractmethod
    def edit(self, cell: int, value: int) -> None:
        """Store a value in the innermost frame, as though the last step had. Raises `RunError`."""

    @abstractmethod
    def _bytes_held(self) -> int: ...

    @abstractmethod
    def _met(self, condition: StopCondition, event: E) -> int | None:
        """Whether `event` meets the stop condition, its expression aside: None, or the frame for `_condition_scope`."""

    def _condition_scope(self, frame: int, event: E) -> Scope:
        return self.scope(frame)

    def _accelerate(self, event: E, goal: Goal) -> None:
        """Skip ahead from `event`, or not, over steps at which `advance` would neither return nor raise."""

    def advance(
        self, target: int, conditions: StopConditions = (), *, depth: int = -1, deadline: float = inf
    ) -> Halt[E] | None:
        """Go to position `target` as that many steps would, only faster.

        Returns a `Halt` after a step that meets a condition or leaves the machine no deeper than `depth`.
        Also returns early at the end of the program, and soon after `perf_counter()` passes `deadline`.
        """
        if self.position >= target:
            return None
        quiet_conditions, since, until = self._quiet
        if (quiet_conditions, until) != (conditions, self.position):
            since = self.position
        accelerate, goal = self._accelerate, Goal(target, conditions, depth, deadline, since)
        self._quiet = ((), 0, 0)
        for event in self.steps():
            if conditions and (halt := self.halt_after(conditions, event)):
                return halt
            if depth >= 0 and self.depth <= depth:
                return Halt(event, (), None)
            accelerate(event, goal)
            if self.position >= target or perf_counter() > deadline:
                break
        self._quiet = (conditions, since, self.position)
        return None

    def halt_after(
        self, conditions: StopConditions, event: E, changed: Container[tuple[str | None, int | None]] = ()
    ) -> Halt[E] | None:
        """The conditions that the last step meets. `changed` holds each program and cell that edits changed since."""
        fired: StopConditions = ()
        problem = None
        for condition in conditions:
            is_edited = changed and condition.kind is StopKind.CHANGE and (condition.program, condition.cell) in changed
            frame = -1 if is_edited else self._met(condition, event)
            if frame is None:
                continue
            try:
                if condition.expression and not evaluate(condition.expression, self._condition_scope(frame, event)):
                    continue
            except RunError as error:
                problem = error
            fired += (condition,)
        return Halt(event, fired, problem) if fired else None


M = TypeVar("M", bound=Machine[Any])
