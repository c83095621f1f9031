import random
import re
from itertools import product

import pytest

from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.sentences import analyse, word_lengths
from engines.wordy.writing.distances import distance

SENTENCE = "The little boat drifted slowly into the harbour at dawn."
GOALS = [*INSTRUCTIONS, 0, 1, 7, 72, 1000]
NUMBERS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
WORDS_OF = re.compile(r"([\w,]+) words? of (\d+)(?: (?:to|or) (\d+))? letters?( or fewer)?")


def groups_in(phrase):
    """Each "two words of 3 to 5 letters" as a count and a range of lengths."""
    for number, first, last, or_fewer in WORDS_OF.findall(phrase):
        count = NUMBERS.index(number) if number in NUMBERS else int(number.replace(",", ""))
        yield count, range(1 if or_fewer else int(first), int(last or first) + 1)


def check(draft, goal):
    """Follow the advice with every length that it allows."""
    words, advice = distance(draft, goal)
    removal, _, addition = advice.replace(" for ", " add ").partition("add ")
    kept = [] if "every word" in removal else word_lengths(draft)
    for count, lengths in groups_in(removal):
        for _ in range(count):
            kept.remove(*lengths)
    groups = list(groups_in(addition))
    assert words == len(word_lengths(draft)) - len(kept) + sum(count for count, _ in groups)
    for choice in product(*(lengths for _, lengths in groups)):
        added = [length for (count, _), length in zip(groups, choice, strict=True) for _ in range(count)]
        analysis = analyse(" ".join("x" * length for length in kept + added))
        assert goal == (analysis.at if isinstance(goal, int) else analysis.instruction), advice


@pytest.mark.parametrize("draft", [SENTENCE, "", "no ending -", "灯" * 40 + " " + "台" * 30])
def test_every_way_to_follow_the_advice_reaches_the_goal(draft):
    for goal in GOALS:
        check(draft, goal)


def test_random_sentences():
    chance = random.Random(5)
    for goal in GOALS * 3:
        lengths = chance.choices([1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 7, 9, 12], k=chance.randint(1, 40))
        check(" ".join("x" * length for length in lengths) + ".", goal)


@pytest.mark.parametrize("repeats", [500, 5000])
def test_huge_sentences(repeats):
    check("a long afternoon " * repeats + "ends.", "OUTNUM")


def test_a_draft_at_its_goal():
    assert distance("The harbour was calm", "add") == (0, "it reads as ADD")


def test_one_word_where_one_is_enough():
    # 11 letters in 3 words. A fourth must be above the average of 4, and leave it at 4.5 or less.
    assert distance("The sheep ate.", "GOTO") == (1, "add one word of 5 to 7 letters")
    assert distance("Seven quiet boats, a, drift.", "RAND") == (1, "remove one word of 1 letter")


def test_a_far_goal_asks_for_words_of_everyday_lengths():
    groups = list(groups_in(distance("Buy milk!", "OR").advice))
    assert groups
    assert all(lengths[0] >= 2 and 3 <= lengths[-1] <= 9 for _, lengths in groups)


@pytest.mark.parametrize("goal", [-1, 10**30, "JUMP"])
def test_goals_out_of_reach(goal):
    assert distance(SENTENCE, goal) is None
