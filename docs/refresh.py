"""Writes what the manual takes from the product: the screenshots, and the table of commands. Run `make docs`."""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from debugger.commands.table import GROUPS, key_name
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.tui.app import DebuggerApp
from debugger.tui.notices import Notices

DOCS = Path(__file__).parent
_SHOTS = {
    "rollback": ("first_digit.asm", Options(n=7), ["goto 18"], (80, 22)),
    "why": ("buggy_digit_sum.asm", Options(n=9), ["continue", "why $0"], (80, 26)),
    "wordy": ("countdown.txt", Options(), ["goto 21"], (110, 30)),
}
_GENERATED = re.compile(r"(?s)(<!-- from the command table -->\n).*(<!-- end -->)")


def command_tables() -> str:
    def codes(words: list[str]) -> str:
        return " ".join(f"`{word}`".replace("|", "\\|") for word in words)

    lines = []
    for title, commands in GROUPS.items():
        lines += [f"### {title}", "", "| command | also | keys | does |", "| --- | --- | --- | --- |"]
        for each in commands:
            summary = each.summary + ("" if each.handler else " (screen only)")
            keys = codes([key_name(key) for key in each.keys])
            lines.append(f"| {codes([each.usage])} | {codes(list(each.aliases))} | {keys} | {summary} |")
        lines.append("")
    return "\n".join(lines)


async def _screenshot(sample: str, options: Options, script: list[str], size: tuple[int, int]) -> str:
    notices, path = Notices(), str(DOCS.parent / "samples" / sample)
    app = DebuggerApp(load(path, options, notices), notices, script, state_key=path)
    async with app.run_test(size=size) as pilot:
        await pilot.pause(1)
        picture = app.export_screenshot(title=f"ldbg {sample}")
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
            (DOCS / "images" / f"{name}.svg").write_text(asyncio.run(_screenshot(*shot)), encoding="utf-8")


if __name__ == "__main__":
    main()
