"""Orders the edits that no term refuted: the fewest changes first, then the likeliest to be what was meant.

By Bayes' rule, that is how usual the mended program looks, times how easily it would have slipped into the faulty one.
"""

from math import exp, log
from typing import NamedTuple

from debugger.languages.loda.fix.code import Draft
from debugger.languages.loda.fix.edits import Edit, Edits, edited, equivalents, slip_cost
from debugger.languages.loda.fix.style import style_cost

_MOST_EQUIVALENTS = 12


class Survivor(NamedTuple):
    edits: Edits
    cost: float
    """The negative logarithm of its likelihood; 0 is that of the faulty program as it stands."""


class Ranking:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._cost = style_cost(draft)
        self._groups: list[list[Survivor]] = []
        """Each holds the placings of one edit that all do the same."""
        self._seen: set[Draft] = {draft}

    def __len__(self) -> int:
        return len(self._groups)

    def add(self, base: Edits, edit: Edit) -> None:
        start = edited(self._draft, base)
        base_cost = sum(slip_cost(edited(self._draft, base[:count]), each) for count, each in enumerate(base))
        group = []
        for placing in list(equivalents(start.code, edit))[:_MOST_EQUIVALENTS]:
            if (mended := edited(start, [placing])) not in self._seen:
                self._seen.add(mended)
                cost = style_cost(mended) - self._cost + base_cost + slip_cost(start, placing)
                group.append(Survivor((*base, placing), cost))
        if group:
            self._groups.append(group)

    def discard(self, survivor: Survivor) -> None:
        self._groups = [group for group in self._groups if survivor not in group]

    def ranked(self) -> list[Survivor]:
        """The best placing of each edit."""
        best = [min(group, key=lambda each: _group_cost(each, group)) for group in self._groups]
        costs = {each: each.cost - _log_mass(each, group) for each, group in zip(best, self._groups, strict=True)}
        return sorted(best, key=lambda each: (len(each.edits), costs[each]))


def _log_mass(survivor: Survivor, group: list[Survivor]) -> float:
    """How much likelier it is that the line belongs here or next to here, than just here."""
    place = survivor.edits[-1]
    near = (each for each in group if abs(each.edits[-1].at - place.at) + abs(each.edits[-1].to - place.to) <= 1)
    return log(sum(exp(min(survivor.cost - each.cost, 50)) * (1 if each is survivor else 0.7) for each in near))


def _group_cost(survivor: Survivor, group: list[Survivor]) -> float:
    return survivor.cost - _log_mass(survivor, group)
