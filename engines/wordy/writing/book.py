"""Sentences borrowed from the user's own text."""

import re
from collections import defaultdict

from engines.wordy.instructions import instruction_for
from engines.wordy.pitfalls import pitfalls
from engines.wordy.sentences import read_prose, tally, word_lengths
from engines.wordy.writing.goals import Goal, is_flawless
from engines.wordy.writing.sampling import Chance

_MOST_WORDS = 100
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")
_APOSTROPHE = re.compile(r"(?<=\w)['’](?=\w)")
_PAIRS = {'"': '"', "'": "'", "“": "”", "‘": "’", "«": "»", "(": ")", "[": "]", "_": "_", "*": "*"}
_OPENING = re.compile(f"[{re.escape(''.join(_PAIRS))}]*\\Z")
_LOOK_BEHIND = 4


class Book:
    def __init__(self, text: str, chance: Chance) -> None:
        self._program = read_prose(text, "")
        self._chance = chance
        self._taken: set[str] = set()
        self._fitting: dict[Goal, list[int]] = defaultdict(list)
        for index in range(len(self._program.code)):
            lengths = word_lengths(self._program.sentence(index))
            if len(lengths) <= _MOST_WORDS:
                _, above, at, below = tally(lengths)
                self._fitting[instruction_for(above, below)].append(index)
                self._fitting[at].append(index)

    def take(self, goal: Goal) -> str | None:
        """A sentence that reads as the goal and has not been taken yet, on one line."""
        indexes = self._fitting[goal]
        while indexes:
            drawn = int(self._chance() * len(indexes))
            indexes[drawn], indexes[-1] = indexes[-1], indexes[drawn]
            sentence = self._standing_alone(indexes.pop())
            if sentence and sentence not in self._taken and is_flawless(sentence, goal):
                self._taken.add(sentence)
                return sentence
        return None

    def _standing_alone(self, index: int) -> str | None:
        """The sentence with its quotation marks paired. None for a fragment, or one that runs on from a heading."""
        program = self._program
        start, written = program.starts[index], program.sentence(index)
        sentence = " ".join(written.split())
        if sentence[0].islower() or sentence[0].isdigit() or sentence.isupper():
            return None
        if _BLANK_LINE.search(written) or not sentence.isprintable():
            return None
        if any(self._is_cut_short(each) for each in (index - 1, index) if each >= 0):
            return None
        opening = _OPENING.findall(program.text[max(0, start - _LOOK_BEHIND) : start])[0]
        # A speech of several sentences has its opening mark further back.
        for lead in ("", opening, '"', "“"):
            if (closing := _closing_marks(lead + sentence)) is not None:
                return lead + sentence + closing
        return None

    def _is_cut_short(self, index: int) -> bool:
        """Whether the mark that ends a sentence belongs to an abbreviation, a number or an address."""
        program = self._program
        following = program.text[program.ends[index] : program.ends[index] + 1]
        if following.isalnum() or following == ".":
            return True
        last_word = read_prose(program.sentence(index).rsplit(maxsplit=1)[-1], "")
        return bool(last_word.code) and any("abbreviation" in note for note in pitfalls(last_word, 0))


def _closing_marks(text: str) -> str | None:
    """What closes the quotations and brackets left open. None if the text closes one that it did not open."""
    waiting: list[str] = []
    text = _APOSTROPHE.sub("", text)
    for index, mark in enumerate(text):
        if waiting and mark == waiting[-1]:
            waiting.pop()
        elif mark in _PAIRS and (index == 0 or text[index - 1] == " " or text[index - 1] in _PAIRS):
            waiting.append(_PAIRS[mark])
        elif mark in _PAIRS.values():
            return None
    return "".join(reversed(waiting))
