import os
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

from engines.errors import SourceError
from engines.wordy.instructions import ARITY, INSTRUCTIONS
from engines.wordy.machine import WordyMachine
from engines.wordy.pitfalls import pitfalls
from engines.wordy.pseudocode import read_pseudocode
from engines.wordy.runtime import Runtime
from engines.wordy.sentences import analyse, read_prose
from engines.wordy.streams import Input
from engines.wordy.writing.comparing import first_difference
from engines.wordy.writing.encoding import encode, pseudocode_to_print
from engines.wordy.writing.grammar import RULES
from engines.wordy.writing.nouns import singular_and_plural
from tests.support.random_wordy import source

NUMBERS = [0, 0, 1, 1, 1, 2, 2, 13, 65, -1, -20, 20_001]
WORDS = [*(name for name in ARITY if name != "LITERAL"), *["LABEL", "GOTO", "AND", "OR", "OUTNUM", "OUTNUM"] * 3]
EVERY_GOAL = " ".join([*(name for name in INSTRUCTIONS if name != "LITERAL"), *map(str, range(13))]) + "\n"


def plan(text):
    return read_pseudocode(text, "p.wordy")


def story(text, **more):
    return read_prose(encode(plan(text), **more), "p.txt")


def sentences(program):
    return [" ".join(program.sentence(index).split()) for index in range(len(program.code))]


def behaviour(program, most_jumps=12):
    """Jumps bound the run, since the prose takes more steps than its pseudocode."""
    machine = WordyMachine(Runtime(program, input=Input("3 x -4 yz"), seed=7))
    for _ in machine.steps():
        if machine.jumps_taken >= most_jumps:
            break
    return machine.runtime.output.text(machine.written), machine.variables, machine.consumed, machine.draws


def jumble(chance):
    """Words in any order, so that jumps leave instructions pending and the text ends anywhere."""
    words = [
        f"{chance.choice(['', 'LITERAL '])}{chance.choice(NUMBERS)}" if chance.random() < 0.45 else chance.choice(WORDS)
        for _ in range(chance.randint(0, 30))
    ]
    return " ".join([chance.choice(["", "LABEL 1", "OUTNUM ADD LABEL 0"]), *words, chance.choice(["", "", "LITERAL"])])


@pytest.mark.parametrize(("generate", "rounds"), [(jumble, 100), (source, 12)])
def test_any_pseudocode_and_its_prose_do_the_same(generate, rounds):
    for seed in range(rounds):
        text = generate(random.Random(seed))
        prose = story(text, seed=seed)
        assert behaviour(prose) == behaviour(plan(text)), text
        assert first_difference(prose, plan(text)) is None, text


@pytest.mark.parametrize(
    ("text", "output"),
    [
        ("", ""),
        ("OUTNUM 42", "42"),
        ("OUTNUM LITERAL -7", "-7"),
        (f"OUTNUM {10**60 + 1}", str(10**60 + 1)),
        ("OUTNUM OR 5 1000000 OUTNUM AND -3 LITERAL 999", "5-3"),
        ("LABEL 1000 500 AND VALUE 0 EXIT ASSIGN 0 1 OUTNUM ADD GOTO 1000 -2", "501"),
        ("OUTNUM 1 OUTNUM LITERAL", "1"),
        ("OUTNUM 1 OUTNUM OR 1 ADD 1000", "1"),
    ],
)
def test_numbers_skips_jumps_and_cut_off_text(text, output):
    assert behaviour(story(text))[0] == output


def test_every_small_number_keeps_its_value():
    numbers = range(-15, 130)
    assert behaviour(story("".join(f"ASSIGN {n} {n}\n" for n in numbers)))[1] == {n: n for n in numbers}


def test_a_large_number_takes_a_few_short_sentences():
    prose = story("10000")
    assert len(prose.code) <= 11
    assert len(prose.text.split()) < 150


def test_a_number_too_long_for_prose_is_refused_at_its_place():
    with pytest.raises(SourceError, match=r"p.wordy:2:8: this number has 50,001 digits"):
        encode(plan("NOP\nOUTNUM " + "9" * 50_001))


