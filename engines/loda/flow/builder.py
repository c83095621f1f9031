"""Turns operations into blocks and loops, and works out the range of every value on the way.

The ranges at the head of a loop depend on its body, which depends on them. So they are guessed, the whole flow is
built, and the guesses that the body broke are widened, until none breaks. Each attempt takes linear time.
"""

from collections.abc import Iterable, Mapping
from math import inf

from engines.loda.flow.counters import counter_fell
from engines.loda.flow.footprint import Footprint, cells_written, fixed_region
from engines.loda.flow.graph import Graph
from engines.loda.flow.guards import Guards, Moment
from engines.loda.flow.nodes import Block, Exit, Flow, Loop, Node, Rearrangement, Store
from engines.loda.flow.ranges import NONNEGATIVE, bounded, union, widened
from engines.loda.flow.values import ANY, FLAG, Opcode, Range, Value
from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS, TOP, Operation, Program
from engines.loda.regions import origin

Ranges = dict[int, Range]
_ATTEMPTS = 6


def build_flow(
    program: Program,
    footprint: Footprint | None = None,
    ranges: Mapping[int, Range] | None = None,
    *,
    strict: bool = False,
    attempts: int = _ATTEMPTS,
) -> Flow:
    """`ranges` hold at the start. By default that is the start of the whole program, for any n from its offset on."""
    footprint = footprint or Footprint(program)
    if ranges is None:
        ranges = dict.fromkeys(footprint.cells, Range(0, 0)) | {0: bounded(program.offset, inf)}
    guesses: dict[int, Ranges] = {}
    for attempt in range(attempts + 1):
        builder = Builder(program, footprint, dict(ranges), guesses, strict=strict, is_cautious=attempt == attempts)
        flow = builder.build()
        if builder.guessed_right:
            break
    return flow


