"""Integers of any size as a small bar chart in text."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from engines.numbers import brief

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_LABEL_WIDTH = 10
_SIZE_IN_TEXT = (78, 6)
_THINNEST_SHADE = 3
"""In eighths of a row. Shade fills a whole character, so it would make a smooth curve look ragged."""
SHADE = "░"
LEGEND = f"{SHADE} spans a column's least to greatest value"


class Range(NamedTuple):
    least: int
    greatest: int


def overall(ranges: Iterable[Range | None]) -> Range | None:
    known = [each for each in ranges if each]
    return Range(min(each.least for each in known), max(each.greatest for each in known)) if known else None


def points(values: Iterable[int | None]) -> list[Range | None]:
    return [None if value is None else Range(value, value) for value in values]


def _logarithm(value: int) -> int:
    """A logarithm scaled to an integer, and odd around zero so that it suits negative values too."""
    scaled = round(1000 * math.log2(int(abs(value)) + 1))
    return scaled if value >= 0 else -scaled


def _label(value: int) -> str:
    if abs(value) < 10 ** (_LABEL_WIDTH - 1):
        return brief(value)
    exponent = math.log10(int(abs(value)))
    return f"{'-' if value < 0 else ''}{10 ** (exponent % 1):.1f}e{int(exponent)}"


def _mark(least: int, greatest: int) -> str:
    """One character of a bar, whose levels are given in eighths above the bottom of that character."""
    if greatest - least < _THINNEST_SHADE:
        least = greatest
    if least >= 8 or greatest <= 0:
        return _EIGHTHS[8 if least >= 8 else 0]
    if greatest > 8:
        return _EIGHTHS[least] if least > 0 else SHADE
    return SHADE if least < greatest else _EIGHTHS[greatest]


def plot(ranges: Sequence[Range | None], width: int, height: int, *, log: bool = False) -> list[str]:
    """Rows of bars behind an axis that names the extremes. None leaves a gap.

    A bar is solid up to the least value of its column, and shaded from there to the greatest.
    """
    extremes = overall(ranges)
    if extremes is None:
        return []
    labels = {height - 1: _label(extremes.least), 0: _label(extremes.greatest)}
    margin = max(map(len, labels.values()))
    room, count = max(1, width - margin - 1), len(ranges)
    columns = room if count > room else count * min(3, room // count)
    scale = _logarithm if log else int
    bottom, span = scale(extremes.least), scale(extremes.greatest) - scale(extremes.least)

    def level(value: int) -> int:
        return 1 + (scale(value) - bottom) * (8 * height - 1) // (span or 1)

    edges = [column * count // columns for column in range(columns + 1)]
    shown = (overall(ranges[start : max(start + 1, stop)]) for start, stop in pairwise(edges))
    bars = [(level(each.least), level(each.greatest)) if each else (0, 0) for each in shown]
    return [
        f"{labels.get(row, ''):>{margin}}{'┤' if row in labels else '│'}"
        + "".join(_mark(least - floor, greatest - floor) for least, greatest in bars)
        for row, floor in enumerate(range(8 * (height - 1), -1, -8))
    ]


def plot_lines(ranges: Sequence[Range | None], *, log: bool) -> list[str]:
    """A plot as the console prints it."""
    rows = plot(ranges, *_SIZE_IN_TEXT, log=log)
    return [*rows, LEGEND] if any(SHADE in row for row in rows) else rows


def split_scale(text: str) -> tuple[str, bool]:
    """A command's argument without a last `log` or `linear`, and whether that was `log`."""
    rest, _, last = text.rpartition(" ")
    return (rest, last.lower() == "log") if last.lower() in ("log", "linear") else (text, False)
