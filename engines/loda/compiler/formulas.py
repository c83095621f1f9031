"""Each arithmetic operation as a value in a block, as cheaply as its operands' ranges allow."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from math import inf

from engines.compiled import GROWTH_BITS
from engines.errors import RunError
from engines.loda.arithmetic import Function
from engines.loda.compiler.values import Block, Value, literal

_RANGE_BOUND = 1 << 60
_FOLDED_BOUND = 1 << 12
_RELATIONS = {"equ": "==", "neq": "!=", "leq": "<=", "geq": ">="}
_BITWISE = {"ban": "&", "bor": "|", "bxo": "^"}


def _ranged(template: str, *inputs: Value, low: float = -inf, high: float = inf) -> Value:
    """Bounds are kept small: they mix with infinities, which large integers cannot."""
    low = -inf if low < -_RANGE_BOUND else min(low, _RANGE_BOUND)
    high = inf if high > _RANGE_BOUND else max(high, -_RANGE_BOUND)
    return Value(template, *inputs, low=low, high=high)


def _size(value: Value) -> float:
    return max(-value.low, value.high)


def _toward_zero(template: str, a: Value, *others: Value, size: float = inf) -> Value:
    """A value with the sign of `a`, and no larger."""
    return _ranged(template, a, *others, low=max(min(a.low, 0), -size), high=min(max(a.high, 0), size))


def _flag(test: Value) -> Value:
    value = Value("1 if {0} else 0", test, low=0, high=1)
    value.test = test
    return value


class Formulas:
    def __init__(self, functions: Mapping[str, Function], quick_bits: int) -> None:
        self._functions = functions
        self._quick_bits = quick_bits
        self._block = Block()

    def constant(self, block: Block, number: int) -> Value:
        self._block = block
        value = literal(number)
        return value if number.bit_length() <= self._quick_bits else self._checked(Value("{0}", value))

    def size_check(self, function: str) -> str:
        return f"if {{0}}.bit_length() > {self._quick_bits}: {{0}} = {function}({{0}})"

    def apply(self, block: Block, name: str, a: Value, b: Value) -> Value:
        self._block = block
        if name == "mov":
            return b
        if a.constant is not None and b.constant is not None and max(_size(a), _size(b)) < _FOLDED_BOUND:
            with suppress(RunError):
                folded = self._functions[name](a.constant, b.constant)
                if folded.bit_length() < 60:
                    return literal(folded)
        if name in _RELATIONS:
            return self._relation(name, a, b)
        if name in _BITWISE:
            is_nonnegative = min(a.low, b.low) >= 0 or (name == "ban" and max(a.low, b.low) >= 0)
            return _ranged(f"{{0}} {_BITWISE[name]} {{1}}", a, b, low=0 if is_nonnegative else -inf)
        formula: Callable[[Value, Value], Value] = getattr(self, f"_{name}")
        return formula(a, b)

    def _checked(self, value: Value) -> Value:
        """For a result that can be much longer than its operands."""
        if _size(value) < _RANGE_BOUND:
            return value
        return self._block.pin(value, self.size_check("grown"))

    def _fallible(self, value: Value, is_safe: bool) -> Value:
        return value if is_safe else self._block.pin(value)

    def _relation(self, name: str, a: Value, b: Value) -> Value:
        if name in ("equ", "neq") and b.constant == 0:
            tested = a.test or a.zero_like
            return _flag(Value("not {0}", tested) if name == "equ" else tested)
        if name == "equ" and a.maximum_of and a.maximum_of[0] is b:
            # How mined programs write b >= c: max(b, c) == b.
            return _flag(Value("{0} >= {1}", *a.maximum_of))
        return _flag(Value(f"{{0}} {_RELATIONS[name]} {{1}}", a, b))

    def _shifted(self, a: Value, by: int) -> Value:
        shift = a.shift + by
        if not shift:
            return a.base
        template = f"{{0}} + {shift}" if shift > 0 else f"{{0}} - {-shift}"
        value = _ranged(template, a.base, low=a.low + by, high=a.high + by)
        value.base, value.shift = a.base, shift
        return value

    def _add(self, a: Value, b: Value) -> Value:
        if b.constant is not None:
            return self._shifted(a, b.constant)
        if a.constant is not None:
            return self._shifted(b, a.constant)
        return _ranged("{0} + {1}", a, b, low=a.low + b.low, high=a.high + b.high)

    def _sub(self, a: Value, b: Value) -> Value:
        if b.constant is not None:
            return self._shifted(a, -b.constant)
        if a is b:
            return literal(0)
        value = _ranged("{0} - {1}", a, b, low=a.low - b.high, high=a.high - b.low)
        value.difference_of = (a, b)
        return value

    def _trn(self, a: Value, b: Value) -> Value:
        return _ranged("{0} - {1} if {0} > {1} else 0", a, b, low=0, high=max(0, a.high - b.low))

    def _mul(self, a: Value, b: Value) -> Value:
        if a.constant is not None or (a.test and b.constant is None):
            a, b = b, a
        if b.constant in (0, 1):
            return a if b.constant else b
        corners = [x * y if x and y else 0 for x in (a.low, a.high) for y in (b.low, b.high)]
        low, high = (max(0, min(corners)) if a is b else min(corners)), max(corners)
        if b.test:
            return _ranged("{0} if {1} else 0", a, b.test, low=low, high=high)
        if a.test:
            return _ranged("{0} if {1} else 0", b, a.test, low=low, high=high)
        if b.constant == -1:
            return _ranged("-{0}", a, low=low, high=high)
        product = _ranged("{0} * {1}", a, b, low=low, high=high)
        return product if min(_size(a), _size(b)) < 1 << GROWTH_BITS else self._checked(product)

    def _signs_test(self, a: Value, b: Value) -> str:
        """When Python's floor division is the same as LODA's; empty for always."""
        return " and ".join(f"{{{position}}} >= 0" for position, value in enumerate((a, b)) if value.low < 0)

    def _div(self, a: Value, b: Value) -> Value:
        if b.constant == 1:
            return a
        if b.constant is not None and b.constant < 0:
            return self._mul(self._div(a, literal(-b.constant)), literal(-1))
        test = self._signs_test(a, b)
        otherwise = "-(-{0} // {1})" if b.low >= 0 else "divide({0}, {1})"
        template = f"{{0}} // {{1}} if {test} else {otherwise}" if test else "{0} // {1}"
        value = _toward_zero(template, a, b) if b.low >= 0 else _ranged(template, a, b, low=-_size(a), high=_size(a))
        return self._fallible(value, b.low > 0 or b.high < 0)

    def _mod(self, a: Value, b: Value) -> Value:
        if b.constant is not None and b.constant < 0:
            b = literal(-b.constant)
        size = max(0, _size(b) - 1)
        test = self._signs_test(a, b)
        is_safe = b.low > 0 or b.high < 0
        if not test:
            return self._fallible(_toward_zero("{0} % {1}", a, b, size=size), is_safe)
        floored = self._fallible(Value("{0} % {1}", a, b), is_safe)
        otherwise = "-(-{0} % {1})" if b.low >= 0 else "modulo({0}, {1})"
        value = _toward_zero(f"{{2}} if {test} else {otherwise}", a, b, floored, size=size)
        value.zero_like = floored
        return value

    def _quotient_if_exact(self, a: Value, b: Value, quotient: str) -> Value:
        template = f"{quotient} if {'' if b.low > 0 else '{1} and '}not {{0}} % {{1}} else {{0}}"
        return _toward_zero(template, a, b) if b.low >= 0 else _ranged(template, a, b)

    def _dif(self, a: Value, b: Value) -> Value:
        return self._quotient_if_exact(a, b, "{0} // {1}")

    def _dir(self, a: Value, b: Value) -> Value:
        return self._quotient_if_exact(a, b, "op_dir({0}, {1})")

    def _lex(self, a: Value, b: Value) -> Value:
        return _ranged("op_lex({0}, {1})", a, b, low=0)

    def _pow(self, a: Value, b: Value) -> Value:
        if b.constant == 1:
            return a
        if b.constant == 2:
            return self._mul(a, a)
        is_even = b.constant is not None and b.constant % 2 == 0
        if b.constant is not None and 0 <= b.constant <= 12:
            template = "{0} * {0} * {0}" if b.constant == 3 else "{0} ** {1}"
        elif a.constant == 2:
            template = "1 << {1} if 0 <= {1} < 2000 else op_pow({0}, {1})"
        elif a.constant == -1:
            return self._fallible(
                _ranged("op_pow({0}, {1})" if b.low < 0 else "-1 if {1} & 1 else 1", a, b, low=-1, high=1), b.low >= 0
            )
        else:
            template = "{0} ** {1} if 0 <= {1} < 20 and -99999 < {0} < 99999 else op_pow({0}, {1})"
        return self._checked(_ranged(template, a, b, low=0 if a.low >= 0 or is_even else -inf))

    def _gcd(self, a: Value, b: Value) -> Value:
        # A zero operand gives the other one, so only a non-zero one bounds the result.
        bounds = [_size(value) for value in (a, b) if value.low > 0 or value.high < 0]
        template = "1 if {0} & 1 else 2" if b.constant == 2 else "gcd({0}, {1})"
        return _ranged(template, a, b, low=1 if bounds else 0, high=min(bounds, default=inf))

    def _bin(self, a: Value, b: Value) -> Value:
        if b.constant == 2:
            return self._checked(_ranged("{0} * ({0} - 1) >> 1", a, low=0))
        template = "comb({0}, {1}) if 0 <= {0} < 68 and {1} >= 0 else op_bin({0}, {1})"
        return self._checked(_ranged(template, a, b, low=0 if a.low >= 0 else -inf))

    def _fac(self, a: Value, b: Value) -> Value:
        return self._checked(_ranged("op_fac({0}, {1})", a, b, low=0 if min(a.low, b.low) >= 0 else -inf))

    def _log(self, a: Value, b: Value) -> Value:
        template = "{0}.bit_length() - 1" if b.constant == 2 and a.low > 0 else "op_log({0}, {1})"
        return self._fallible(_ranged(template, a, b, low=0), a.low > 0 and b.low > 1)

    def _nrt(self, a: Value, b: Value) -> Value:
        template = "op_nrt({0}, {1})"
        if b.constant == 2:
            template = f"isqrt({{0}}) if 0 <= {{0}} < {1 << 62} else {template}"
        return self._fallible(_ranged(template, a, b, low=0), a.low >= 0 and b.low > 0)

    def _dgs(self, a: Value, b: Value) -> Value:
        return self._fallible(_toward_zero("op_dgs({0}, {1})", a, b), b.low > 1)

    def _dgr(self, a: Value, b: Value) -> Value:
        return self._fallible(_toward_zero("op_dgr({0}, {1})", a, b, size=_size(b)), b.low > 1)

    def _min(self, a: Value, b: Value) -> Value:
        return _ranged("{0} if {0} < {1} else {1}", a, b, low=min(a.low, b.low), high=min(a.high, b.high))

    def _max(self, a: Value, b: Value) -> Value:
        if a.low >= b.high:
            return a
        value = _ranged("{0} if {0} > {1} else {1}", a, b, low=max(a.low, b.low), high=max(a.high, b.high))
        value.maximum_of = (a, b)
        return value
