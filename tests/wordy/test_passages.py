"""What an edit of a sentence does to the text around it."""

import random

import pytest

from debugger.languages.wordy.drafts import Draft, finished, on_one_line
from debugger.languages.wordy.passages import (
    found_again,
    last_passage,
    passage_after,
    passage_before,
    sentence_passage,
)
from engines.wordy.sentences import read_prose, word_lengths


def story(text):
    return read_prose(text, "story.txt")


@pytest.mark.parametrize(
    ("text", "passage", "at", "draft", "expected"),
    [
        ("One.  Two.\tThree.", sentence_passage, 1, "New!", "One.  New!\tThree."),
        ("One two\n  three four.", sentence_passage, 0, "Then one two three four.", "Then one two\n  three four."),
        ("One two\nthree four.", sentence_passage, 0, "One two six four.", "One two\nsix four."),
        ('"One." Two.', sentence_passage, 0, "New.", "New. Two."),
        ('"One. Two."', sentence_passage, 0, "New.", '"New. Two."'),
        ('"One." Two.', passage_after, 0, "New.", '"One." New. Two.'),
        ("One.\n\nTwo.", passage_after, 0, "New.", "One.\nNew.\n\nTwo."),
        ("One.", passage_after, 0, "New.", "One.\nNew.\n"),
        ("Pi is 3.14 now.", passage_after, 0, "New.", "Pi is 3. New. 14 now."),
        ("One. “Two.”", passage_before, 1, "New.", "One. New. “Two.”"),
        ("One.\n  Two.", passage_before, 1, "New.", "One.\n  New.\n  Two."),
        ("One. Two. Three.", sentence_passage, 1, "", "One. Three."),
        ("One. Two.\n\nThree.\n", sentence_passage, 1, "", "One.\n\nThree.\n"),
        ("One.\n\nTwo. Three.\n", sentence_passage, 1, "", "One.\n\nThree.\n"),
        ("One.\n\nTwo.\n", sentence_passage, 1, "", "One.\n"),
        ("One.\n", sentence_passage, 0, "", ""),
        ('Go. "One. Two."', sentence_passage, 1, "", 'Go. "Two."'),
        ('"One. Two." Go.', sentence_passage, 1, "", '"One." Go.'),
    ],
)
def test_only_the_passage_and_its_spacing_change(text, passage, at, draft, expected):
    assert passage(story(text), at).replaced(draft) == expected


@pytest.mark.parametrize(
    ("text", "expected"), [("", "New.\n"), ("***\n", "***\nNew.\n"), ("One. and “so\n", "One. New.\n")]
)
def test_a_story_goes_on_at_its_unfinished_words_or_its_end(text, expected):
    assert last_passage(story(text)).replaced("New.") == expected


def test_new_text_is_wrapped_only_in_a_story_that_is():
    long = "word " * 30 + "end."
    assert [len(line) for line in passage_after(story("One.\n"), 0).replaced(long).split("\n")] == [4, 79, 74, 0]
    assert passage_after(story(f"{long}\n"), 0).replaced(long) == f"{long}\n{long}\n"


def test_no_edit_changes_the_words_of_another_sentence():
    chance = random.Random(1)
    pieces = ["a", "bee", "three", ".", ".", "!", " ", " ", "\n", "\n\n", '"', "“", "”", "-", "(", "..."]
    for _ in range(500):
        program = story("".join(chance.choices(pieces, k=25)))
        before = [word_lengths(program.sentence(at)) for at in range(len(program.code))]
        for at in range(len(before)):
            for passage, draft, expected in [
                (sentence_passage, "", before[:at] + before[at + 1 :]),
                (sentence_passage, "Brand new.", [*before[:at], [5, 3], *before[at + 1 :]]),
                (passage_before, "Brand new.", [*before[:at], [5, 3], *before[at:]]),
                (passage_after, "Brand new.", [*before[: at + 1], [5, 3], *before[at + 1 :]]),
            ]:
                after = story(passage(program, at).replaced(draft))
                assert [word_lengths(after.sentence(i)) for i in range(len(after.code))] == expected, program.text


@pytest.mark.parametrize(
    ("passage", "later", "expected"),
    [
        (sentence_passage, "Zero. One. Two.", "Zero. One. New."),
        (sentence_passage, "One. Too. Three.", "One. New. Too. Three."),
        (sentence_passage, "", "New.\n"),
        (passage_after, "Zero. One. Two. Three.", "Zero. One. Two. New. Three."),
    ],
)
def test_a_passage_is_found_again_and_never_replaces_other_words(passage, later, expected):
    assert found_again(passage(story("One. Two. Three."), 1), story(later)).replaced("New.") == expected


def test_a_draft_is_finished_with_a_full_stop():
    assert [finished(text) for text in ("Go", "Go, ", "Go!", "“Go”", "", " - ")] == [
        "Go.",
        "Go. ",
        "Go!",
        "“Go.”",
        "",
        " - ",
    ]
    assert on_one_line("a \n\n  b") == "a b"


@pytest.mark.parametrize(
    ("text", "draft", "goal", "progress"),
    [
        ("The sheep ate.", "The sheep ate", "ADD", (True, "it reads as ADD")),
        ("The sheep ate.", "The sheep ate", "GOTO", (False, "1 word from GOTO: add one word of 5 to 7 letters")),
        ("The sheep ate.", "The cat sat", 3, (False, "the sentence before must be LITERAL")),
        ("We saw the dog.", "The cat sat", 3, (True, "it gives 3")),
        ("We saw the dog.", "The sheep ate", "ADD", (False, "the sentence before must stop being LITERAL")),
    ],
)
def test_the_distance_to_a_goal_heeds_the_sentence_before(text, draft, goal, progress):
    assert Draft(passage_after(story(text), 0), draft, len(draft)).progress(goal) == progress
