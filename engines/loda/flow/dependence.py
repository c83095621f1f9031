"""What one run through some blocks and loops depends on: every cell's final value, as one graph over the first values.

An inner loop is not looked into. What it writes is `UNKNOWN`, with all that it reads as inputs. All far cells count as
one, `FAR`. A computed address may stand for that, or for any named cell in its range.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from engines.loda.flow.graph import Graph
from engines.loda.flow.nodes import Block, Loop, Node
from engines.loda.flow.values import ANY, Opcode, Range, Value, count_uses

FAR = -1


class Dependence:
    def __init__(self, nodes: Sequence[Node], ranges: Mapping[int, Range], named: Sequence[int]) -> None:
        """`ranges` hold before the first node. No loop among the nodes may have a computed counter."""
        self._named = named
        self._graph = Graph(ranges)
        self._unknowns = count()
        self.ends: dict[int, Value] = {}
        """The final value of each cell that is written."""
        loops = []
        for node in nodes:
            if isinstance(node, Block):
                self._follow(node)
            else:
                loops.append(self._pass_over(node))
        self.work = [*loops, *(value for value in self._graph.values if value.is_required)]
        """The values that decide how many steps the run takes, and whether it fails."""
        self._sources: dict[Value, frozenset[int]] = {}
        for value in self._graph.values:
            self._sources[value] = self.sources(*value.inputs)

    def end(self, cell: int) -> Value:
        return self.ends.get(cell) or self._graph.cell(cell)

    def sources(self, *values: Value) -> frozenset[int]:
        """The cells on whose first values these depend."""
        return frozenset().union(
            *({value.number} if value.opcode is Opcode.CELL else self._sources.get(value, ()) for value in values)
        )

    def closure(self, cells: Iterable[int]) -> set[int]:
        """The cells, and all on which they come to depend if the nodes are run again and again."""
        found, waiting = set[int](), list(cells)
        while waiting:
            if (cell := waiting.pop()) not in found:
                found.add(cell)
                waiting += self.sources(self.end(cell))
        return found

    def _follow(self, block: Block) -> None:
        graph, needed = self._graph, count_uses(block.needed())
        new: dict[Value, Value] = {}
        for value in filter(needed.__contains__, block.values):
            inputs = [new[each] for each in value.inputs]
            if value.opcode is Opcode.CELL:
                new[value] = self.end(value.number)
            elif value.opcode is Opcode.CONSTANT:
                new[value] = graph.constant(value.number)
            elif value.opcode is Opcode.LOAD:
                new[value] = self._unknown(*inputs, *map(self.end, self._within_reach(value)))
                new[value].can_fail = True
            else:
                new[value] = graph.call(*inputs) if value.opcode is Opcode.CALL else graph.apply(value.opcode, *inputs)
        if block.effect:
            touched = (FAR, *block.reached)
            effect = self._unknown(*(new[each] for each in block.effect_inputs), *map(self.end, touched))
            effect.can_fail = True
            self.ends |= {cell: self._unknown(effect) for cell in touched}
        self.ends |= {cell: new[value] for cell, value in block.changes.items()}

    def _pass_over(self, loop: Loop) -> Value:
        run = self._unknown(*map(self.end, sorted(self._cells_read(loop))))
        for cell in (*loop.writes, *[FAR] * loop.has_effects):
            self.ends[cell] = self._unknown(run, self.end(cell), bounds=loop.head.get(cell, ANY))
        return run

    def _unknown(self, *inputs: Value, bounds: Range = ANY) -> Value:
        return self._graph.node(Opcode.UNKNOWN, *inputs, number=next(self._unknowns), bounds=bounds)

    def _within_reach(self, load: Value) -> list[int]:
        return [FAR, *filter(load.inputs[0].range.holds, self._named)]

    def _cells_read(self, loop: Loop) -> set[int]:
        """Those that an iteration may read before it has written them."""
        assert isinstance(loop.counter, range)
        read, written = set(loop.counter), set[int]()
        for node in loop.body:
            if isinstance(node, Loop):
                read |= self._cells_read(node) - written
                continue
            cells = {FAR, *node.reached} if node.effect else set()
            for value in count_uses(node.needed()):
                if value.opcode is Opcode.CELL:
                    cells.add(value.number)
                elif value.opcode is Opcode.LOAD:
                    cells.update(self._within_reach(value))
            read |= cells - written
            written |= node.changes.keys()
        return read
