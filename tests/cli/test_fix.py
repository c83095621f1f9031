"""`ldbg fix` and the `fix` command. Time is given in plenty, so that no answer depends on the machine's load."""

import json
import re
from pathlib import Path

import pytest

from tests.support.programs import SAMPLES

BUGGY = (SAMPLES / "buggy_digit_sum.asm").read_text(encoding="utf-8")
MENDED = BUGGY.replace("mod $2,9", "mod $2,10")


@pytest.fixture
def fix(ldbg):
    return lambda *arguments: ldbg("fix", "--seconds", 600, "--jobs", 1, *arguments)


def test_a_patch_is_printed_and_the_file_is_left_alone(fix, write):
    path = write("sum.asm", BUGGY)
    result = fix(path)
    assert result.status == 0
    assert result.out.split("\n")[:8] == [
        f"{path}: a(9) = 0, expected 9",
        "",
        "1. line 6: change 'mod $2,9' to 'mod $2,10'",
        "    5     mov $2,$0",
        "    6 -   mod $2,9   ; the last digit",
        "      +   mod $2,10   ; the last digit",
        "    7     add $1,$2",
        "   confirmed on all 24 terms, n = 0 to 23",
    ]
    assert Path(path).read_text() == BUGGY


def test_json_has_the_line_and_the_whole_text(fix, write):
    result = fix(write("sum.asm", BUGGY), "--json")
    first, *_ = map(json.loads, result.out.splitlines())
    assert (result.status, first["line"], first["source"], first["confirmed"]) == (0, 6, MENDED, 24)
    assert first["changes"] == [{"line": 6, "old": "mod $2,9", "new": "mod $2,10"}]
    assert "not proof" in result.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_write_keeps_the_encoding_and_the_line_ends(fix, write, encoding):
    def saved(text):
        return f"; café\n{text}".replace("\n", "\r\n").encode(encoding)

    path = write("sum.asm", saved(BUGGY))
    assert fix(path, "--write").status == 0
    assert Path(path).read_bytes() == saved(MENDED)
    assert fix(path, "--write")[:2] == (0, f"{path}: nothing to mend; it gives all 24 terms\n")
    assert fix(path, "--json")[:2] == (0, "")


def test_a_file_that_cannot_be_written_still_gets_its_mends(fix, write):
    path = write("sum.asm", BUGGY)
    Path(path).chmod(0o444)
    result = fix(path, "--write")
    assert (result.status, "mod $2,10" in result.out, "read-only" in result.err) == (2, True, True)


def test_a_trace_is_not_written(fix, ldbg, write, tmp_path):
    ldbg("record", write("sum.asm", BUGGY), "-o", tmp_path / "run.json")
    result = fix(tmp_path / "run.json", "--write")
    assert (result.status, "is a trace" in result.err) == (2, True)


def test_a_b_file_replaces_the_header(fix, write):
    b_file = write("b.txt", "".join(f"{n} {n**3}\n" for n in range(5, 40)))
    result = fix(write("square.asm", "; 0,1,4,9 / pow $0,2"), "--against", b_file)
    assert "1. line 2: change 'pow $0,2' to 'pow $0,3'" in result.out
    assert "confirmed on all 35 terms, n = 5 to 39" in result.out


def test_no_mend_exits_1_and_writes_nothing(ldbg, write):
    text = f"; {','.join(str(pow(7, n * n + 9, 10**9 + 7)) for n in range(12))}\nadd $0,1\n"
    path = write("noise.asm", text)
    result = ldbg("fix", path, "--seconds", 0.5, "--write", "--json")
    assert (result.status, result.out, "No mend among" in result.err) == (1, "", True)
    assert Path(path).read_text() == text


@pytest.mark.parametrize(
    ("name", "text", "flags", "message"),
    [
        ("a.asm", "add $0,1", [], "has no expected terms"),
        ("a.asm", "; 1,2 / lpb $0", [], "never closed"),
        ("a.txt", "Some prose.", [], "a Wordy program has no terms"),
        ("a.asm", BUGGY, ["--seconds", "0"], "above 0"),
        ("a.asm", BUGGY, ["--seconds", "nan"], "above 0"),
    ],
)
def test_bad_input_gets_a_clear_error(fix, write, name, text, flags, message):
    result = fix(write(name, text), *flags)
    assert (result.status, message in result.err) == (2, True)


def test_comments_cannot_send_escapes_to_the_terminal(fix, write):
    out = fix(write("sum.asm", BUGGY.replace("the last digit", "\x1b[2J"))).out
    assert "[2J" in out
    assert "\x1b" not in out


def test_the_debugger_has_the_command(batch):
    result = batch(SAMPLES / "buggy_digit_sum.asm", "fix 600; s; s; fi")
    assert result.status == 0
    assert "1. line 6: change 'mod $2,9' to 'mod $2,10'" in result.out
    assert len(re.findall("not proof", result.out)) == 1
