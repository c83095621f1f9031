"""The help page, from the command table."""

from collections.abc import Sequence

from debugger.commands.table import GROUPS, NOTES, key_name
from debugger.tui.rows import Line, Part, Rows, wrapped

_OTHER_KEYS = (
    ("Tab", "go to the next pane"),
    ("↑ ↓ PgUp PgDn Home End", "move the cursor, or scroll"),
    ("Enter, double click", "go to a row's step or place; open a long number whole"),
    ("← →", "close and open a why; more columns; linear or log"),
    ("click", "in the gutter, a breakpoint; on the timeline, go there"),
    ("Ctrl-P", "the command palette, with the themes"),
)
_COMMON_LEGEND = (
    ("▶  ▷  ✗", "runs next; a caller waits here; fails"),
    ("●  ◆  ○", "a breakpoint; with a condition; switched off"),
    ("»", "fed the value that 'why' was asked about"),
    ("12…89 (40d)", "a number's head, tail and count of digits"),
    ("w  r", "just written; just read"),
)


class HelpRows(Rows):
    is_selectable = False

    def __init__(self, legend: Sequence[tuple[str, str]]) -> None:
        self._legend = legend
        self._lines: list[list[Part]] = []

    def layout(self, width: int, height: int) -> int:
        self._lines = []
        for title, commands in GROUPS.items():
            self._section(
                title, [(" ".join(map(key_name, each.keys)), each.usage, each.summary) for each in commands], width
            )
        self._lines += [[(f" {row}", "dim")] for text in NOTES for row in wrapped(text, width - 1)] + [[]]
        self._section("Panes", [("", *entry) for entry in _OTHER_KEYS], width)
        self._section("Marks", [("", *entry) for entry in (*_COMMON_LEGEND, *self._legend)], width)
        return len(self._lines)

    def _section(self, title: str, entries: list[tuple[str, str, str]], width: int) -> None:
        self._lines.append([(f" {title}", "title")])
        for keys, usage, summary in entries:
            for index, row in enumerate(wrapped(summary, max(20, width - 42))):
                self._lines.append(
                    [(f" {'' if index else keys:12}", "strong"), (f"{'' if index else usage:29}", "keyword"), (row, "")]
                )
        self._lines.append([])

    def line(self, row: int, width: int) -> Line:
        return Line(self._lines[row])
