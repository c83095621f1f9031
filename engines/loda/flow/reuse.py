"""Finds the loops whose iterations for one n repeat those for an earlier n.

There are two kinds. In a *continuation* the iterations come in the same order: n reaches the loop only through the
counter, and through countdowns that feed nothing but the counter. So the loop can go on from where an earlier one
ended. Counted loops and searches for the n-th hit are of this kind. In an *accumulation* each iteration depends on the
counter alone, and adds to, or multiplies, a total. The new iterations come first, but their order does not matter.

Either way the skipped iterations take the same steps as before, and cannot fail, as they did not before.
"""

from collections.abc import Collection, Mapping
from math import inf
from typing import NamedTuple

from engines.loda.flow.dependence import FAR, Dependence
from engines.loda.flow.nodes import Flow, Loop, walk
from engines.loda.flow.values import Opcode, Value

_COMMUTATIVE = frozenset({Opcode.MUL, Opcode.MIN, Opcode.MAX, Opcode.GCD, Opcode.BAN, Opcode.BOR, Opcode.BXO})
_MAX_DEPTH = 50


class Stride(NamedTuple):
    """An iteration takes the counter c to max(c - size, floor), while every countdown ends it at its least or above."""

    size: int
    floor: float
    least: Mapping[int, int]


class Continuation(NamedTuple):
    counter: int
    countdowns: Mapping[int, int]
    """An iteration moves each by an amount that is not n's doing, and takes it off the counter this many times."""
    stride: Stride | None
    """If None, what else an iteration takes off the counter is not n's doing either."""
    key: tuple[int, ...]
    """The named cells that must be the same on entry. No far one may be in use there."""
    changed: frozenset[int]
    """The cells that an iteration may change. The others leave the loop as they entered it."""
    needs_iteration: bool
    """Whether a cell that is used after the loop holds something of n's, which only a new iteration puts right."""


class Accumulation(NamedTuple):
    counter: int
    stride: Stride
    key: tuple[int, ...]
    changed: frozenset[int]
    totals: tuple[int, ...]
    products: tuple[int, ...]
    """Those totals that are multiplied. One that is 0 may have passed the digit limit in the true order."""


def find_reuse(flow: Flow, loop: Loop) -> Continuation | Accumulation | None:
    """For a loop that is in no other."""
    if flow.footprint.has_far_cells or not isinstance(loop.counter, range) or len(loop.counter) != 1:
        return None
    counter, body = loop.counter[0], Dependence(loop.body, loop.head, flow.footprint.cells)
    rest = Dependence(flow.body[flow.body.index(loop) + 1 :], loop.head, flow.footprint.cells)
    # A sum that nothing uses could still grow up to the digit limit, so what is computed with counts as used.
    computed = [value for value in body.ends.values() if value.opcode is not Opcode.UNKNOWN]
    relevant = body.closure({counter, *body.sources(*body.work, *computed), *rest.sources(*rest.work, rest.end(0))})
    ends = {cell: value for cell, value in body.ends.items() if cell in relevant}
    return _continuation(body, counter, ends) or _accumulation(body, counter, ends) if counter in ends else None


def find_exact_continuation(flow: Flow, loop: Loop) -> Continuation | None:
    """One that gives every cell exactly, the far and the unused ones too. For a loop that is in no other."""
    counters = [node.counter for node in walk([loop]) if isinstance(node, Loop)]
    if not all(isinstance(each, range) for each in counters) or not isinstance(loop.counter, range):
        return None
    body, (counter, *others) = Dependence(loop.body, loop.head, flow.footprint.cells), loop.counter
    plan = _continuation(body, counter, body.ends) if counter in body.ends and not others else None
    return None if plan is None or plan.needs_iteration else plan


def _continuation(body: Dependence, counter: int, ends: Mapping[int, Value]) -> Continuation | None:
    read = body.sources(*body.work, *ends.values())

    def feeds_only_counter(cell: int) -> bool:
        others = (value for other, value in ends.items() if other in read and other not in (cell, counter))
        return cell not in body.sources(*body.work, *others)

    if not feeds_only_counter(counter):
        return None
    candidates = [
        cell
        for cell in sorted(body.sources(ends[counter]) - {counter})
        if feeds_only_counter(cell) and _slopes(body, body.end(cell), {cell}) == {cell: 1}
    ]
    for countdowns in (candidates, []):
        varying = {counter, *countdowns}
        slopes, stride = _slopes(body, ends[counter], varying) or {}, _stride(body, counter, countdowns)
        if stride or (slopes.get(counter) == 1 and all(slopes.get(cell, 0) <= 0 for cell in countdowns)):
            is_stale = any(body.sources(value) & varying for cell, value in ends.items() if cell not in varying)
            weights = {cell: -slopes.get(cell, 0) for cell in countdowns}
            key = tuple(sorted(read - varying - {FAR}))
            return Continuation(counter, weights, stride, key, frozenset(body.ends), is_stale)
    return None


