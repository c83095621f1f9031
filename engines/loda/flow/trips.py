"""How often a loop's passes are kept, and whether that can be known before a pass is run.

The body is worked through once, in terms of the cells at its head. What an inner loop or a store changes is unknown.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from engines.loda.flow.algebra import LINEAR, Affine, Algebra, conjuncts, inputs_first
from engines.loda.flow.counters import counter_fell
from engines.loda.flow.kept import in_kept_pass, least_counter
from engines.loda.flow.liveness import Liveness
from engines.loda.flow.nodes import Block, Flow, Loop
from engines.loda.flow.values import ANY, TESTS, Opcode, Range, Value

_MAX_STEP = 1 << 32
_HARMLESS = TESTS | LINEAR | {Opcode.CONSTANT, Opcode.CELL, Opcode.ARGUMENT, Opcode.ITERATION, Opcode.TRN, Opcode.GCD}


@dataclass(slots=True)
class Trips:
    least: int
    """A pass is kept only if its one-cell counter begins at this or more. 0 for other counters."""
    test: Value | None = None
    """Whether such a pass is kept, from the cells at its head; None if only running it tells."""
    repeated: list[Value] = field(default_factory=list)
    """The parts of `test` that the pass computes with too."""
    is_never: bool = False
    is_once: bool = False
    """Whether at most one pass is kept."""
    fall: int = 0
    """What each pass takes from the counter, down to 0, if the passes can be counted in advance."""
    steps: dict[int, int] = field(default_factory=dict)
    """The cells to which each pass adds a constant."""
    steady: set[int] = field(default_factory=set)
    """The cells that between blocks hold nothing but their value at the head plus a constant."""
    uses: list[Affine] = field(default_factory=list)
    """The sums of cells at the head that the body computes with."""


def find_trips(flow: Flow, loop: Loop, liveness: Liveness, terms: Mapping[int, Range], *, strict: bool) -> Trips:
    """For a flow from `build_kept_flow`."""
    trips = Trips(least_counter(flow.program, loop.lpb))
    if not isinstance(loop.counter, range):
        trips.is_never = loop.counter.inputs[1].high <= 0
        return trips
    first, head = loop.counter[0], dict(loop.head)
    if trips.least:
        head[first] = in_kept_pass(head[first], trips.least)
    graph = Algebra(head, terms)
    run = _Pass(flow, graph, loop, liveness)
    old, new = [graph.cell(cell) for cell in loop.counter], [run.read(cell) for cell in loop.counter]
    test = is_kept(graph, old, new, strict=strict)
    trips.is_never = test.constant == 0 or (trips.least > 0 and loop.head[first].high < trips.least)
    if any(value.opcode is Opcode.SAVED for value in inputs_first([test])):
        return trips
    trips.test = test
    if not trips.least:
        return trips
    if test.opcode is Opcode.GEQ and test.inputs[0] is old[0] and (least := test.inputs[1].constant):
        trips.least, trips.test = least, graph.constant(1)
    trips.repeated = _repeated(test, [run.read(cell) for cell in loop.writes])
    is_invariant = not any(_may_vary(value, loop) for value in inputs_first(new))
    trips.is_once = is_invariant or new[0].high < trips.least or loop.head[first].high <= trips.least
    for cell in loop.writes - liveness.shared:
        if (step := run.shift(cell)) and abs(step) < _MAX_STEP:
            trips.steps[cell] = step
    if trips.test.constant == 1 and first not in liveness.shared:
        trips.fall = -trips.steps.get(first, 0)
        if new[0].opcode is Opcode.TRN and new[0].inputs[0] is old[0] and first not in run.unsteady:
            trips.fall = new[0].inputs[1].constant or 0
    trips.steady, trips.uses = set(loop.writes) - run.unsteady, run.uses
    return trips


def is_kept(graph: Algebra, old: list[Value], new: list[Value], *, strict: bool = False) -> Value:
    """Like `counter_fell`, but plainer. The range of a one-cell counter must be that of a pass that can be kept."""
    if len(old) > 1:
        return counter_fell(graph, old, new, strict=strict)
    (before,), (after,) = old, new
    zero, one = graph.constant(0), graph.constant(1)
    base, shift = after.split()
    if base.opcode is Opcode.MUL and before in base.inputs and shift in (0, -1):
        flag = base.inputs[base.inputs[0] is before]
        if flag.is_flag:
            return graph.is_nonzero(flag) if shift else graph.negation(flag)
    if after.inputs and after.inputs[0] is before:
        operand = after.inputs[-1]
        match after.opcode:
            case Opcode.TRN:
                return graph.apply(Opcode.LSS, zero, operand)
            case Opcode.DIF:
                return graph.divides_properly(operand, before)
            case Opcode.DIR if operand.low >= 0:
                return graph.divides_properly(operand, before)
            case Opcode.DIV if operand.low >= 0:
                return graph.apply(Opcode.LSS, one, operand)
            case Opcode.MOD if operand.low >= 0:
                return graph.apply(Opcode.GEQ, before, operand)
            case Opcode.SUB if _excess(operand, before) <= 0:
                return graph.apply(Opcode.LSS, zero, operand)
            case Opcode.SUB:
                return counter_fell(graph, old, new)
    if base is before:
        return counter_fell(graph, old, new)
    fell = one if _excess(after, before) < 0 else graph.apply(Opcode.LSS, after, before)
    return graph.apply(Opcode.AND, graph.apply(Opcode.GEQ, after, zero), fell)


def _excess(value: Value, counter: Value, depth: int = 5) -> float:
    """A bound on `value - counter`, for a counter of 1 or more."""
    if value is counter:
        return 0
    bound = value.high - counter.low
    if not depth or len(value.inputs) != 2:
        return bound
    a, b = value.inputs
    first, found = _excess(a, counter, depth - 1), inf
    match value.opcode:
        case Opcode.ADD:
            found = min(first + b.high, _excess(b, counter, depth - 1) + a.high)
        case Opcode.SUB:
            found = first - b.low
        case Opcode.TRN:
            found = max(first - b.low, -counter.low)
        case Opcode.MIN:
            found = min(first, _excess(b, counter, depth - 1))
        case Opcode.MAX:
            found = max(first, _excess(b, counter, depth - 1))
        case Opcode.DIV if b.low >= 2:
            found = max(first - 1, -counter.low)
        case Opcode.NRT | Opcode.MOD | Opcode.DGS | Opcode.DGR:
            found = max(first, -counter.low)
        case Opcode.DIV | Opcode.DIF | Opcode.DIR if b.low >= 0 or a.low >= 0:
            found = max(first, -counter.low)
        case Opcode.MUL if b.is_flag:
            found = max(first, -counter.low)
    return min(bound, found)


def _may_vary(value: Value, loop: Loop) -> bool:
    return value.opcode in (Opcode.SAVED, Opcode.LOAD) or (value.opcode is Opcode.CELL and value.number in loop.writes)


def implies_least(graph: Algebra, test: Value, counter: Value, least: int) -> bool:
    """Whether a test that was worked out for a counter of `least` or more is safe, and false, for a smaller one."""
    if not all(value.opcode in _HARMLESS for value in inputs_first([test])):
        return False
    parts = conjuncts(test)
    positive = [part.inputs[1] for part in parts if part.opcode is Opcode.LSS and part.inputs[0].constant == 0]
    for part in parts:
        if part.opcode not in (Opcode.LEQ, Opcode.LSS, Opcode.GEQ):
            continue
        lesser, greater = reversed(part.inputs) if part.opcode is Opcode.GEQ else part.inputs
        if greater is counter and least == 1 and lesser in positive:
            return True
        small, large = graph.affine(lesser), graph.affine(greater)
        if small and large and (bound := small.plus(large, -1)).terms.get(counter) == -1:
            rest = graph.sum_of(bound.plus(Affine({counter: 1}, 0)))
            if rest.low + (part.opcode is Opcode.LSS) >= least:
                return True
    return False


def _repeated(test: Value, results: list[Value]) -> list[Value]:
    """The values in a test that the results need too, even once the test is known to hold."""
    settled = set(conjuncts(test))
    needed = set(inputs_first(results, settled.__contains__))
    return [value for value in inputs_first([test]) if value in needed]


class _Pass:
    """The cells after one run through a loop's body. An unknown value is a `SAVED` that is equal to no other."""

    def __init__(self, flow: Flow, graph: Algebra, loop: Loop, liveness: Liveness) -> None:
        self._graph = graph
        self._liveness = liveness
        self._cells: dict[int, Value] = {}
        self._memory_changed = False
        self.unsteady: set[int] = set()
        self.uses: list[Affine] = []
        for node in loop.body:
            if isinstance(node, Block):
                self._block(node, is_last=node is loop.last)
            elif node.lpb.index in liveness.operations:
                inside = flow.program.operations[node.lpb.index : node.lpb.partner]
                read = {each.source for each in inside if each.source_kind and each.index in liveness.operations}
                self._use([self.read(cell) for cell in sorted({*read, node.lpb.target})])
                self._forget({cell: node.head[cell] for cell in node.writes})
                self._memory_changed |= node.has_effects

    def read(self, cell: int) -> Value:
        return self._cells.get(cell) or self._graph.cell(cell)

    def shift(self, cell: int) -> int | None:
        """What has been added to the cell, if that is a constant."""
        form = self._graph.affine(self.read(cell))
        return form.constant if form and form.terms == {self._graph.cell(cell): 1} else None

    def _block(self, block: Block, *, is_last: bool) -> None:
        twins = self._graph.copy(self._liveness.needed(block), self._outside)
        writes = {cell: twins[block.writes[cell]] for cell in self._liveness.writers(block)}
        for value in inputs_first(twins.values(), lambda value: self._graph.affine(value) is not None):
            self._use(list(value.inputs))
        if block.effect and block.effect_inputs[0].opcode is Opcode.CELL:
            self._use([self.read(block.effect_inputs[0].number)])
        self._cells.update(writes)
        self._memory_changed |= block.effect is not None or not self._liveness.shared.isdisjoint(writes)
        if not is_last:
            self.unsteady.update(cell for cell in writes if self.shift(cell) is None)
        else:
            self._use([value for cell, value in writes.items() if self.shift(cell) is None])
        self._forget(dict.fromkeys(block.reached, ANY))

    def _use(self, values: list[Value]) -> None:
        self.uses += [form for value in values if (form := self._graph.affine(value)) and form.terms]

    def _forget(self, ranges: Mapping[int, Range]) -> None:
        self._cells.update({cell: _unknown(bounds) for cell, bounds in ranges.items()})
        self._memory_changed |= not self._liveness.shared.isdisjoint(ranges)
        self.unsteady.update(ranges)

    def _outside(self, value: Value, inputs: list[Value]) -> Value:
        if value.opcode is Opcode.CELL:
            return self.read(value.number)
        if self._memory_changed:
            self._use(inputs)
            return _unknown(value.range)
        return self._graph.read(inputs[0], is_natural=value.low >= 0)


def _unknown(bounds: Range) -> Value:
    return Value(Opcode.SAVED, (), 0, bounds, 0)
