"""Which rows of a program `list` shows. A row is what a LOCATION counts, such as a line or a sentence."""

from collections.abc import Callable
from typing import NamedTuple

from debugger.core.context import Context
from debugger.core.errors import CommandError
from debugger.core.inspector import Listed
from debugger.core.replies import Reply
from debugger.core.text import counted
from engines.errors import quoted
from engines.machine import Place

_PAGE = 10
_MOST_ROWS = 1000


class Rows(NamedTuple):
    """A program as `list` shows it. Rows count from 1."""

    noun: str
    total: int
    text: Callable[[int], str]
    row_of: Callable[[Place], int]


def list_rows(context: Context, text: str, rows_of: Callable[[str], Rows]) -> Reply:
    """Carries out `list`. `rows_of` gives a program's rows by its name."""
    program, first, last = _range(context, text, rows_of)
    rows = rows_of(program)
    if not rows.total:
        return Reply([f"{program} has no {rows.noun}s"])
    if first > rows.total:
        return Reply([f"{program} ends at {rows.noun} {rows.total}; 'list .' shows where the run is"])
    if last < 1:
        return Reply([f"that was the start of {program}"])
    first = max(1, first)
    last = min(last, rows.total, first + _MOST_ROWS - 1)
    session = context.session
    session.listed = Listed(session.frame, program, first, last)
    stops = {
        rows.row_of(each.place): "●" if each.enabled else "○"
        for each in sorted(session.breakpoints, key=lambda each: each.enabled)
        if each.place and each.place.program == program and not each.suspension
    }
    place = session.selected_frame().place
    pointer = {rows.row_of(place): "▷" if session.frame else "▶"} if place and place.program == program else {}
    lines = [
        f"{stops.get(row, ' ')}{pointer.get(row, ' ')} {row:{len(str(last))}} │ {rows.text(row)}".rstrip()
        for row in range(first, last + 1)
    ]
    return Reply(lines if program == context.debuggee.name else [f"in {program}:", *lines])


def _range(context: Context, text: str, rows_of: Callable[[str], Rows]) -> tuple[str, int, int]:
    """The program, and the first and last rows asked for, which need not exist."""
    session = context.session
    listed = session.listed if session.listed and session.listed.frame == session.frame else None
    if listed and not text:
        return listed.program, listed.last + 1, listed.last + _PAGE
    if listed and text == "-":
        return listed.program, listed.first - _PAGE, listed.first - 1
    frame = session.selected_frame()
    if text in ("", ".", "-"):
        rows = rows_of(frame.program)
        first, last = _page_around(rows.row_of(frame.place) if frame.place else rows.total, rows.total)
        return (frame.program, first - _PAGE, first - 1) if text == "-" else (frame.program, first, last)
    start, comma, end = (part.strip() for part in text.partition(","))
    program, row = _row(context, start or end, frame.program, rows_of)
    if not comma:
        return program, *_page_around(row, rows_of(program).total)
    if not start:
        return program, row - _PAGE + 1, row
    if not end:
        return program, row, row + _PAGE - 1
    if not _is_number(end) or int(end) < row:
        raise CommandError(f"{quoted(end)} is no number from {row} on", hint="for example 'list 3,12'")
    return program, row, int(end)


def _page_around(row: int, total: int) -> tuple[int, int]:
    first = max(1, min(row - _PAGE // 2, total - _PAGE + 1))
    return first, first + _PAGE - 1


def _is_number(text: str) -> bool:
    return text.isdecimal() and len(text) <= 18


def _row(context: Context, text: str, program: str, rows_of: Callable[[str], Rows]) -> tuple[str, int]:
    """Unlike a LOCATION, a number means that very row, even if it has no code."""
    locations = context.debuggee.locations
    name, _, label = text.rpartition(":")
    if not _is_number(label):
        place = locations.locate(text, program)
        return place.program, rows_of(place.program).row_of(place)
    program = locations.locate(name, program).program if name else program
    rows = rows_of(program)
    if not 1 <= int(label) <= rows.total:
        raise CommandError(f"{program} has no {rows.noun} {label}", hint=f"it has {counted(rows.total, rows.noun)}")
    return program, int(label)
