"""A passage while it is being typed: what it reads as, how far it is from a goal, and the hints for it."""

import re
from bisect import bisect_left

from debugger.core.text import counted
from debugger.languages.wordy.choices import Choice, choices_for
from debugger.languages.wordy.passages import Passage, sentence_passage
from engines.textfile import normalised
from engines.wordy.pitfalls import unfinished_text
from engines.wordy.sentences import read_prose
from engines.wordy.writing.constants import LARGEST_PLAIN_NUMBER, constant_at
from engines.wordy.writing.distances import distance
from engines.wordy.writing.goals import Goal

_LINE_BREAK = re.compile(r"[ \t]*\n[ \t\n]*")
_LONGEST_EXPRESSION = 150
"""In sentences: more than the largest goal takes."""


def on_one_line(text: str) -> str:
    return _LINE_BREAK.sub(" ", text)


def finished(text: str) -> str:
    """With a full stop after its last words, if no mark ends them."""
    program = read_prose(text, "")
    if not unfinished_text(program):
        return text
    end = program.shape.rindex("a") + 1
    return f"{text[:end]}.{text[end:].lstrip(',;:')}"


class Draft:
    """It is read as a story of its own, after the LITERAL that comes before it in the file, if one does."""

    def __init__(self, passage: Passage, text: str, cursor: int) -> None:
        self.passage = passage
        before = sentence_passage(passage.program, passage.first - 1).text if passage.follows_literal else ""
        self._lead = f"{on_one_line(before)} " if before else ""
        self.program = read_prose(self._lead + finished(normalised(text)), passage.program.path)
        self.sentences = range(bool(before), len(self.program.code))
        """The indexes of its own sentences in `program`."""
        at = bisect_left(self.program.starts, len(self._lead) + cursor + 1) - 1
        self.at = max(at, self.sentences.start) if self.sentences else None
        """The sentence that the cursor is in or after."""

    def number(self, at: int) -> int:
        """What the sentence will be numbered in the file."""
        return self.passage.first + at - self.sentences.start + 1

    def progress(self, goal: Goal) -> tuple[bool, str]:
        """Whether the sentence at the cursor meets the goal, and in words, how far it is from it."""
        code, at = self.program.code, len(self.program.code) if self.at is None else self.at
        if isinstance(goal, int):
            values = (constant_at(code, start) for start in range(max(0, at - _LONGEST_EXPRESSION), at + 1))
            if self.at is not None and any(value == goal and end > at for value, end in values):
                return True, f"it gives {goal}"
            if not 0 <= goal <= LARGEST_PLAIN_NUMBER:
                return False, f"{goal} is shortest as arithmetic, which the hints write"
        gap = distance("" if self.at is None else self.program.sentence(at), goal)
        assert gap is not None
        missing = [f"{counted(gap.words, 'word')} from {goal}: {gap.advice}"] * bool(gap.words)
        if (at > 0 and code[at - 1] == "LITERAL") != isinstance(goal, int):
            missing.append(f"the sentence before must {'be' if isinstance(goal, int) else 'stop being'} LITERAL")
        return not missing, "; ".join(missing) or gap.advice

    def choices(self, goal: Goal, variation: int) -> list[Choice]:
        end = len(self.program.text)
        target = Passage(self.program, end, end) if self.at is None else sentence_passage(self.program, self.at)
        return choices_for(target, goal, variation + self.passage.start)

    def with_choice(self, choice: Choice) -> tuple[Passage, str, int]:
        """The passage, text and cursor once a hint is taken. Arithmetic takes the LITERAL before it in."""
        text, (_, start, end) = self.program.text, choice.passage
        is_wider = start < len(self._lead)
        head = text[0 if is_wider else len(self._lead) : start] + choice.text
        return self.passage.with_sentence_before() if is_wider else self.passage, head + text[end:], len(head)
