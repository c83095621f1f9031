"""Prints values as Python expressions, with sums collected and no needless parentheses."""

from collections.abc import Mapping

from engines.loda.flow.algebra import LINEAR
from engines.loda.flow.values import COMPARISONS, TESTS, Opcode, Value
from engines.loda.program import sequence_name
from engines.loda.reading.counting import FLOOR
from engines.loda.reading.outline import Variable
from engines.loda.reading.terms import (
    Level,
    Sum,
    Text,
    comparison,
    factored,
    increment,
    literal,
    multiplied,
    power,
    product,
)

_PROGRAM_NUMBERS = range(10**9)
_HELPERS = {
    Opcode.DIV: "div",
    Opcode.MOD: "mod",
    Opcode.DIF: "div_if_exact",
    Opcode.DIR: "remove_factor",
    Opcode.POW: "power",
    Opcode.GCD: "gcd",
    Opcode.LEX: "valuation",
    Opcode.BIN: "binomial",
    Opcode.FAC: "rising",
    Opcode.LOG: "floor_log",
    Opcode.NRT: "floor_root",
    Opcode.DGS: "digit_sum",
    Opcode.DGR: "digital_root",
    Opcode.MIN: "min",
    Opcode.MAX: "max",
}
_BITWISE = {Opcode.BAN: "&", Opcode.BOR: "|", Opcode.BXO: "^"}
_OPPOSITE = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", "<=": ">", ">": "<="}


