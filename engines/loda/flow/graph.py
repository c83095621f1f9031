"""Makes the values of one block. Equal values are one object, and each is in its simplest form."""

from collections.abc import Mapping
from contextlib import suppress
from math import inf

from engines.compiled import GROWTH_BITS
from engines.errors import RunError
from engines.limits import Limits
from engines.loda import arithmetic
from engines.loda.flow.ranges import BOUND, bounded, can_fail, result_range
from engines.loda.flow.values import ANY, Opcode, Range, Value

# Strict, so that nothing is folded that --strict would refuse.
_FUNCTIONS = arithmetic.functions(Limits(), strict=True)
_GROWING = frozenset({Opcode.MUL, Opcode.POW, Opcode.BIN, Opcode.FAC})
_COMMUTATIVE = frozenset({Opcode.ADD, Opcode.MUL, Opcode.EQU, Opcode.NEQ, Opcode.MIN, Opcode.MAX, Opcode.GCD})
_NEGATED = {Opcode.EQU: Opcode.NEQ, Opcode.NEQ: Opcode.EQU, Opcode.GEQ: Opcode.LSS, Opcode.LSS: Opcode.GEQ}
_MAX_FOLDED_FACTORS = 60


class Graph:
    def __init__(self, ranges: Mapping[int, Range]) -> None:
        """`ranges` are those of the cells when the block begins. A cell that is missing can hold anything."""
        self._ranges = ranges
        self._known: dict[tuple[Opcode, tuple[Value, ...], int], Value] = {}
        self.at = 0
        """The index of the operation that values are being made for."""

    @property
    def values(self) -> list[Value]:
        """All that were made, each after its inputs."""
        return list(self._known.values())

    def node(self, opcode: Opcode, *inputs: Value, number: int = 0, bounds: Range = ANY) -> Value:
        """A value just as it is given."""
        key = (opcode, inputs, number)
        return self._known.get(key) or self._known.setdefault(key, Value(opcode, inputs, number, bounds, self.at))

    def constant(self, number: int) -> Value:
        value = self.node(Opcode.CONSTANT, number=int(number), bounds=bounded(int(number), int(number)))
        value.can_grow = value.low != value.high
        return value

    def variable(self, opcode: Opcode, number: int, bounds: Range) -> Value:
        """A value without inputs; a constant, if its range leaves no choice."""
        if bounds.low == bounds.high:
            return self.constant(int(bounds.low))
        return self.node(opcode, number=number, bounds=bounds)

    def cell(self, cell: int) -> Value:
        """What the cell holds when the block begins."""
        return self.variable(Opcode.CELL, cell, self._ranges.get(cell, ANY))

    def load(self, address: Value) -> Value:
        value = self.node(Opcode.LOAD, address)
        value.can_fail = address.low < 0
        return value

    def call(self, argument: Value, number: Value) -> Value:
        value = self.node(Opcode.CALL, argument, number)
        value.can_fail = value.can_grow = True
        return value

    def shifted(self, value: Value, by: int) -> Value:
        return self.apply(Opcode.ADD, value, self.constant(by))

    def is_nonzero(self, value: Value) -> Value:
        return self.apply(Opcode.NEQ, value, self.constant(0))

    def divides(self, divisor: Value, value: Value) -> Value:
        return self.apply(Opcode.EQU, self.apply(Opcode.MOD, value, divisor), self.constant(0))

    def apply(self, opcode: Opcode, a: Value, b: Value) -> Value:
        """An arithmetic operation or a test."""
        if opcode in _COMMUTATIVE and a.constant is not None and b.constant is None:
            a, b = b, a
        if simpler := self._folded(opcode, a, b) or self._simplified(opcode, a, b):
            return simpler
        bounds, may_fail = result_range(opcode, a.range, b.range), can_fail(opcode, a.range, b.range)
        if opcode is Opcode.MUL and a is b:
            bounds = Range(max(0, bounds.low), bounds.high)
        if bounds.low == bounds.high and not may_fail:
            return self.constant(int(bounds.low))
        value = self.node(opcode, a, b, bounds=bounds)
        value.can_fail = may_fail
        if opcode in _GROWING and bounds.size == inf:
            value.can_grow = opcode is not Opcode.MUL or min(a.range.size, b.range.size) >= 1 << GROWTH_BITS
        return value

    def _folded(self, opcode: Opcode, a: Value, b: Value) -> Value | None:
        x, y = a.constant, b.constant
        if x is None or y is None or opcode not in _FUNCTIONS:
            return None
        if opcode in _GROWING and opcode is not Opcode.MUL and abs(y) > _MAX_FOLDED_FACTORS:
            return None
        with suppress(RunError):
            if abs(result := _FUNCTIONS[opcode](x, y)) <= BOUND:
                return self.constant(result)
        return None

    def _simplified(self, opcode: Opcode, a: Value, b: Value) -> Value | None:
        """The same value in a simpler form, if there is one."""
        k = b.constant
        match opcode:
            case Opcode.ADD if k is not None:
                base, shift = a.split()
                if shift and abs(shift + k) <= BOUND:
                    return self.shifted(base, shift + k)
                return None if k else a
            case Opcode.SUB if k is not None:
                return self.shifted(a, -k)
            case Opcode.SUB if a is b:
                return self.constant(0)
            case Opcode.TRN if a.low >= b.high:
                return self.apply(Opcode.SUB, a, b)
            case Opcode.MUL | Opcode.DIV | Opcode.DIF | Opcode.DIR | Opcode.POW if k == 1:
                return a
            case Opcode.DIV | Opcode.BIN | Opcode.EQU if divides := self._gcd_is_operand(a, b):
                return divides
            case Opcode.DIV if k is not None and k < 0:
                return self.apply(Opcode.MUL, self.apply(opcode, a, self.constant(-k)), self.constant(-1))
            case Opcode.MOD if k is not None and k < 0:
                return self.apply(opcode, a, self.constant(-k))
            case Opcode.MAX | Opcode.OR if a.low >= b.high or b.low >= a.high:
                return a if a.low >= b.high else b
            case Opcode.MIN | Opcode.AND if a.high <= b.low or b.high <= a.low:
                return a if a.high <= b.low else b
            case Opcode.LSS if a.constant == 0 and b.low >= 0:
                return self.is_nonzero(b)
            case Opcode.NEQ if k == 0 and a.is_flag:
                return a
            case Opcode.EQU:
                return self._simplified_equality(a, b)
        return None

    def _gcd_is_operand(self, a: Value, b: Value) -> Value | None:
        """If `a` is gcd(c, b), the test that it is b itself. Mined programs ask in this way whether b divides c."""
        if a.opcode is Opcode.GCD and b in a.inputs and b.low > 0:
            return self.divides(b, a.inputs[a.inputs[0] is b])
        return None

    def _simplified_equality(self, a: Value, b: Value) -> Value | None:
        if b.constant == 0 and a.opcode in _NEGATED:
            return self.apply(_NEGATED[a.opcode], *a.inputs)
        if b.constant == 0 and a.opcode is Opcode.LEQ:
            return self.apply(Opcode.LSS, *reversed(a.inputs))
        if b.constant == 1 and a.is_flag:
            return a
        if a.opcode in (Opcode.MAX, Opcode.MIN) and b in a.inputs:
            # Mined programs write b >= c as max(b, c) == b.
            other = a.inputs[a.inputs[0] is b]
            return self.apply(Opcode.GEQ if a.opcode is Opcode.MAX else Opcode.LEQ, b, other)
        return None
