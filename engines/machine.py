"""What every engine offers: steps, snapshots, and a way to advance until something happens."""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterator, Mapping, Sequence
from enum import Enum, auto
from math import inf
from time import perf_counter
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from engines.conditions import Expr, Scope, evaluate
from engines.errors import RunError
from engines.limits import Limits, Meter


class Write(NamedTuple):
    cell: int
    old: int
    new: int


class Place(NamedTuple):
    """An operation or sentence: the name of its program, and its index there."""

    unit: str
    at: int


class When(Enum):
    BEFORE = auto()
    """The next step runs operation `at` of `unit`."""
    OPCODE = auto()
    """The next step runs an operation called `opcode`."""
    AFTER = auto()
    """The last step ran an operation called `opcode`."""
    CHANGE = auto()
    """`cell` of `unit` has a new value."""
    WRITE = auto()
    """`cell` of `unit` was written, if only with the value it had, or a write to it was rolled back."""
    ROLLBACK = auto()
    """An iteration was undone; by the loop end `at` of `unit`, if those are given."""
    JUMP = auto()
    """There was a jump; to label `cell`, if that is given."""


class Trap(NamedTuple):
    """A reason for `advance` to return. It depends on nothing but one step and the state after it."""

    when: When
    unit: str | None = None
    at: int | None = None
    cell: int | None = None
    opcode: str | None = None
    condition: Expr | None = None


Traps = tuple[Trap, ...]


def counts_steps(traps: Traps) -> bool:
    return any(node.kind == "step" for trap in traps if trap.condition for node in trap.condition.walk())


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
    traps: Traps
    problem: RunError | None
    """Why a trap's condition could not be evaluated. Such a trap fires."""


class Goal(NamedTuple):
    """What a call of `advance` is after."""

    target: int
    traps: Traps
    depth: int
    deadline: float
    quiet_since: int
    """No step after this position has sprung one of the traps, in this call or the ones that led up to it."""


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
        self._quiet: tuple[Traps, int, int] = ((), 0, 0)
        """Traps, and the positions between which the latest calls of `advance` sprang none."""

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
    def _sprung(self, trap: Trap, event: E) -> int | None:
        """Whether `event` meets the trap, its condition aside: None, or the frame for `_trap_scope`."""

    def _trap_scope(self, frame: int, event: E) -> Scope:
        return self.scope(frame)

    @abstractmethod
    def _accelerate(self, event: E, goal: Goal) -> None:
        """Skip ahead from `event`, or not, over steps at which `advance` would neither return nor raise."""

    def advance(self, target: int, traps: Traps = (), *, depth: int = -1, deadline: float = inf) -> Halt[E] | None:
        """Go to position `target` as that many steps would, only faster.

        Returns a `Halt` after a step that springs a trap or leaves the machine no deeper than `depth`.
        Also returns early at the end of the program, and soon after `perf_counter()` passes `deadline`.
        """
        if self.position >= target:
            return None
        quiet_traps, since, until = self._quiet
        if (quiet_traps, until) != (traps, self.position):
            since = self.position
        accelerate, goal = self._accelerate, Goal(target, traps, depth, deadline, since)
        self._quiet = ((), 0, 0)
        for event in self.steps():
            if traps and (halt := self.halt_after(traps, event)):
                return halt
            if depth >= 0 and self.depth <= depth:
                return Halt(event, (), None)
            accelerate(event, goal)
            if self.position >= target or perf_counter() > deadline:
                break
        self._quiet = (traps, since, self.position)
        return None

    def halt_after(
        self, traps: Traps, event: E, changed: Container[tuple[str | None, int | None]] = ()
    ) -> Halt[E] | None:
        """The traps that the step just taken springs. `changed` holds each unit and cell that edits changed since."""
        fired: Traps = ()
        problem = None
        for trap in traps:
            is_edited = changed and trap.when is When.CHANGE and (trap.unit, trap.cell) in changed
            frame = -1 if is_edited else self._sprung(trap, event)
            if frame is None:
                continue
            try:
                if trap.condition and not evaluate(trap.condition, self._trap_scope(frame, event)):
                    continue
            except RunError as error:
                problem = error
            fired += (trap,)
        return Halt(event, fired, problem) if fired else None
