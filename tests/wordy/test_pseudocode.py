import random

import pytest

from engines.errors import SourceError
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.pseudocode import format_pseudocode, nesting, read_pseudocode
from engines.wordy.sentences import read_prose


def read(text, **limits):
    return read_pseudocode(text, "test.wordy", **limits)


def refusal(text, **limits):
    with pytest.raises(SourceError) as caught:
        read(text, **limits)
    return caught.value


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", []),
        ("add Literal 1 eQuAl?", ["ADD", "LITERAL", 1, "EQUAL?"]),
        ("+5 007 -3 −4 -0", [5, 7, -3, -4, 0]),
        ("NOP\u00a0NOP\u3000\t1\r\n2", ["NOP", "NOP", 1, 2]),
        ("; EXIT\nLITERAL;what\n3 ; 4", ["LITERAL", 3]),
        ("```wordy\nEXIT\n```\n", ["EXIT"]),
        ("  ~~~\nEXIT\n  ~~~", ["EXIT"]),
        ("OUTNUM LITERAL", ["OUTNUM", "LITERAL"]),
        ("OUTNUM 7", ["OUTNUM", 7]),
    ],
)
def test_reading(text, code):
    assert read(text).code == code


def test_each_word_is_a_sentence_with_its_span():
    program = read("; note\n  add +1\n02;end")
    assert [program.sentence(index) for index in range(3)] == ["add", "+1", "02"]
    assert str(program.spot(1)) == "test.wordy:2:7"
    assert not program.is_prose


def test_an_unknown_word_is_placed_and_mended():
    error = refusal("NOP\n  ADD MULTIPYL 1\nNOP")
    assert error.spot == ("test.wordy", 2, 7, "  ADD MULTIPYL 1")
    assert "'MULTIPYL'" in error.message
    assert "'MULTIPLY'" in error.hint


@pytest.mark.parametrize(
    ("word", "mend"),
    [("equal", "'EQUAL?'"), ("LESS", "'LESS?'"), ("literal5", "'LITERAL 5'"), ("#", "';'"), ("1.5", "whole")],
)
def test_hints_for_common_slips(word, mend):
    assert mend in refusal(word).hint


@pytest.mark.parametrize("word", ["1_000", "٤٢", "²", "--1", "+", "0x10", "exıt", "```ADD 1 2```"])
def test_near_misses_are_refused(word):
    assert refusal(word).hint


def test_literal_needs_an_integer():
    error = refusal("LITERAL add 1 2")
    assert "integer" in error.message
    assert error.spot.column == 9


def test_the_digit_limit_counts_neither_sign_nor_leading_zeros():
    assert read("-00999", max_digits=3).code == [-999]
    message = refusal("1000", max_digits=3).message
    assert "limit of 3" in message
    assert "--max-digits" in message


def test_numbers_too_long_for_int_and_str():
    text = "LITERAL -1" + "0" * 5000
    assert read(text).code == ["LITERAL", -(10**5000)]
    assert list(format_pseudocode(read(text))) == [text]


def test_one_top_level_expression_a_line():
    lines = ["ADD LITERAL 1 ABS NOP", "EXIT", "5", "OUTNUM ADD 1"]
    assert list(format_pseudocode(read(" ".join(lines).lower()))) == lines


def test_prose_is_formatted_too():
    assert list(format_pseudocode(read_prose("It was the one. " * 3, "test.txt"))) == ["LITERAL 3", "LITERAL"]


def test_nesting():
    assert nesting(read("ADD LITERAL 1 ABS NOP  EXIT  OUTNUM ADD 1")) == [0, 1, 2, 1, 2, 0, 0, 1, 2]


def test_nesting_deeper_than_python_recursion():
    assert nesting(read("ABS " * 5000 + "1 NOP")) == [*range(5001), 0]


def test_formatted_programs_read_back_the_same():
    chance = random.Random(3)
    for _ in range(200):
        code = []
        for word in chance.choices([*INSTRUCTIONS, -1, 10**70], k=chance.randrange(30)):
            code += [word, chance.randint(-9, 99)] if word == "LITERAL" else [word]
        program = read(" ".join(map(str, code)))
        lines = list(format_pseudocode(program))
        assert read("\n".join(lines)).code == code
        assert len(lines) == nesting(program).count(0)


def test_any_text_is_read_or_refused_with_a_place():
    chance = random.Random(4)
    pieces = ["LITERAL ", "add ", "less", "9" * 70, "```", *"17+-−?;  \n\n\t\x1c\x85\0_.٤ßı\ud800"]
    for _ in range(2000):
        text = "".join(chance.choices(pieces, k=chance.randrange(8)))
        try:
            read(text, max_digits=100)
        except SourceError as error:
            assert error.spot.text == text.split("\n")[error.spot.line - 1]
            assert not error.spot.text[error.spot.column - 1].isspace()
            assert error.hint in str(error)