def _accumulation(body: Dependence, counter: int, ends: Mapping[int, Value]) -> Accumulation | None:
    stride, read = _stride(body, counter, ()), body.sources(*body.work, *ends.values())
    carried = read.intersection(ends) - {counter}
    if stride is None or any(body.sources(value) & (carried - {cell}) for cell, value in ends.items()):
        return None
    products, links = [], set[Value]()
    for cell in carried:
        if _slopes(body, ends[cell], {cell}) != {cell: 1}:
            if not (chain := _chain(body, ends[cell], cell)):
                return None
            links.update(chain)
            products += [cell] * (ends[cell].opcode is Opcode.MUL)
    if body.sources(*(value for value in body.work if value not in links)) & carried:
        return None
    key, totals = tuple(sorted(read - {counter})), tuple(sorted(carried))
    return Accumulation(counter, stride, key, frozenset(body.ends), totals, tuple(products))


def _slopes(body: Dependence, value: Value, cells: Collection[int], depth: int = 0) -> dict[int, int] | None:
    """The factor of each of the cells, if the value is a sum of such multiples and of what does not depend on them."""
    if body.sources(value).isdisjoint(cells):
        return {}
    if value.opcode is Opcode.CELL:
        return {value.number: 1}
    if value.opcode is Opcode.MUL and (factor := value.inputs[1].constant) is not None:
        factors = (factor, 0)
    elif value.opcode in (Opcode.ADD, Opcode.SUB):
        factors = (1, 1 if value.opcode is Opcode.ADD else -1)
    else:
        return None
    # A value that is used twice would be walked twice, so only one side may go deep.
    if depth > _MAX_DEPTH or value.inputs[0] is value.inputs[1]:
        return None
    is_fork = not any(body.sources(each).isdisjoint(cells) for each in value.inputs)
    slopes: dict[int, int] = {}
    for each, factor in zip(value.inputs, factors, strict=True):
        if (part := _slopes(body, each, cells, depth + (10 if is_fork else 1))) is None:
            return None
        for cell, slope in part.items():
            slopes[cell] = slopes.get(cell, 0) + factor * slope
    return slopes


def _chain(body: Dependence, value: Value, cell: int) -> list[Value]:
    """The values that lead from a cell to this one by one commutative operation, or none if that is not so."""
    chain, opcode = [], value.opcode
    while value.opcode is opcode and opcode in _COMMUTATIVE:
        chain.append(value)
        value, *others = (each for each in value.inputs if cell in body.sources(each))
        if others:
            return []
    return chain if value.opcode is Opcode.CELL else []


def _stride(body: Dependence, counter: int, countdowns: Collection[int]) -> Stride | None:
    """Searches end their loop by multiplying the counter with a test, which must then leave it at 0 or below."""
    steps, value = list[tuple[Opcode, Value]](), body.end(counter)
    while len(value.inputs) == 2 and len(steps) < _MAX_DEPTH:
        inner, other = value.inputs if counter in body.sources(value.inputs[0]) else value.inputs[::-1]
        if value.opcode is Opcode.TRN and inner is not value.inputs[0]:
            return None
        steps.append((value.opcode, other))
        value = inner
    if value.opcode is not Opcode.CELL or value.number != counter:
        return None
    size, floor, if_failed, least = 0, -inf, -inf, dict[int, int]()
    for opcode, other in reversed(steps):
        k = other.constant
        if opcode is Opcode.MUL and (test := _threshold(body, other, countdowns)):
            least[test[0]], if_failed = max(test[1], least.get(test[0], test[1])), max(if_failed, 0)
        elif k is not None and opcode in (Opcode.ADD, Opcode.TRN, Opcode.MAX):
            shift, clamp = {Opcode.ADD: (k, -inf), Opcode.TRN: (-k, 0), Opcode.MAX: (0, k)}[opcode]
            size, floor = size - shift, max(floor + shift, clamp)
            if_failed = max(if_failed + shift, clamp) if least else -inf
        else:
            return None
    return Stride(size, floor, least) if size > 0 and if_failed <= 0 else None


def _threshold(body: Dependence, test: Value, countdowns: Collection[int]) -> tuple[int, int] | None:
    """A countdown and a bound, if the test only gains from a greater countdown, and passes if it ends at the bound."""
    if test.opcode not in (Opcode.GEQ, Opcode.LEQ, Opcode.LSS):
        return None
    greater, lesser = test.inputs if test.opcode is Opcode.GEQ else test.inputs[::-1]
    if lesser.constant is None:
        return None
    base, shift = greater.split()
    bound = lesser.constant + (test.opcode is Opcode.LSS) - shift
    for cell in countdowns:
        end, end_shift = body.end(cell).split()
        has_fallen_since = end.opcode is Opcode.SUB and end.inputs[0] is base and end.inputs[1].low >= 0
        if end is base or has_fallen_since:
            return cell, bound + end_shift
    return None