@pytest.mark.parametrize("text", ["", "Hi; there!\r\n", "\0é灯🙂\U0010ffff"])
def test_a_program_that_prints_a_text(text):
    assert behaviour(story(pseudocode_to_print(text)))[0] == text


def test_half_a_character_cannot_be_printed():
    with pytest.raises(SourceError, match=r"U\+DCFF"):
        pseudocode_to_print("a\udcff")


def test_a_wrapped_paragraph_for_each_top_level_expression():
    text = encode(plan("OUTNUM ADD 1 2 NOP OUTCHAR LITERAL 10 ADD"))
    assert [len(read_prose(paragraph, "").code) for paragraph in text.split("\n\n")] == [6, 1, 3, 1]
    assert max(map(len, text.splitlines())) <= 72
    assert text.endswith(".\n")


def test_sentences_have_no_pitfalls_and_the_right_articles():
    prose = story(EVERY_GOAL * 15)
    for index, sentence in enumerate(sentences(prose)):
        assert all("always means RAND" in note for note in pitfalls(prose, index)), sentence
        assert prose.code[index] != "RAND" or analyse(sentence).above
        assert re.fullmatch(r"[A-Z][a-z]*([,;]? [A-Za-z]+)+\.", sentence)
        assert not re.search(r"(?i)\ba [aeiou]|\ban (?!hour)[^aeiou]", sentence)


@pytest.mark.parametrize("text", ["OUTCHAR 1 " * 1000, "RAND 0 " * 700], ids=["usual", "scarce"])
def test_nine_sentences_in_ten_are_distinct(text):
    written = sentences(story(text))
    assert len(set(written)) >= 0.9 * len(written)


def test_the_seed_alone_decides_the_prose():
    script = (
        "from engines.wordy.pseudocode import read_pseudocode; from engines.wordy.writing.encoding import encode;"
        f"print(encode(read_pseudocode({EVERY_GOAL!r}, ''), 5), end='')"
    )
    environment = os.environ | {"PYTHONHASHSEED": "123"}
    root = Path(__file__).parents[2]
    elsewhere = subprocess.check_output([sys.executable, "-c", script], cwd=root, env=environment, text=True)
    assert elsewhere == encode(plan(EVERY_GOAL), 5)
    assert len({encode(plan(EVERY_GOAL), seed) for seed in (5, -5, 6)}) == 3


def test_every_rule_that_is_named_exists():
    assert set(re.findall(r"<([^>]*)>", "".join(RULES.values()))) <= RULES.keys()


def test_plurals():
    entries = ["cat", "box", "dish", "lady", "key", "loaf/loaves"]
    assert [singular_and_plural(each)[1] for each in entries] == ["cats", "boxes", "dishes", "ladies", "keys", "loaves"]


# "The sheep ate" has the lengths 3 5 3, which is ADD. So do the other sentences here, unless they are headings.
@pytest.mark.parametrize(
    ("book", "borrowed"),
    [
        ("The sheep\r\nate.", "The sheep ate."),
        ('"The sheep ate!" Yes.', "The sheep ate!"),
        ("“Yes,” cried Tom.", "“Yes,” cried Tom."),
        ('Tom cried, "Yes. No."', 'Tom cried, "Yes."'),
        ("Кот видел сон.", "Кот видел сон."),
    ],
)
def test_a_sentence_of_the_book_is_used_once_with_its_quotes_paired(book, borrowed):
    first, second = encode(plan("ADD ADD"), book=f"{book} {book}").replace("\n", " ").split(borrowed)
    assert first == ""
    assert read_prose(second, "").code == ["ADD"]


@pytest.mark.parametrize(
    "book", ["Ask. the sheep ate.", "Mr. Tom sheep ate.", "The sheep Mrs. Ann", "One\n\nSheep ate.", "The sh-eep ate."]
)
def test_fragments_and_pitfalls_of_the_book_are_left_alone(book):
    assert "eep" not in encode(plan("ADD"), book=book).replace("leep", "").replace("teep", "").replace("deep", "")


def test_the_book_gives_numbers_too():
    # Lengths 3 3 3 4 round to 3, with three words at the average.
    assert sentences(story("3", book="The cat ate fish."))[1] == "The cat ate fish."
