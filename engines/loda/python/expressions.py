"""Prints the values of one block as Python expressions, each as cheaply as its inputs' ranges allow."""

from collections.abc import Callable, Iterable

from engines.loda.flow.nodes import Block
from engines.loda.flow.values import COMPARISONS, TESTS, Opcode, Value, count_uses

_MAX_INLINED_DEPTH = 10
_OPERATORS = {Opcode.SUB: "-", Opcode.BAN: "&", Opcode.BOR: "|", Opcode.BXO: "^"}
_LEAVES = frozenset({Opcode.CONSTANT, Opcode.CELL, Opcode.SAVED, Opcode.ARGUMENT})
_TIMELY = frozenset({Opcode.LOAD, Opcode.POSITION, Opcode.ITERATION, Opcode.CALL_STEPS})
"""These read what the end of the block changes, so they cannot wait until they are used."""


def literal(number: int) -> str:
    # Python refuses long decimal literals.
    text = str(number) if number.bit_length() < 64 else f"{number:#x}"
    return f"({text})" if number < 0 else text


class Expressions:
    """A value that is used once stands where it is used. Any other is computed first, into a temporary `tN`."""

    def __init__(
        self, block: Block, roots: Iterable[Value], quick_bits: int, surroundings: Callable[["Expressions", Value], str]
    ) -> None:
        """`surroundings` prints the values that depend on the function around the block, such as loads and calls."""
        self._block = block
        self._uses = count_uses(roots)
        self._quick_bits = quick_bits
        self._surroundings = surroundings
        self._names: dict[Value, str] = {}
        self._remainders: dict[Value, str] = {}
        self._temporaries = 0
        self.lines: list[str] = []

    def compute_first(self) -> None:
        """Print all that can fail, and all that is shared or too deep to stand inside another expression."""
        depths: dict[Value, int] = {}
        for value in self._block.values:
            if not (uses := self._uses[value] - value.is_required) and not value.is_required:
                continue
            depths[value] = depth = 1 + max((depths[each] for each in value.inputs), default=0)
            if value.opcode in _LEAVES and (not value.can_grow or value.number.bit_length() <= self._quick_bits):
                continue
            if value.opcode is Opcode.MOD and value.can_fail and uses < 2 and depth <= _MAX_INLINED_DEPTH:
                self._remainder(value)
            elif value.is_required or uses > 1 or depth > _MAX_INLINED_DEPTH or value.opcode in _TIMELY:
                self._names[value] = name = self.temporary(self._form(value))
                depths[value] = 0
                if value.can_grow:
                    self.check_size(name, "grown")

    def temporary(self, source: str) -> str:
        self._temporaries += 1
        self.lines.append(f"t{self._temporaries} = {source}")
        return f"t{self._temporaries}"

    def check_size(self, name: str, function: str) -> None:
        self.lines.append(f"if {name}.bit_length() > {self._quick_bits}: {name} = {function}({name})")

    def text(self, value: Value) -> str:
        """An expression that needs no parentheses."""
        if value in self._names:
            return self._names[value]
        return self._form(value) if value.opcode in _LEAVES else f"({self._form(value)})"

    def name(self, value: Value) -> str:
        """An expression that costs nothing to repeat."""
        if value not in self._names and value.opcode not in _LEAVES:
            self._names[value] = self.temporary(self._form(value))
        return self.text(value)

    def test(self, value: Value) -> str:
        """An expression that is true exactly when the value is not zero."""
        if value in self._names or value.opcode not in (*TESTS, Opcode.MOD):
            return self.text(value)
        a, b = value.inputs
        if value.opcode is Opcode.MOD:
            return self._remainders.get(value) or f"({self.text(a)} % {self.text(b)})"
        if value.opcode not in COMPARISONS:
            return f"({self.test(a)} {value.opcode} {self.test(b)})"
        if b.constant == 0 and value.opcode in (Opcode.EQU, Opcode.NEQ):
            return self.test(a) if value.opcode is Opcode.NEQ else f"(not {self.test(a)})"
        return f"({self.text(a)} {COMPARISONS[value.opcode]} {self.text(b)})"

    def cells_read(self, value: Value) -> set[int]:
        """The cells whose locals the value's text may name."""
        if value in self._names:
            return set()
        if value.opcode is Opcode.CELL:
            return {value.number}
        return set().union(*map(self.cells_read, value.inputs))

    def _form(self, value: Value) -> str:
        opcode = value.opcode
        if opcode is Opcode.CONSTANT:
            return literal(value.number)
        if opcode is Opcode.CELL:
            return f"c{value.number}"
        if opcode in TESTS:
            return f"1 if {self.test(value)} else 0"
        if opcode in _OPERATORS:
            return f" {_OPERATORS[opcode]} ".join(map(self.text, value.inputs))
        if opcode is Opcode.MOD:
            return self._modulo(value)
        if opcode in _FORMS:
            return _FORMS[opcode](self, *value.inputs) or self.call(opcode, *value.inputs)
        return self._surroundings(self, value)

    def call(self, opcode: Opcode, a: Value, b: Value) -> str:
        """The generator's own function for an operation."""
        return f"op_{opcode}({self.text(a)}, {self.text(b)})"

    def signs_test(self, *values: Value) -> str:
        """When Python's floor division is the same as LODA's; empty for always."""
        return " and ".join(f"{self.name(value)} >= 0" for value in values if value.low < 0)

    def _remainder(self, value: Value) -> str:
        """Python's `%`, which fails and is zero when LODA's does and is, and is often all that is needed."""
        if value not in self._remainders:
            show = self.name if any(each.low < 0 for each in value.inputs) else self.text
            self._remainders[value] = self.temporary(" % ".join(map(show, value.inputs)))
            if all(each.low >= 0 for each in value.inputs):
                self._names[value] = self._remainders[value]
        return self._remainders[value]

    def _modulo(self, value: Value) -> str:
        a, b = value.inputs
        if not (test := self.signs_test(a, b)):
            return f"{self.text(a)} % {self.text(b)}"
        x, y = self.name(a), self.name(b)
        otherwise = f"-(-{x} % {y})" if b.low >= 0 else self.call(Opcode.MOD, a, b)
        return f"{self._remainders.get(value) or f'{x} % {y}'} if {test} else {otherwise}"


