"""The best of a sentence's hints, for callers that show only one."""

from typing import NamedTuple

from engines.wordy.sentences import word_lengths
from engines.wordy.writing.goals import LARGEST_LITERAL

__all__ = ["LARGEST_LITERAL", "Hint", "hint"]


class Hint(NamedTuple):
    advice: str
    example: str


def hint(sentence: str, goal: str | int) -> Hint | None:
    # The grammar and the word lists are too large to load at start-up.
    from engines.wordy.writing.distances import distance
    from engines.wordy.writing.hints import hints

    choices, gap = hints(sentence, goal), distance(sentence, goal)
    if not choices or not gap:
        return None
    for choice in choices:
        if gap.words == 1 and word_lengths(choice.sentence)[:-1] == word_lengths(sentence):
            # It adds the one missing word, so the advice can leave the choice of that word open.
            return Hint(gap.advice, choice.sentence)
    return Hint(*choices[0])
