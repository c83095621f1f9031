import gc
import os
import select
import signal
import subprocess
import sys

import pytest

from debugger import __version__
from debugger.cli import collect_garbage_rarely
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.languages.loda.running import print_terms
from tests.support.programs import DOUBLE, SAMPLES

LDBG = [sys.executable, "-m", "debugger"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="uses pipes and signals as POSIX has them")


@pytest.mark.parametrize(
    ("flags", "out"),
    [
        ([], "4,6,8,10,12,14,16,18\n"),
        (["-t", 2], "4,6\n"),
        (["--n", 50], "100\n"),
        (["--terms", 2, "-b"], "2 4\n3 6\n"),
        (["-t", 2, "-s"], "11,14\n"),
        (["--n", "1_000", "--steps", "--b-file"], "1000 3005\n"),
        (["--n", 2, "--max-steps", 11], "4\n"),
    ],
)
def test_terms(ldbg, write, flags, out):
    assert ldbg("run", write("p.asm", f"#offset 2 / {DOUBLE}"), *flags) == (0, out, "")


def test_terms_before_an_error_are_still_printed(ldbg, write):
    result = ldbg("run", write("p.asm", "sub $0,2 / mov $1,6 / div $1,$0 / mov $0,$1"))
    assert result[:2] == (1, "-3,-6\n")
    assert "p.asm:3:1: division by zero (n = 2)\n  div $1,$0\n  ^" in result.err


def test_dbg_prints_the_memory_to_stderr(ldbg, write):
    assert ldbg("run", write("p.asm", "mov $3,4 / dbg"), "--n", 1) == (
        0,
        "1\n",
        "p.asm:2: dbg: $0 = 1, $3 = 4\n",
    )


def test_a_long_term_is_printed_whole(ldbg, write):
    assert (
        ldbg("run", write("p.asm", "mov $1,10 / pow $1,$0 / mov $0,$1"), "--n", 999_999).out
        == "1" + "0" * 999_999 + "\n"
    )


@pytest.mark.parametrize("name", ["a217", "A000217"])
def test_an_a_number(ldbg, name):
    assert ldbg("run", name, "--programs", SAMPLES, "--n", 4).out == "10\n"


@pytest.mark.parametrize(
    ("name", "text", "flags", "out"),
    [
        ("p.txt", "; code / mul $0,3", ["--n", 2], "6\n"),
        ("P.ASM", "", ["-t", 3], "0,1,2\n"),
        ("p.txt", "outnum 5", ["--language", "pseudocode"], "5"),
        ("p.asm", "mul $0,3", ["--language", "wordy"], ""),
    ],
)
def test_the_language_is_recognised_or_named(ldbg, write, name, text, flags, out):
    assert ldbg("run", write(name, text), *flags)[:2] == (0, out)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "missing.asm"], "missing.asm: no such file"),
        (["run", "A000001"], "--programs"),
        (["run", SAMPLES / "fibonacci.asm", "--n", "x"], "not an integer"),
        (["run", SAMPLES / "fibonacci.asm", "--n", 1, "-t", 0], "from 1 to"),
        (["run", SAMPLES / "fibonacci.asm", "--encoding", "klingon"], "unknown text encoding"),
        (["run", SAMPLES / "first_digit.asm", "--strict"], "not in the LODA specification"),
        (["run", SAMPLES / "hello.txt", "--n", 1], "--n is for LODA"),
        (["run", SAMPLES / "cat.txt", "--input", "missing"], "missing: no such file"),
        (["diff", SAMPLES / "hello.txt", SAMPLES / "fibonacci.asm"], "cannot be compared with a Wordy program"),
        ([SAMPLES / "fibonacci.asm"], "use 'ldbg run"),
        (["chekc", "p.asm"], "did you mean 'check'?"),
        (["--batch"], "needs a PROGRAM"),
        (["run", "--nn"], "No such option"),
    ],
    ids=range(13),
)
def test_bad_usage(ldbg, arguments, words):
    result = ldbg(*arguments)
    assert result[:2] == (2, "")
    assert words in result.err


