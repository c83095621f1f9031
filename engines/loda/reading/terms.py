"""Sums, products and comparisons of printed terms. Terms that print alike are equal, and are collected."""

from enum import IntEnum
from typing import NamedTuple

_MAX_DECIMAL_BITS = 2000
"""Python can be set to refuse decimal literals of more than 640 digits."""
_MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">=": "<=", "<=": ">=", ">": "<"}
_NEIGHBOURS = {(">=", 1): ">", ("<", 1): "<=", (">", -1): ">=", ("<=", -1): "<"}
"""`x >= y + 1` is `x > y`, and so on."""


class Level(IntEnum):
    """How tightly an expression binds."""

    OR = 0
    AND = 1
    COMPARISON = 2
    BITWISE = 3
    SUM = 4
    QUOTIENT = 5
    PRODUCT = 6
    POWER = 7
    ATOM = 8


class Text(NamedTuple):
    text: str
    level: Level = Level.ATOM

    def at_least(self, level: Level) -> str:
        return self.text if self.level >= level else f"({self.text})"


class Sum(NamedTuple):
    terms: dict[Text, int]
    constant: int = 0

    def plus(self, other: "Sum", times: int = 1) -> "Sum":
        terms = dict(self.terms)
        for term, factor in other.terms.items():
            terms[term] = terms.get(term, 0) + factor * times
        return Sum({term: k for term, k in terms.items() if k}, self.constant + other.constant * times)

    def times(self, factor: int) -> "Sum":
        return Sum({}).plus(self, factor)

    def printed(self) -> Text:
        parts = [(k < 0, _multiple(term, abs(k))) for term, k in self.terms.items()]
        if self.constant or not parts:
            parts.append((self.constant < 0, Text(literal(abs(self.constant)))))
        leader = next((place for place, (is_negative, _) in enumerate(parts) if not is_negative), 0)
        is_negative, first = parts.pop(leader)
        if not parts and not is_negative:
            return first
        text = f"-{first.at_least(Level.PRODUCT)}" if is_negative else first.at_least(Level.QUOTIENT)
        rest = "".join(f" {'-' if minus else '+'} {part.at_least(Level.QUOTIENT)}" for minus, part in parts)
        return Text(text + rest, Level.SUM)


def literal(number: int) -> str:
    return str(number) if number.bit_length() <= _MAX_DECIMAL_BITS else hex(number)


def _multiple(term: Text, factor: int) -> Text:
    if factor > 1:
        return Text(f"{literal(factor)} * {term.at_least(Level.PRODUCT)}", Level.PRODUCT)
    return Text(f"int({term.text})") if term.level <= Level.COMPARISON else term


def factored(total: Sum) -> tuple[int, list[Text]]:
    """A number and other factors whose product is the sum."""
    if not total.terms:
        return total.constant, []
    if len(total.terms) == 1 and not total.constant:
        ((term, factor),) = total.terms.items()
        return factor, [term]
    if all(k < 0 for k in total.terms.values()) and total.constant <= 0:
        return -1, [total.times(-1).printed()]
    return 1, [total.printed()]


def multiplied(number: int, factors: list[Text]) -> Sum:
    return Sum({product(factors): 1}).times(number) if factors else Sum({}, number)


def power(base: Sum, exponent: Text) -> Text:
    is_even = exponent.text.isdigit() and exponent.text[-1] in "02468"
    if is_even and all(k < 0 for k in base.terms.values()) and base.constant <= 0:
        base = base.times(-1)
    return Text(f"{base.printed().at_least(Level.ATOM)}**{exponent.at_least(Level.ATOM)}", Level.POWER)


def increment(amount: Sum) -> tuple[str, str]:
    """`+=` or `-=`, and what follows it."""
    is_negative = all(k < 0 for k in amount.terms.values()) and (amount.constant < 0 or bool(amount.terms))
    return ("-=", amount.times(-1).printed().text) if is_negative else ("+=", amount.printed().text)


def product(factors: list[Text]) -> Text:
    powers = [
        factor
        if (count := factors.count(factor)) == 1
        else Text(f"{factor.at_least(Level.ATOM)}**{count}", Level.POWER)
        for factor in dict.fromkeys(factors)
    ]
    if len(powers) == 1:
        return powers[0]
    return Text(" * ".join(each.at_least(Level.PRODUCT) for each in powers), Level.PRODUCT)


def comparison(difference: Sum, symbol: str) -> Text:
    """`difference symbol 0`, with each term on the side where it is positive."""
    if all(k < 0 for k in difference.terms.values()):
        difference, symbol = difference.times(-1), _MIRRORED[symbol]
    left = Sum({term: k for term, k in difference.terms.items() if k > 0})
    right = left.plus(difference, -1)
    if neighbour := _NEIGHBOURS.get((symbol, right.constant)):
        symbol, right = neighbour, Sum(right.terms)
    if right.terms and right.constant < 0:
        left, right = Sum(left.terms, -right.constant), Sum(right.terms)
    sides = [side.printed().at_least(Level.SUM) for side in (left, right)]
    return Text(f" {symbol} ".join(sides), Level.COMPARISON)
