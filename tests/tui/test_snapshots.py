"""The main screens, held as text in `snapshots/`.

After a change that is meant to show, write them again and read the difference before you commit it:

    LDBG_WRITE_SNAPSHOTS=1 python -m pytest tests/tui/test_snapshots.py

A pane's height and scrolling depend on what it has held before, and so on which views a busy machine had time to draw.
Each screen is therefore laid out afresh before it is compared.
"""

import os
from pathlib import Path
from typing import NamedTuple

import pytest

from debugger.tui import backend
from tests.support.driver import PATIENCE_SECONDS, driving
from tests.support.programs import SAMPLES

SNAPSHOTS = Path(__file__).parent / "snapshots"


class Screen(NamedTuple):
    name: str
    keys: str
    """What leads to it from the screen before: keys, or a command after a colon."""
    sign: str
    """Text that it shows once all its work is done."""


TOURS = {
    "first_digit.asm": (
        {"n": 7},
        [
            Screen("loda-start", "", "step 0 of"),
            Screen("loda-rollback", ":tbreak rollback;c", "rolled back"),
            Screen("loda-reading", "v", "def a(n):"),
        ],
    ),
    "buggy_digit_sum.asm": (
        {"n": 9},
        [
            Screen("loda-why", "c;y", "never written"),
            Screen("loda-terms", "escape;T", "15 wrong or failing"),
        ],
    ),
    "countdown.txt": (
        {},
        [
            Screen("wordy-prose", ":goto 9", "step 9 of"),
            Screen("wordy-editor", "enter", "Enter save"),
        ],
    ),
}


async def laid_out_afresh(app):
    workbench = app.app.workbench
    workbench.on_resize()
    await app.until(lambda: app.is_settled)
    for slot in workbench.query("Slot"):
        slot._counted_for = None  # drops a scrollbar that is not needed
        slot.scroll_to_row(0)
        slot.lay_out()
        slot.reveal()
    await app.pilot.pause()


def picture(app):
    return "".join(f"{line.rstrip()}\n" for line in app.lines)


@pytest.mark.parametrize("size", [(80, 24), (160, 48)], ids="{0[0]}x{0[1]}".format)
@pytest.mark.parametrize("sample", TOURS)
async def test_the_screens_look_as_they_did(sample, size, monkeypatch):
    # On a busy machine the backend could run out of tries before a view is complete.
    monkeypatch.setattr(backend, "_VIEW_SECONDS", PATIENCE_SECONDS)
    options, screens = TOURS[sample]
    async with driving(SAMPLES / sample, size=size, **options) as app:
        await app.until(lambda: app.is_settled)
        for screen in screens:
            for key in filter(None, screen.keys.split(";")):
                if key.startswith(":"):
                    app.app.perform(key[1:])
                else:
                    await app.press(key)
                await app.until(lambda: app.is_settled)
            await app.sees(screen.sign)
            await laid_out_afresh(app)
            path = SNAPSHOTS / f"{screen.name}-{size[0]}x{size[1]}.txt"
            if os.environ.get("LDBG_WRITE_SNAPSHOTS"):
                await app.pilot.pause(0.5)
                path.write_text(picture(app), encoding="utf-8", newline="\n")
            expected = path.read_text(encoding="utf-8")
            try:
                await app.until(lambda expected=expected: picture(app) == expected)
            except AssertionError:
                assert picture(app) == expected, path.name
