"""`ldbg encode`, `ldbg diff` on a story, `ldbg write`, and the commands that change a story in `--batch`."""

import os
import re
from pathlib import Path

import pytest

from debugger.cli.wordy import write as write_command
from tests.support.programs import DATA, SAMPLES

# Lengths 3 5 3 read as ADD, 2 3 3 3 as LITERAL, and after it 3 3 3 as the number 3.
ADD, LITERAL, THREE = "The sheep ate.", "We saw the dog.", "The cat sat."


@pytest.fixture
def decoded(ldbg):
    return lambda path: " ".join(ldbg("decode", path).out.split())


def test_encoded_prose_runs_the_same_and_follows_its_plan(ldbg, write):
    plan = write("plan.wordy", "OUTNUM ADD -7 1000")
    story = write("story.txt", ldbg("encode", plan).out)
    assert ldbg("run", story).out == "993"
    assert [ldbg("diff", *paths).status for paths in ((story, plan), (plan, story))] == [0, 0]


def test_the_seed_alone_decides_the_prose(ldbg):
    first, again, other = (ldbg("encode", SAMPLES / "hello.wordy", "--seed", seed).out for seed in (5, 5, 6))
    assert first == again != other


def test_print_gives_exactly_the_text(ldbg, write):
    assert ldbg("run", write("story.txt", ldbg("encode", "--print", "-é\n漢").out)).out == "-é\n漢"


def test_sentences_of_a_book_are_written_as_utf8_whatever_the_locale(process, write):
    book = write("book.txt", "Zoë never ate.".encode("utf-16"))
    environment = os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"}
    assert process("encode", write("plan.wordy", "ADD"), "--from", book, env=environment).out == "Zoë never ate.\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give a PROGRAM or --print TEXT"),
        ([SAMPLES / "hello.wordy", "--print", "x"], "not both"),
        ([SAMPLES / "hello.txt"], "is not Wordy pseudocode"),
        (["missing.wordy"], "no such file"),
        ([SAMPLES / "hello.wordy", "--from", "missing.txt"], "missing.txt: no such file"),
        ([SAMPLES / "hello.wordy", "--seed", "x"], "not an integer"),
        (["--print", "\udce9"], "no character"),
    ],
)
def test_encode_names_what_is_wrong(ldbg, arguments, message):
    result = ldbg("encode", *arguments)
    assert (result.status, result.out, message in result.err) == (2, "", True)


def test_a_slip_in_a_plan_is_shown_in_its_place(ldbg, write):
    assert re.search(r"(?s)plan.wordy:2:1.*did you mean 'OUTNUM'", ldbg("encode", write("plan.wordy", "1\nOUTNMU")).err)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("ADD 4 1", "story.txt:2:17: sentence 3 reads as 3, but the plan needs 4"),
        ("GOTO 3", "story.txt:1:1: sentence 1 reads as ADD, but the plan needs GOTO"),
        ("ADD 3 42", "ends after 3 sentences, but the plan needs MULTIPLY, as a part of 42"),
        ("ADD", "sentence 2 reads as LITERAL, but the plan has ended"),
    ],
)
def test_diff_names_the_first_sentence_that_differs(ldbg, write, order, plan, message):
    result = ldbg("diff", *[write("story.txt", f"{ADD}\n{LITERAL} {THREE}"), write("plan.wordy", plan)][::order])
    assert (result.status, message in result.out) == (1, True)


def test_following_the_hints_of_diff_leads_to_the_plan(ldbg, write):
    plan, sentences = write("plan.wordy", "OUTNUM 14"), [ADD]
    for _ in range(7):
        story = write("story.txt", " ".join(sentences))
        if (result := ldbg("diff", story, plan)).status == 0:
            break
        number, hinted = re.search(r"to make sentence (\d+) .*\n.*\n +(.*)", result.out).groups()
        sentences[int(number) - 1 : int(number)] = [hinted]
    assert ldbg("run", story).out == "14"


def test_diff_refuses_two_languages(ldbg):
    result = ldbg("diff", SAMPLES / "hello.txt", SAMPLES / "fibonacci.asm")
    assert (result.status, "is not Wordy" in result.err) == (2, True)


def test_the_hint_that_is_applied_is_the_one_that_was_listed(batch, write, decoded):
    path = write("story.txt", ADD)
    listed = re.findall(r"(?m)^ {5}(.*)", batch(path, "hint GOTO").out)
    assert len(listed) >= 3
    batch(path, "hint GOTO 1 apply 2")
    assert (Path(path).read_text(), decoded(path)) == (listed[1], "GOTO")