def test_version_help_and_samples(ldbg):
    assert ldbg("--version").out == f"ldbg {__version__}\n"
    for command in ([], ["debug"], ["run"], ["check"], ["record"], ["decode"], ["profile"], ["diff"]):
        assert "Example" in ldbg(*command, "--help").out
    assert "fibonacci.asm  (Fibonacci numbers)" in ldbg().out


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("ldbg ch", "plain,check"),
        ("ldbg run p.asm --st", "plain,--strict"),
        ("ldbg p.asm --ba", "plain,--batch"),
    ],
)
def test_shell_completion(process, words, offered):
    env = {
        **os.environ,
        "_LDBG_COMPLETE": "bash_complete",
        "COMP_WORDS": words,
        "COMP_CWORD": str(words.count(" ")),
    }
    assert offered in process(env=env).out.split()


def test_a_tiny_run_imports_nothing_heavy():
    script = "import sys; from debugger.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, "run", SAMPLES / "fibonacci.asm"], capture_output=True, text=True
    )
    assert done.stdout.startswith("0,1,1,2,3,5,8,13\n")
    assert not {"textual", "rich", "gmpy2", "msgspec"} & set(done.stdout.split())


@pytest.mark.parametrize("flags", [[], ["--explain"]])
def test_decoded_prose_runs_the_same(ldbg, write, flags):
    decoded = ldbg("decode", SAMPLES / "countdown.txt", *flags).out
    assert ldbg("run", write("p.wordy", decoded.encode())).out == "5\n4\n3\n2\n1\n"
    assert ("above" in decoded) == bool(flags)


def test_decode_points_out_unfinished_text(ldbg, write):
    result = ldbg("decode", write("p.txt", "The sheep ate. And then"))
    assert (result.out, "ignored: And then" in result.err) == ("ADD\n", True)


def test_wordy_has_no_step_limit_unless_given_one(ldbg, write):
    program = write("p.wordy", "OUTCHAR 33 LABEL 1 GOTO 1")
    result = ldbg("run", program, "--max-steps", 1000)
    assert (result.status, result.out, "--max-steps" in result.err) == (1, "!", True)


@posix_only
def test_an_interactive_program_shows_its_prompt_before_it_reads():
    command = [*LDBG, "run", SAMPLES / "guess.wordy", "--seed", "1"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as game:
        seen = b""
        while not seen.endswith(b"? "):
            assert select.select([game.stdout], [], [], 60)[0]
            seen += game.stdout.read(100)
        assert game.communicate(b"101\n")[0] == b"lower\n1-100? \n"


@posix_only
def test_endless_input_into_a_closed_pipe():
    with subprocess.Popen(["yes"], stdout=subprocess.PIPE) as yes:
        cat = subprocess.Popen(
            [*LDBG, "run", SAMPLES / "cat.txt"],
            stdin=yes.stdout,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        head = cat.stdout.read(300_000)
        cat.stdout.close()
        assert (head, cat.wait(60), cat.stderr.read()) == (b"y\n" * 150_000, 0, b"")


@posix_only
def test_ctrl_c(write):
    command = [*LDBG, "run", write("p.wordy", "OUTCHAR 33 LABEL 1 GOTO 1")]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as endless:
        assert endless.stdout.read(1) == b"!"
        endless.send_signal(signal.SIGINT)
        assert (endless.wait(60), endless.stderr.read()) == (130, b"")


def test_short_terms_are_written_whole_and_in_pieces_that_no_pipe_cuts(write):
    options = Options().replace(terms=2000, b_file=True)
    pieces = []
    print_terms(load(write("p.asm", "pow $0,5"), options, print), pieces.append, lambda position: None, False)
    assert b"".join(pieces).decode() == "".join(f"{n} {n**5}\n" for n in range(2000))
    assert all(len(piece) <= 512 and piece.endswith(b"\n") for piece in pieces if piece)


def test_only_the_first_collection_of_garbage_is_put_off():
    collect_garbage_rarely()
    first = gc.get_threshold()[0]
    gc.collect()
    assert 0 < gc.get_threshold()[0] < first


@pytest.mark.parametrize("subcommand", ["run", "decode"])
def test_an_empty_encoding_is_none(ldbg, subcommand):
    path = SAMPLES / "hello.wordy"
    assert ldbg(subcommand, path, "--encoding", "") == ldbg(subcommand, path)
