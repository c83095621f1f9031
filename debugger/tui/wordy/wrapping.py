"""Breaks prose into rows, each sentence starting a row, in time linear in the text."""

import re
from array import array
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from engines.wordy.program import Program

_VISIBLE = re.compile(r"\S")
_WIDE = re.compile("[\u1100-\u115f\u2e80-\U0010ffff]")
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")


class Wrapping(NamedTuple):
    """Row k is `text[starts[k]:ends[k]]`. Text after the last sentence counts as one more."""

    starts: "array[int]"
    ends: "array[int]"
    first_rows: "array[int]"
    """The first row of each sentence, and then the number of rows."""


def _spans(program: Program) -> Iterator[tuple[int, int, bool]]:
    """Each sentence with the punctuation around it, and whether a paragraph ends there."""
    text, start = program.text, 0
    for index, end in enumerate(program.ends):
        following = program.starts[index + 1] if index + 1 < len(program.starts) else None
        if following is None:
            space = re.compile(r"\s|\w").search(text, end)
            following = cut = space.start() if space else len(text)
        else:
            cut = max(text.rfind(" ", end, following), text.rfind("\n", end, following))
            cut = following if cut < 0 else cut
        yield start, cut, following - end > 1 and bool(_BLANK_LINE.search(text, end, following))
        start = cut
    if _VISIBLE.search(text, start):
        yield start, len(text), False


@lru_cache(maxsize=2)
def wrap(program: Program, width: int) -> Wrapping:
    """Paragraphs stay. So do the line breaks of a sentence that starts a line, if they fit; others are filled."""
    text, rows = program.text, Wrapping(array("q"), array("q"), array("q"))
    flat, has_wide = text.replace("\n", " "), bool(_WIDE.search(text))
    add_start, add_end = rows.starts.append, rows.ends.append
    for start, end, ends_paragraph in _spans(program):
        rows.first_rows.append(len(rows.starts))
        room = max(1, width // 2 if has_wide and _WIDE.search(text, start, end) else width)
        starts_line = not start or text[start] == "\n"
        keeps_lines = starts_line and end - start < 2000 and max(map(len, text[start:end].split("\n"))) <= room
        while visible := _VISIBLE.search(text, start, end):
            start = visible.start()
            stop = text.find("\n", start, end) if keeps_lines else -1
            if stop < 0:
                stop = end if end - start <= room else flat.rfind(" ", start, start + room + 1)
            stop = stop if stop > start else start + room
            add_start(start)
            add_end(stop)
            start = stop
        if ends_paragraph:
            add_start(end)
            add_end(end)
    rows.first_rows.append(len(rows.starts))
    return rows
