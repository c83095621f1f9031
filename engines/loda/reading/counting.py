"""Turns a counted loop into a `for`: chooses its index, and writes the cells that move in step with it as sums."""

from collections.abc import Mapping
from typing import NamedTuple

from engines.loda.flow.algebra import ZERO, Affine, Algebra
from engines.loda.flow.kept import in_kept_pass
from engines.loda.flow.nodes import Loop
from engines.loda.flow.ranges import bounded
from engines.loda.flow.trips import Trips
from engines.loda.flow.values import Opcode, Value
from engines.loda.reading.outline import Variable

FLOOR = 1
"""The `number` of a `DIV` that may round down, as it only bounds a range."""
_INDEX_NAMES = "ijkl"
_MAX_CANDIDATES = 8
_MAX_SHIFT = 1 << 32
_USUAL_SHIFT = 2


class Index(NamedTuple):
    """It counts the passes upward from `shift`, or else it is the counter plus `shift`."""

    is_upward: bool
    shift: int


def index_name(depth: int) -> str:
    return _INDEX_NAMES[depth] if depth < len(_INDEX_NAMES) else f"i{depth + 1}"


def choose_index(
    graph: Algebra, trips: Trips, steps: Mapping[int, int], counter: int, at: Mapping[int, Value]
) -> Index:
    """The one that makes the body's sums shortest. `at` has the cells before the loop, `steps` those it replaces."""

    def start(term: Value) -> Affine:
        value = at[term.number] if term.opcode is Opcode.CELL else term
        is_known = term.number in steps or term.number not in trips.steady
        return (graph.affine(value) if is_known else None) or Affine({value if is_known else term: 1}, 0)

    sums: list[tuple[int, Affine]] = []
    for use in trips.uses:
        moving = [term for term in use.terms if term.opcode is Opcode.CELL and term.number in steps]
        if slope := sum(steps[term.number] * use.terms[term] for term in moving):
            first = Affine({}, use.constant)
            for term, factor in use.terms.items():
                first = first.plus(start(term), factor)
            sums.append((slope, first))
    top = graph.affine(at[counter]) or Affine({at[counter]: 1}, 0)
    candidates = [Index(True, 0), Index(False, 0)]
    for slope, first in sums:
        if slope == 1 and not first.terms:
            candidates.append(Index(True, first.constant))
        elif slope == -trips.fall and first.terms == top.terms:
            candidates.append(Index(False, first.constant - top.constant))

    def cost(index: Index) -> float:
        step, begin = (1, ZERO) if index.is_upward else (-trips.fall, top)
        total = (0.4 * bool(index.shift) if index.is_upward else 0.6) + 0.7 * (abs(index.shift) > _USUAL_SHIFT)
        for slope, first in sums:
            rest = first.plus(begin.plus(Affine({}, index.shift)), -(slope // step))
            total += 100 if slope % step else len(rest.terms) + 0.5 * bool(rest.constant)
        return total

    usable = [each for each in dict.fromkeys(candidates) if abs(each.shift) < _MAX_SHIFT]
    return min(usable[:_MAX_CANDIDATES], key=cost)


class Count:
    """The arithmetic of one `for` loop."""

    def __init__(self, graph: Algebra, loop: Loop, trips: Trips, index: Index) -> None:
        self._graph = graph
        self._loop = loop
        self._trips = trips
        self._index = index
        self.step = 1 if index.is_upward else -trips.fall

    def bounds(self, counter: Value) -> list[Value]:
        """The start and stop of the `range`, from the counter before the loop."""
        graph, trips, shift = self._graph, self._trips, self._index.shift
        if not self._index.is_upward:
            return [graph.unfolded(counter, shift), graph.constant(trips.least - 1 + shift)]
        if trips.fall > 1:
            rounded = graph.unfolded(counter, trips.fall - trips.least)
            counter = graph.node(Opcode.DIV, rounded, graph.constant(trips.fall), number=FLOOR)
        return [graph.constant(shift), graph.unfolded(counter, shift)]

    def variable(self, name: str, counter: Value) -> Variable:
        low = 0 if self._index.is_upward else self._trips.least
        bounds = bounded(low + self._index.shift, max(counter.high, low + 1) + self._index.shift)
        return Variable(name, bounds, opcode=Opcode.ITERATION)

    def note_limit(self, counter: Value, index: Variable) -> None:
        """The index never passes the counter's value before the loop, so `n - i` has a known sign."""
        if top := self._graph.affine(counter):
            moved = Affine({index: 1}, -self._index.shift)
            if self._index.is_upward:
                self._graph.note_least(top.plus(moved, -self._trips.fall), self._trips.least)
            else:
                self._graph.note_least(top.plus(moved, -1), 0)

    def during(self, cell: int, step: int, start: Value, counter: Value, index: Variable) -> Value:
        """A cell when a pass begins, from its value and the counter's before the loop."""
        graph, bounds = self._graph, self._loop.head[cell]
        moved = graph.shifted(index, -self._index.shift)
        if cell == self._loop.lpb.target:
            bounds = in_kept_pass(bounds, self._trips.least)
        if self._index.is_upward:
            value = self._moved(start, moved, step)
        elif cell == self._loop.lpb.target:
            value = moved
        else:
            value = self._moved(start, graph.apply(Opcode.SUB, counter, moved), step // self._trips.fall)
        is_narrower = bounds.low > value.low or bounds.high < value.high
        return graph.unfolded(value, bounds=bounds) if is_narrower else value

    def after(self, cell: int, step: int, start: Value, counter: Value) -> Value:
        graph, trips = self._graph, self._trips
        zero, fall = graph.constant(0), graph.constant(trips.fall)
        if cell != self._loop.lpb.target:
            rounded = graph.shifted(graph.apply(Opcode.MAX, counter, zero), trips.fall - trips.least)
            return self._moved(start, graph.apply(Opcode.DIV, rounded, fall), step)
        left = zero if trips.least == 1 else graph.apply(Opcode.MOD, counter, fall)
        return left if counter.low > -trips.least else graph.apply(Opcode.MIN, counter, left)

    def _moved(self, start: Value, passes: Value, step: int) -> Value:
        graph = self._graph
        return graph.apply(Opcode.ADD, start, graph.apply(Opcode.MUL, passes, graph.constant(step)))
