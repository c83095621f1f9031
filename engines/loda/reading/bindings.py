"""What each cell holds as a reading is worked out, and which variable it lives in.

A cell's value stays an expression for as long as it can. It is assigned to the cell's variable only where a segment
must end, and even there a cheap one is carried on, unless a variable in it is about to change.
"""

from collections.abc import Collection, Iterable, Mapping
from math import inf

from engines.loda.flow.algebra import Algebra
from engines.loda.flow.liveness import Liveness
from engines.loda.flow.nodes import Block, Flow, Loop, Store
from engines.loda.flow.ranges import bounded
from engines.loda.flow.values import ANY, Opcode, Range, Value
from engines.loda.program import DIRECT, Operation
from engines.loda.reading.outline import MEMORY, Action, Assignment, Form, Part, Repeat, Segment, Variable, is_cheap
from engines.numbers import SMALL


def _label(cell: int) -> str:
    # Python refuses to print a very long number in decimal.
    return str(cell) if cell < SMALL else hex(cell)


def variable_name(cell: int, letter: str = "v") -> str:
    return f"{letter}{_label(cell)}"


class Bindings:
    def __init__(self, flow: Flow, liveness: Liveness, terms: Mapping[int, Range]) -> None:
        self._operations = flow.program.operations
        self._liveness = liveness
        self.shared = liveness.shared
        self.graph = Algebra({}, terms)
        self.homes = {
            cell: f"{MEMORY}[{_label(cell)}]" if cell in self.shared else variable_name(cell)
            for cell in flow.footprint.cells
        }
        """The name that each cell is assigned to."""
        self.values = dict.fromkeys(flow.footprint.cells, self.graph.constant(0))
        self.pending = set(flow.footprint.cells)
        """The cells whose homes do not hold their values."""
        self.frozen: set[int] = set()
        """The cells that a `for` loop's index stands in for. Their homes keep the values from before that loop."""
        self.writers: dict[int, int] = {}
        self.tests: dict[int, int] = {}
        """The operations that give a part of a loop's test, each with that loop's `lpe`."""
        self.memory = Variable(MEMORY, ANY)
        self.body: list[Segment] = []
        self.loop: Repeat | None = None
        self._origins: dict[Value, Operation] = {}
        self.memory_changed()
        self.put(0, Variable("n", bounded(flow.program.offset, inf), opcode=Opcode.ARGUMENT))

    def put(self, cell: int, value: Value) -> None:
        self.values[cell] = value
        self.pending.add(cell)
        self.writers.pop(cell, None)

    def hold(self, cell: int, bounds: Range, *sources: Value | Part) -> Variable:
        """Note that the cell's home holds its value."""
        variable = self.values[cell] = Variable(self.homes[cell], bounds, *sources)
        self.pending.discard(cell)
        self.writers.pop(cell, None)
        return variable

    def memory_changed(self, *sources: Value | Part, ranges: Mapping[int, Range] | None = None) -> Variable:
        self.memory = Variable(MEMORY, ANY, *sources)
        for cell in self.shared:
            self.hold(cell, ranges[cell] if ranges else ANY, self.memory)
        return self.memory

    def copy(self, roots: Iterable[Value]) -> dict[Value, Value]:
        """The values of a block, as they are if the block begins here."""
        return self.graph.copy(roots, self._outside)

    def _outside(self, value: Value, inputs: list[Value]) -> Value:
        if value.opcode is Opcode.CELL:
            found = self.values[value.number]
            is_wider = found.low < 0 <= value.low or found.low <= 0 < value.low
            return self.graph.unfolded(found, bounds=value.range) if is_wider and found.constant is None else found
        return self.graph.read(inputs[0], self.memory, is_natural=value.low >= 0)

    def preview(self, block: Block, cells: range) -> list[Value]:
        """What the cells would hold after a block that has no effect."""
        writers = self._liveness.writers(block)
        twins = self.copy(block.writes[cell] for cell in cells if cell in writers)
        return [twins[block.writes[cell]] if cell in writers else self.values[cell] for cell in cells]

    def as_saved(self, cell: int, saved: Variable) -> Value:
        """What the cell holds, in a form that stays right when memory changes, given a copy of memory."""
        value = self.values[cell]
        if cell not in self.shared:
            return value
        load = self.graph.read(self.graph.constant(cell), saved, is_natural=False)
        return self.graph.unfolded(load, bounds=value.range)

    def settle_memory(self) -> None:
        """Assign the cells that live in memory, so that a computed address finds them."""
        if not self.shared.isdisjoint(self.pending):
            self.end_segment()

    def run(self, block: Block) -> None:
        live, last = self._liveness.operations, block.exit.at + block.size - 1
        effect = block.effect if last in live else None
        if effect or (self.shared and any(value.opcode is Opcode.LOAD for value in block.values)):
            self.settle_memory()
        inputs = [] if effect is None else [effect[0], effect[2]] if isinstance(effect, Store) else [*effect[1:]]
        twins = self.copy([*self._liveness.needed(block), *inputs])
        for index, value in block.results.items():
            if index in live and self._operations[index].target_kind == DIRECT:
                self._origins.setdefault(twins[value], self._operations[index])
                if value in self.graph.settled and value.at == index and self.loop:
                    self.tests[index] = self.loop.lpb.partner
        for cell, index in self._liveness.writers(block).items():
            if (value := twins[block.writes[cell]]) is not self.values[cell]:
                self.put(cell, value)
                self.writers[cell] = index
        if effect:
            name = "store" if isinstance(effect, Store) else effect.name
            action = self.end_segment().ending = Action([twins[each] for each in inputs], last, self.loop, name)
            self.memory_changed(self.memory, action)

    def end_segment(self, forced: Collection[int] = (), changing: Collection[int] = ()) -> Segment:
        """Assign the `forced` cells, and all that could not be worked out again once the `changing` ones have."""
        movable = self.pending - self.frozen
        at_risk = {self.homes[cell] for cell in (*movable, *changing)}
        return self.assign(cell for cell in movable if cell in forced or not self._can_wait(cell, at_risk))

    def _can_wait(self, cell: int, at_risk: set[str]) -> bool:
        if cell in self.shared or self.values[cell].constant is not None:
            return cell not in self.shared
        form = self.graph.affine(self.values[cell])
        if form is None or not is_cheap(self.graph, self.values[cell]):
            return False
        return not any(
            isinstance(each, Variable) and (each.name in at_risk or each.is_in_memory) for each in form.terms
        )

    def assign(self, cells: Iterable[int]) -> Segment:
        """End the segment by assigning exactly these cells."""
        segment = Segment([], self._origins)
        stores = []
        for cell in sorted(cells):
            value, home = self.values[cell], self.homes[cell]
            if isinstance(value, Variable) and value.name == home:
                self.pending.discard(cell)
                continue
            assignment = Assignment([value], self.writers.get(cell), self.loop, home, int(cell))
            segment.assignments.append(assignment)
            self.hold(cell, value.range, assignment)
            stores += [assignment] if cell in self.shared else []
        if stores:
            self.memory_changed(self.memory, *stores, ranges={cell: self.values[cell].range for cell in self.shared})
        for cell in self.pending - self.frozen:
            if self.values[cell].inputs:
                self._drop_cancelled(cell)
        self._origins = {}
        self.body.append(segment)
        return segment

    def _drop_cancelled(self, cell: int) -> None:
        """A value that waits must not name a variable that its sum does without, as that one may change."""
        value = self.values[cell]
        if form := self.graph.affine(value):
            plain = self.graph.sum_of(form)
            is_same = plain is value or (value.opcode is Opcode.ADD and value.split() == (plain, 0))
            if not is_same:
                is_narrower = value.low > plain.low or value.high < plain.high
                self.values[cell] = self.graph.unfolded(plain, bounds=value.range) if is_narrower else plain


class LoopScope:
    """The state around a loop's body. The `carried` cells are in their homes at its head and at its end."""

    def __init__(self, cells: Bindings, loop: Loop, repeat: Repeat, carried: set[int]) -> None:
        self._cells = cells
        self._repeat = repeat
        self._homes = cells.homes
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
        """End the body with the segment that assigns the carried cells, and return that."""
        cells = self._cells
        cells.pending.update(cell for cell in self._carried if cells.homes[cell] != self._homes[cell])
        cells.homes = self._homes
        last = cells.assign(self._carried & cells.pending)
        values, _, _, memory = self._head
        for cell in self._carried - cells.shared:
            head = values[cell]
            assert isinstance(head, Variable)
            if self._repeat.form is Form.IF:
                # What the body assigns is seen only after it.
                head = values[cell] = Variable(head.name, head.range, head)
            head.sources.append(cells.values[cell])
        if self._writes_memory:
            memory.sources.append(cells.memory)
        cells.values, cells.pending, cells.writers, cells.memory = self._head
        cells.body, cells.loop, cells.frozen, cells.graph.facts = self._outside
        return last
