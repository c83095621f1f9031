import random

import pytest

from engines.wordy.pitfalls import pitfalls, unfinished_text
from engines.wordy.pseudocode import read_pseudocode
from engines.wordy.sentences import read_prose


def notes(text, index=0):
    return "\n".join(pitfalls(read_prose(text, "test.txt"), index))


def test_a_plain_sentence_has_no_notes():
    assert notes("The harbour was calm. The harbour was calm.") == ""


@pytest.mark.parametrize(
    ("text", "abbreviation"),
    [
        ("Ask Mr. Smith.", "Mr."),
        ("Ask (Dr. Who).", "Dr."),
        ("Ask J. Smith.", "J."),
        ("Fruit, e.g. figs.", "e.g."),
    ],
)
def test_abbreviation(text, abbreviation):
    assert f"'{abbreviation}'" in notes(text)
    assert "abbreviation" in notes(text)


@pytest.mark.parametrize("text", ["So did I. Yes.", "She said no. Yes.", "It was the last. Yes.", "Is it Mr? Yes."])
def test_ordinary_endings_are_no_abbreviations(text):
    assert "abbreviation" not in notes(text)


def test_a_decimal_point_is_noted_on_both_sides():
    assert "'3.14' ends this sentence" in notes("Pi is 3.14 or so.", 0)
    assert "starts inside '3.14'" in notes("Pi is 3.14 or so.", 1)


def test_numbers_in_separate_sentences_are_no_decimal():
    assert all("3." not in notes("We were 3. 14 more came.", index) for index in (0, 1))


def test_a_mark_with_no_space_after_it():
    assert "no space follows" in notes("Open notes.txt now.")


@pytest.mark.parametrize("marks", ["...", "?!"])
def test_a_run_of_marks(marks):
    assert f"'{marks}' ends only one" in notes(f"Well{marks} Go on.")
    assert "only one" not in notes(f"Well{marks} Go on.", 1)


@pytest.mark.parametrize("text", ["Is it ? Yes.", "It is. ? Yes.", "? Yes.", "It is. ?"])
def test_a_mark_that_ends_nothing(text):
    assert "'?'" in notes(text)
    assert "ends nothing" in notes(text)


def test_the_ellipsis_character_ends_nothing():
    assert "'…' ends nothing" in notes("Well… go on.")


def test_ties_in_rounding():
    assert "exactly 2.5" in notes("be the.")
    assert "down to 2" in notes("be the.")
    assert "up to 4" in notes("the four.")
    assert "exactly" not in notes("be the the.")


def test_rand_is_noted_only_where_it_is_an_instruction():
    assert "RAND" in notes("One two six.")
    assert "RAND" not in notes("It was the one. One two six.", 1)


@pytest.mark.parametrize(("word", "letters"), [("well-lit", 7), ("and/or", 5), ("so—on", 4), ("so--on", 4)])
def test_joined_words(word, letters):
    assert f"'{word}' is one word of {letters} letters" in notes(f"It is {word}, they say.")


def test_a_dash_between_spaces_joins_nothing():
    assert "one word" not in notes("It is - they say- so.")


@pytest.mark.parametrize(
    ("text", "rest"),
    [("Done. “and then\n", "and then"), ("Done.” ...\n", ""), ("no ending .", "no ending ."), ("", "")],
)
def test_unfinished_text(text, rest):
    assert unfinished_text(read_prose(text, "test.txt")) == rest


def test_only_the_last_sentence_mentions_unfinished_text():
    assert "ignored" not in notes("One. Two. and then", 0)
    assert "'and then', is ignored" in notes("One. Two. and then", 1)


def test_pseudocode_has_no_pitfalls():
    program = read_pseudocode("RAND 3 ; a well-lit comment", "test.wordy")
    assert (pitfalls(program, 0), unfinished_text(program)) == ([], "")


def test_notes_on_any_text_are_short_and_printable():
    chance = random.Random(2)
    pieces = [
        "a",
        "Mr",
        "3",
        " ",
        " ",
        "\n",
        ".",
        "?",
        "-",
        "_",
        "\x1b",
        "…",
        "x" * 200,
        "9" * 200,
        "." * 200,
    ]
    for _ in range(300):
        program = read_prose("".join(chance.choices(pieces, k=25)), "test.txt")
        for index in range(len(program.code)):
            for note in pitfalls(program, index):
                assert len(note) < 130
                assert note.isprintable()


def test_notes_count_vowel_signs():
    assert "'माता-पिता' is one word of 8 letters" in notes("मेरे माता-पिता घर पर हैं.")
    assert "no space follows" in notes("So it is.Ⓐ b.")
    assert unfinished_text(read_prose("So it is. Ⓐⓑ", "test.txt")) == "Ⓐⓑ"
