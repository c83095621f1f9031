"""A decoded Wordy program, from prose or from pseudocode."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from engines.errors import Spot
from engines.numbers import brief
from engines.wordy.alphabet import STANDARD, Alphabet
from engines.wordy.instructions import ARITY


@dataclass(frozen=True, eq=False)
class Program:
    """Sentences are indexed from 0 here, and numbered from 1 for users."""

    path: str
    text: str
    is_prose: bool
    code: Sequence[str | int]
    """For each sentence, an instruction's name or a number."""
    starts: Sequence[int]
    """Where in `text` each sentence starts. `ends` holds where each one ends."""
    ends: Sequence[int]
    alphabet: Alphabet = field(default_factory=lambda: STANDARD)
    """The alphabet by which prose was read."""

    @cached_property
    def shape(self) -> str:
        return self.alphabet.shape(self.text)

    @cached_property
    def expression_ends(self) -> list[int]:
        """The index after the expression that starts at each index; past the end if the text runs out."""
        count = len(self.code)
        ends = [count + 1] * (count + 2)
        for index in range(count - 1, -1, -1):
            word = self.code[index]
            end = index + 1
            for _ in range(ARITY[word] if isinstance(word, str) else 0):
                end = ends[end]
            ends[index] = end
        return ends

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def line_and_column(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def spot(self, index: int) -> Spot:
        line, column = self.line_and_column(self.starts[index])
        start = self.line_starts[line - 1]
        end = self.line_starts[line] - 1 if line < len(self.line_starts) else len(self.text)
        return Spot(self.path, line, column, self.text[start:end])

    def sentence(self, index: int) -> str:
        return self.text[self.starts[index] : self.ends[index]]

    def word(self, index: int) -> str:
        """The instruction's name or the number, for display."""
        word = self.code[index]
        return word if isinstance(word, str) else brief(word)
