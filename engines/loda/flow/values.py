"""A value is an opcode applied to other values. The values of one block form a graph without cycles."""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from math import inf
from typing import NamedTuple


class Opcode(StrEnum):
    CONSTANT = "constant"
    """The integer `number`."""
    CELL = "cell"
    """Cell `number` when the block began."""
    SAVED = "saved"
    """Cell `number` when the current iteration of the innermost loop began."""
    LOAD = "load"
    """The cell at a computed address, when the block began."""
    CALL = "call"
    """A term of another program. The inputs are the argument and the program's number."""
    COUNTER = "counter"
    """A loop's counter whose start and length are computed, as the loop is entered. It is no integer."""
    FALLEN = "fallen"
    """Whether such a counter, now at the given start and length, has fallen in this iteration."""
    UNKNOWN = "unknown"
    """Something that depends on its inputs. Only analyses make it."""

    # The state of the run, for stop conditions.
    ARGUMENT = "argument"
    POSITION = "position"
    """The steps taken when the block began."""
    CALL_STEPS = "call_steps"
    """The steps inside the `CALL` that is its input."""
    ITERATION = "iteration"
    """The iteration, from 1, of the loop that opens at operation `number`."""

    # These give 1 or 0, and the inputs of AND and OR are 1 or 0 too.
    LSS = "lss"
    AND = "and"
    OR = "or"

    # LODA's arithmetic operations, by their names.
    ADD = "add"
    SUB = "sub"
    TRN = "trn"
    MUL = "mul"
    DIV = "div"
    DIF = "dif"
    DIR = "dir"
    MOD = "mod"
    POW = "pow"
    GCD = "gcd"
    LEX = "lex"
    BIN = "bin"
    FAC = "fac"
    LOG = "log"
    NRT = "nrt"
    DGS = "dgs"
    DGR = "dgr"
    EQU = "equ"
    NEQ = "neq"
    LEQ = "leq"
    GEQ = "geq"
    MIN = "min"
    MAX = "max"
    BAN = "ban"
    BOR = "bor"
    BXO = "bxo"


COMPARISONS = {Opcode.EQU: "==", Opcode.NEQ: "!=", Opcode.LEQ: "<=", Opcode.GEQ: ">=", Opcode.LSS: "<"}
TESTS = frozenset({*COMPARISONS, Opcode.AND, Opcode.OR})


class Range(NamedTuple):
    """Inclusive bounds. Each is an integer of at most 61 bits, or infinite."""

    low: float = -inf
    high: float = inf

    @property
    def size(self) -> float:
        """A bound on the absolute value."""
        return max(-self.low, self.high)

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0

    def holds(self, number: int) -> bool:
        return (self.low == -inf or number >= self.low) and (self.high == inf or number <= self.high)


ANY = Range()
FLAG = Range(0, 1)


class Value:
    __slots__ = ("at", "can_fail", "can_grow", "high", "inputs", "low", "number", "opcode", "range")

    def __init__(self, opcode: Opcode, inputs: tuple["Value", ...], number: int, bounds: Range, at: int) -> None:
        self.opcode = opcode
        self.inputs = inputs
        self.number = number
        self.range = bounds
        self.low, self.high = bounds
        self.at = at
        """The index of the first operation that needed it."""
        self.can_fail = False
        """Whether computing it can be a runtime error, such as a division by zero."""
        self.can_grow = False
        """Whether it can be much longer than its inputs, and so pass the digit limit."""

    def __repr__(self) -> str:
        if self.opcode is Opcode.CONSTANT:
            return str(self.number)
        return f"{self.opcode}({', '.join(map(repr, self.inputs)) or self.number})"

    @property
    def constant(self) -> int | None:
        """The value, if it is a constant that is small enough to be its own range."""
        return self.number if self.low == self.high and self.opcode is Opcode.CONSTANT else None

    @property
    def is_required(self) -> bool:
        """Whether an exact run must compute it even if nothing uses it."""
        return self.can_fail or self.can_grow

    @property
    def is_flag(self) -> bool:
        return self.low >= 0 and self.high <= 1

    def split(self) -> tuple["Value", int]:
        """This value as another one plus a constant."""
        if self.opcode is Opcode.ADD and (shift := self.inputs[1].constant) is not None:
            return self.inputs[0], shift
        return self, 0


def count_uses(roots: Iterable[Value]) -> Counter[Value]:
    """For each value that the roots need, how many roots and needed values have it as an input."""
    uses: Counter[Value] = Counter()
    waiting = list(roots)
    while waiting:
        value = waiting.pop()
        uses[value] += 1
        if uses[value] == 1:
            waiting += value.inputs
    return uses
