"""Runs whole processes, and reports figures beside their targets."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

PROGRAMS = Path(__file__).with_name("programs")
LDBG = [str(Path(sys.executable).with_name("ldbg"))]
_PEAK_OF_CHILD = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Setup(NamedTuple):
    """A peer that was not given is None, and what needs it is skipped."""

    scratch: Path
    repeats: int
    loda_cpp: Path | None
    loda_python: Path | None
    wordy: Path | None
    corpus: Path | None
    sample: Path | None
    seed: int


class Run(NamedTuple):
    seconds: float
    output: str


class RunFailedError(Exception):
    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


def run(
    command: Sequence[object],
    *,
    repeats: int = 1,
    stdin: str = "",
    env: Mapping[str, str] | None = None,
    keep_output: bool = True,
) -> Run:
    """The fastest of some runs. Output goes to a file, as a user's would."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            given.write(stdin.encode())
            given.seek(0)
            began = perf_counter()
            environment = {**os.environ, **(env or {})}
            process = subprocess.run(list(map(str, command)), stdin=given, stdout=out, stderr=err, env=environment)
            seconds = perf_counter() - began
            out.seek(0)
            err.seek(0)
            if process.returncode:
                printed = (err.read(500) + out.read(500)).decode(errors="replace")
                raise RunFailedError(f"{command}: {printed}", process.returncode)
            runs.append(Run(seconds, out.read().decode().strip() if keep_output else ""))
    return min(runs)


def peak_megabytes(command: Sequence[object], stdin: str = "") -> float:
    """Through a small process, since a child's peak starts from the size of its parent."""
    return int(run([sys.executable, "-S", "-c", _PEAK_OF_CHILD, *command], stdin=stdin).output) * 1024 / 1e6


def batch(program: Path, *commands: str, flags: Sequence[object] = ()) -> list[object]:
    script = [word for command in commands for word in ("-ex", command)]
    return [*LDBG, program, "--batch", "--max-steps", "-1", *flags, *script]


def single_term(source: Path, n: int, scratch: Path) -> Path:
    """The program for one n. The empty loop at its end keeps loda-cpp from working across terms."""
    lines = [line for line in source.read_text(encoding="utf-8").split("\n") if not line.startswith("#offset")]
    path = scratch / f"single_{source.name}"
    path.write_text("\n".join([f"mov $0,{n}", *lines, "lpb $99", "lpe", ""]), encoding="utf-8")
    return path


def loda_home(programs: Path, scratch: Path) -> dict[str, str]:
    """The environment in which both interpreters find the programs that are called."""
    home = scratch / f"home_{programs.name}"
    if not home.exists():
        home.mkdir()
        (home / "programs").symlink_to(programs.resolve())
    return {"LODA_HOME": str(home)}


def loda_eval(loda_cpp: Path, program: Path, *flags: str) -> list[object]:
    return [loda_cpp, "eval", program, "-t", "1", "-c", "-1", "-m", "1000000", *flags]


def report(what: str, value: float, unit: str, *, least: float | None = None, most: float | None = None) -> None:
    target = f"≥ {least:g}" if least is not None else f"≤ {most:g}" if most is not None else ""
    is_met = (least is None or value >= least) and (most is None or value <= most)
    verdict = f"target {target}: {'met' if is_met else 'MISSED'}" if target else ""
    print(f"{what:<68}{value:>9.2f} {unit:<5} {verdict}", flush=True)