class Builder:
    """One attempt. A cautious one takes nothing for granted of the cells that a loop may write."""

    def __init__(
        self,
        program: Program,
        footprint: Footprint,
        ranges: Ranges,
        guesses: dict[int, Ranges],
        *,
        strict: bool,
        is_cautious: bool,
    ) -> None:
        self._program = program
        self._footprint = footprint
        self._ranges = ranges
        """Of the cells when the current block began."""
        self._guesses = guesses
        self._strict = strict
        self._is_cautious = is_cautious
        self._guards = Guards(program, footprint.conditions)
        self._blocks: list[Block] = []
        self._loops: dict[int, Loop] = {}
        self._open: list[int] = []
        self._nodes: list[Node] = []
        self._block: Block
        self._graph: Graph
        self.guessed_right = True

    def build(self) -> Flow:
        operations, root = self._program.operations, self._footprint.root
        if root == TOP:
            self._begin_block(0)
            self._guard(self._moment(None, 0))
            self._operations(0, len(operations))
            self._end_block(len(operations))
        else:
            self._loop(operations[root], fixed_region(operations[root]) or Graph({}).node(Opcode.COUNTER))
        return Flow(self._program, self._footprint, self._nodes, self._blocks, self._loops)

    # Blocks

    def _begin_block(self, at: int) -> None:
        self._block = Block(Exit(len(self._blocks), at, tuple(self._open)))
        self._graph = Graph(self._ranges)
        self._graph.at = at
        self._blocks.append(self._block)
        self._nodes.append(self._block)

    def _end_block(self, end: int) -> None:
        block = self._block
        block.size = end - block.exit.at
        _seal(block, self._graph)
        self._ranges.update({cell: value.range for cell, value in block.writes.items()})
        stored = block.effect.new.range if isinstance(block.effect, Store) else ANY
        self._ranges.update({cell: union(self._ranges.get(cell, ANY), stored) for cell in block.reached})

    def _cut(self, at: int) -> None:
        """Make operation `at` the first of a block, so that it finds every cell up to date."""
        if at > self._block.exit.at:
            self._end_block(at)
            self._begin_block(at)

    def _read(self, cell: int) -> Value:
        return self._block.writes.get(cell) or self._graph.cell(int(cell))

    def _operand(self, kind: int, number: int) -> Value:
        if kind == CONSTANT:
            return self._graph.constant(number)
        return self._read(number) if kind == DIRECT else self._graph.load(self._read(number))

    def _address(self, operation: Operation) -> Value:
        is_computed = operation.target_kind == INDIRECT
        return self._read(operation.target) if is_computed else self._graph.constant(operation.target)

    def _named_within(self, bounds: Range) -> tuple[int, ...]:
        return tuple(filter(bounds.holds, self._footprint.cells))

    # Guards

    def _iteration(self, graph: Graph, level: int) -> Value:
        if len(self._open) < -level:
            return graph.constant(0)
        return graph.node(Opcode.ITERATION, number=self._open[level], bounds=Range(1, inf))

    def _moment(self, ran: int | None, following: int) -> Moment | None:
        if not self._footprint.conditions:
            return None
        graph, taken = self._graph, 0 if ran is None else ran + 1 - self._block.exit.at
        position = graph.shifted(graph.node(Opcode.POSITION, bounds=NONNEGATIVE), taken)
        return Moment(graph, self._block.writes, ran, following, position, self._iteration(graph, -1))

    def _guard(self, moment: Moment | None) -> None:
        self._block.guards += self._guards.at(moment) if moment else ()

    def _guard_effect(self, moment: Moment | None, start: Value, length: Value) -> None:
        """For a write to the region at a computed address."""
        if moment is None:
            return
        self._guard(moment._replace(far_cells_are_stale=True))
        graph, zero = self._graph, self._graph.constant(0)
        for cell in self._guards.sensitive_cells(moment):
            away = graph.apply(Opcode.SUB, graph.constant(cell), start)
            above = graph.apply(Opcode.AND, graph.apply(Opcode.GEQ, away, zero), graph.apply(Opcode.LSS, away, length))
            below = graph.apply(Opcode.AND, graph.apply(Opcode.LEQ, away, zero), graph.apply(Opcode.LSS, length, away))
            self._block.guards.append(graph.apply(Opcode.OR, above, below))

    # Operations

    def _operations(self, index: int, end: int) -> None:
        while index < end:
            operation = self._program.operations[index]
            if self._starts_block(operation):
                self._cut(index)
            self._graph.at = index
            if operation.name == "lpb":
                self._enter_loop(operation)
                index = operation.partner
            elif operation.name in REGION_OPERATIONS:
                self._region(operation)
            elif operation.name == "dbg":
                self._guard(self._moment(index, index + 1))
            else:
                self._arithmetic(operation)
            index += 1
            if self._block.effect or operation.name == "seq":
                self._cut(index)

    def _starts_block(self, operation: Operation) -> bool:
        if operation.name == "seq":
            return True
        if operation.name == "lpb" or operation.name in REGION_OPERATIONS:
            return fixed_region(operation) is None
        pointers = [self._read(pointer).range for pointer in operation.pointers]
        if operation.target_kind == INDIRECT and pointers[0].low <= self._footprint.cells[-1]:
            return True
        return any(bounds.holds(cell) for bounds in pointers for cell in self._block.writes)

    def _arithmetic(self, operation: Operation) -> None:
        graph, block, index = self._graph, self._block, operation.index
        source = self._operand(operation.source_kind, operation.source)
        old = self._operand(operation.target_kind, operation.target)
        moment = self._moment(index, index + 1)
        if operation.name == "seq":
            new = graph.call(old, source)
            if moment:
                steps = graph.node(Opcode.CALL_STEPS, new, bounds=NONNEGATIVE)
                moment = moment._replace(position=graph.apply(Opcode.ADD, moment.position, steps))
        else:
            new = source if operation.name == "mov" else graph.apply(Opcode(operation.name), old, source)
        block.results[index] = new
        if operation.target_kind == DIRECT:
            block.writes[int(operation.target)] = new
            self._guard(moment and moment._replace(changes={operation.target: (old, new)}))
        else:
            address = self._address(operation)
            block.effect, block.reached = Store(address, old, new), self._named_within(address.range)
            self._guard_effect(moment, address, graph.constant(1))

    def _region(self, operation: Operation) -> None:
        name, block, moment = operation.name, self._block, self._moment(operation.index, operation.index + 1)
        if (cells := fixed_region(operation)) is not None:
            old = {cell: self._read(cell) for cell in cells}
            sources = {cell: origin(name, operation.target, cells, cell) for cell in cells}
            zero = self._graph.constant(0)
            block.writes.update({cell: zero if source is None else old[source] for cell, source in sources.items()})
            self._guard(moment and moment._replace(changes={cell: (old[cell], block.writes[cell]) for cell in cells}))
            return
        start, length = self._address(operation), self._operand(operation.source_kind, operation.source)
        block.effect = Rearrangement(name, start, length)
        block.reached = self._named_within(Range(start.low + min(length.low, 0), start.high + max(length.high, 0)))
        self._guard_effect(moment, start, length)

    # Loops

    def _enter_loop(self, lpb: Operation) -> None:
        moment = self._moment(lpb.index, lpb.index + 1)
        self._guard(moment and moment._replace(iteration=self._graph.constant(1)))
        counter = fixed_region(lpb) or self._computed_counter(Opcode.COUNTER, lpb)
        self._end_block(lpb.index + 1)
        self._loop(lpb, counter)
        self._begin_block(lpb.partner + 1)

    def _computed_counter(self, opcode: Opcode, lpb: Operation) -> Value:
        length = self._operand(lpb.source_kind, lpb.source)
        value = self._graph.node(opcode, self._address(lpb), length, number=lpb.index, bounds=FLAG)
        value.can_fail = True
        return value

    def _loop(self, lpb: Operation, counter: range | Value) -> None:
        head = self._guess_head(lpb, counter)
        outside, self._nodes, self._ranges = self._nodes, [], dict(head)
        self._open.append(lpb.index)
        self._begin_block(lpb.index + 1)
        self._operations(lpb.index + 1, lpb.partner)
        if not isinstance(counter, range):
            self._cut(lpb.partner)
        self._graph.at = lpb.partner
        body, last = self._nodes, self._block
        saves = sorted(_written(body[:-1]))
        repeats = self._test(lpb, counter, saves, head)
        rollback = self._rollback(lpb, saves, head)
        self._end_block(lpb.partner + 1)
        self._check_guess(lpb, counter, head)
        self._open.pop()
        is_flat = not any(each.name in ("lpb", "seq") for each in self._program.operations[lpb.index + 1 : lpb.partner])
        writes = frozenset({*saves, *last.writes})
        loop = Loop(lpb, counter, head, body, repeats, rollback, writes, _has_effects(body), is_flat)
        self._loops[lpb.index], self._nodes, self._ranges = loop, [*outside, loop], dict(head)

    def _guess_head(self, lpb: Operation, counter: range | Value) -> Ranges:
        entry = self._ranges
        if self._is_cautious or lpb.index not in self._guesses:
            guess = self._guesses[lpb.index] = {}
            written, has_effects = cells_written(self._program, lpb)
            for cell in self._footprint.cells if has_effects and self._is_cautious else written:
                low, high = entry.get(cell, ANY)
                guess[cell] = ANY if self._is_cautious else Range(low, high if high <= 1 else inf)
            if isinstance(counter, range) and counter[0] in guess:
                del guess[counter[0]]
        head = entry | {cell: union(entry.get(cell, ANY), each) for cell, each in self._guesses[lpb.index].items()}
        if isinstance(counter, range):
            # An iteration is kept only if it leaves the counter's first cell between 0 and what it was.
            low, high = entry.get(counter[0], ANY)
            head[counter[0]] = Range(min(low, 0), high)
        return head

    def _check_guess(self, lpb: Operation, counter: range | Value, head: Ranges) -> None:
        for cell, after in self._ranges.items():
            before = head.get(cell, ANY)
            is_counter = isinstance(counter, range) and cell == counter[0]
            if (after.low < before.low or after.high > before.high) and not is_counter:
                self._guesses[lpb.index][cell], self.guessed_right = widened(before, after), False

    def _test(self, lpb: Operation, counter: range | Value, saves: list[int], head: Ranges) -> Value:
        graph = self._graph
        if isinstance(counter, range):
            old = [
                graph.variable(Opcode.SAVED, cell, head.get(cell, ANY)) if cell in saves else graph.cell(cell)
                for cell in counter
            ]
            repeats = counter_fell(graph, old, [self._read(cell) for cell in counter], strict=self._strict)
        else:
            repeats = self._computed_counter(Opcode.FALLEN, lpb)
        if moment := self._moment(lpb.partner, lpb.index + 1):
            guards = self._guards.at(moment._replace(iteration=graph.shifted(moment.iteration, 1)))
            self._block.guards += [graph.apply(Opcode.AND, guard, repeats) for guard in guards]
        return repeats

    def _rollback(self, lpb: Operation, saves: list[int], head: Ranges) -> Block:
        last, graph = self._block, Graph(self._ranges)
        graph.at = lpb.partner
        block = Block(last.exit)
        block.writes = {cell: graph.variable(Opcode.SAVED, cell, head.get(cell, ANY)) for cell in saves}
        if self._footprint.conditions:
            position = graph.shifted(graph.node(Opcode.POSITION, bounds=NONNEGATIVE), lpb.partner + 1 - last.exit.at)
            moment = Moment(graph, block.writes, lpb.partner, lpb.partner + 1, position, self._iteration(graph, -2))
            restored, is_stale = frozenset({*saves, *last.writes}), _has_effects(self._nodes)
            block.guards += self._guards.at(moment._replace(restored=restored, far_cells_are_stale=is_stale))
        _seal(block, graph)
        return block


def _seal(block: Block, graph: Graph) -> None:
    block.changes = {cell: value for cell, value in block.writes.items() if value is not graph.cell(cell)}
    block.guards = [guard for guard in dict.fromkeys(block.guards) if guard.constant != 0]
    block.values = graph.values


def _written(nodes: Iterable[Node]) -> set[int]:
    cells: set[int] = set()
    for node in nodes:
        cells.update(node.writes, node.reached if isinstance(node, Block) else ())
    return cells


def _has_effects(nodes: list[Node]) -> bool:
    return any(node.effect if isinstance(node, Block) else node.has_effects for node in nodes)
