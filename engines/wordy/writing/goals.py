"""What a sentence is meant to read as, and the checks that it does."""

from collections.abc import Sequence

from engines.wordy.instructions import INSTRUCTIONS, instruction_for
from engines.wordy.pitfalls import pitfalls
from engines.wordy.sentences import read_prose, tally, word_lengths

Goal = str | int
"""An instruction's name, or the number that a sentence gives after LITERAL."""

LARGEST_LITERAL = 10_000
"""The largest number that one sentence is written for, since it takes at least as many words."""


def reachable(goal: Goal) -> Goal | None:
    """The goal with its name in capitals. None if it is no instruction, is negative or is too large."""
    if isinstance(goal, str):
        return goal.upper() if goal.upper() in INSTRUCTIONS else None
    return int(goal) if 0 <= goal <= LARGEST_LITERAL else None


def meets(lengths: Sequence[int], goal: Goal) -> bool:
    _, above, at, below = tally(lengths)
    return bool(lengths) and goal == (instruction_for(above, below) if isinstance(goal, str) else at)


def meets_safely(lengths: Sequence[int], goal: Goal) -> bool:
    """Also with no tie in rounding, and not by the ratio 0/0, which the specification leaves open."""
    if not meets(lengths, goal) or 2 * (sum(lengths) % len(lengths)) == len(lengths):
        return False
    return goal != "RAND" or len(set(lengths)) > 1


def is_flawless(sentence: str, goal: Goal) -> bool:
    """Whether the text decodes as one sentence that safely meets the goal, and has none of the pitfalls."""
    if not meets_safely(word_lengths(sentence), goal):
        return False
    program = read_prose(sentence, "")
    # Every RAND has the note that explains its ratio.
    return len(program.code) == 1 and len(pitfalls(program, 0)) == (program.code[0] == "RAND")
