import random
import re

import pytest

from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.sentences import analyse, read_prose
from engines.wordy.writing.edits import Draft
from engines.wordy.writing.hints import hints
from tests.support.programs import SAMPLES

SENTENCE = "The little boat drifted slowly into the harbour at dawn."
GOALS = [*INSTRUCTIONS, 0, 1, 7, 72, 1000]


def reads_as(text, goal):
    analysis = analyse(text)
    is_one_sentence = list(read_prose(text, "test.txt").ends) == [len(text)]
    return is_one_sentence and goal == (analysis.at if isinstance(goal, int) else analysis.instruction)


def edited(sentence):
    """The sentence after each single edit that is on offer."""
    body, mark = sentence[:-1], sentence[-1]
    return {body[: edit.start] + edit.text + body[edit.end :] + mark for edit in Draft(body, mark).edits()}


@pytest.mark.parametrize("goal", GOALS)
def test_every_choice_reaches_the_goal_and_the_last_is_fresh(goal):
    choices = hints(SENTENCE, goal)
    assert all(reads_as(choice.sentence, goal) for choice in choices)
    assert len({choice.sentence for choice in choices}) == len(choices) <= 4
    assert reads_as(SENTENCE, goal) or choices[-1].advice == "write a fresh sentence"


def test_hints_for_the_samples_reach_the_goal_without_a_tie_and_drop_no_word():
    chance, kept = random.Random(5), 0
    story = read_prose((SAMPLES / "countdown.txt").read_text(encoding="utf-8"), "countdown.txt")
    for index in range(len(story.code)):
        sentence, goal = story.sentence(index), chance.choice(["ADD", "GOTO", "VALUE", "LABEL", "MULTIPLY", 2, 3])
        if reads_as(sentence, goal):
            continue
        choices = hints(sentence, goal)
        edits = [choice for choice in choices if choice.advice != "write a fresh sentence"]
        kept += bool(edits)
        for choice in choices:
            assert reads_as(choice.sentence, goal)
            assert analyse(choice.sentence).average.denominator != 2
        assert all(len(choice.sentence.split()) >= len(sentence.split()) for choice in edits)
    assert kept > len(story.code) // 2


def test_a_sentence_that_already_reads_so():
    assert hints("The harbour was calm!", "add") == [("it already reads as ADD", "The harbour was calm!")]


def test_a_synonym_comes_before_an_added_word():
    # 2 3 1 3 3 has an average of 2.4. With "small" for "big" it is 2.8, which rounds to 3: one above, two below.
    first = hints("It was a big dog.", "ADD")[0]
    assert re.fullmatch(r"swap 'big' for '\w+'", first.advice)


def test_one_word_is_added_where_one_is_enough():
    # 17 letters in 4 words, 1 above to 2 below. A fifth word of 5 letters keeps the average at 4.
    assert len(hints("The harbour was calm.", "GOTO")[0].sentence.split()) == 5


def test_a_far_goal_adds_a_clause_that_suits_the_sentence():
    assert hints("He lit the lamp.", "OUTNUM")[0].sentence.startswith("He lit the lamp, ")
    assert re.fullmatch(r"Buy some milk; [^.]+!", hints("Buy some milk!", "OUTNUM")[0].sentence)
    assert re.fullmatch(r"[A-Z][^.]+; what is it\?", hints("What is it?", "OUTNUM")[0].sentence)


@pytest.mark.parametrize("sentence", ["Hello world.", "This program prints a number.", "What is the answer?"])
@pytest.mark.parametrize("goal", ["OUTNUM", "OUTCHAR", "MULTIPLY", "ASSIGN", 6, 7])
def test_a_beginner_s_words_are_kept_in_the_first_of_a_few_choices(sentence, goal):
    choices = hints(sentence, goal)
    assert len(choices) >= 3
    assert all(reads_as(choice.sentence, goal) for choice in choices)
    assert choices[0].advice != "write a fresh sentence"


def test_quotes_around_the_sentence_stay():
    assert re.fullmatch(r"“It was a \w+ dog\.”", hints("“It was a big dog.”", "ADD")[0].sentence)


@pytest.mark.parametrize(
    ("sentence", "offered"),
    [
        ("She saw a big dog.", "She saw an enormous dog."),
        ("She ate an apple.", "She ate a ripe apple."),
        ("Perhaps it rained.", "Maybe it rained."),
        ("The cat\nslept.", "Then the cat\nslept."),
        ("I ran home.", "Then I ran home."),
        ("He didn’t go.", "He did not go."),
        ("Where is the shop?", "But where is the shop?"),
    ],
)
def test_edits_keep_articles_capitals_and_line_breaks_right(sentence, offered):
    assert offered in edited(sentence)


@pytest.mark.parametrize(
    ("sentence", "wrong"),
    [
        ("Holmes laughed.", "holmes"),
        ("We met the Big Friendly Giant.", "met the (?!Big)"),
        ("Didn't he go?", "Did not"),
        ("She pulled off the trick.", "tugged|dragged"),
        ("He mended the garden gate.", r"the \w+ garden"),
        ("The table has a key.", "wooden|brass|that night"),
        ("He had never noticed it.", "never saw"),
        ("He needed to go.", "required"),
        ("They greeted Mr.", r"Mr[ ,]"),
    ],
)
def test_edits_that_would_not_be_english_are_not_offered(sentence, wrong):
    assert not [text for text in edited(sentence) if re.search(wrong, text)]


@pytest.mark.parametrize(
    "sentence", ["", "I.", " - ", "no ending -", "“Oh . (so) - it's,”!", "灯" * 40 + " " + "台" * 30, "cafe\u0301 was"]
)
@pytest.mark.parametrize("goal", ["LITERAL", "RAND", "NOP", "OR", 0, 3])
def test_odd_sentences(sentence, goal):
    choices = hints(sentence, goal)
    assert choices
    assert all(reads_as(choice.sentence, goal) for choice in choices)


@pytest.mark.parametrize("goal", ["RAND", "OUTNUM", 0])
@pytest.mark.parametrize("repeats", [500, 5000])
def test_huge_sentences(repeats, goal):
    assert reads_as(hints("a long afternoon " * repeats + "ends.", goal)[0].sentence, goal)


@pytest.mark.parametrize("goal", [-1, 10**30, "JUMP"])
def test_goals_out_of_reach(goal):
    assert hints(SENTENCE, goal) == []
