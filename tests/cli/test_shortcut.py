"""A command line that is read without click means what click makes of it."""

import random
import subprocess
import sys

import pytest

from debugger.cli import group
from debugger.cli.flags import SCRIPT, STEPS, IntegerForm, program_flags
from debugger.cli.shortcut import read_plain
from debugger.cli.subcommands import SUBCOMMANDS
from engines.errors import LdbgError
from tests.support.programs import ROOT, SAMPLES

FLAGS = [STEPS, *SCRIPT, *program_flags("run"), *program_flags("debug")]
NUMBERS = ["7", "1", "1,000", "1_0", "-1", "0", "−3", "5MB", "9" * 70]
FITTING = {
    "language": ["loda", "wordy", "LODA"],
    "folders": [".", "sub", "p.asm"],
    "text": ["utf-8", "latin-1"],
    "texts": ["continue", "print 2*n", "--batch", "-h", ""],
}
ODD = ["-h", "--help", "--version", "--", "-", "", "7", "n=7", "--n=7", "-t5", "-sb", "--ste", "*.asm", "~", "run", "x"]


def _random_line(rng):
    parts = [[rng.choice(["p.asm", "p.asm", "A000045", "sub/q.txt", "story"])]]
    for flag in rng.choices(FLAGS, k=rng.randint(0, 3)):
        values = NUMBERS if isinstance(flag.kind, IntegerForm) else FITTING.get(flag.kind, ["p.asm", "none.txt", "-"])
        parts.append([rng.choice(flag.names)] + [rng.choice(values)] * (flag.kind != "flag"))
    rng.shuffle(parts)
    words = [*rng.choice([[], [], ["run"], ["run"], ["debug"], ["check"]]), *(word for part in parts for word in part)]
    if rng.random() < 0.3:
        at = rng.randrange(len(words) + 1)
        words[at : at + rng.randint(0, 1)] = rng.choices(ODD, k=rng.randint(0, 1))
    return words


def _outcome(function):
    try:
        return function()
    except LdbgError as error:
        return str(error)


def test_what_is_read_without_click_is_what_click_reads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sub").mkdir()
    (tmp_path / "p.asm").write_text("mov $0,1")
    for target in ("run.run_program", "running.run_program", "debug.open_program", "debugging.open_program"):
        name = target.partition(".")[2]
        monkeypatch.setattr(f"debugger.cli.{target}", lambda *arguments, name=name: (name, *arguments))
    rng, read = random.Random(1), 0
    for _ in range(3000):
        words = _random_line(rng)
        if plain := _outcome(lambda: (action := read_plain(words)) and action()):  # noqa: B023
            assert plain == _outcome(lambda: group.invoke(list(words))), words  # noqa: B023
            read += 1
    assert read > 600


def test_every_subcommand_is_a_word_of_letters():
    # The shortcut takes any other first word for a program.
    assert [name for name in SUBCOMMANDS if not name.isalpha()] == []


@pytest.mark.parametrize(
    "words", [["run", "--n", "10"], ["--n", "10", "--batch", "-c", "-1", "-ex", "continue", "-ex", "print $0"]]
)
def test_a_plain_line_does_not_import_click(words):
    script = "import sys; from debugger.cli import main; main(sys.argv[1:]); print('click' in sys.modules)"
    command = [sys.executable, "-c", script, *words, SAMPLES / "fibonacci.asm"]
    assert subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout.split()[-2:] == ["55", "False"]
