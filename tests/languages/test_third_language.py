"""A language that lives wholly in tests/toy gets the whole debugger. Each test runs ldbg with it, as a process."""

import json
import subprocess
import sys

import pytest

from tests.conftest import Result
from tests.support.programs import ROOT, SAMPLES

# From 3: three rounds of four steps, which leave $0 = 0 and $1 = 6. $0 reaches 0 at step 11.
DOUBLE = "inc 1 / inc 1 / dec 0 / jnz 0 1"
TOY = [sys.executable, "-m", "tests.toy"]


@pytest.fixture
def program(write, monkeypatch):
    monkeypatch.chdir(ROOT)
    return write("double.toy", DOUBLE)


def toy(*arguments, commands=""):
    script = ["--batch", *(word for command in commands.split("; ") for word in ("-ex", command))] if commands else []
    done = subprocess.run([*TOY, *map(str, arguments), *script], input="", capture_output=True, encoding="utf-8")
    return Result(done.returncode, done.stdout, done.stderr)


def test_it_steps_both_ways_and_stops_at_breakpoints(program):
    moves = "step 6; p $1; back 4; p $1; break 3 if $1 > 4; c; p step; delete; watch $0; rc; p step; p $0"
    assert toy(program, "--start-value", 3, commands=moves).printed == [4, 2, 10, 7, 1]


def test_it_has_a_kind_of_breakpoint_of_its_own(program):
    result = toy(program, "--start-value", 3, commands="break zero 0; c; p step; goto end; rc; p step; help break")
    assert result.printed == [11, 11]
    assert "stopped by breakpoint 1: after $0 runs out" in result.out
    assert "zero [REGISTER]" in result.out


def test_it_records_a_trace_and_opens_it_again(program, tmp_path):
    path = tmp_path / "run.json"
    assert toy("record", program, "--start-value", 3, "-o", path).status == 0
    trace = json.loads(path.read_text())
    assert (trace["language"], [step["line"] for step in trace["steps"]]) == ("toy", [1, 2, 3, 4] * 3)
    opened = toy(path, commands="c; p $1; back 4; p $0")
    assert (opened.status, opened.printed, opened.err) == (0, [6, 1], "")

    trace["steps"][4]["writes"][0]["new"] = "9"
    path.write_text(json.dumps(trace))
    assert "replay differs from the trace at step 5" in toy(path, commands="c").err


def test_it_runs_and_answers_questions(program):
    assert toy("run", program, "--start-value", 3).out == "6\n"
    out = toy(program, "--start-value", 3, commands="c; why $0; profile").out
    assert "$0 = 0 ← dec  (step 11, line 3)" in out
    assert "$0 = 3 ← its first value" in out
    assert "double.toy (from 3): 12 steps\n" in out


def test_it_brings_commands_that_leave_released_prefixes_alone(program):
    result = toy(program, "--start-value", 3, commands="step 2; fil; info lon; fi; p step; info lo")
    assert "total 5\njnz 0 1\n" in result.out
    assert result.printed == [12]
    assert result.out.endswith("a Toy program has no loops\n")


def test_it_brings_a_subcommand_and_joins_another_language_s(program):
    assert toy("count", program).out == toy("decode", program).out == "4\n"
    assert toy("decode", "--encoding", "utf-8", SAMPLES / "hello.txt").out.startswith("OUTCHAR")
    assert "Count a toy program's lines" in toy("decode", "--language", "toy", "--help").out
    assert "Toy programs" in toy("decode", "--help").out


def test_one_language_s_words_are_refused_in_another(program):
    assert "a Toy program has no terms" in toy(program, commands="terms").err
    assert "a Toy program has no rollbacks" in toy(program, commands="break rollback").err
    assert "--n is for LODA" in toy("run", program, "--n", 1).err
    result = toy(SAMPLES / "fibonacci.asm", "--start-value", 1, commands="fill-level")
    assert "--start-value is for Toy" in result.err
    assert "a LODA program has no fill level" in result.err


def test_it_opens_on_screen_and_keeps_its_breakpoints(program):
    pytest.importorskip("termios")
    from benchmarks.terminal import Terminal

    with Terminal([*TOY, program, "--start-value", 3], 80, 24, {}, None) as terminal:
        terminal.wait_for("double.toy · from 3")
        terminal.send(":break zero\r\x1b[ZsssS")
        terminal.wait_for("▶dec 0")
        terminal.send("O")
        terminal.wait_for("The registers hold 5.")
        terminal.send("q")
        assert terminal.wait_for_exit() == 0
    with Terminal([*TOY, program, "--start-value", 3], 80, 24, {}, None) as terminal:
        terminal.wait_for("after a register")
        terminal.send("c")
        terminal.wait_for("step 11 of 12 · breakpoint")