@pytest.mark.parametrize(
    ("story", "command", "code"),
    [
        ("", "hint 5 apply 1", "LITERAL 5"),
        (ADD, "hint 2 apply 1", "LITERAL 2"),
        (ADD, "hint -3 apply 1", "SUBTRACT NOP LITERAL 3"),
        (f"{LITERAL} {THREE} {ADD}", "hint 42 2 apply 1", "MULTIPLY LITERAL 6 LITERAL 7 ADD"),
        (f"{LITERAL} {THREE}", "hint 42 2 apply 3", "LITERAL 42"),
        (f"{LITERAL} {THREE}", "continue; hint 4 apply 1", "LITERAL 4"),
    ],
)
def test_a_number_gets_its_literal_and_its_arithmetic(batch, write, decoded, story, command, code):
    path = write("story.txt", story)
    assert (batch(path, command).status, decoded(path)) == (0, code)


def test_erasing_tells_what_becomes_of_the_next_sentence(batch, write):
    path = write("story.txt", f"{LITERAL} {THREE}\n")
    assert "turned the next sentence from 3 into RAND" in batch(path, "erase 1").out
    assert Path(path).read_text() == f"{THREE}\n"
    batch(path, "erase; undo")
    assert Path(path).read_text() == f"{THREE}\n"


@pytest.mark.parametrize(
    ("text", "command", "message"),
    [
        (ADD, "hint", "name an instruction or a number"),
        (ADD, "hint GOTO apply", "name an instruction or a number"),
        (ADD, "hint GOTO apply 9", "there is no hint 9"),
        (ADD, "hint GOTO 2", "there is no sentence '2'"),
        (ADD, f"hint {10**18}", "18 digits"),
        (ADD, "reword", "needs the screen"),
        ("", "erase", "no sentence to delete"),
        ("ADD 1 2", "erase", "this is pseudocode"),
        ("ADD 1 2", "hint GOTO", "hints are for prose"),
        (f"{ADD} Add; then rest.", "erase 1", "would be read as pseudocode"),
    ],
)
def test_a_refusal_leaves_the_file_alone(batch, write, text, command, message):
    path = write("story.txt", text)
    result = batch(path, command)
    assert (result.status, message in result.err, Path(path).read_text()) == (2, True, text)


def test_a_plan_and_a_story_can_be_piped_but_not_changed(process, write):
    story = process("encode", "-", stdin=b"OUTNUM 5").out.encode()
    assert process("decode", "-", stdin=story).out == "OUTNUM LITERAL 5\n"
    assert process("diff", "-", write("plan.wordy", "OUTNUM 5"), stdin=story).status == 0
    assert "<stdin> is not a file" in process("-", "--batch", "-ex", "erase 1", stdin=story).err


def test_a_new_story_can_be_in_utf16(ldbg, batch, tmp_path, monkeypatch):
    path = tmp_path / "new.txt"
    monkeypatch.setattr(write_command, "debug", lambda *_, **__: batch(path, "hint ADD apply 1").status)
    assert ldbg("write", path, "--encoding", "utf-16").status == 0
    assert re.fullmatch(r"[A-Z][ -~]+\.\n", path.read_text(encoding="utf-16"))


def test_a_trace_is_never_changed(batch):
    assert "a trace has no source file" in batch(DATA / "trace-v1-wordy.json", "erase 1").err


def test_write_creates_a_story_and_keeps_it_only_if_it_was_begun(ldbg, tmp_path, monkeypatch):
    path, scripts = tmp_path / "new.txt", []

    def debug(program, options, script, batch):
        scripts.append([line.text for line in script])
        assert path.exists()
        path.write_text(ADD * (len(scripts) > 1))

    monkeypatch.setattr(write_command, "debug", debug)
    ldbg("write", path)
    assert not path.exists()
    ldbg("write", path)
    ldbg("write", path)
    assert (scripts, path.read_text()) == ([["append"], ["append"], []], ADD)


@pytest.mark.parametrize(
    ("command", "name", "message"),
    [
        ("debug", "stroy.txt", "no such file"),
        ("write", "plan.wordy", "would not be read as prose"),
        ("write", "nowhere/story.txt", "cannot create"),
        ("write", "story.txt", "needs a terminal"),
    ],
)
def test_no_file_is_left_by_a_start_that_fails(ldbg, tmp_path, command, name, message):
    result = ldbg(command, tmp_path / name)
    assert (result.status, message in result.err, (tmp_path / name).exists()) == (2, True, False)
