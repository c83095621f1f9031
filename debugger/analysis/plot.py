"""Integers of any size as a small bar chart in text."""

import math
from collections.abc import Sequence

from engines.numbers import brief

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_LABEL_WIDTH = 10


def _logarithm(value: int) -> int:
    """Scaled to an integer, and odd around zero so that it suits negative values too."""
    scaled = round(1000 * math.log2(int(abs(value)) + 1))
    return scaled if value >= 0 else -scaled


def _label(value: int) -> str:
    if abs(value) < 10 ** (_LABEL_WIDTH - 1):
        return brief(value)
    exponent = math.log10(int(abs(value)))
    return f"{'-' if value < 0 else ''}{10 ** (exponent % 1):.1f}e{int(exponent)}"


def plot(values: Sequence[int | None], width: int, height: int, *, log: bool = False) -> list[str]:
    """Rows of bars behind an axis that names the extremes. None leaves a gap."""
    known = [value for value in values if value is not None]
    if not known:
        return []
    low, high = min(known), max(known)
    labels = {height - 1: _label(low), 0: _label(high)}
    margin = max(map(len, labels.values()))
    room = max(1, width - margin - 1)
    columns = room if len(values) > room else len(values) * min(3, room // len(values))
    scale = _logarithm if log else int
    bottom, span = scale(low), scale(high) - scale(low)
    shown = [values[column * len(values) // columns] for column in range(columns - 1)] + [values[-1]]
    levels = [0 if value is None else 1 + (scale(value) - bottom) * (8 * height - 1) // (span or 1) for value in shown]
    return [
        f"{labels.get(row, ''):>{margin}}{'┤' if row in labels else '│'}"
        + "".join(_EIGHTHS[min(8, max(0, level - 8 * (height - 1 - row)))] for level in levels)
        for row in range(height)
    ]