class Printer:
    """For one function. A value that has a name is printed as that name."""

    def __init__(self) -> None:
        self.names: Mapping[Value, str] = {}
        self.helpers: set[str] = set()
        self.callees: set[int] = set()
        self.computed_callees: list[Value] = []

    def text(self, value: Value) -> Text:
        return self.sum(value).printed()

    def call(self, helper: str, *arguments: Value) -> Text:
        self.helpers.add(helper)
        return Text(f"{helper}({', '.join(self.text(each).text for each in arguments)})")

    def assignment(self, target: str, value: Value) -> tuple[str, str]:
        """The operator, such as `+=`, and what follows it."""
        total, own = self.sum(value), Text(target)
        if total.terms.get(own) == 1 and (len(total.terms) > 1 or total.constant):
            return increment(total.plus(Sum({own: -1})))
        if total.terms.keys() == {own} and not total.constant and total.terms[own] not in (1, -1):
            return "*=", literal(total.terms[own])
        if self._is(value, Opcode.MUL):
            factor, factors = self._factors(value)
            if own in factors and len(factors) > 1 and factors.count(own) == 1:
                factors.remove(own)
                return "*=", Sum({product(factors): factor}).printed().text
        if value not in self.names and (symbol := _operator(value)) and self.text(value.inputs[0]) == own:
            return f"{symbol}=", self.text(value.inputs[1]).text
        return "=", total.printed().text

    def conditional_step(self, target: str, value: Value) -> tuple[str, str, str] | None:
        """For a value that adds to the target only if a test holds: the test, the operator, and what follows it."""
        if not self._is(value, Opcode.ADD) and not self._is(value, Opcode.SUB):
            return None
        (own, step), sign = value.inputs, 1 if value.opcode is Opcode.ADD else -1
        if sign == 1 and not self._is_called(own, target):
            own, step = step, own
        if not self._is_called(own, target) or not (gated := self._gated(step)):
            return None
        test, amount = gated
        return self.condition(test).text, *increment(amount.times(sign))

    def _is_called(self, value: Value, name: str) -> bool:
        is_short = value in self.names or not value.inputs or value.opcode is Opcode.LOAD
        return is_short and self.text(value).text == name

    def _gated(self, value: Value) -> tuple[Value, Sum] | None:
        """A test without which the value is 0, and the value if it holds."""
        if value in self.names or len(value.inputs) != 2:
            return None
        if value.opcode in TESTS:
            return value, Sum({}, 1)
        a, b = value.inputs
        if value.opcode is Opcode.POW and b.low > 0 and (gated := self._gated(a)):
            return gated[0], Sum({power(gated[1], self.text(b)): 1})
        for gate, other in ((a, b), (b, a)) if value.opcode is Opcode.MUL else ():
            if gated := self._gated(gate):
                (j, left), (k, right) = factored(gated[1]), self._factors(other)
                return gated[0], multiplied(j * k, left + right)
        return None

    def _is(self, value: Value, opcode: Opcode) -> bool:
        """Whether it is written out, and has this opcode."""
        return value.opcode is opcode and value not in self.names

    # Arithmetic

    def sum(self, value: Value) -> Sum:
        if value in self.names:
            return Sum({Text(self.names[value]): 1})
        if isinstance(value, Variable):
            return Sum({Text(value.name): 1})
        if value.opcode is Opcode.CONSTANT:
            return Sum({}, value.number)
        if value.opcode not in LINEAR:
            return Sum({self._term(value): 1})
        a, b = value.inputs
        if value.opcode is not Opcode.MUL:
            return self.sum(a).plus(self.sum(b), 1 if value.opcode is Opcode.ADD else -1)
        if self._is(b, Opcode.CONSTANT):
            inner = self.sum(a)
            if len(inner.terms) == 1 or b.number == -1:
                return inner.times(b.number)
            return Sum({inner.printed(): b.number}) if inner.terms else inner.times(b.number)
        return multiplied(*self._factors(value))

    def _factors(self, value: Value) -> tuple[int, list[Text]]:
        if self._is(value, Opcode.MUL):
            (j, left), (k, right) = map(self._factors, value.inputs)
            return j * k, left + right
        return factored(self.sum(value))

    def _term(self, value: Value) -> Text:
        opcode = value.opcode
        if opcode in TESTS or opcode is Opcode.FALLEN:
            return self.condition(value)
        a, b = value.inputs
        if symbol := _operator(value):
            return self._infix(a, symbol, b)
        match opcode:
            case Opcode.LOAD:
                return Text(f"{self.text(b).text}[{self.text(a).text}]")
            case Opcode.CALL if b.constant is not None and b.constant in _PROGRAM_NUMBERS:
                self.callees.add(b.constant)
                return Text(f"{sequence_name(b.constant)}({self.text(a).text})")
            case Opcode.CALL:
                self.computed_callees.append(b)
                return self.call("term_of", b, a)
            case Opcode.TRN:
                return Text(f"max({self.sum(a).plus(self.sum(b), -1).printed().text}, 0)")
            case Opcode.MIN | Opcode.MAX | Opcode.GCD if self._is(a, opcode) and 0 not in (
                a.inputs[1].constant,
                b.constant,
            ):
                return self.call(_HELPERS[opcode], *a.inputs, b)
            case Opcode.GCD if b.constant == 0:
                return self.call("abs", a)
            case Opcode.NRT if b.constant == 2:
                return self.call("isqrt", a)
            case Opcode.BIN if a.low >= 0 and b.low >= 0:
                return self.call("comb", a, b)
            case Opcode.FAC if a.constant == 1 and b.low >= 0:
                return self.call("factorial", b)
            case Opcode.FAC if b.high <= 0:
                self.helpers.add("falling")
                return Text(f"falling({self.text(a).text}, {self.sum(b).times(-1).printed().text})")
        return self.call(_HELPERS[opcode], a, b)

    def _infix(self, a: Value, symbol: str, b: Value) -> Text:
        if symbol == "**":
            return power(self.sum(a), self.text(b))
        left, right = self.text(a), self.text(b)
        if symbol in ("//", "%"):
            return Text(f"{left.at_least(Level.QUOTIENT)} {symbol} {right.at_least(Level.POWER)}", Level.QUOTIENT)
        return Text(f"{left.at_least(Level.POWER)} {symbol} {right.at_least(Level.POWER)}", Level.BITWISE)

    # Conditions

    def condition(self, value: Value, holds: bool = True) -> Text:
        """A value that is 1 or 0, as a test that it is 1; or if not `holds`, that it is 0."""
        if value.constant is not None:
            return Text(str(bool(value.constant) == holds))
        if self._is(value, Opcode.FALLEN):
            text = self.call("has_fallen_strictly" if value.number else "has_fallen", *value.inputs).text
            return Text(text if holds else f"not {text}", Level.COMPARISON)
        if value in self.names or value.opcode not in TESTS:
            return comparison(self.sum(value), "!=" if holds else "==")
        a, b = value.inputs
        if value.opcode in COMPARISONS:
            symbol = COMPARISONS[value.opcode]
            return self._compare(a, symbol if holds else _OPPOSITE[symbol], b)
        if value.opcode is Opcode.AND and (chain := self._chain(a, b)):
            return Text(chain if holds else f"not {chain}", Level.COMPARISON)
        word = "and" if (value.opcode is Opcode.AND) == holds else "or"
        level = Level.AND if word == "and" else Level.OR
        sides = self.condition(a, holds), self.condition(b, holds)
        texts = (side.text if side.level is level else side.at_least(Level.COMPARISON) for side in sides)
        return Text(f" {word} ".join(texts), level)

    def _compare(self, a: Value, symbol: str, b: Value) -> Text:
        if symbol in ("==", "!=") and b.constant == 0:
            if self._is(a, Opcode.MOD):
                # Whether a remainder is 0 does not depend on how the quotient is rounded.
                return Text(f"{self._infix(a.inputs[0], '%', a.inputs[1]).text} {symbol} 0", Level.COMPARISON)
            if self._is(a, Opcode.AND) or self._is(a, Opcode.OR):
                return self.condition(a, symbol == "!=")
        return comparison(self.sum(a).plus(self.sum(b), -1), symbol)

    def _chain(self, above: Value, below: Value) -> str | None:
        """`0 < x <= y` or `0 <= x < y`, if the two tests say that."""
        if above in self.names or below in self.names or below.opcode not in (Opcode.LEQ, Opcode.LSS):
            return None
        middle, top = below.inputs
        is_strict = above.opcode is Opcode.LSS or (above.opcode is Opcode.NEQ and middle.low >= 0)
        if not is_strict and above.opcode is not Opcode.GEQ:
            return None
        zero, tested = above.inputs if above.opcode is Opcode.LSS else reversed(above.inputs)
        if zero.constant != 0 or tested is not middle or self.sum(middle).terms.keys() & self.sum(top).terms.keys():
            return None
        x, y = self.text(middle).at_least(Level.SUM), self.text(top).at_least(Level.SUM)
        return f"0 {'<' if is_strict else '<='} {x} {COMPARISONS[below.opcode]} {y}"


def _operator(value: Value) -> str | None:
    """Python's operator for a value other than a sum or a product, if it means exactly the same."""
    if len(value.inputs) != 2:
        return None
    a, b = value.inputs
    if value.opcode in (Opcode.DIV, Opcode.MOD):
        is_exact = (a.low >= 0 and b.low >= 0) or (a.high <= 0 and b.high <= 0) or value.number == FLOOR
        return None if not is_exact else "//" if value.opcode is Opcode.DIV else "%"
    return "**" if value.opcode is Opcode.POW and b.low >= 0 else _BITWISE.get(value.opcode)
