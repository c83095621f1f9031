"""`ldbg decode` on LODA programs."""

import os

import pytest

from tests.support.programs import SAMPLES

CALLER = "; Twice a square / seq $0,290 / mul $0,2"


def terms(text, count=4):
    names = {}
    exec(text, names)
    return [names["a"](n) for n in range(count)]


@pytest.fixture
def caller(write):
    write("lib/oeis/000/A000290.asm", "; A000290: Each n times itself / pow $0,2")
    return write("p.asm", CALLER)


@pytest.mark.parametrize("flags", [[], ["--explain"]])
def test_the_reading_defines_a(ldbg, flags):
    result = ldbg("decode", SAMPLES / "fibonacci.asm", *flags)
    assert (result.status, terms(result.out, 8)) == (0, [0, 1, 1, 2, 3, 5, 8, 13])
    assert ("# line" in result.out) == bool(flags)


def test_callees_are_named_and_deps_includes_them(ldbg, caller, tmp_path):
    named = ldbg("decode", caller, "--programs", tmp_path / "lib").out
    assert "Each n times itself" in named
    with pytest.raises(NotImplementedError, match="--deps"):
        terms(named)
    assert terms(ldbg("decode", "--deps", "--programs", tmp_path / "lib", caller).out) == [0, 2, 8, 18]
    assert terms(ldbg("decode", "--programs", tmp_path / "lib", "a290").out) == [0, 1, 4, 9]


def test_deps_says_which_program_is_missing(ldbg, caller):
    assert ldbg("decode", caller)[::2] == (0, "")
    result = ldbg("decode", caller, "--deps")
    assert (result.status, "def a(n)" in result.out) == (1, True)
    assert "A000290 was not found" in result.err


def test_a_trace_brings_its_callees(ldbg, caller, tmp_path):
    ldbg("record", caller, "--programs", tmp_path / "lib", "-o", tmp_path / "t.json.gz")
    assert terms(ldbg("decode", tmp_path / "t.json.gz", "--deps").out) == [0, 2, 8, 18]


def test_strict_reads_as_strict_runs(ldbg, write):
    program = write("p.asm", "lpb $0,2 / sub $0,1 / sub $1,1 / add $2,1 / lpe / mov $0,$2")
    assert terms(ldbg("decode", program).out) == [0, 1, 2, 3]
    assert terms(ldbg("decode", program, "--strict").out) == [0, 0, 0, 0]


def test_language_chooses_the_form(ldbg, write):
    program = write("p.asm", "add $0,1 ; The sheep ate.")
    assert "def a" not in ldbg("decode", program, "--language", "wordy").out
    assert terms(ldbg("decode", write("p.wordy", "add $0,1"), "--language", "loda").out) == [1, 2, 3, 4]


def test_errors(ldbg, write):
    result = ldbg("decode", write("p.asm", "mvo $0,1"))
    assert (result.status, result.out, "did you mean 'mov'" in result.err) == (2, "", True)
    assert "A999999 was not found" in ldbg("decode", "A999999").err


def test_a_file_that_cannot_be_read_is_named_whatever_the_flags(ldbg, tmp_path):
    result = ldbg("decode", tmp_path / "missing.asm", "--deps")
    assert (result.status, "missing.asm: no such file" in result.err) == (2, True)


@pytest.mark.skipif(not os.path.exists("/dev/stdin"), reason="needs a path to a pipe")
def test_assembly_in_a_named_pipe_is_not_taken_for_prose_in_silence(process):
    assert "--language loda" in process("decode", "/dev/stdin", stdin=b"pow $0,2").err
    assert terms(process("decode", "/dev/stdin", "--deps", stdin=b"pow $0,2").out) == [0, 1, 4, 9]


@pytest.mark.parametrize("name", ["t.json", "t.json.gz"])
def test_a_wordy_trace_gives_the_pseudocode_of_its_program(ldbg, tmp_path, name):
    ldbg("record", SAMPLES / "hello.txt", "-o", tmp_path / name)
    assert ldbg("decode", tmp_path / name)[:2] == ldbg("decode", SAMPLES / "hello.txt")[:2]


def test_prose_named_like_assembly_is_pointed_to_its_flag(ldbg, write):
    story = write("story.asm", (SAMPLES / "hello.txt").read_bytes())
    assert "--language wordy" in ldbg("decode", story).err
    assert ldbg("decode", story, "--language", "wordy")[:2] == ldbg("decode", SAMPLES / "hello.txt")[:2]
    assert "--language" not in ldbg("decode", write("p.asm", "mvo $0,1")).err
