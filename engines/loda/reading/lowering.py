"""Turns a flow into the outline of a reading, giving each loop the plainest form that is exactly right.

Nothing is computed that the program would not compute in the same pass: a test that moves to a loop's head is one
that the program works out before that pass ends, and no value is moved out of a loop.
"""

from collections.abc import Mapping, Sequence

from engines.loda.flow.algebra import conjuncts, inputs_first
from engines.loda.flow.kept import in_kept_pass
from engines.loda.flow.liveness import Liveness
from engines.loda.flow.nodes import Block, Flow, Loop, Node
from engines.loda.flow.trips import Trips, find_trips, is_kept
from engines.loda.flow.values import ANY, FLAG, Opcode, Range, Value
from engines.loda.reading.bindings import Bindings, variable_name
from engines.loda.reading.counting import Count, choose_index, index_name
from engines.loda.reading.outline import Action, Assignment, Form, Repeat, Segment, Variable, is_cheap, prune

_MAX_TEST_SIZE = 26
"""In operators and operands. A longer test reads better in steps, before a `break`."""


class Lowering:
    def __init__(self, flow: Flow, liveness: Liveness, terms: Mapping[int, Range], *, strict: bool) -> None:
        self._flow = flow
        self._liveness = liveness
        self._strict = strict
        self._cells = Bindings(flow, liveness, terms)
        self.graph = self._cells.graph
        self.never_kept: list[Loop] = []
        self._depth = self._indices = 0
        self._nodes(flow.body)
        result = Action([self._cells.values[0]], self._cells.writers.get(0), None, "return")
        self._cells.assign(()).ending = result
        self.body = self._cells.body
        prune(self.body, result)

    def _nodes(self, nodes: Sequence[Node]) -> None:

        for node in nodes:
            if isinstance(node, Block):
                self._cells.run(node)
            elif node.lpb.index in self._liveness.operations:
                self._depth += 1
                self._loop(node)
                self._depth -= 1

    def _loop(self, loop: Loop) -> None:
        trips = find_trips(self._flow, loop, self._liveness, self.graph.terms, strict=self._strict)
        counter = self._cells.values.get(loop.lpb.target)
        if trips.is_never or (trips.least and counter and counter.high < trips.least):
            self.never_kept.append(loop)
            return
        repeat = Repeat([], loop.lpb.index, self._cells.loop, loop.lpb)
        if trips.test is None or _size(trips.test) > _MAX_TEST_SIZE:
            self._tested_late(loop, trips, repeat)
        elif trips.is_once or not trips.fall or not self._counted(loop, trips, repeat):
            self._tested_first(loop, trips, trips.test, repeat)

    # What all forms share

    def _carried(self, loop: Loop) -> set[int]:
        """The cells whose values differ from pass to pass."""
        return {cell for cell in loop.writes if loop.head[cell].low < loop.head[cell].high} | (
            loop.writes & self._cells.shared
        )

    def _enter(self, loop: Loop, repeat: Repeat, carried: set[int]) -> "_Inside":
        self._cells.body[-1].ending = repeat
        return _Inside(self._cells, loop, repeat, carried)

    def _begin_test(self, loop: Loop, trips: Trips) -> Value:
        """The test that the counter is large enough, which is taken as passed from here on."""
        cells, counter = self._cells, loop.lpb.target
        if not trips.least:
            return self.graph.constant(1)
        wide = cells.values[counter]
        if counter not in cells.pending:
            cells.hold(counter, in_kept_pass(wide.range, trips.least), wide)
        return self.graph.apply(Opcode.GEQ, wide, self.graph.constant(trips.least))

    def _assume(self, test: Value) -> None:
        passed = [each for each in conjuncts(test) if each.inputs]
        self.graph.facts = self.graph.facts | dict.fromkeys(passed, self.graph.constant(1))

    # The forms

    def _tested_first(self, loop: Loop, trips: Trips, test: Value, repeat: Repeat) -> None:
        cells, carried = self._cells, self._carried(loop)
        cells.end_segment(carried, loop.writes)
        inside = self._enter(loop, repeat, carried)
        large_enough = self._begin_test(loop, trips)
        test = cells.copy([test])[test]
        repeat.form = Form.IF if trips.is_once else Form.WHILE
        stands_alone = trips.implies_least and _is_chain(test, cells.values[loop.lpb.target])
        repeat.test = test if stands_alone else self.graph.apply(Opcode.AND, large_enough, test)
        self._assume(test)
        self._nodes(loop.body)
        inside.leave()

    def _counted(self, loop: Loop, trips: Trips, repeat: Repeat) -> bool:
        cells, graph, counter = self._cells, self.graph, loop.lpb.target
        top = cells.values[counter]
        is_plain = trips.fall == 1 and top.low >= 0
        steps = {
            cell: step
            for cell, step in trips.steps.items()
            if is_cheap(graph, cells.values[cell])
            and cell in cells.pending
            and (is_plain or not self._liveness.is_live_after(loop.lpb, cell))
        } | {counter: -trips.fall}
        index = choose_index(graph, trips, steps, counter, cells.values)
        steps = {cell: step for cell, step in steps.items() if index.is_upward or step % trips.fall == 0}
        cells.end_segment(self._carried(loop) - steps.keys(), loop.writes)
        if counter not in cells.pending and counter not in trips.steady:
            return False
        starts = {cell: cells.values[cell] for cell in steps if cell in cells.pending or cell == counter}
        count = Count(graph, loop, trips, index)
        repeat.form, repeat.inputs, repeat.step = Form.FOR, count.bounds(top), count.step
        repeat.index = count.variable(index_name(self._indices), top)
        inside = self._enter(loop, repeat, self._carried(loop) - starts.keys())
        for cell, start in starts.items():
            cells.put(cell, count.during(cell, steps[cell], start, starts[counter], repeat.index))
        cells.frozen = cells.frozen | (starts.keys() & trips.steady)
        self._indices += 1
        self._nodes(loop.body)
        self._indices -= 1
        inside.leave()
        for cell, start in starts.items():
            cells.put(cell, count.after(cell, steps[cell], start, starts[counter]))
        return True

    def _tested_late(self, loop: Loop, trips: Trips, repeat: Repeat) -> None:
        """The pass works on new names, and gives them to the variables once it has passed its test."""
        cells, graph, carried = self._cells, self.graph, self._carried(loop)
        suffix = str(self._depth) if self._depth > 1 else ""
        region = [] if isinstance(loop.counter, range) else self._region(loop.counter, suffix, carried, loop)
        if not region:
            cells.end_segment(carried, loop.writes)
        inside = self._enter(loop, repeat, carried)
        repeat.form, repeat.test = Form.BREAK, self._begin_test(loop, trips)
        counter = loop.counter if isinstance(loop.counter, range) else range(0)
        old = [cells.values[cell] for cell in counter]
        if region or loop.has_effects or not cells.shared.isdisjoint(loop.saves):
            repeat.form, repeat.saved = Form.RESTORE, Variable(f"saved{suffix}", ANY, cells.memory)
            for place, cell in enumerate(counter):
                if cell in cells.shared:
                    is_natural = old[place].low >= 0
                    old[place] = graph.unfolded(
                        graph.read(graph.constant(cell), repeat.saved, is_natural=is_natural), bounds=old[place].range
                    )
        homes = dict(cells.homes)
        for cell in carried.intersection(loop.saves) - cells.shared:
            if cell in counter or self._liveness.is_live_after(loop.lpb, cell):
                is_first = homes[cell] == variable_name(cell)
                cells.homes[cell] = variable_name(cell, "w") + ("" if is_first else f"_{suffix}")
                cells.pending.add(cell)
        self._nodes(loop.body[:-1])
        cells.settle_memory()
        values, pending, writers = dict(cells.values), set(cells.pending), dict(cells.writers)
        if region:
            assert repeat.saved is not None
            start, length = map(cells.copy(loop.repeats.inputs).__getitem__, loop.repeats.inputs)
            ends = [start, graph.apply(Opcode.MIN, region[1], length)]
            guard = graph.node(
                Opcode.FALLEN, repeat.saved, region[0], cells.memory, *ends, number=self._strict, bounds=FLAG
            )
        else:
            cells.run(loop.last)
            guard = is_kept(graph, old, [cells.values[cell] for cell in counter], strict=self._strict)
            cells.values, cells.pending, cells.writers = values, pending, writers
            self._assume(guard)
        cells.run(loop.last)
        cells.pending.update(cell for cell, home in homes.items() if cells.homes[cell] != home)
        cells.homes = homes
        last = inside.leave()
        last.guard = guard
        for variable, value in zip(region, ends if region else (), strict=True):
            variable.sources.append(assignment := Assignment([value], None, repeat, variable.name))
            last.assignments.append(assignment)

    def _region(self, counter: Value, suffix: str, carried: set[int], loop: Loop) -> list[Variable]:
        """End the segment before a loop with variables for the start and length of its computed counter."""
        cells = self._cells
        cells.settle_memory()
        twins = cells.copy(counter.inputs)
        segment = cells.end_segment(carried, loop.writes)
        region = []
        for name, value in zip(("start", "length"), counter.inputs, strict=True):
            segment.assignments.append(Assignment([twins[value]], None, cells.loop, name + suffix))
            region.append(Variable(name + suffix, ANY, segment.assignments[-1]))
        return region


