"""Where a story first departs from its plan."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from engines.wordy.program import Program
from engines.wordy.writing.constants import constant_at, expression_for
from engines.wordy.writing.goals import Goal

_LARGEST_LIKELY_LITERAL = 127
"""Of those that an author would write as one sentence: the codes of ASCII."""


class Difference(NamedTuple):
    story_index: int
    """The story's sentence, or their count if the story ends too soon."""
    plan_index: int
    """The plan's instruction or number, or their count if the story goes on too long."""
    found: Goal | None
    """None past the story's end."""
    expected: Goal | None
    """What the sentence should read as, always a goal that hints can reach. None past the plan's end."""


def first_difference(story: Program, plan: Program) -> Difference | None:
    """A number of the plan, or a NOP, is met by any arithmetic on numbers that has its value."""
    told, planned = story.code, plan.code
    story_index = 0
    for plan_index, word in enumerate(planned):
        if word == "LITERAL" and plan_index < len(planned) - 1:
            continue
        expected: list[Goal] = [word]
        if not isinstance(word, str) or word == "NOP":
            number = 0 if isinstance(word, str) else word
            value, end = constant_at(told, story_index)
            if value == number:
                story_index = end
                continue
            if word != "NOP":
                spellings = expression_for(number), _nearest_spelling(number, story, story_index)
                expected = max(spellings, key=partial(_likeness, told, story_index))
        for goal in expected:
            found = told[story_index] if story_index < len(told) else None
            if found != goal:
                return Difference(story_index, plan_index, found, goal)
            story_index += 1
    return Difference(story_index, len(planned), told[story_index], None) if story_index < len(told) else None


def _likeness(told: Sequence[Goal], start: int, spelling: list[Goal]) -> int:
    """How many sentences agree with a spelling, also after a slip, so that the slip itself gets the blame."""
    return sum(found == goal for found, goal in zip(told[start : start + len(spelling)], spelling, strict=False))


def _nearest_spelling(number: int, story: Program, start: int) -> list[Goal]:
    """An expression for the number that begins as the story's does, where that can work. Else the encoder's."""
    told = story.code
    spelling: list[Goal] = []
    while start < len(told) and told[start] in ("ADD", "SUBTRACT", "MULTIPLY"):
        first, end = constant_at(told, start + 1)
        if first is None or (second := _second_operand(told[start], first, number)) is None:
            break
        spelling += told[start:end]
        number, start = second, end
    if start < len(told) and told[start] == "LITERAL" and 0 <= number <= _LARGEST_LIKELY_LITERAL:
        return [*spelling, "LITERAL", int(number)]
    return spelling + expression_for(number)


def _second_operand(name: Goal, first: int, result: int) -> int | None:
    if name == "MULTIPLY":
        return result // first if first and result % first == 0 else None
    return result - first if name == "ADD" else first - result
