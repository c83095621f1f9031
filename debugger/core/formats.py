"""The formats of `print/x` and `display/x`, and the lists of expressions that follow them."""

import re
from typing import NamedTuple

from debugger.core.errors import CommandError
from debugger.core.expressions import parse_expression
from engines.errors import quoted
from engines.expressions import Expr
from engines.limits import Limits
from engines.numbers import brief, to_text

_FORMAT = r"/ ?([A-Za-z]*)"
_LETTERS = {"d": "decimal", "x": "hexadecimal", "o": "octal", "t": "binary", "c": "character"}
_BASES = {"x": ("0x", "x"), "o": ("0", "o"), "t": ("", "b")}
"""For each letter, what stands before the digits, and Python's letter for them."""
_LAST_CHARACTER = 0x10FFFF
_GROUPED_NUMBER = r"(?<![\w$])[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])"
"""A number as ldbg prints it, such as 1,000. Its commas do not separate expressions."""


class Display(NamedTuple):
    """An expression, with the format to show its value in."""

    text: str
    """What `parse_displays` makes it from again, such as `/x $0`."""
    expr: Expr
    letter: str = ""

    @property
    def expression_text(self) -> str:
        return self.text.removeprefix(f"/{self.letter} ")

    def show(self, value: int, width: int | None = None) -> str:
        """The value whole, or if it is longer than `width`, its head, its tail and its count of digits."""
        if self.letter in _BASES:
            return _in_base(value, *_BASES[self.letter], width)
        decimal = to_text(value) if width is None else brief(value, width)
        is_character = self.letter == "c" and 0 <= value <= _LAST_CHARACTER
        return f"{decimal} {chr(value)!r}" if is_character else decimal


def _in_base(value: int, prefix: str, letter: str, width: int | None) -> str:
    """Numbers have no fixed size, so a negative one has a sign, and is not in two's complement."""
    digits = format(int(abs(value)), letter)
    head = "-" * (value < 0) + (prefix if digits != prefix else "")
    if width is None or len(head) + len(digits) <= width:
        return head + digits
    count = f" ({len(digits):,} digits)"
    ends = max(2, (width - len(head) - len(count) - 1) // 2)
    return f"{head}{digits[:ends]}…{digits[-ends:]}{count}"


def parse_displays(text: str, limits: Limits) -> list[Display]:
    """Reads `[/F] EXPR, EXPR...`. Raises `CommandError`."""
    letter = ""
    if given := re.match(_FORMAT, text):
        letter, text = given[1].lower(), text[given.end() :]
        if letter not in _LETTERS:
            choices = ", ".join(f"/{each} ({name})" for each, name in _LETTERS.items())
            raise CommandError(f"unknown format {quoted(given[0])}", hint=f"choose from {choices}")
    prefix = f"/{letter} " if letter else ""
    text = re.sub(_GROUPED_NUMBER, lambda number: number[0].replace(",", ""), text)
    return [Display(prefix + part.strip(), parse_expression(part, limits), letter) for part in text.split(",")]