class _Inside:
    """The state around a loop's body. The `carried` cells are in their homes at its head and at its end."""

    def __init__(self, cells: Bindings, loop: Loop, repeat: Repeat, carried: set[int]) -> None:
        self._cells = cells
        self._loop = loop
        self._carried = carried
        self._writes_memory = loop.has_effects or not cells.shared.isdisjoint(loop.writes)
        if self._writes_memory:
            cells.memory_changed(cells.memory, ranges=loop.head)
        for cell in carried - cells.shared:
            cells.hold(cell, loop.head[cell], cells.values[cell])
        for cell in loop.writes - carried:
            if loop.head[cell].low == loop.head[cell].high:
                cells.put(cell, cells.graph.constant(int(loop.head[cell].low)))
        self._head = dict(cells.values), set(cells.pending), dict(cells.writers), cells.memory
        self._outside = cells.body, cells.loop, cells.frozen, cells.graph.facts
        cells.body, cells.loop = repeat.body, repeat

    def leave(self) -> Segment:
        cells = self._cells
        last = cells.assign(self._carried & cells.pending)
        values, _, _, memory = self._head
        for cell in self._carried - cells.shared:
            head = values[cell]
            assert isinstance(head, Variable)
            head.sources.append(cells.values[cell])
        if self._writes_memory:
            memory.sources.append(cells.memory)
        cells.values, cells.pending, cells.writers, cells.memory = self._head
        cells.body, cells.loop, cells.frozen, cells.graph.facts = self._outside
        return last


def _size(value: Value) -> int:
    """Of the value written out in full."""
    sizes: dict[Value, int] = {}
    for each in inputs_first([value]):
        sizes[each] = min(1 + sum(sizes[part] for part in each.inputs), 2 * _MAX_TEST_SIZE)
    return sizes[value]


def _is_chain(test: Value, counter: Value) -> bool:
    """Whether the test is still `0 < x <= counter`, now that more is known of `x`."""
    if test.opcode is not Opcode.AND:
        return False
    above, below = test.inputs
    is_below = below.opcode is Opcode.LEQ and below.inputs[1] is counter
    return is_below and above.opcode is Opcode.LSS and above.inputs[1] is below.inputs[0]
