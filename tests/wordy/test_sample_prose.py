from pathlib import Path

import pytest

from engines.wordy.pitfalls import unfinished_text
from engines.wordy.pseudocode import read_pseudocode
from engines.wordy.sentences import read_prose
from engines.wordy.writing.comparing import first_difference

SAMPLES = Path(__file__).parents[2] / "samples"
WITH_PROSE = ["hello", "cat", "countdown", "detour"]


def read(reader, name):
    return reader((SAMPLES / name).read_text(encoding="utf-8"), name)


@pytest.mark.parametrize("name", WITH_PROSE)
def test_prose_decodes_to_its_pseudocode(name):
    prose = read(read_prose, f"{name}.txt")
    assert prose.code == read(read_pseudocode, f"{name}.wordy").code
    assert unfinished_text(prose) == ""


def test_the_guessing_game_follows_its_pseudocode():
    prose = read(read_prose, "guess.txt")
    assert first_difference(prose, read(read_pseudocode, "guess.wordy")) is None
    assert unfinished_text(prose) == ""


@pytest.mark.parametrize("name", [*WITH_PROSE, "guess"])
def test_pseudocode_starts_with_a_description_and_ends_with_a_whole_expression(name):
    program = read(read_pseudocode, f"{name}.wordy")
    assert program.text.startswith("; ")
    index = 0
    while index < len(program.code):
        index = program.expression_ends[index]
    assert index == len(program.code)
