import json
import random
import re
import unicodedata
from fractions import Fraction
from pathlib import Path

import pytest

from engines.wordy.alphabet import STANDARD
from engines.wordy.sentences import analyse, read_prose, word_length

DECODING = Path(__file__).parents[1] / "data" / "wordy-decoding.jsonl"
CASES = [json.loads(line) for line in DECODING.read_text(encoding="utf-8").split("\n") if line]
SPECIFIED_RATIOS = """
    13/7 ASSIGN   2/3 VALUE   0/1 LITERAL   2/1 LABEL   1/1 GOTO   1/2 ADD   5/9 SUBTRACT   3/4 MULTIPLY
    4/1 DIVIDE   1/4 MODULO   2/9 ABS   1/5 EQUAL?   7/3 LESS?   9/5 GREATER?   11/17 OR   13/3 AND
    5/13 NOT   4/7 INNUM   5/2 INCHAR   15/14 OUTNUM   3/7 OUTCHAR   1/0 RAND   5/3 EXIT   3/1 NOP
"""


def code(text):
    return list(read_prose(text, "test.txt").code)


def sentences(text):
    program = read_prose(text, "test.txt")
    return [program.sentence(index) for index in range(len(program.code))]


def lengths(sentence):
    return [word.length for word in analyse(sentence).words]


def sentence_of(above, below):
    """Enough words of 4 letters hold the rounded average at 4."""
    return "seven " * above + "six " * below + "four " * 2 * (above + below) + "last."


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_decoding_case(case):
    assert " ".join(map(str, code(case["text"]))) == case["pseudocode"]


@pytest.mark.parametrize(("above", "below", "name"), re.findall(r"(\d+)/(\d+) (\S+)", SPECIFIED_RATIOS))
def test_each_ratio_and_its_multiples_select_the_specified_instruction(above, below, name):
    above, below = int(above), int(below)
    assert code(sentence_of(above, below)) == [name]
    assert code(sentence_of(5 * above, 5 * below)) == [name]


def test_a_word_starts_at_a_letter_or_digit_in_any_script():
    assert lengths("λόγος море 灯台 ٤٢ 1984 café.") == [5, 4, 2, 2, 4, 4]


def test_a_word_runs_to_whitespace_and_counts_only_letters_and_digits():
    assert lengths("mother-in-law it's and/or so—on a_b,c.") == [11, 3, 5, 4, 3]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("किताबें घर पर हैं.", [7, 2, 2, 3]),
        ("हिन्दी தமிழ் বাংলা.", [5, 4, 5]),  # a virama is not alphabetic
        ("กิน น้ำ.", [3, 2]),  # nor is a tone mark
        ("كَتَبَ שָׁלוֹם.", [6, 7]),
        ("Ⓐⓑ 🅰 ½ Ⅷ x² q\u0301 \u093f.", [2, 1, 1, 1, 2, 1, 1]),
        ("a\x1cb\x1fc\x85de\u200bf.", [3, 3]),
    ],
)
def test_what_unicode_calls_alphabetic_or_numeric_counts(sentence, expected):
    assert lengths(sentence) == expected
    assert [word_length(word.text) for word in analyse(sentence).words] == expected


def test_vowel_signs_choose_the_instruction():
    assert code("किताबें घर पर हैं.") == ["NOP"]


@pytest.mark.skipif(unicodedata.unidata_version != "14.0.0", reason="the counts are those of Unicode 14")
def test_as_many_characters_count_and_separate_as_in_the_reference():
    """The counts of Racket 8.7's char-alphabetic? or char-numeric?, and of its char-whitespace?."""
    shape = STANDARD.shape("".join(map(chr, range(0x110000))))
    STANDARD.clear()
    assert (shape.count("a"), shape.count(" ")) == (134951, 25)


def test_any_whitespace_separates_words():
    assert lengths("a\tbb\nccc\u00a0dddd\u3000eeeee.") == [1, 2, 3, 4, 5]


def test_everything_between_words_is_skipped():
    assert lengths("— “one” - ___ (three) & *** _be_.") == [3, 5, 2]


def test_a_sentence_spans_from_its_first_word_to_its_mark():
    assert sentences("  “Stop!” (Why not)?\n\nGo on.") == ["Stop!", "Why not)?", "Go on."]