def _add(out: Expressions, a: Value, b: Value) -> str:
    return f"{out.text(a)} - {-b.number}" if (b.constant or 0) < 0 else f"{out.text(a)} + {out.text(b)}"


def _trn(out: Expressions, a: Value, b: Value) -> str:
    x, y = out.name(a), out.name(b)
    return f"{x} - {y} if {x} > {y} else 0"


def _mul(out: Expressions, a: Value, b: Value) -> str:
    if a.is_flag or b.is_flag:
        factor, flag = (a, b) if b.is_flag else (b, a)
        return f"{out.text(factor)} if {out.test(flag)} else 0"
    return f"-{out.text(a)}" if b.constant == -1 else f"{out.text(a)} * {out.text(b)}"


def _div(out: Expressions, a: Value, b: Value) -> str:
    if not (test := out.signs_test(a, b)):
        return f"{out.text(a)} // {out.text(b)}"
    x, y = out.name(a), out.name(b)
    return f"{x} // {y} if {test} else {f'-(-{x} // {y})' if b.low >= 0 else out.call(Opcode.DIV, a, b)}"


def _if_divisible(out: Expressions, a: Value, b: Value, quotient: str) -> str:
    x, y = out.name(a), out.name(b)
    return f"{quotient} if {'' if b.low > 0 else f'{y} and '}not {x} % {y} else {x}"


def _pow(out: Expressions, a: Value, b: Value) -> str:
    if b.constant in (2, 3):
        return " * ".join([out.name(a)] * b.number)
    if b.constant is not None and 0 <= b.constant <= 12:
        return f"{out.text(a)} ** {b.number}"
    if a.constant == -1:
        return f"-1 if {out.text(b)} & 1 else 1" if b.low >= 0 else ""
    x, y = out.name(a), out.name(b)
    quick = f"1 << {y} if 0 <= {y} < 2000" if x == "2" else f"{x} ** {y} if 0 <= {y} < 20 and -99999 < {x} < 99999"
    return f"{quick} else {out.call(Opcode.POW, a, b)}"


def _bin(out: Expressions, a: Value, b: Value) -> str:
    x, y = out.name(a), out.name(b)
    if b.constant == 2:
        return f"{x} * ({x} - 1) >> 1"
    return f"comb({x}, {y}) if 0 <= {x} < 68 and {y} >= 0 else {out.call(Opcode.BIN, a, b)}"


def _nrt(out: Expressions, a: Value, b: Value) -> str:
    if b.constant != 2:
        return ""
    x = out.name(a)
    return f"isqrt({x}) if 0 <= {x} < {1 << 62} else {out.call(Opcode.NRT, a, b)}"


def _extreme(out: Expressions, a: Value, b: Value, relation: str) -> str:
    x, y = out.name(a), out.name(b)
    return f"{x} if {x} {relation} {y} else {y}"


_FORMS: dict[Opcode, Callable[[Expressions, Value, Value], str]] = {
    Opcode.ADD: _add,
    Opcode.TRN: _trn,
    Opcode.MUL: _mul,
    Opcode.DIV: _div,
    Opcode.DIF: lambda out, a, b: _if_divisible(out, a, b, f"{out.name(a)} // {out.name(b)}"),
    Opcode.DIR: lambda out, a, b: _if_divisible(out, a, b, f"op_dir({out.name(a)}, {out.name(b)})"),
    Opcode.POW: _pow,
    Opcode.GCD: lambda out, a, b: (
        f"1 if {out.text(a)} & 1 else 2" if b.constant == 2 else f"gcd({out.text(a)}, {out.text(b)})"
    ),
    Opcode.BIN: _bin,
    Opcode.LOG: lambda out, a, b: f"{out.text(a)}.bit_length() - 1" if b.constant == 2 and a.low > 0 else "",
    Opcode.NRT: _nrt,
    Opcode.MIN: lambda out, a, b: _extreme(out, a, b, "<"),
    Opcode.MAX: lambda out, a, b: _extreme(out, a, b, ">"),
    **dict.fromkeys((Opcode.LEX, Opcode.FAC, Opcode.DGS, Opcode.DGR), lambda out, a, b: ""),
}
"""Each gives Python source, or nothing if a call of the generator's function is the best there is."""
