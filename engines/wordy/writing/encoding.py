"""Pseudocode as English prose that does the same."""

from collections.abc import Iterator

from engines.errors import SourceError
from engines.numbers import digit_count
from engines.wordy.program import Program
from engines.wordy.writing.book import Book
from engines.wordy.writing.composing import Composer, seeded
from engines.wordy.writing.constants import expression_for
from engines.wordy.writing.goals import Goal

MOST_DIGITS = 50_000
"""A digit takes some 300 bytes of prose, and a source file has a limit."""
_WIDTH = 72


def encode(program: Program, seed: int = 0, book: str = "") -> str:
    """A paragraph for each top-level expression. Each sentence of `book` that fits is used, once."""
    chance = seeded(seed)
    composer, borrowed = Composer(chance), Book(book, chance)
    return "\n".join(
        _wrapped(" ".join(borrowed.take(goal) or composer.sentence(goal) for goal in goals))
        for goals in list(_paragraphs(program))
    )


def pseudocode_to_print(text: str) -> str:
    for character in text:
        if "\ud800" <= character <= "\udfff":
            raise SourceError(
                f"the text to print holds U+{ord(character):04X}, which is no character", hint="give the text as UTF-8"
            )
    return "".join(f"OUTCHAR LITERAL {ord(character)}\n" for character in text)


def _paragraphs(program: Program) -> Iterator[list[Goal]]:
    code, start = program.code, 0
    while start < len(code):
        end = min(program.expression_ends[start], len(code))
        goals: list[Goal] = []
        for index in range(start, end):
            word = code[index]
            if not isinstance(word, str):
                _refuse_if_too_long(word, program, index)
                goals += expression_for(word)
            elif word != "LITERAL" or index == len(code) - 1:  # a number's expression brings its own LITERAL
                goals.append(word)
        yield goals
        start = end


def _refuse_if_too_long(number: int, program: Program, index: int) -> None:
    if number.bit_length() > MOST_DIGITS and (digits := digit_count(number)) > MOST_DIGITS:
        raise SourceError(
            f"this number has {digits:,} digits, and prose is written for {MOST_DIGITS:,} at most",
            program.spot(index),
            "compute it in the program, with a loop or by squaring a variable",
        )


def _wrapped(paragraph: str) -> str:
    """Unlike `textwrap`, this takes linear time, and breaks at nothing but a space, so it never splits a word."""
    lines, start = [], 0
    while len(paragraph) - start > _WIDTH:
        end = paragraph.rfind(" ", start, start + _WIDTH + 1)
        if end < 0 and (end := paragraph.find(" ", start)) < 0:
            break
        lines.append(paragraph[start:end])
        start = end + 1
    return "\n".join([*lines, paragraph[start:], ""])
