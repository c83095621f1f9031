"""Random phrases of the grammar that have exactly the wanted numbers of long, average and short words.

Once the rounded average is fixed, each word is above, at or below it, and a phrase's counts are the sum of its parts'.
So each node of the grammar gets a table of how likely it is to give each count, and a phrase is drawn from the top
down, taking only branches that can still meet the count. Whether the average comes out as assumed is left to chance,
helped by a tilt toward longer or shorter words, and the caller must check it.

A seed gives the same phrases everywhere: only `Random.random`, whose stream Python guarantees, is called, and weights
are only added and multiplied, in a fixed order. `sum` and `pow` of floats vary between versions and platforms.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import accumulate
from math import prod
from typing import Generic, NamedTuple, TypeVar

from engines.wordy.writing.rules import Choice, Node, Pair, Token

_ABOVE = 256
"""A count is one integer: this many for each word above the average, and 1 for each below, or each at it."""
_UNCOUNTED_WEIGHT = 0.6
"""Keeps a number's sentence short, by making each word that adds nothing to the number less likely."""

Chance = Callable[[], float]
_T = TypeVar("_T")


class Style(NamedTuple):
    average: int
    tilt: float = 1.0
    """Below 1 it favours short words, above 1 long ones."""


class Lottery(Generic[_T]):
    def __init__(self, weighted: Iterable[tuple[float, _T]]) -> None:
        entries = [entry for entry in weighted if entry[0]]
        self.items = [item for _, item in entries]
        self._bounds = list(accumulate(weight for weight, _ in entries))

    def draw(self, chance: Chance) -> _T:
        return self.items[bisect_right(self._bounds, chance() * self._bounds[-1], 0, len(self.items) - 1)]


class Sampler:
    """Counts words above and below the average, or, with `most_above` None, those at it."""

    def __init__(self, style: Style, most_above: int | None, most: int) -> None:
        self._style = style
        self._counts_average = most_above is None
        self._allowed = {above * _ABOVE + rest for above in range((most_above or 0) + 1) for rest in range(most + 1)}
        self._tables: dict[Node, dict[int, float]] = {}
        self._branches: dict[tuple[Node, int], Lottery[tuple[tuple[Node, int], ...]]] = {}

    def targets(self, node: Node, counts: Iterable[tuple[int, int]]) -> Lottery[int]:
        """Those of the counts that the node can give. Each is (above, below), or (0, at)."""
        table = self._table(node)
        packed = (above * _ABOVE + rest for above, rest in counts)
        return Lottery((table.get(count, 0.0), count) for count in packed)

    def tokens(self, node: Node, target: int, chance: Chance) -> list[Token]:
        tokens = []
        waiting = [(node, target)]
        while waiting:
            task = waiting.pop()
            if isinstance(task[0], Token):
                tokens.append(task[0])
            else:
                if task not in self._branches:
                    self._branches[task] = self._branches_of(task[0], task[1])
                waiting += self._branches[task].draw(chance)
        return tokens

    def _branches_of(self, node: Choice | Pair, count: int) -> Lottery[tuple[tuple[Node, int], ...]]:
        """The ways to give a count. Each lists the parts that are left to draw, last first."""
        if isinstance(node, Choice):
            return Lottery(
                (share * self._table(option).get(count, 0.0), ((option, count),)) for share, option in node.options
            )
        tail = self._table(node.tail)
        return Lottery(
            (weight * tail.get(count - first, 0.0), ((node.tail, count - first), (node.head, first)))
            for first, weight in self._table(node.head).items()
        )

    def _table(self, node: Node) -> dict[int, float]:
        if node in self._tables:
            return self._tables[node]
        table: dict[int, float] = {}
        if isinstance(node, Token):
            count, weight = self._count_and_weight(node.length)
            if count in self._allowed:
                table[count] = weight
        elif isinstance(node, Choice):
            for share, option in node.options:
                for count, weight in self._table(option).items():
                    table[count] = table.get(count, 0.0) + share * weight
        else:
            tail = self._table(node.tail).items()
            for first, first_weight in self._table(node.head).items():
                for rest, weight in tail:
                    if (count := first + rest) in self._allowed:
                        table[count] = table.get(count, 0.0) + first_weight * weight
        self._tables[node] = table
        return table

    def _count_and_weight(self, length: int) -> tuple[int, float]:
        if not length:
            return 0, 1.0
        average, tilt = self._style
        # In half letters, how far the word lies beyond the end of the rounding interval that the tilt pulls back to.
        beyond = 2 * (length - average) + (1 if tilt > 1 else -1)
        weight = prod([tilt if beyond > 0 else 1 / tilt] * abs(beyond))
        if self._counts_average:
            return (1, weight) if length == average else (0, weight * _UNCOUNTED_WEIGHT)
        return _ABOVE if length > average else int(length < average), weight


@lru_cache(maxsize=96)
def sampler(style: Style, most_above: int | None, most: int) -> Sampler:
    return Sampler(style, most_above, most)
