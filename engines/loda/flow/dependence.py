"""What one run through some blocks and loops depends on: every cell's final value, as one graph over the first values.

An inner loop is not looked into. What it writes is `UNKNOWN`, with all that it reads as inputs. Far cells are not
followed, so this is only for programs that have none.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from engines.loda.flow.graph import Graph
from engines.loda.flow.nodes import Block, Loop, Node
from engines.loda.flow.values import ANY, Opcode, Range, Value, count_uses


class Dependence:
    def __init__(self, nodes: Sequence[Node], ranges: Mapping[int, Range]) -> None:
        """`ranges` hold before the first node."""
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
            else:
                new[value] = graph.call(*inputs) if value.opcode is Opcode.CALL else graph.apply(value.opcode, *inputs)
        self.ends |= {cell: new[value] for cell, value in block.changes.items()}

    def _pass_over(self, loop: Loop) -> Value:
        run = self._unknown(*map(self.end, sorted(_cells_read(loop))))
        for cell in loop.writes:
            self.ends[cell] = self._unknown(run, self.end(cell), bounds=loop.head.get(cell, ANY))
        return run

    def _unknown(self, *inputs: Value, bounds: Range = ANY) -> Value:
        return self._graph.node(Opcode.UNKNOWN, *inputs, number=next(self._unknowns), bounds=bounds)


def _cells_read(loop: Loop) -> set[int]:
    """Those that an iteration may read before it has written them."""
    assert isinstance(loop.counter, range)
    read, written = set(loop.counter), set[int]()
    for node in loop.body:
        if isinstance(node, Loop):
            read |= _cells_read(node) - written
        else:
            read |= {value.number for value in count_uses(node.needed()) if value.opcode is Opcode.CELL} - written
            written |= node.changes.keys()
    return read
