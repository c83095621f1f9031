"""The numbered steps of the LODA tutorial, played by pressing the keys that they name."""

import asyncio
import re
import shutil

import pytest

from tests.support.driver import driving
from tests.support.programs import ROOT, SAMPLES

PAGE = (ROOT / "docs" / "tutorial-loda.md").read_text(encoding="utf-8")
KEYS = {"Enter": "enter", "↓": "down"}


async def play(section):
    """After "press" or "type", a code span is keys. Any other is what the screen then shows."""
    program, n = re.search(r"Open `ldbg (\S+) --n (\d+)`", section).groups()
    steps = " ".join(re.findall(r"(?m)^\d\. .*(?:\n {3}.*)*", section))
    spans = re.findall(r"(?i)(?:(press|type)\s+)?`([^`]+)`", steps)
    assert {bool(verb) for verb, _ in spans} == {True, False}
    async with driving(program, n=int(n)) as app:
        for verb, span in spans:
            if not verb:
                await app.sees(span)
            else:
                await app.press(*(span if verb.lower() == "type" else [KEYS.get(key, key) for key in span.split()]))


@pytest.mark.parametrize("heading", ["See a rollback", "Read a program", "Find a bug", "Mend it"])
def test_the_keys_do_what_is_said(heading, tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    copy = shutil.copy(SAMPLES / "buggy_digit_sum.asm", tmp_path / "sum.asm")
    monkeypatch.chdir(tmp_path)
    asyncio.run(play(PAGE.partition(f"## {heading}\n")[2].partition("\n## ")[0]))
    assert copy.read_bytes() == (SAMPLES / "buggy_digit_sum.asm").read_bytes()
