"""Pseudocode is known by its words, whatever the file is called."""

from pathlib import Path

import pytest

import debugger
from debugger.core.options import Options
from debugger.languages.loading import load

COMPARISON = "OUTNUM EQUAL? LITERAL 1 LITERAL 1"


@pytest.mark.parametrize("name", ["q.txt", "q", "q.md", "q.json", "q.asm"])
def test_pseudocode_runs_and_decodes_under_any_name(ldbg, write, name):
    path = write(name, COMPARISON)
    result = ldbg("run", path)
    assert (result.status, result.out, "read as pseudocode" in result.err) == (0, "1", name == "q.asm")
    assert ldbg("decode", path) == (0, f"{COMPARISON}\n", "")


@pytest.mark.parametrize("text", ["; Is it so? Yes. / outnum equal? 1 +1 ; it is.", f"``` / {COMPARISON} / ```"])
def test_the_api_reads_pseudocode_with_comments_or_a_fence(write, text):
    assert "".join(step.output for step in debugger.load(write("q.txt", text)).steps()) == "1"


def test_prose_can_be_asked_for(ldbg, write):
    """The one sentence has words of 6 and 5 letters: none above the rounded average and one below it."""
    path = write("q.txt", COMPARISON)
    assert ldbg("run", path, "--language", "wordy")[:2] == (0, "")
    assert ldbg("decode", path, "--language", "wordy").out == "LITERAL\n"
    assert [step.op for step in debugger.load(path, language="wordy").steps()] == ["LITERAL"]


@pytest.mark.parametrize("text", ["Add 1 and 2.", "Exit!", "; Only a comment.", "Not less, or more?"])
def test_other_text_stays_prose(ldbg, write, text):
    path = write("q.txt", text)
    assert ldbg("decode", path) == ldbg("decode", path, "--language", "wordy")


def test_pseudocode_with_a_typo_is_not_taken_for_prose_in_silence(ldbg, write):
    assert "'LITERL' is no instruction" in ldbg("run", write("q.txt", "OUTNUM EQUAL? LITERL 1 LITERAL 1")).err


def test_a_file_that_becomes_pseudocode_is_reloaded_as_such(write):
    path = write("q.txt", "")
    debuggee = load(path, Options(), print)
    Path(path).write_text(COMPARISON)
    assert debuggee.reloaded().program.code == ["OUTNUM", "EQUAL?", "LITERAL", 1, "LITERAL", 1]
