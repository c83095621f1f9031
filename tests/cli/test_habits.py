"""What someone who knows loda-cpp would type."""

import gzip
import json
import shlex
from pathlib import Path

import pytest

from tests.support.programs import SAMPLES

SQUARE = "pow $0,2"
# Each pass lowers n by one, so a(10^15) never ends.
SLOW = "lpb $0 / sub $0,1 / mul $1,3 / add $1,$0 / mod $1,1000003 / lpe / mov $0,$1"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("flags", "out"),
    [
        (["--n", 100, "-t", 3], "10000,10201,10404\n"),
        (["--n", 100, "-t", 2, "-b"], "100 10000\n101 10201\n"),
        (["--n", 10**30, "-t", 2], f"{10**60},{(10**30 + 1) ** 2}\n"),
        (["-t", 3, "-c", -1, "-m", -1, "-z", -1], "1,4,9\n"),
        (["-t", 3, "-c", 1, "-m", 1, "-z", 1000], "1,4,9\n"),
    ],
)
@pytest.mark.parametrize("name", ["run", "eval"])
def test_terms(ldbg, write, name, flags, out):
    assert ldbg(name, write("p.asm", f"#offset 1 / {SQUARE}"), *flags) == (0, out, "")


def test_a_traces_own_n_is_not_where_terms_start(ldbg, write):
    ldbg("record", write("p.asm", SQUARE), "--n", 5, "-o", "t.json")
    outputs = [ldbg("run", "t.json", *flags).out for flags in ([], ["-t", 2], ["-t", 2, "--n", 5], ["-t", 2, "--n", 6])]
    assert outputs == ["25\n", "0,1\n", "25,36\n", "36,49\n"]


def test_c_counts_steps_and_m_cells(ldbg, write):
    program = write("p.asm", "mov $1,1 / mov $2,1 / mov $3,1")
    assert "step limit of 2 " in ldbg("eval", program, "-c", 2).err
    assert "limit of 2; raise it with --max-cells" in " ".join(
        ldbg("check", write("q.asm", "; 0,1 / fil $0,3"), "-m", 2).out.split()
    )
    assert [ldbg("eval", program, "--n", 0, "-m", most).status for most in (2, 3, 0)] == [1, 0, 2]
    assert ldbg("eval", write("r.asm", "clr $1,1000001"), "-t", 2, "-m", -1)[:2] == (0, "0,1\n")


def test_z_ends_one_long_term_and_many_short_ones(ldbg, write):
    result = ldbg("eval", write("p.asm", SLOW), "--n", 10**15, "-c", -1, "-z", 1)
    assert (result.status, f"time limit of 1 second was reached (n = {10**15})" in result.err) == (1, True)
    result = ldbg("eval", write("p.asm", SQUARE), "-t", 10**15, "-z", 0)
    assert (result.status, "time limit" in result.err) == (1, True)
    result = ldbg("check", write("p.asm", f"; 1,1 / #offset {10**15} / {SLOW}"), "-c", -1, "-z", 0, "--json")
    assert (result.status, json.loads(result.out)["status"]) == (1, "limit")


@pytest.mark.parametrize(
    ("arguments", "text", "words"),
    [
        (["eval", "-", "-t", 3], "seq $0,7", "0,1,4\n"),
        (["run", "-"], "OUTNUM ADD 40 2", "42"),
        (["-", "--n", 3, "--batch", "-ex", "c", "-ex", "p $0"], SQUARE, "\n9\n"),
        (["check", "-"], f"; 0,1,5\n{SQUARE}", "<stdin>: wrong: a(2) = 4, expected 5"),
        (["check", "-", "--debug", "--batch", "-ex", "p $0"], f"; 0,1,5\n{SQUARE}", "2\n"),
        (["diff", "A7", "-"], "mul $0,2", "B: <stdin>"),
        (["decode", "-"], SQUARE, "def a(n):"),
        (["record", "-", "-o", "-"], SQUARE, '"ldbg-trace"'),
    ],
)
def test_a_dash_is_stdin(process, write, arguments, text, words):
    write("A000007.asm", SQUARE)
    assert words in process(*arguments, stdin=text.encode()).out


def test_a_trace_on_stdin(process, ldbg, write):
    trace = ldbg("record", write("p.asm", SQUARE), "--n", 5, "-o", "-").out.encode()
    assert [process("run", "-", stdin=data).out for data in (trace, gzip.compress(trace))] == ["25\n"] * 2


def test_stdin_that_cannot_be_used(process, ldbg):
    assert "stdin, which is empty" in process("run", "-").err
    assert process("run", "-", "--language", "loda", stdin=b"mvo $0,1").err.startswith("<stdin>:1:1: unknown")
    assert "from stdin has no source file" in process("-", "--batch", "-ex", "reload", stdin=b"mov $0,1").err
    assert "only one program" in ldbg("diff", "-", "-").err
    assert "--write needs a file" in ldbg("fix", "-", "--write").err


@pytest.mark.parametrize("words", [[], ["run"], ["eval"], ["check"], ["fetch"], ["decode", "--language", "loda"]])
def test_help_is_the_flag(ldbg, words):
    result = ldbg("help", *words)
    assert (result, result.out.startswith(" ".join(["Usage: ldbg", *words[:1]]))) == (ldbg(*words, "--help"), True)


