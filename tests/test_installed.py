"""An installed copy, away from the checkout. LDBG_INSTALLED is the path of its `ldbg`."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.support.programs import ROOT

LDBG = os.environ.get("LDBG_INSTALLED", "")
pytestmark = pytest.mark.skipif(not LDBG, reason="set LDBG_INSTALLED to an installed ldbg")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_a_bundled_sample_opens_with_its_styles():
    from benchmarks.terminal import Terminal

    with Terminal([LDBG], 80, 24, {}) as terminal:
        terminal.wait_for("first_digit.asm")
        terminal.send("\r")
        terminal.wait_for("step 0")
        terminal.send(":break rollback\r\x1b[Zc")
        terminal.wait_for("rolled back")
        # Only the stylesheet puts a frame around a pane.
        terminal.wait_for("╭─ Memory")


def test_it_records_and_replays_a_trace():
    sample = next(line.strip().partition("  (")[0] for line in output(LDBG).split("\n") if "seq_call.asm  (" in line)
    assert ROOT / "samples" not in Path(sample).parents
    output(LDBG, "record", sample, "--n", "4", "-o", "t.json")
    assert output(LDBG, "t.json", "--batch", "-ex", "continue", "-ex", "print $0").endswith("\n20\n")


def test_the_schema_is_in_the_package():
    script = "from importlib.resources import files; print((files('debugger.traces') / 'schema.json').read_text())"
    assert '"ldbg-trace"' in output(str(Path(LDBG).with_name("python")), "-c", script)
