"""Numbers as expressions that prose can say briefly, and the values of such expressions.

In prose a number must follow LITERAL, cannot be negative, and costs a word for each unit. So a number of pseudocode,
with its LITERAL if it has one, is replaced by one whole expression of LITERAL, NOP, ADD, SUBTRACT and MULTIPLY. That
keeps the program's meaning wherever the number stands:

- AND and OR skip a whole expression, however long it is.
- Labels and jumps lead to the place after a completed operand, so never into the replacement, and it hands one value
  to whatever is pending, as the number did.
- It uses no variable, input or random draw, and no value on the way is further from 0 than the number.
- An expression that the end of the text cuts off lacks the same operands as before.
"""

from collections.abc import Sequence
from functools import cache

from engines.wordy.arithmetic import PURE
from engines.wordy.instructions import ARITY
from engines.wordy.writing.goals import Goal

LARGEST_PLAIN_NUMBER = 12
"""The largest number that is written as a LITERAL alone."""

_SEARCHED_BELOW = 20_000
"""Under this, every factor is tried. Over it, a number loses a digit in base `LARGEST_PLAIN_NUMBER` at a time."""
_WORDS_IN_A_SENTENCE = 7
_OPERATORS = ("LITERAL", "ADD", "SUBTRACT", "MULTIPLY")


def expression_for(number: int) -> list[Goal]:
    opening: list[Goal] = ["SUBTRACT", "NOP"] if number < 0 else []
    rest = abs(int(number))
    while rest >= _SEARCHED_BELOW:
        rest, remainder = divmod(rest, LARGEST_PLAIN_NUMBER)
        opening += _step(LARGEST_PLAIN_NUMBER, remainder)
    return [*opening, *_shortest(rest)[1]]


def constant_at(code: Sequence[Goal], start: int) -> tuple[int | None, int]:
    """The value of the expression at `start` and the index after it, if it is arithmetic on numbers alone.

    Otherwise None, and the index of the first instruction of another kind, or of the end of the text.
    """
    pending: list[tuple[str, list[int]]] = []
    for index in range(start, len(code)):
        word = code[index]
        if isinstance(word, str) and word != "NOP":
            if word not in _OPERATORS:
                return None, index
            pending.append((word, []))
            continue
        value = 0 if isinstance(word, str) else word
        while pending:
            name, operands = pending[-1]
            operands.append(value)
            if len(operands) < ARITY[name]:
                break
            value = PURE[name](*pending.pop()[1])
        else:
            return value, index + 1
    return None, len(code)


def _step(factor: int, remainder: int) -> tuple[Goal, ...]:
    """remainder + factor × the expression that follows."""
    added = ("ADD", "LITERAL", remainder) if remainder else ()
    return added if factor == 1 else (*added, "MULTIPLY", "LITERAL", factor)


@cache
def _shortest(number: int) -> tuple[int, tuple[Goal, ...]]:
    """About how many words the expression takes, and the expression."""
    if number <= LARGEST_PLAIN_NUMBER:
        return _words(("LITERAL", number)), ("LITERAL", number)
    choices = []
    for factor in range(2, LARGEST_PLAIN_NUMBER + 1):
        rest, remainder = divmod(number, factor)
        step = _step(1, remainder) if rest == 1 else _step(factor, remainder)
        words, expression = _shortest(factor if rest == 1 else rest)
        choices.append((_words(step) + words, step + expression))
    return min(choices, key=lambda choice: choice[0])


def _words(expression: tuple[Goal, ...]) -> int:
    return sum(_WORDS_IN_A_SENTENCE if isinstance(word, str) else 2 + 3 * word // 2 for word in expression)