def test_help_on_what_is_no_command(ldbg):
    assert "did you mean 'check'?" in ldbg("help", "chekc").err
    assert "type 'help' in its console" in ldbg("help", "watchpoints").err


@pytest.mark.parametrize("before", [[], ["run"], ["profile"]])
@pytest.mark.parametrize(("word", "n"), [("7", 7), ("-7", -7), ("n=7", 7)])
def test_a_bare_number_points_to_n(ldbg, write, before, word, n):
    result = ldbg(*before, write("p.asm", SQUARE), word)
    assert (result.status, f"--n {n}" in result.err) == (2, True)
    assert "--n" not in ldbg(*before, SAMPLES / "hello.txt", "7").err


@pytest.mark.parametrize("name", ["eval", "help", "fetch", "fix", "encode", "-"])
def test_a_file_named_like_a_command_opens(ldbg, write, name):
    write(name, SQUARE)
    assert ldbg(name, "--n", 3, "--batch", "-ex", "c", "-ex", "p $0").printed == [9]
    assert f"use 'ldbg run {name}'" in ldbg(name).err


def test_such_a_file_leaves_the_command_usable(ldbg, write):
    for name in ("eval", "help", "run"):
        write(name, SQUARE)
    assert ldbg("eval", "-t", 3, "eval").out == "0,1,4\n"
    assert ldbg("help", "eval").out == ldbg("eval", "--help").out
    assert "Missing argument" in ldbg("run").err


@pytest.fixture
def home(tmp_path, monkeypatch, write):
    monkeypatch.setenv("LODA_HOME", str(tmp_path / "loda"))
    write("loda/programs/oeis/000/A000290.asm", f"; 0,1,4 / {SQUARE}")
    write("loda/programs/oeis/000/A000578.asm", "; 0,1,8 / pow $0,3")


def b_file(write, number, ns, power, home="loda"):
    return write(f"{home}/seqs/oeis/b/000/b{number:06d}.txt", " / ".join(f"{n} {n**power}" for n in ns))


def test_a_full_check_gives_each_program_its_b_file_and_names_gaps(ldbg, write, home):
    squares = b_file(write, 290, [2, 3, 5, 9], 2)
    b_file(write, 290, range(5), 7, home="cache")
    cubes = b_file(write, 578, range(50), 3, home="cache")
    result = ldbg("check", "A290", "--full")
    assert (result.status, f"ok, 4 terms compared with {squares}" in result.out) == (0, True)
    assert "has gaps at n = 0 to 1, 4, 6 to 8, where nothing is compared\n1 program: 1 ok\n" in result.err
    first, second = map(json.loads, ldbg("check", "A290", "A578", "--full", "--json", "-j", 1).out.splitlines())
    assert first["gaps"] == [[0, 1], [4, 4], [6, 8]]
    assert (second["b_file"], second["compared"], "gaps" in second) == (cubes, 50, False)


def test_a_full_check_goes_by_the_header_and_on_to_the_debugger(ldbg, write, home):
    squares = b_file(write, 290, range(30), 2)
    program = write("mine.asm", f"; A000290: The squares / ; 0,1,4 / mod $0,20 / {SQUARE}")
    assert ldbg("check", program).status == 0
    result = ldbg("check", program, "--full")
    assert ("a(20) = 0, expected 400" in result.out, result.err.endswith(f"{shlex.quote(squares)}\n")) == (True, True)
    assert "400" in ldbg("check", program, "--full", "--debug", "--batch", "-ex", "c").out


def test_a_full_check_without_a_b_file(ldbg, write, home):
    result = ldbg("check", "A290", write("p.asm", SQUARE), "--full", "-j", 1)
    assert (result.status, "ldbg fetch A000290 --b-file" in result.out, "--against" in result.out) == (2, True, True)


def test_check_names_a_fix_command_that_works(ldbg, write):
    write("my lib/A000290.asm", SQUARE)
    program = write("my program.asm", "; 1,2,5,10,17,26 / seq $0,290 / add $0,2")
    hint = ldbg("check", program, "--programs", "my lib").err.splitlines()[-1]
    assert ldbg(*shlex.split(hint.partition(": ldbg ")[2]), "--write", "-j", 1).status == 0
    assert "add $0,1" in Path(program).read_text()
    assert "ldbg fix" not in ldbg("check", program, "--programs", "my lib").err


def test_a_program_is_not_to_be_mended_into_another_sequence(ldbg, write, home):
    result = ldbg("check", "A290", "A578", "--against", b_file(write, 290, range(9), 2), "-j", 1)
    assert (result.status, "a(2) = 8, expected 4" in result.out, "ldbg fix" in result.err) == (1, True, False)
    assert "is named for A000290, and not for A000578; --full" in result.err


@pytest.mark.parametrize(("word", "titles"), [("lpb", ["LODA"]), ("OUTNUM", ["Wordy"]), ("add", ["LODA", "Wordy"])])
def test_help_explains_an_operation_without_a_program(ldbg, word, titles):
    result = ldbg("help", word)
    assert (result.status, f"\n{word} " in result.out) == (0, True)
    assert [title for title in ("LODA", "Wordy") if f"in {title}:" in result.out] == titles
