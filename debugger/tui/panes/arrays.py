"""Neighbouring cells shown as an array, several to a row."""

from collections.abc import Collection, Iterable, Iterator

_WIDEST_GAP = 8


def find_arrays(elements: Iterable[int], bases: Collection[int] = ()) -> list[range]:
    """Stretches of two or more cells. Each bridges a few zeros, and reaches down to a base just below it."""
    arrays: list[range] = []
    for stretch in _stretches(sorted(elements)):
        floor = max(stretch.start - _WIDEST_GAP, arrays[-1].stop if arrays else 0)
        start = max((base for base in bases if floor <= base <= stretch.start), default=stretch.start)
        if stretch.stop - start > 1:
            arrays.append(range(start, stretch.stop))
    return arrays


def _stretches(cells: list[int]) -> Iterator[range]:
    start = 0
    for index, cell in enumerate(cells, 1):
        if index == len(cells) or cells[index] - cell > _WIDEST_GAP:
            yield range(int(cells[start]), int(cell) + 1)
            start = index
