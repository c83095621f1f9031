"""Writes what the manual takes from the product: the screenshots, and the table of commands. Run `make docs`."""

import asyncio
import html
import os
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

from debugger.commands.table import GROUPS, key_name
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.tui.app import DebuggerApp
from debugger.tui.notices import Notices

DOCS = Path(__file__).parent
_PATIENCE_SECONDS = 30


class _Shot(NamedTuple):
    sample: str
    options: Options
    script: list[str]
    size: tuple[int, int]
    awaited: str
    """A text that is on the screen once the work in the background is done."""


_SHOTS = {
    "rollback": _Shot("first_digit.asm", Options(n=7), ["goto 18"], (124, 20), "restored"),
    "reading": _Shot("nested_loops.asm", Options(n=4), ["goto 23", "view"], (150, 23), "gcd(i"),
    "why": _Shot("buggy_digit_sum.asm", Options(n=9), ["continue", "why $0"], (100, 32), "steered by"),
    "mend": _Shot("buggy_digit_sum.asm", Options(n=9), ["continue", "fix"], (100, 25), "Enter applies"),
    "wordy": _Shot("countdown.txt", Options(), ["goto 21"], (110, 30), "step 21"),
}
_GENERATED = re.compile(r"(?s)(<!-- from the command table -->\n).*(<!-- end -->)")


def command_tables() -> str:
    def codes(words: list[str]) -> str:
        return " ".join(f"`{word}`".replace("|", "\\|") for word in words)

    lines = []
    for title, commands in GROUPS.items():
        lines += [f"## {title}", "", "| command | also | keys | does |", "| --- | --- | --- | --- |"]
        for each in commands:
            summary = each.summary + ("" if each.handler else " (screen only)")
            keys = codes([key_name(key) for key in each.keys])
            lines.append(f"| {codes([each.usage])} | {codes(list(each.aliases))} | {keys} | {summary} |")
        lines.append("")
    return "\n".join(lines)


def _text_of(picture: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", picture)).replace("\xa0", " ")


async def _screenshot(shot: _Shot) -> str:
    notices, path = Notices(), str(DOCS.parent / "samples" / shot.sample)
    app = DebuggerApp(load(path, shot.options, notices), notices, shot.script, state_key=path)
    async with app.run_test(size=shot.size) as pilot, asyncio.timeout(_PATIENCE_SECONDS):
        while shot.awaited not in _text_of(app.export_screenshot()):
            await pilot.pause(0.2)
        await pilot.pause(1)
        picture = app.export_screenshot(title=f"ldbg {shot.sample}")
    picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1)
    # The reader's own monospace font, in place of one that would be downloaded.
    return re.sub(r"(?s)\s*@font-face \{.*?\}", "", picture).replace("Fira Code,", "DejaVu Sans Mono, Menlo, Consolas,")


def main() -> None:
    page = DOCS / "commands.md"
    text = _GENERATED.sub(lambda match: match[1] + command_tables() + match[2], page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")
    (DOCS / "images").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as os.environ["LDBG_STATE_DIR"]:
        for name, shot in _SHOTS.items():
            (DOCS / "images" / f"{name}.svg").write_text(asyncio.run(_screenshot(shot)), encoding="utf-8")


if __name__ == "__main__":
    main()
