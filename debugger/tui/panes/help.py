"""The help page, from the command table. A wide window has it in columns, and a search keeps the matching entries."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len

from debugger.commands.table import GROUPS, NOTES, command_for, key_name
from debugger.core.command import Command
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.tui.panes.source import marked
from debugger.tui.rows import Line, Part, Rows, wrapped

_OTHER_KEYS = (
    ("Tab", "next pane", "Shift-Tab goes back, and leaves the console"),
    ("↑ ↓", "PgUp PgDn Home End", "move the cursor, or scroll"),
    ("Enter", "double click", "go to a row's step or place; open a long number whole"),
    ("← →", "", "close and open a why; more columns; linear or log"),
    ("", "click", "in the gutter, a breakpoint; on the timeline, go there"),
    ("Ctrl-P", "palette", "find a command by what it does; choose a theme"),
)
_COMMON_LEGEND = (
    ("▶  ▷  ✗", "runs next; a caller waits here; fails"),
    ("●  ◆  ○", "a breakpoint; with a condition; switched off"),
    ("▌  ┆", "the cursor; what matches it in the other text"),
    ("»  ›", "fed the value that 'why' was asked about; steered it"),
    ("12…89 (40d)", "a number's head, tail and count of digits"),
    ("w  r", "just written; just read"),
    ("▲  ✗", "in a plot, the current step or n; a wrong or failing term"),
    ("╌  ≈", "in a plot, the zero line; a skipped part of the axis"),
)
_KEYS_WIDTH = 12
_USAGE_WIDTH = 21
_ROOMY_USAGE_WIDTH = 27
_LEAST_COLUMN_WIDTH = 100
_Lines = list[list[Part]]


class _Entry(NamedTuple):
    keys: str
    usage: str
    summary: str
    aliases: Sequence[str] = ()
    """Other names, which a search finds too."""


def commands_of(debuggee: AnyDebuggee) -> dict[str, list[Command]]:
    """The commands that work on this program, under their headings."""
    groups: dict[str, list[Command]] = {title: [] for title in GROUPS}
    for title, commands in GROUPS.items():
        for command in commands:
            try:
                groups[title].append(command_for(debuggee, command))
            except CommandError:
                continue
    return groups


def _entry(command: Command) -> _Entry:
    return _Entry(" ".join(map(key_name, command.keys)), command.usage, command.summary, command.aliases)


class HelpRows(Rows):
    is_selectable = False
    focus = 0

    def __init__(self, debuggee: AnyDebuggee, legend: Sequence[tuple[str, str]], search: str = "") -> None:
        sections = {title: list(map(_entry, commands)) for title, commands in commands_of(debuggee).items()}
        sections["Arguments"] = [_Entry("", "", text) for text in NOTES]
        sections["Panes"] = [_Entry(*entry) for entry in _OTHER_KEYS]
        sections["Marks"] = [_Entry(mark, "", meaning) for mark, meaning in (*_COMMON_LEGEND, *legend)]
        self._words = search.lower().split()
        self._sections = {
            title: kept
            for title, entries in sections.items()
            if (kept := [each for each in entries if self._matches(" ".join((title, *each[:3], *each.aliases)))])
        }
        self._lines: _Lines = []

    def _matches(self, text: str) -> bool:
        return all(word in text.lower() for word in self._words)

    def layout(self, width: int, height: int) -> int:
        count = max(1, width // _LEAST_COLUMN_WIDTH)
        column_width = width // count
        blocks = [self._section(title, entries, column_width) for title, entries in self._sections.items()]
        columns = _balanced(blocks, count)
        self._lines = [
            [part for parts in row for part in _padded(parts, column_width)]
            for row in zip_longest(*columns, fillvalue=[])
        ] or [[(" Nothing matches. In the console, 'help WORD' also explains an operation.", "dim")]]
        return len(self._lines)

    def _section(self, title: str, entries: list[_Entry], width: int) -> _Lines:
        lines: _Lines = [[(f" {title} ", "title"), ("─" * (width - len(title) - 3), "frame")]]
        keys_width = _KEYS_WIDTH * any(each.keys or each.usage for each in entries)
        usage_width = _ROOMY_USAGE_WIDTH if width >= _LEAST_COLUMN_WIDTH else _USAGE_WIDTH
        usage_width *= any(each.usage for each in entries)
        for keys, usage, summary, _ in entries:
            head: list[Part] = [(f" {keys:{keys_width}}", "strong"), (f"{usage:{usage_width}}", "keyword")]
            indent: list[Part] = [(" " * (1 + keys_width + usage_width), "")]
            if usage and len(usage) >= usage_width:
                lines.append(head)
                head = indent
            for row in wrapped(summary, max(20, width - keys_width - usage_width - 2)):
                lines.append([*head, (row, "")])
                head = indent
        return [*lines, []]

    def line(self, row: int, width: int) -> Line:
        parts = self._lines[row]
        for word in self._words:
            parts = marked(parts, word)
        return Line(parts)


def _padded(parts: list[Part], width: int) -> list[Part]:
    return [*parts, (" " * (width - sum(cell_len(text) for text, _ in parts)), "")]


def _balanced(blocks: list[_Lines], count: int) -> list[_Lines]:
    """The blocks in their order, in columns of about one height."""
    columns: list[_Lines] = [[]]
    height = sum(map(len, blocks)) / count
    for block in blocks:
        if columns[-1] and len(columns) < count and len(columns[-1]) + len(block) / 2 > height:
            columns.append([])
        columns[-1] += block
    return columns
