"""Windows, simulated: arguments arrive unexpanded, and a closed pipe gives EINVAL."""

import errno
import json
import os
import subprocess
import sys

import pytest

from tests.support.programs import SAMPLES


@pytest.fixture(autouse=True)
def windows(monkeypatch, tmp_path, write):
    monkeypatch.setattr("debugger.cli.windows.IS_WINDOWS", True)
    monkeypatch.chdir(tmp_path)
    for name in ("b.asm", "a.asm", "-c.asm", "old [1]/d.asm", "home/e.asm"):
        write(name, "; 0,2,4 / mul $0,2")


@pytest.mark.parametrize(
    ("words", "paths"),
    [
        (["*.asm"], ["-c.asm", "a.asm", "b.asm"]),
        (["b.asm", "?.asm"], ["b.asm", "a.asm", "b.asm"]),
        (["--", "-*"], ["-c.asm"]),
        (["old [1]/*.asm"], ["old [1]/d.asm"]),
        (["**/d.asm"], ["old [1]/d.asm"]),
        (["~/*.asm"], ["home/e.asm"]),
    ],
)
def test_check_expands_its_paths(ldbg, words, paths):
    result = ldbg("check", "--json", "-j", 1, *words)
    checked = [os.path.abspath(json.loads(line)["path"]) for line in result.out.splitlines()]
    assert (result.status, checked) == (0, [os.path.abspath(path) for path in paths])


def test_other_paths_are_expanded_but_commands_are_not(ldbg, write):
    write("b000001.txt", "5 11")
    write("print 2 or 3", "")
    assert ldbg("run", "a*", "--n", 4).out == "8\n"
    assert ldbg("diff", "?.asm").out.startswith("A: a.asm\nB: b.asm\n")
    assert "expected 11" in ldbg("check", "a.asm", "--against", "b0*.txt").out
    assert ldbg("a.*", "--batch", "-ex", "print 2*3").printed == [6]


@pytest.mark.parametrize(
    ("words", "message"),
    [(["*.loda"], "no file matches '*.loda'"), (["a.asm", "--against", "?.asm"], "--against takes one path")],
)
def test_a_pattern_that_matches_too_few_or_too_many(ldbg, words, message):
    result = ldbg("check", *words)
    assert (result.status, message in result.err) == (2, True)


def test_elsewhere_a_quoted_pattern_is_a_name(ldbg, monkeypatch):
    monkeypatch.setattr("debugger.cli.windows.IS_WINDOWS", False)
    assert ldbg("run", "a*").status == 2


FAILING_STDOUT = """
import io, os, sys
from debugger.cli import main, windows

class Pipe(io.FileIO):
    def write(self, data):
        if os.path.samestat(os.fstat(1), os.stat(os.devnull)):
            return len(data)
        raise OSError(number, os.strerror(number))

windows.IS_WINDOWS, number = sys.argv[1] == "True", int(sys.argv[2])
sys.stdout = io.TextIOWrapper(io.BufferedWriter(Pipe(1, "w", closefd=False)))
sys.exit(main(sys.argv[3:]))
"""


@pytest.mark.parametrize(
    ("is_windows", "number", "words", "status"),
    [
        (True, errno.EINVAL, ["run"], 0),
        (True, errno.EINVAL, ["check", "--json"], 0),
        (True, errno.EINVAL, ["record", "-o", "-"], 0),
        (True, errno.ENOSPC, ["run"], 2),
        (False, errno.EINVAL, ["run"], 2),
    ],
)
def test_a_closed_pipe_ends_quietly_and_other_failures_do_not(request, is_windows, number, words, status):
    command = [sys.executable, "-c", FAILING_STDOUT, str(is_windows), str(number), *words, SAMPLES / "fibonacci.asm"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=request.config.rootpath)
    assert (done.returncode, os.strerror(number) in done.stderr) == (status, status == 2)