def test_a_decimal_point_ends_a_sentence():
    assert sentences("Pi is 3.14 or so.") == ["Pi is 3.", "14 or so."]


def test_an_abbreviation_ends_a_sentence():
    assert sentences("Ask Mr. Smith.") == ["Ask Mr.", "Smith."]


def test_a_run_of_marks_ends_only_one_sentence():
    assert sentences("Wait... What?! Oh.") == ["Wait.", "What?", "Oh."]


def test_a_mark_after_a_space_ends_nothing():
    assert sentences("One . two ?three -! four.") == ["One . two ?three -! four."]
    assert lengths("One . two ?three -! four.") == [3, 3, 5, 4]


def test_words_after_the_last_ending_are_ignored():
    assert sentences("Done. and then some") == ["Done."]


@pytest.mark.parametrize("text", ["", " \n", "...", "no ending", "_.", "- . ?"])
def test_text_without_a_sentence_is_an_empty_program(text):
    assert code(text) == []


@pytest.mark.parametrize(
    ("sentence", "average", "rounded"),
    [("a be.", "3/2", 2), ("be the.", "5/2", 2), ("the four.", "7/2", 4), ("a be be.", "5/3", 2)],
)
def test_the_average_is_exact_and_rounds_half_to_even(sentence, average, rounded):
    analysis = analyse(sentence)
    assert (analysis.average, analysis.rounded) == (Fraction(average), rounded)


@pytest.mark.parametrize("sentence", ["Word.", "one two six.", "one two four."])
def test_no_word_below_the_average_is_rand(sentence):
    assert code(sentence) == ["RAND"]


def test_the_sentence_after_literal_is_a_value_even_if_it_reads_as_literal():
    assert code("It was the one. " * 3) == ["LITERAL", 3, "LITERAL"]


def test_analysis_of_a_sentence():
    analysis = analyse("“Well, it's a long-lost harbour.”")
    assert analysis.words == [
        ("Well,", 4, 1),
        ("it's", 3, 7),
        ("a", 1, 12),
        ("long-lost", 8, 14),
        ("harbour", 7, 24),
    ]
    assert (analysis.total, analysis.average, analysis.rounded) == (23, Fraction(23, 5), 5)
    assert (analysis.above, analysis.at, analysis.below) == (2, 0, 3)
    assert (analysis.ratio, analysis.instruction) == ((2, 3), "VALUE")


def test_analysis_of_no_words():
    analysis = analyse("")
    assert (analysis.words, analysis.average, analysis.ratio) == ([], 0, (1, 0))


@pytest.mark.parametrize(
    ("unit", "tail", "expected"),
    [
        ("a", ".", ["RAND"]),
        ("a", "", []),
        ("a-", " .", []),
        ("a bcd ", "be.", ["GOTO"]),
        ("-", "a.", ["RAND"]),
    ],
)
def test_sizes_that_backtracking_would_never_finish(unit, tail, expected):
    assert code(unit * 200_000 + tail) == expected


def read_by_character(text):
    """The rules of reading, followed to the letter: each sentence's start, end and word lengths."""
    found, words, in_word, start = [], [], False, 0
    for offset, character in enumerate(text):
        if character.isalnum():
            if not words:
                start = offset
            if not in_word:
                words.append(0)
            in_word = True
            words[-1] += 1
        elif character.isspace():
            in_word = False
        elif in_word and character in ".?!":
            found.append((start, offset + 1, words))
            words, in_word = [], False
    return found


def test_random_text_is_read_by_the_rules():
    chance = random.Random(1)
    for _ in range(500):
        text = "".join(chance.choices("aaaaabé灯7    \n\u2003.?!-_'\0\u0301😀", k=chance.randrange(80)))
        program = read_prose(text, "test.txt")
        expected = read_by_character(text)
        assert list(zip(program.starts, program.ends, strict=True)) == [each[:2] for each in expected]
        for index, (_, _, words) in enumerate(expected):
            analysis = analyse(program.sentence(index))
            rounded = round(Fraction(sum(words), len(words)))
            assert [word.length for word in analysis.words] == words
            assert (analysis.at, analysis.above) == (words.count(rounded), sum(n > rounded for n in words))
            is_value = index and program.code[index - 1] == "LITERAL"
            assert program.code[index] == (analysis.at if is_value else analysis.instruction)
