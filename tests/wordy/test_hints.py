import random
import re
from itertools import product

import pytest

from engines.wordy.hints import hint
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.sentences import analyse, read_prose

SENTENCE = "The little boat drifted slowly into the harbour at dawn."
GOALS = [*INSTRUCTIONS, 0, 1, 7, 72, 1000]
NUMBERS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
WORDS_OF = re.compile(r"([\w,]+) words? of (\d+)(?: (?:to|or) (\d+))? letters?( or fewer)?")


def reads_as(text, goal):
    analysis = analyse(text)
    is_one_sentence = list(read_prose(text, "test.txt").ends) == [len(text)]
    return is_one_sentence and goal == (analysis.at if isinstance(goal, int) else analysis.instruction)


def groups_in(phrase):
    """Each "two words of 3 to 5 letters" as a count and a range of lengths."""
    for number, first, last, or_fewer in WORDS_OF.findall(phrase):
        count = NUMBERS.index(number) if number in NUMBERS else int(number.replace(",", ""))
        yield count, range(1 if or_fewer else int(first), int(last or first) + 1)


def ways_to_follow(sentence, advice):
    """Sentences made from the advice's words alone, with every length that it allows."""
    removal, _, addition = advice.partition("add ")
    kept = [word.length for word in analyse(sentence).words]
    for word in re.findall(r"'(\w+)'", removal):
        kept.remove(len(word))
    for count, lengths in groups_in(removal):
        for _ in range(count):
            kept.remove(*lengths)
    groups = list(groups_in(addition))
    for choice in product(*(lengths for _, lengths in groups)):
        added = [length for (count, _), length in zip(groups, choice, strict=True) for _ in range(count)]
        yield " ".join("x" * length for length in kept + added) + "."


def check(sentence, goal):
    advice, example = hint(sentence, goal)
    assert reads_as(example, goal)
    assert all(reads_as(text, goal) for text in ways_to_follow(sentence, advice)), advice


@pytest.mark.parametrize("goal", GOALS)
def test_the_example_and_every_way_to_follow_the_advice_reach_the_goal(goal):
    check(SENTENCE, goal)


def test_random_sentences():
    chance = random.Random(5)
    for goal in GOALS * 3:
        lengths = chance.choices([1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 7, 9, 12], k=chance.randint(1, 40))
        check(" ".join("x" * length for length in lengths) + ".", goal)


def test_a_sentence_that_already_reads_so():
    assert hint("The harbour was calm!", "add") == ("it already reads as ADD", "The harbour was calm!")


def test_one_word_is_changed_where_one_is_enough():
    # 17 letters in 4 words, 1 above to 2 below. A fifth word of 5 letters keeps the average at 4.
    advice, example = hint("The harbour was calm.", "GOTO")
    assert advice.startswith("add one word of")
    assert len(example.split()) == 5


def test_a_removal_names_the_word():
    # RAND by adding would need an average of 1, which takes many words.
    assert hint("Seven quiet boats, a, drift.", "RAND") == ("remove 'a'", "Seven quiet boats, drift.")


@pytest.mark.parametrize(
    "sentence", ["", "I.", " - ", "no ending -", "“Oh . (so) - it's,”!", "灯" * 40 + " " + "台" * 30]
)
@pytest.mark.parametrize("goal", ["LITERAL", "RAND", "NOP", "OR", 0, 3])
def test_odd_sentences(sentence, goal):
    assert reads_as(hint(sentence, goal).example, goal)


@pytest.mark.parametrize("goal", ["RAND", "OUTNUM", 0])
@pytest.mark.parametrize("repeats", [500, 5000])
def test_huge_sentences(repeats, goal):
    assert reads_as(hint("a long afternoon " * repeats + "ends.", goal).example, goal)


@pytest.mark.parametrize("goal", [-1, 10**30, "JUMP"])
def test_goals_out_of_reach(goal):
    assert hint(SENTENCE, goal) is None
