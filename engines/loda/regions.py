"""Regions of memory: what `clr`, `fil`, `rol` and `ror` do to one, and how a loop compares two."""

from collections.abc import Mapping
from enum import StrEnum

from engines.errors import RunError
from engines.numbers import brief


class Reason(StrEnum):
    """What a loop's counter did in an iteration. All but the first roll it back."""

    FELL = "fell"
    SAME = "same"
    ROSE = "rose"
    NEGATIVE = "negative"
    EMPTY = "empty"


# Python 3.11 takes as long to look up an enum's member as to run a quarter of a step.
FELL, SAME, ROSE, NEGATIVE = Reason.FELL, Reason.SAME, Reason.ROSE, Reason.NEGATIVE


def negative_address(address: int) -> RunError:
    return RunError(f"the address {brief(address)} is negative")


def span(start: int, length: int) -> range:
    """The addresses of a region. A negative length reaches downward from `start`."""
    return range(start, start + length) if length >= 0 else range(start + length + 1, start + 1)


def touched_cells(name: str, start: int, length: int) -> range:
    """The cells that a region operation writes. Raises `RunError` if it reaches below $0."""
    cells = span(start, length)
    if name == "clr":
        return range(max(cells.start, 0), max(cells.stop, 0))
    if name == "fil" and start < 0:
        raise negative_address(start)
    if cells and cells.start < 0:
        raise negative_address(cells.start)
    return cells


def origin(name: str, start: int, cells: range, cell: int) -> int | None:
    """The cell whose value a region operation puts into `cell`; None for the zero of `clr`."""
    if name == "clr":
        return None
    if name == "fil":
        return start
    return cells[(cell - cells.start + (1 if name == "rol" else -1)) % len(cells)]


def rearranged(name: str, values: list[int], start_value: int) -> list[int]:
    """The region's new values."""
    if name == "rol":
        return values[1:] + values[:1]
    if name == "ror":
        return values[-1:] + values[:-1]
    return [start_value if name == "fil" else 0] * len(values)


def moved(name: str, held: dict[int, int], length: int, start_value: int) -> dict[int, int]:
    """Like `rearranged`, but from one `window` to another, so that zeros cost nothing."""
    if name in ("clr", "fil"):
        return dict.fromkeys(range(length), start_value) if name == "fil" and start_value else {}
    shift = -1 if name == "rol" else 1
    return {(distance + shift) % length: value for distance, value in held.items()}


def window(memory: Mapping[int, int], start: int, length: int) -> dict[int, int]:
    """The cells of a region that `memory` holds, by their distance from `start`."""
    if length <= len(memory):
        return {cell - start: memory[cell] for cell in range(start, start + length) if cell in memory}
    return {cell - start: value for cell, value in memory.items() if 0 <= cell - start < length}


def compare(before: Mapping[int, int], after: Mapping[int, int], length: int, strict: bool) -> tuple[Reason, int]:
    """Judge two windows: the reason, and the distance of the deciding cell."""
    if length <= 0:
        return Reason.EMPTY, 0
    distances = sorted(distance for distance in before.keys() | after.keys() if distance < length)
    for distance in distances:
        old, new = before.get(distance, 0), after.get(distance, 0)
        if new < 0:
            return NEGATIVE, distance
        if new > old:
            return ROSE, distance
        if new < old:
            negative = [later for later in distances if after.get(later, 0) < 0] if strict else []
            return (NEGATIVE, negative[0]) if negative else (FELL, distance)
    return SAME, 0
