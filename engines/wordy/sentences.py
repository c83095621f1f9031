"""Reading prose: where words and sentences end, and what each sentence means."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from engines.wordy.alphabet import STANDARD, Alphabet
from engines.wordy.instructions import instruction_for, reduced_ratio
from engines.wordy.program import Program

if TYPE_CHECKING:
    from fractions import Fraction

# Anchoring on a word's last letter, not its first, keeps the search linear in a long word.
_ENDING_IN_SHAPE = re.compile(r"a-*+\.")
WORD_IN_SHAPE = re.compile(r"a[-a]*")


class Word(NamedTuple):
    text: str
    """The word, with any punctuation that follows its first letter, but without the ending mark."""
    length: int
    offset: int
    """Where the word starts, counted from the start of the analysed text."""


class Analysis(NamedTuple):
    """How one sentence is decoded. After LITERAL its value is `at`."""

    words: list[Word]
    """The first of them, if there are more than were asked for."""
    word_count: int
    total: int
    rounded: int
    above: int
    at: int
    below: int

    @property
    def average(self) -> "Fraction":
        from fractions import Fraction  # slow to import, and running a program never needs it

        return Fraction(self.total, self.word_count or 1)

    @property
    def ratio(self) -> tuple[int, int]:
        return reduced_ratio(self.above, self.below)

    @property
    def instruction(self) -> str:
        return instruction_for(self.above, self.below)


def read_prose(text: str, path: str, alphabet: Alphabet = STANDARD) -> Program:
    """Decode every finished sentence. Any text is a program."""
    shape = alphabet.shape(text)
    code: list[str | int] = []
    starts: list[int] = []
    ends: list[int] = []
    end = 0
    word: str | int = ""
    for ending in _ENDING_IN_SHAPE.finditer(shape):
        start = shape.find("a", end)
        end = ending.end()
        _, above, at, below = tally(_lengths_in_shape(shape[start:end]))
        word = at if word == "LITERAL" else instruction_for(above, below)
        code.append(word)
        starts.append(start)
        ends.append(end)
    return Program(path, text, True, code, starts, ends, alphabet)


def analyse(sentence: str, most_words: int | None = None, alphabet: Alphabet = STANDARD) -> Analysis:
    """The counts behind a sentence. The ending mark may be missing; text after it is ignored."""
    shape = _first_sentence_shape(sentence, alphabet)
    lengths = _lengths_in_shape(shape)
    matches = WORD_IN_SHAPE.finditer(shape)
    words = [
        Word(sentence[match.start() : match.end()], length, match.start())
        for match, length in zip(matches, lengths[:most_words], strict=False)
    ]
    return Analysis(words, len(lengths), sum(lengths), *tally(lengths))


def word_length(word: str) -> int:
    """How many characters of a word count: its letters, vowel signs and digits."""
    return STANDARD.shape(word).count("a")


def word_lengths(sentence: str, alphabet: Alphabet = STANDARD) -> list[int]:
    """The lengths that `analyse` finds, at a fraction of its cost."""
    return _lengths_in_shape(_first_sentence_shape(sentence, alphabet))


def tally(lengths: Sequence[int]) -> tuple[int, int, int, int]:
    """The average rounded half to even, and how many lengths are above, at and below it."""
    count = len(lengths)
    rounded, remainder = divmod(sum(lengths), count or 1)
    if 2 * remainder + rounded % 2 > count:
        rounded += 1
    at = lengths.count(rounded)
    above = len([length for length in lengths if length > rounded])
    return rounded, above, at, count - above - at


def _first_sentence_shape(text: str, alphabet: Alphabet) -> str:
    shape = alphabet.shape(text)
    ending = _ENDING_IN_SHAPE.search(shape)
    return shape[: ending.end()] if ending else shape


def _lengths_in_shape(shape: str) -> list[int]:
    # Any mark but the last stands outside the words, so dropping marks never joins two of them.
    return list(map(len, shape.replace("-", "").replace(".", "").split()))
