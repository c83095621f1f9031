"""Parses the expressions of `print`, `set` and conditions, without recursion and without `eval`."""

import re
from typing import NamedTuple

from debugger.core.errors import CommandError
from engines.errors import RunError, did_you_mean, quoted
from engines.expressions import Expr
from engines.limits import Limits
from engines.numbers import from_text, normal

NAMES = ("step", "n", "iteration")
MAX_HEIGHT = 200

_TOKEN = re.compile(
    r"\s*(?:(0[xX][0-9a-fA-F]+|0[bB][01]+|0[oO][0-7]+|[0-9][0-9_]*)|([^\W\d]\w*|\*\*|//|[=!<>]=|&&|\|\||\S))"
)
_SPELLINGS = {"&&": "and", "||": "or", "!": "not", "^": "**", "//": "/", "−": "-"}
_COMPARISON = 4
_BINARY = {
    "or": 1,
    "and": 2,
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), _COMPARISON),
    **dict.fromkeys("+-", 5),
    **dict.fromkeys("*/%", 6),
    "**": 8,
}
_PREFIX = {"not": "not", "-": "negate", "$": "cell"}
_PRECEDENCE = {**_BINARY, "(": 0, "not": 3, "negate": 7, "cell": 9}


class _Operand(NamedTuple):
    expr: Expr
    height: int = 1
    compared: Expr | None = None
    """The right side of a bare comparison, so that `a < b < c` can chain."""


def parse_expression(text: str, limits: Limits) -> Expr:
    """Raises `CommandError`."""
    if not text.strip():
        raise CommandError("an expression is missing", hint="for example $0 + 1")
    parser = _Parser(limits)
    for match in _TOKEN.finditer(text.rstrip()):
        if match[1]:
            parser.number(match[1].replace("_", ""))
        else:
            parser.symbol(_SPELLINGS.get(match[2], match[2].lower()))
    return parser.finish()


class _Parser:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._operands: list[_Operand] = []
        self._operators: list[str] = []
        self._wants_value = True

    def number(self, digits: str) -> None:
        try:
            if digits.isdecimal() and self._limits.is_too_long(digits):
                raise self._limits.digits_error("this number")
            value = from_text(digits) if digits.isdecimal() else normal(int(digits, 0))
            self._limits.check_digits(value, "this number")
        except RunError as error:
            raise CommandError(error.message, hint=error.hint) from None
        self._value(Expr("number", value=value), digits)

    def symbol(self, token: str) -> None:
        if token in NAMES:
            self._value(Expr(token), token)
        elif self._wants_value and (token == "(" or token in _PREFIX):
            self._operators.append(_PREFIX.get(token, token))
        elif self._wants_value and token == "+":
            return
        elif not self._wants_value and token in _BINARY:
            # Powers group to the right.
            self._reduce(_BINARY[token] + (token == "**"))
            self._operators.append(token)
            self._wants_value = True
        elif not self._wants_value and token == ")":
            self._reduce(1)
            if not self._operators:
                raise CommandError("a ')' closes nothing")
            self._operators.pop()
            self._operands[-1] = self._operands[-1]._replace(compared=None)
        else:
            raise self._unexpected(token)

    def finish(self) -> Expr:
        if self._wants_value:
            raise CommandError("the expression ends where a value should follow")
        self._reduce(1)
        if self._operators:
            raise CommandError("a '(' is never closed")
        return self._operands[0].expr

    def _unexpected(self, token: str) -> CommandError:
        if token == "=":
            return CommandError("'=' is not an operator", hint="compare with '==', or change a value with 'set'")
        if token.isidentifier() and token not in _PRECEDENCE:
            hint = did_you_mean(token, list(NAMES)) or f"the names are {', '.join(NAMES)}, and cells such as $1"
            return CommandError(f"unknown name {quoted(token)}", hint=hint)
        return CommandError(f"expected {'a value' if self._wants_value else 'an operator'}, not {quoted(token)}")

    def _value(self, expr: Expr, token: str) -> None:
        if not self._wants_value:
            raise CommandError(f"expected an operator, not {quoted(token)}")
        self._operands.append(_Operand(expr))
        self._wants_value = False

    def _reduce(self, least: int) -> None:
        while self._operators and _PRECEDENCE[self._operators[-1]] >= least:
            kind, right = self._operators.pop(), self._operands.pop()
            if kind not in _BINARY:
                is_constant = kind == "negate" and right.expr.kind == "number"
                expr = Expr("number", value=-right.expr.value) if is_constant else Expr(kind, (right.expr,))
                result = _Operand(expr, right.height + (not is_constant))
            else:
                left = self._operands.pop()
                expr, height = Expr(kind, (left.expr, right.expr)), max(left.height, right.height) + 1
                is_comparison = _BINARY[kind] == _COMPARISON
                if is_comparison and left.compared is not None:
                    # The middle is evaluated twice, so chains within chains count double.
                    expr, height = (Expr("and", (left.expr, Expr(kind, (left.compared, right.expr)))), height + 20)
                result = _Operand(expr, height, right.expr if is_comparison else None)
            if result.height > MAX_HEIGHT:
                raise CommandError(f"the expression passes the nesting limit of {MAX_HEIGHT} operators")
            self._operands.append(result)
