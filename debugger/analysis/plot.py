"""Integers of any size as a small plot in text, with both axes.

A bar always starts at zero, so its height is its value. Where bars would mislead or hide the shape, there are points.
"""

import math
from collections.abc import Callable, Collection, Iterable
from itertools import groupby, pairwise
from typing import NamedTuple

from engines.numbers import brief

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_LABEL_WIDTH = 10
_SIZE_IN_TEXT = (78, 11)
_AXIS_ROWS = 2
_WIDEST_VALUE = 6
_THINNEST_SHADE = 3
"""In eighths of a row. Shade fills a whole character, so it would make a smooth curve look ragged."""
_POINTS = "▘▪▖"
"""A point at the top, in the middle and at the bottom of a character."""
SHADE, WRONG, CURRENT, JUMP = "░", "✗", "▲", "≈"
LEGEND = f"{SHADE} spans a column's least to greatest value"

Part = tuple[str, str]
"""Text and what it shows: `axis`, `value`, `wrong` or `current`."""


class Range(NamedTuple):
    least: int
    greatest: int


class Axis(NamedTuple):
    """The horizontal axis: what it counts, and the labels of its ends."""

    name: str
    first: str
    last: str
    is_discrete: bool = False
    """Whether each place is one value that stands for itself, and not a stretch of a curve."""


class Mark(NamedTuple):
    """Where the user is."""

    at: int
    label: str


class Series(list[Range | None]):
    """The least and greatest value at each place along an axis. None leaves a gap."""

    def __init__(
        self,
        ranges: Iterable[Range | None],
        axis: Axis,
        current: Mark | None = None,
        wrong: Collection[int] = (),
        jumps: Collection[int] = (),
    ) -> None:
        super().__init__(ranges)
        self.axis = axis
        self.current = current
        self.wrong = wrong
        """The places whose value is wrong or missing."""
        self.jumps = jumps
        """The places that stand for a part of the axis that is left out."""


def overall(ranges: Iterable[Range | None]) -> Range | None:
    known = [each for each in ranges if each]
    return Range(min(each.least for each in known), max(each.greatest for each in known)) if known else None


def points(values: Iterable[int | None]) -> list[Range | None]:
    return [None if value is None else Range(value, value) for value in values]


def _logarithm(value: int) -> int:
    """A logarithm scaled to an integer, and odd around zero so that it suits negative values too."""
    scaled = round(10**9 * math.log2(int(abs(value)) + 1))
    return scaled if value >= 0 else -scaled


def _label(value: int) -> str:
    if abs(value) < 10 ** (_LABEL_WIDTH - 1):
        return brief(value)
    exponent = math.log10(int(abs(value)))
    leading = round(10 ** (exponent % 1), 1)
    return f"{'-' if value < 0 else ''}{1 if leading == 10 else leading:.1f}e{int(exponent) + (leading == 10)}"


class _Scale(NamedTuple):
    """Where points go. Rows count from the top, and each has three levels."""

    level_of: Callable[[int], int]
    zero: int | None
    """The row of the zero line; None if there is no room for it."""
    gap: int | None = None
    """The row that stands for a stretch of the axis that is left out, between zero and values that are far from it."""

    def place(self, value: int) -> tuple[int, str]:
        """The row of a value, and the point at its level there."""
        row, level = divmod(self.level_of(value), len(_POINTS))
        return row, _POINTS[level]


def _is_far_from_zero(extremes: Range) -> bool:
    """Whether the values would all look alike in a plot that holds zero."""
    nearest, furthest = sorted((abs(extremes.least), abs(extremes.greatest)))
    return (extremes.least > 0 or extremes.greatest < 0) and 0 < 4 * (furthest - nearest) < furthest


