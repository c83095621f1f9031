"""A graph that knows more algebra, and into which the values of other graphs can be copied.

It keeps a value only as far as a run without errors can tell: what it simplifies away may be an error or a limit.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from engines.loda.flow.graph import Graph
from engines.loda.flow.ranges import BOUND, NONNEGATIVE, bounded
from engines.loda.flow.values import ANY, Opcode, Range, Value

LINEAR = frozenset({Opcode.ADD, Opcode.SUB, Opcode.MUL})
_MAX_TERMS = 4
_MAX_AFFINE_SIZE = 14


class Affine(NamedTuple):
    """A constant plus multiples of a few values that have no inputs."""

    terms: Mapping[Value, int]
    constant: int

    def plus(self, other: "Affine", times: int = 1) -> "Affine":
        terms = dict(self.terms)
        for term, factor in other.terms.items():
            terms[term] = terms.get(term, 0) + factor * times
        return Affine({term: k for term, k in terms.items() if k}, self.constant + other.constant * times)


ZERO = Affine({}, 0)


def inputs_first(roots: Iterable[Value], stop: Callable[[Value], bool] | None = None) -> Iterator[Value]:
    """The roots and all that they need, each once and after its inputs. It leaves out those where `stop` holds."""
    seen: set[Value] = set()
    waiting = [(root, False) for root in roots][::-1]
    while waiting:
        value, is_ready = waiting.pop()
        if is_ready:
            yield value
        elif value not in seen and not (stop and stop(value)):
            seen.add(value)
            waiting.append((value, True))
            waiting += [(each, False) for each in reversed(value.inputs)]


def full_size(value: Value, most: int) -> int:
    """The operators and operands of the value when it is written out, counted up to `most`."""
    size, waiting = 0, [value]
    while waiting and size < most:
        size += 1
        waiting.extend(waiting.pop().inputs)
    return size


def conjuncts(test: Value) -> list[Value]:
    return [each for part in test.inputs for each in conjuncts(part)] if test.opcode is Opcode.AND else [test]


class Algebra(Graph):
    def __init__(self, ranges: Mapping[int, Range], terms: Mapping[int, Range]) -> None:
        """`terms` has the ranges of the terms of called programs, by their numbers."""
        super().__init__(ranges)
        self.terms = terms
        self.facts: dict[Value, Value] = {}
        """What `copy` puts in place of a value, as a test that has passed settles it."""
        self.settled: set[Value] = set()
        """The values of other graphs that `copy` has replaced with a constant for that reason."""
        self._forms: dict[Value, tuple[Affine, int]] = {}
        self._constants: dict[int, Value] = {}
        self._least: dict[frozenset[tuple[Value, int]], int] = {}

    def constant(self, number: int) -> Value:
        return self._constants.get(number) or self._constants.setdefault(number, super().constant(number))

    def call(self, argument: Value, number: Value) -> Value:
        bounds = ANY if number.constant is None else self.terms.get(number.constant, ANY)
        value = self.node(Opcode.CALL, argument, number, bounds=bounds)
        value.can_fail = value.can_grow = True
        return value

    def read(self, address: Value, *memory: Value, is_natural: bool) -> Value:
        """A load. `memory` tells it from the loads that see another state."""
        return self.node(Opcode.LOAD, address, *memory, number=is_natural, bounds=NONNEGATIVE if is_natural else ANY)

    def unfolded(self, value: Value, shift: int = 0, bounds: Range = ANY) -> Value:
        """A new `value + shift` that is merged with nothing, and is known to lie within `bounds`."""
        low, high = max(bounds.low, value.low + shift), min(bounds.high, value.high + shift)
        result = Value(Opcode.ADD, (value, self.constant(shift)), 0, bounded(low, max(low, high)), self.at)
        if form := self.affine(value):
            self._forms[result] = form.plus(Affine({}, shift)), self._size(value) + 2
        return result

    def copy(self, roots: Iterable[Value], outside: Callable[[Value, list[Value]], Value]) -> dict[Value, Value]:
        """The twins of another graph's values. `outside` makes those that read the state, given their inputs' twins."""
        twins: dict[Value, Value] = {}
        for value in inputs_first(roots):
            inputs = [twins[each] for each in value.inputs]
            if value.opcode is Opcode.CONSTANT:
                twin = self.constant(value.number)
            elif value.opcode is Opcode.LOAD or not inputs:
                twin = outside(value, inputs)
            elif value.opcode is Opcode.CALL:
                twin = self.call(*inputs)
            else:
                twin = self.apply(value.opcode, *inputs)
            twins[value] = self.facts.get(twin, twin)
            if twin in self.facts and twins[value].constant is not None:
                self.settled.add(value)
        return twins

    # Sums

    def affine(self, value: Value) -> Affine | None:
        if value.opcode is Opcode.CONSTANT:
            return None if value.constant is None else Affine({}, value.constant)
        if not value.inputs:
            return Affine({value: 1}, 0)
        return self._forms[value][0] if value in self._forms else None

    def sum_of(self, form: Affine) -> Value:
        total = self.constant(0)
        for term, factor in form.terms.items():
            total = self.apply(Opcode.ADD, total, self.apply(Opcode.MUL, term, self.constant(factor)))
        return self.shifted(total, form.constant)

    def note_least(self, form: Affine, least: int) -> None:
        """Wherever the sum's terms exist, it is `least` or more, though their ranges do not tell."""
        self._least[frozenset(form.terms.items())] = least - form.constant

    def _size(self, value: Value) -> int:
        return self._forms[value][1] if value in self._forms else 1

    def apply(self, opcode: Opcode, a: Value, b: Value) -> Value:
        value = super().apply(opcode, a, b)
        if value.opcode not in LINEAR or value in self._forms or (form := self._combined(value)) is None:
            return value
        if not form.terms:
            return self.constant(form.constant)
        size = 1 + sum(map(self._size, value.inputs))
        self._forms[value] = form, size
        if (low := self._lowest(form)) > value.low:
            value.low, value.high = value.range = bounded(low, max(low, value.high))
        if size > _MAX_AFFINE_SIZE + 4 * len(form.terms):
            return self.unfolded(self.sum_of(form), bounds=value.range)
        return value

    def _lowest(self, form: Affine) -> float:
        """It can be above the range of the sum as it was written, in which terms may cancel."""
        low = sum(factor * (term.low if factor > 0 else term.high) for term, factor in form.terms.items())
        noted = self._least.get(frozenset(form.terms.items()), low) if self._least else low
        return max(low, noted) + form.constant

    def _combined(self, value: Value) -> Affine | None:
        a, b = self.affine(value.inputs[0]), self.affine(value.inputs[1])
        if a is None or b is None or (value.opcode is Opcode.MUL and b.terms):
            return None
        if value.opcode is Opcode.MUL:
            form = ZERO.plus(a, b.constant)
        else:
            form = a.plus(b, 1 if value.opcode is Opcode.ADD else -1)
        is_small = all(abs(number) <= BOUND for number in (form.constant, *form.terms.values()))
        return form if is_small and len(form.terms) <= _MAX_TERMS else None

    # Idioms of mined programs

    def divides_properly(self, divisor: Value, value: Value) -> Value:
        """The division is the second half, so that it is not tried with 0."""
        return self.apply(Opcode.AND, self.apply(Opcode.GEQ, divisor, self.constant(2)), self.divides(divisor, value))

    def negation(self, test: Value) -> Value:
        return self.apply(Opcode.EQU, test, self.constant(0))

    def _simplified(self, opcode: Opcode, a: Value, b: Value) -> Value | None:
        if simpler := super()._simplified(opcode, a, b):
            return simpler
        k = b.constant
        match opcode:
            case Opcode.SUB if a.opcode is Opcode.ADD and b in a.inputs:
                return a.inputs[a.inputs[0] is b]
            case Opcode.ADD if a.opcode is Opcode.SUB and a.inputs[1] is b:
                return a.inputs[0]
            case Opcode.MOD if a.low >= 0 and a.high < b.low:
                return a
            case Opcode.GCD if k == 0 and a.low >= 0:
                return a
            case Opcode.BIN | Opcode.POW | Opcode.FAC if k == 0:
                return self.constant(1)
            case Opcode.BIN | Opcode.FAC if k == 1:
                return a
            case Opcode.BIN if a.constant == -1 and b.low >= 0:
                return self.apply(Opcode.POW, a, b)
            case Opcode.POW if a.is_flag and b.low > 0:
                return a
            case Opcode.POW | Opcode.BIN if a.constant == 0 and (b.low >= 0 or opcode is Opcode.BIN):
                return self.negation(b)
            case Opcode.MIN if k == 1 and a.low >= 0:
                return self.is_nonzero(a)
            case Opcode.DIV | Opcode.DIF if k and k > 0 and (quotient := self._exact_quotient(a, k)):
                return quotient
            case Opcode.DIV if a.opcode is Opcode.DIV and k and k > 0 and (first := a.inputs[1].constant):
                return self.apply(opcode, a.inputs[0], self.constant(first * k)) if abs(first * k) < BOUND else None
            case Opcode.EQU | Opcode.NEQ:
                equal = self._equality(a, b) or self._equality(b, a)
                return equal and (equal if opcode is Opcode.EQU else self.negation(equal))
        return None

    def _exact_quotient(self, value: Value, divisor: int) -> Value | None:
        form = self.affine(value)
        if form is None or any(number % divisor for number in (form.constant, *form.terms.values())):
            return None
        return self.sum_of(Affine({term: k // divisor for term, k in form.terms.items()}, form.constant // divisor))

    def _equality(self, a: Value, b: Value) -> Value | None:
        if a.opcode is Opcode.TRN and b.constant == 0:
            return self.apply(Opcode.LEQ, *a.inputs)
        if divides := self._gcd_is_operand(a, b):
            return divides
        if a.opcode is Opcode.DIF and a.inputs[0] is b and b.range.excludes_zero and a.inputs[1].low > 0:
            return self.negation(self.divides_properly(a.inputs[1], b))
        return None
