"""How near an edit comes to a mend, which chooses the first edit of a pair and ranks the lines."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from debugger.languages.loda.fix.edits import Edit, Kind, edited, slip_cost
from debugger.languages.loda.fix.problem import Problem
from debugger.languages.loda.fix.style import style_cost

_LEADS_PER_TASK = 25
_WORTH_OF_ALL_TERMS = 25
"""In the units of `style_cost`."""

Results = Sequence[int | None]


class Lead(NamedTuple):
    promise: float
    edit: Edit
    results: tuple[int | None, ...]
    """On the probes."""
    right: int
    """How many of those are right."""


def leads(
    problem: Problem,
    edits: Iterable[Edit],
    results_of: Callable[[Edit, Sequence[int]], Results],
    poll: Callable[[], None],
) -> list[Lead]:
    """The most promising of the edits, and the one that gives most terms."""
    draft, expected = problem.draft, [problem.values[term] for term in problem.probes]
    unedited = tuple(results_of(Edit(Kind.OFFSET, 0, to=draft.offset), problem.probes))
    usual, floor = style_cost(draft), nearness(unedited, expected)
    found = []
    for edit in edits:
        poll()
        results = tuple(results_of(edit, problem.probes))
        gain = nearness(results, expected) - floor
        # With two slips, mending one seldom gives any term, but it does make the program look more usual.
        if gain > 0 or (edit.kind is not Kind.ADD and results != unedited and gain > -0.2):
            cost = style_cost(edited(draft, [edit])) - usual + slip_cost(draft, edit)
            right = sum(got == wanted for got, wanted in zip(results, expected, strict=True))
            found.append(Lead(_WORTH_OF_ALL_TERMS * gain - cost, edit, results, right))
    found = distinct(found)
    return list(dict.fromkeys((*found[:_LEADS_PER_TASK], max(found, key=lambda lead: lead.right)))) if found else []


def distinct(found: Iterable[Lead]) -> list[Lead]:
    """The most promising first, and of those that give the same results only one."""
    best: dict[tuple[int | None, ...], Lead] = {}
    for lead in sorted(found, key=lambda lead: -lead.promise):
        best.setdefault(lead.results, lead)
    return list(best.values())


def nearness(results: Results, expected: Sequence[int]) -> float:
    """From 0 to 1. A term counts for less if it is small or repeated, as it is then easily hit by chance."""
    times = Counter(expected)
    weights = [min(1 + value.bit_length(), 6) / times[value] ** 0.5 for value in expected]

    def share(values: Results) -> float:
        hits = zip(weights, values, expected, strict=False)
        return sum(weight for weight, got, wanted in hits if got == wanted) / sum(weights)

    pairs = [(got, wanted) for got, wanted in zip(results, expected, strict=True) if got is not None]
    best = max(share(results), 0.8 * share(results[1:]), 0.8 * share([None, *results]))
    if len(pairs) == len(expected) and len(times) > 3 and _is_linear(pairs):
        best = max(best, 0.8)
    return 0.85 * best + 0.15 * len(pairs) / len(expected)


def _is_linear(points: Sequence[tuple[int, int]]) -> bool:
    (x0, y0), (x1, y1) = min(points), max(points)
    return x0 != x1 and all((x - x0) * (y1 - y0) == (y - y0) * (x1 - x0) for x, y in points)
