"""Turns a flow into the outline of a reading, giving each loop the plainest form that is exactly right.

Nothing is computed that the program would not compute in the same pass: a test that moves to a loop's head is one
that the program works out before that pass ends, and no value is moved out of a loop.
"""

from collections.abc import Container, Mapping, Sequence

from engines.loda.flow.algebra import Affine, conjuncts, full_size, inputs_first
from engines.loda.flow.kept import in_kept_pass
from engines.loda.flow.liveness import Liveness
from engines.loda.flow.nodes import Block, Flow, Loop, Node
from engines.loda.flow.trips import Trips, find_trips, implies_least, is_kept
from engines.loda.flow.values import ANY, FLAG, Opcode, Range, Value
from engines.loda.reading.bindings import Bindings, LoopScope, variable_name
from engines.loda.reading.counting import Count, choose_index, index_name
from engines.loda.reading.outline import Action, Assignment, Form, Repeat, Segment, Variable, is_cheap, is_fixed, prune

_MAX_TEST_SIZE = 26
_MAX_REPEATED_SIZE = 6
"""Both in operators and operands."""


class Lowering:
    def __init__(self, flow: Flow, liveness: Liveness, terms: Mapping[int, Range], *, strict: bool) -> None:
        self._flow = flow
        self._liveness = liveness
        self._strict = strict
        self._cells = Bindings(flow, liveness, terms)
        self.graph = self._cells.graph
        self.tests = self._cells.tests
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
        if trips.is_once and trips.test and (is_run := self._first_test(loop, trips, trips.test)) is not None:
            if is_run:
                self._nodes(loop.body)
            else:
                self.never_kept.append(loop)
            return
        repeat = Repeat([], loop.lpb.index, self._cells.loop, loop.lpb)
        if not isinstance(loop.counter, range):
            self._tested_in_memory(loop, loop.counter, repeat)
        elif trips.test is None or _reads_better_in_steps(trips, trips.test):
            self._tested_late(loop, trips, loop.counter, repeat)
        elif trips.is_once or not trips.fall or not self._counted(loop, trips, repeat):
            self._tested_first(loop, trips, trips.test, repeat)

    def _first_test(self, loop: Loop, trips: Trips, test: Value) -> int | None:
        """Whether the first pass is kept, if that is the same for every n."""
        if self._cells.values[loop.lpb.target].low < trips.least:
            return None
        self._cells.settle_memory()
        return self._cells.copy([test])[test].constant

    # What all forms share

    def _carried(self, loop: Loop) -> set[int]:
        """The cells whose values differ from pass to pass."""
        return {cell for cell in loop.writes if loop.head[cell].low < loop.head[cell].high} | (
            loop.writes & self._cells.shared
        )

    def _enter(self, loop: Loop, repeat: Repeat, carried: set[int]) -> LoopScope:
        self._cells.body[-1].ending = repeat
        return LoopScope(self._cells, loop, repeat, carried)

    def _begin_test(self, loop: Loop, trips: Trips) -> Value:
        """The test that the counter is large enough, which is taken as passed from here on."""
        cells, counter = self._cells, loop.lpb.target
        if not trips.least:
            return self.graph.constant(1)
        wide = cells.values[counter]
        if counter not in cells.pending:
            cells.hold(counter, in_kept_pass(wide.range, trips.least), wide)
        elif wide.low < trips.least:
            cells.put(counter, self.graph.unfolded(wide, bounds=in_kept_pass(wide.range, trips.least)))
        return self.graph.apply(Opcode.GEQ, wide, self.graph.constant(trips.least))

    def _assume(self, test: Value) -> None:
        passed = [each for each in conjuncts(test) if each.inputs]
        graph = self.graph
        graph.facts = graph.facts | dict.fromkeys(passed, graph.constant(1))
        for each in passed:
            if each.opcode is Opcode.EQU and each.inputs[0].opcode is Opcode.MOD and each.inputs[1].constant == 0:
                operands = each.inputs[0].inputs
                if (quotient := graph.apply(Opcode.DIF, *operands)).opcode is Opcode.DIF:
                    graph.facts[quotient] = graph.apply(Opcode.DIV, *operands)

    def _is_only_a_limit(self, loop: Loop, trips: Trips, old: Value, new: Value, test: Value) -> bool:
        """Whether the counter just falls by 1, and so only limits the passes of a search that a test ends."""
        if trips.least != 1 or self._liveness.is_live_after(loop.lpb, loop.lpb.target):
            return False
        is_tested = old in inputs_first([test])
        return (
            self.graph.affine(new) == Affine({old: 1}, -1)
            and not is_tested
            and not self._cells.shared & {loop.lpb.target}
        )

    def _limit(self, repeat: Repeat, passes: Value) -> None:
        repeat.test, repeat.inputs = None, [self.graph.constant(0), passes]
        repeat.index = Variable("_", ANY, opcode=Opcode.ITERATION)

    # The forms

    def _tested_first(self, loop: Loop, trips: Trips, test: Value, repeat: Repeat) -> None:
        cells, carried, counter = self._cells, self._carried(loop), loop.lpb.target
        top = cells.values[counter]
        known = {
            cell: cells.values[cell] for cell in carried - cells.shared if is_fixed(self.graph, cells.values[cell])
        }
        repeat.form = Form.IF if trips.is_once else Form.WHILE
        cells.end_segment(carried, loop.writes)
        inside = self._enter(loop, repeat, carried)
        for cell, value in known.items() if trips.is_once else ():
            cells.put(cell, value)
        large_enough = self._begin_test(loop, trips)
        test = cells.copy([test])[test]
        old = cells.values[counter]
        stands_alone = (
            trips.least > 0
            and isinstance(old, Variable)
            and counter not in cells.pending
            and implies_least(self.graph, test, old, trips.least)
        )
        repeat.test = test if stands_alone else self.graph.apply(Opcode.AND, large_enough, test)
        self._assume(test)
        self._nodes(loop.body)
        new, last = cells.values[counter], inside.leave()
        if new.opcode is Opcode.MUL and test.constant == 1 and not trips.is_once:
            # A search ends itself by multiplying its counter by a test.
            rest, flag = sorted(new.inputs, key=lambda each: each.is_flag)
            if flag.is_flag and self._is_only_a_limit(loop, trips, old, rest, flag):
                self._limit(repeat, top)
                repeat.form, last.ending = Form.BREAK, Action([flag], loop.lpb.partner, repeat, "break")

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
        count.note_limit(starts[counter], repeat.index)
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

    def _tested_late(self, loop: Loop, trips: Trips, counter: range, repeat: Repeat) -> None:
        """The pass works on new names, and gives them to the variables once it has passed its test."""
        cells, carried = self._cells, self._carried(loop)
        top = cells.values[counter[0]]
        cells.end_segment(carried, loop.writes)
        inside = self._enter(loop, repeat, carried)
        repeat.form, repeat.test = Form.BREAK, self._begin_test(loop, trips)
        old = [cells.values[cell] for cell in counter]
        if loop.has_effects or not cells.shared.isdisjoint(loop.saves):
            saved = self._save_memory(repeat)
            old = [cells.as_saved(cell, saved) for cell in counter]
        self._run_on_new_names(loop, carried, counter)
        guard = is_kept(self.graph, old, cells.preview(loop.last, counter), strict=self._strict)
        self._assume(guard)
        cells.run(loop.last)
        if self._is_only_a_limit(loop, trips, old[0], cells.values[counter[0]], guard):
            self._limit(repeat, top)
        inside.leave().guard = guard

    def _tested_in_memory(self, loop: Loop, counter: Value, repeat: Repeat) -> None:
        """A counter whose start or length is computed. Two more variables say where it was when the pass began."""
        cells, graph, carried = self._cells, self.graph, self._carried(loop)
        cells.settle_memory()
        twins, segment = cells.copy(counter.inputs), cells.end_segment(carried, loop.writes)
        start, length = Variable(f"start{self._suffix}", ANY), Variable(f"length{self._suffix}", ANY)
        _assign(segment, start, twins[counter.inputs[0]], cells.loop)
        _assign(segment, length, twins[counter.inputs[1]], cells.loop)
        inside = self._enter(loop, repeat, carried)
        repeat.test, saved = graph.constant(1), self._save_memory(repeat)
        self._run_on_new_names(loop, carried, ())
        twins = cells.copy(loop.repeats.inputs)
        moved, shortened = twins[loop.repeats.inputs[0]], graph.apply(Opcode.MIN, length, twins[loop.repeats.inputs[1]])
        regions = (saved, start, cells.memory, moved, shortened)
        last = inside.leave()
        last.guard = graph.node(Opcode.FALLEN, *regions, number=self._strict, bounds=FLAG)
        _assign(last, start, moved, repeat)
        _assign(last, length, shortened, repeat)

    @property
    def _suffix(self) -> str:
        """Tells apart the extra names of nested loops."""
        return str(self._depth) if self._depth > 1 else ""

    def _save_memory(self, repeat: Repeat) -> Variable:
        repeat.form, repeat.saved = Form.RESTORE, Variable(f"saved{self._suffix}", ANY, self._cells.memory)
        return repeat.saved

    def _run_on_new_names(self, loop: Loop, carried: set[int], counter: Container[int]) -> None:
        """Run all but the last block, leaving alone the variables that the test or the code after the loop reads."""
        cells = self._cells
        for cell in carried.intersection(loop.saves) - cells.shared:
            if cell in counter or self._liveness.is_live_after(loop.lpb, cell):
                is_first = cells.homes[cell] == variable_name(cell)
                cells.homes = cells.homes | {cell: variable_name(cell, "w") + ("" if is_first else f"_{self._suffix}")}
                cells.pending.add(cell)
        self._nodes(loop.body[:-1])
        cells.settle_memory()


def _assign(segment: Segment, variable: Variable, value: Value, loop: Repeat | None) -> None:
    segment.assignments.append(assignment := Assignment([value], None, loop, variable.name))
    variable.sources.append(assignment)


def _reads_better_in_steps(trips: Trips, test: Value) -> bool:
    """Whether a test at the head would be long, or would say much that the body says again."""
    return full_size(test, _MAX_TEST_SIZE + 1) > _MAX_TEST_SIZE or any(
        each.opcode is Opcode.CALL or full_size(each, _MAX_REPEATED_SIZE + 1) > _MAX_REPEATED_SIZE
        for each in trips.repeated
    )
