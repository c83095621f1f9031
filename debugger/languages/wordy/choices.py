"""Hints in their place in a story: a number gets its LITERAL, and a large one becomes arithmetic."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from debugger.core.text import shortened
from debugger.languages.wordy.passages import Passage
from engines.wordy.sentences import word_lengths
from engines.wordy.writing.composing import Composer, seeded
from engines.wordy.writing.constants import LARGEST_PLAIN_NUMBER, expression_for
from engines.wordy.writing.goals import Goal, meets
from engines.wordy.writing.hints import hints

_LARGEST_SENTENCE = 127
"""The largest number that is also offered as one sentence, which takes at least as many words."""
_MOST_SHOWN = 2000


class Choice(NamedTuple):
    advice: str
    passage: Passage
    text: str
    """What replaces the passage: one sentence or several."""


def choices_for(passage: Passage, goal: Goal, variation: int = 0) -> list[Choice]:
    """Best first, for a passage of one sentence or none. Empty if it reads as the goal already.

    The same story gives the same choices, and so a choice can be named by its number.
    """
    seed = len(passage.program.text) + passage.start + variation
    if isinstance(goal, str):
        return [] if meets(word_lengths(passage.text), goal) else _plain(passage, goal, seed)
    if passage.follows_literal and meets(word_lengths(passage.text), goal):
        return []
    # The hints draw from `seed`, and the sentences around them must not come out the same.
    composer, choices = Composer(seeded(-seed - 1)), _plain(passage, goal, seed) if goal <= _LARGEST_SENTENCE else []
    if not passage.follows_literal:
        literal = composer.sentence("LITERAL")
        choices = [
            Choice(f"{each.advice}, after a new sentence for LITERAL", passage, f"{literal} {each.text}")
            for each in choices
        ]
    if 0 <= goal <= LARGEST_PLAIN_NUMBER:
        return choices
    return [*_arithmetic(passage, goal, seed, composer), *choices[:1]]


def _plain(passage: Passage, goal: Goal, seed: int) -> list[Choice]:
    return [Choice(hint.advice, passage, hint.sentence) for hint in hints(passage.text, goal, seed)]


def _arithmetic(passage: Passage, number: int, seed: int, composer: Composer) -> Iterator[Choice]:
    """An expression ends in LITERAL and a number, so the author's sentences serve as those two."""
    expression = expression_for(number)
    spelling = shortened(" ".join(map(str, expression)), 70)
    *opening, literal, last = expression
    whole = passage.with_sentence_before() if passage.follows_literal else passage
    own_literal = passage.program.text[whole.start : passage.start]
    own_literal += " " * (bool(own_literal) and not own_literal[-1].isspace())
    endings = _plain(passage, last, seed)
    for ending in dict.fromkeys([endings[0], endings[-1]]):
        lead = " ".join(map(composer.sentence, opening))
        advice = f"write it as {spelling}" + f"; for the {last}, {ending.advice}" * bool(passage.text)
        yield Choice(advice, whole, f"{lead} {own_literal or composer.sentence(literal) + ' '}{ending.text}")


def hints_heading(passage: Passage, goal: Goal) -> str:
    return f"to make sentence {passage.first + 1} {'the number ' * isinstance(goal, int)}{goal}:"


def choice_lines(choices: Sequence[Choice]) -> Iterator[str]:
    for number, choice in enumerate(choices, 1):
        yield f"  {number}. {choice.advice}"
        yield f"     {shortened(choice.text, _MOST_SHOWN)}"
