import subprocess
import sys
from typing import NamedTuple

import pytest

from debugger.cli import main
from tests.support.programs import CUBE_DIGIT


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def printed(self):
        """The lines that are bare numbers, which in batch only `print` writes."""
        return [int(line) for line in self.out.split("\n") if line.strip().lstrip("-").isdecimal()]


@pytest.fixture(autouse=True)
def away_from_home(tmp_path, monkeypatch):
    """No test sees the user's programs, cache, saved breakpoints or colours, or can reach a real host."""
    monkeypatch.setenv("LDBG_CACHE_DIR", str(tmp_path / "cache"))
    for name in ("LDBG_PROGRAMS_URL", "LDBG_OEIS_URL"):
        # This is no address, so `fetch` refuses it before it opens a socket.
        monkeypatch.setenv(name, "nowhere")
    monkeypatch.setenv("LDBG_STATE_DIR", str(tmp_path / "state"))
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    for name in ("LODA_HOME", "NO_COLOR", "COLORFGBG", "TEXTUAL_THEME", "EDITOR", "VISUAL"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.replace(" / ", "\n").encode())
        return str(path)

    return write_file


@pytest.fixture
def cube(write):
    return write("cube.asm", CUBE_DIGIT)


@pytest.fixture
def ldbg(capsys):
    """The command line, in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def batch(ldbg):
    def run(program, commands, *flags):
        script = [word for command in commands.split("; ") for word in ("-ex", command)]
        return ldbg(program, "--batch", *flags, *script)

    return run


@pytest.fixture
def process():
    """The command line, as a process of its own."""

    def run(*arguments, stdin=b"", **settings):
        command = [sys.executable, "-m", "debugger", *map(str, arguments)]
        done = subprocess.run(command, input=stdin, capture_output=True, timeout=120, **settings)
        return Result(done.returncode, done.stdout.decode(), done.stderr.decode())

    return run
