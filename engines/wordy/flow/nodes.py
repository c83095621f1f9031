"""The parts of a block."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

Operand = int | str
"""A constant, or the name of a value that was computed earlier on the path. As in Wordy, 1 or more is true."""
NOWHERE = -1
"""The target of a label that is not defined."""
END_OF_INPUT = -1


class Opcode(Enum):
    """One that has no exact result, such as a division by zero, hands over. A read sees the block's start."""

    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    MODULO = auto()
    REMAINDER = auto()
    """With the sign of the dividend, as in a condition."""
    POWER = auto()
    ABS = auto()
    EQUAL = auto()
    LESS = auto()
    SELECT = auto()
    """The second operand if the first is true, else the third."""
    IS_NO_CHARACTER = auto()
    SLOT = auto()
    VARIABLE = auto()
    TARGET = auto()
    """Where a label points."""
    LOOKUP = auto()
    """From the number of one of `Setting.lookups` and a sentence, what that list says of the sentence."""
    VARIABLES_ARE_FULL = auto()
    """Whether there may be no room for this many more."""
    LABELS_ARE_FULL = auto()
    CHARACTER = auto()
    """The code of the character at a position of the input, or `END_OF_INPUT`."""
    NUMBER = auto()
    """A pair: the next integer from a position of the input, and the position after it."""
    ITEM = auto()
    """One half of a pair."""
    DRAW = auto()
    """From the number of the draw and its bound."""


class Compute(NamedTuple):
    name: str
    opcode: Opcode
    operands: tuple[Operand, ...]


class Guard(NamedTuple):
    """Hands over if `test` is true."""

    test: str


class Waiting(NamedTuple):
    """A pending instruction. `first` is the first of its two operands, if that is known."""

    at: int
    first: Operand | None = None
    first_step: Operand = 0


class Commit(NamedTuple):
    """All that a path changes. Keys may turn out equal, so the entries of a table are stored in order."""

    sentences: list[int]
    """Those that were read, one for each step."""
    variables: dict[Operand, Operand]
    labels: dict[Operand, tuple[Operand, Operand, Operand]]
    """The fields of each `Label`."""
    jumps: list[Operand]
    """The labels that were jumped to."""
    output: list[tuple[Operand, bool]]
    """Each value, and whether it is written as a number."""
    buried: list[Waiting]
    """Pending instructions that leave the slots for the machine's own stack, outermost first."""
    slots: dict[int, Operand]
    next: Operand
    """The sentence, and below, the shape, of the block that follows."""
    shape: int


class Fork(NamedTuple):
    test: str
    if_true: "Path"
    if_false: "Path"


class Path(NamedTuple):
    statements: list[Compute | Guard]
    end: Fork | Commit | None
    """None hands over."""

    def walk(self) -> Iterator["Path"]:
        yield self
        if isinstance(self.end, Fork):
            yield from self.end.if_true.walk()
            yield from self.end.if_false.walk()


class Block:
    def __init__(self, start: int, shape: int, root: Path) -> None:
        self.start = start
        self.shape = shape
        self.root = root
        self.commits = [path.end for path in root.walk() if isinstance(path.end, Commit)]
        self.most_steps = max((len(commit.sentences) for commit in self.commits), default=0)
        self.size = sum(len(path.statements) for path in root.walk()) + sum(len(each.slots) for each in self.commits)