def _point_scale(extremes: Range, height: int, log: bool) -> _Scale:
    scaled: Callable[[int], int] = _logarithm if log else int
    bottom, top, last = scaled(extremes.least), scaled(extremes.greatest), len(_POINTS) * height - 1
    if _is_far_from_zero(extremes):
        # Above zero, the horizontal axis is the zero line.
        zero, gap, taken = (height, height - 1, 1) if top > 0 else (0, 1, 2)
        has_room = height >= taken + 2
        levels, first = last - len(_POINTS) * taken * has_room, len(_POINTS) * taken * (has_room and top < 0)

        def narrow_level_of(value: int) -> int:
            return first + round((top - scaled(value)) / (top - bottom or 1) * levels)

        return _Scale(narrow_level_of, zero, gap) if has_room else _Scale(narrow_level_of, None)
    span = max(top, 0) - min(bottom, 0) or 1
    above, below = max(top, 0) / span, max(-bottom, 0) / span

    def levels_per_span(zero: int) -> float:
        """Both sides of zero have one scale."""
        return min((room / share for room, share in ((zero, above), (last - zero, below)) if share), default=zero)

    # The zero line runs through the middle of a row.
    zero = max(range(1, last, len(_POINTS)), key=levels_per_span)
    factor = levels_per_span(zero)

    def level_of(value: int) -> int:
        """Only zero lies on the line, so that every sign can be read."""
        distance = max(round(abs(scaled(value)) / span * factor), int(value != 0))
        return zero - distance if value > 0 else zero + distance

    return _Scale(level_of, zero // len(_POINTS))


def _bar_mark(least: int, greatest: int) -> str:
    """One character of a bar, whose levels are given in eighths above the bottom of that character."""
    if greatest - least < _THINNEST_SHADE:
        least = greatest
    if least >= 8 or greatest <= 0:
        return _EIGHTHS[8 if least >= 8 else 0]
    if greatest > 8:
        return _EIGHTHS[least] if least > 0 else SHADE
    return SHADE if least < greatest else _EIGHTHS[greatest]


def _bar(values: Range, top: int, height: int) -> str:
    """From the top down. It is solid up to the least value, and shaded from there to the greatest."""
    least, greatest = (int(-(-value * 8 * height // (top or 1))) for value in values)
    return "".join(_bar_mark(least - floor, greatest - floor) for floor in range(8 * (height - 1), -1, -8))


def _columns(series: Series, room: int) -> list[range]:
    """The places that each column shows. An empty column keeps discrete values apart."""
    count = len(series)
    if count > room or not series.axis.is_discrete:
        edges = [column * count // room for column in range(room + 1)]
        return [range(start, max(start + 1, stop)) for start, stop in pairwise(edges)]
    each = min(_WIDEST_VALUE, room // count)
    return [range(at, at + (part < max(1, each - 1))) for at in range(count) for part in range(each)]


class _Canvas:
    """The cells right of the vertical axis, with the horizontal axis as their last row."""

    def __init__(self, series: Series, columns: list[range], height: int) -> None:
        self._series, self._columns, self._height = series, columns, height
        self.cells: list[list[Part]] = [[(" ", "axis")] * len(columns) for _ in range(height)]
        self.cells.append([("─", "axis")] * len(columns))

    def column_of(self, at: int) -> int:
        """The middle one of the columns that show a place."""
        showing = [column for column, places in enumerate(self._columns) if at in places]
        return showing[(len(showing) - 1) // 2]

    def _kind(self, places: Iterable[int]) -> str:
        series = self._series
        if series.wrong and any(at in series.wrong for at in places):
            return "wrong"
        return "current" if series.axis.is_discrete and series.current and series.current.at in places else "value"

    def draw_bars(self, top: int) -> None:
        for column, places in enumerate(self._columns):
            if values := overall(self._series[places.start : places.stop]):
                kind = self._kind(places)
                for row, mark in enumerate(_bar(values, top, self._height)):
                    self.cells[row][column] = (mark, kind)
            elif places:
                # A value of 0 has no bar either.
                self.cells[-1][column] = (" ", "axis")

    def draw_points(self, scale: _Scale) -> None:
        series = self._series
        if scale.zero is not None and scale.zero < self._height:
            self.cells[scale.zero] = [("╌", "axis")] * len(self._columns)
        for column, places in enumerate(self._columns):
            if series.axis.is_discrete and places and column == self.column_of(places[0]):
                drawn = [(self._kind([at]), *scale.place(each.least)) for at in places if (each := series[at])]
                for kind, row, point in sorted(drawn, key=lambda each: ("value", "current", "wrong").index(each[0])):
                    self.cells[row][column] = (WRONG if kind == "wrong" else point, kind)
            elif not series.axis.is_discrete and (values := overall(series[places.start : places.stop])):
                (top, point), (bottom, _) = scale.place(values.greatest), scale.place(values.least)
                is_thin = scale.level_of(values.least) - scale.level_of(values.greatest) <= 1
                for row in [top] if is_thin else range(top, bottom + 1):
                    self.cells[row][column] = (point if is_thin else SHADE, "value")

    def draw_marks(self) -> None:
        series = self._series
        for column, places in enumerate(self._columns):
            if series.jumps and any(at in series.jumps for at in places):
                self.cells[-1][column] = (JUMP, "axis")
            if self._kind(places) == "wrong" and column == self.column_of(places[0]):
                self.cells[-1][column] = (WRONG, "wrong")
        if series.current:
            column = self.column_of(series.current.at)
            self.cells[-1][column] = (CURRENT, "wrong" if series.current.at in series.wrong else "current")
            for row in self.cells[:-1]:
                if row[column][0] == " ":
                    row[column] = ("┊", "current")

    def labels(self, room: int) -> list[Part]:
        """The row below the horizontal axis. A label that would crowd an earlier one is left out."""
        series, cells = self._series, [(" ", "axis")] * room
        wanted = [(series.current.label, self.column_of(series.current.at), "current")] if series.current else []
        wanted += [(series.axis.first, self.column_of(0) if series.axis.is_discrete else 0, "axis")]
        wanted += [(series.axis.last, self.column_of(len(series) - 1) if series.axis.is_discrete else room, "axis")]
        for text, column, kind in wanted:
            start = max(0, min(column - len(text) // 2, room - len(text)))
            around = cells[max(0, start - 2) : start + len(text) + 2]
            if len(text) <= room and all(cell == (" ", "axis") for cell in around):
                cells[start : start + len(text)] = [(letter, kind) for letter in text]
        return cells


def plot(series: Series, width: int, height: int, *, log: bool = False) -> list[list[Part]]:
    """Rows of at most that size, but three at least. There are none if the series has no value."""
    extremes = overall(series)
    if extremes is None:
        return []
    height = max(1, height - _AXIS_ROWS)
    margin = max(len(series.axis.name), *(len(_label(value)) for value in extremes))
    room = max(1, width - margin - 1)
    canvas = _Canvas(series, _columns(series, room), height)
    # Terms that share a column would hide behind the tallest.
    is_crowded = series.axis.is_discrete and len(series) > room
    if log or is_crowded or extremes.least < 0 or _is_far_from_zero(extremes) or not extremes.greatest:
        scale = _point_scale(extremes, height, log)
        canvas.draw_points(scale)
        labels, zero = {scale.place(value)[0]: _label(value) for value in extremes}, scale.zero
        gap = scale.gap
    else:
        canvas.draw_bars(extremes.greatest)
        labels, zero = {0: _label(extremes.greatest)}, height
        gap = None
    canvas.draw_marks()
    edges = {row: f"{label:>{margin}}┤" for row, label in labels.items()} | {height: f"{'':{margin}}└"}
    if gap is not None:
        edges[gap] = f"{'':{margin}}{JUMP}"
    if zero is not None:
        edges[zero] = f"{0:>{margin}}{'└' if zero == height else '┼'}"
    lines = [[(edges.get(row, f"{'':{margin}}│"), "axis"), *cells] for row, cells in enumerate(canvas.cells)]
    below = canvas.labels(room)
    # The current label names the axis too.
    name = "" if any(kind == "current" for _, kind in below[:4]) else series.axis.name
    lines.append([(f"{name:>{margin}} ", "axis"), *below])
    return [_joined(line) for line in lines]


def _joined(cells: list[Part]) -> list[Part]:
    return [("".join(text for text, _ in run), kind) for kind, run in groupby(cells, key=lambda cell: cell[1])]


def plot_lines(series: Series, *, log: bool, size: tuple[int, int] = _SIZE_IN_TEXT) -> list[str]:
    """A plot as the console prints it."""
    rows = ["".join(text for text, _ in row).rstrip() for row in plot(series, *size, log=log)]
    return [*rows, LEGEND] if any(SHADE in row for row in rows) else rows


def split_scale(text: str) -> tuple[str, bool]:
    """A command's argument without a last `log` or `linear`, and whether that was `log`."""
    rest, _, last = text.rpartition(" ")
    return (rest, last.lower() == "log") if last.lower() in ("log", "linear") else (text, False)
