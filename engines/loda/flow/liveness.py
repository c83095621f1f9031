"""Which operations can affect a program's result.

One pass links each write to the writes that it reads, and whatever the result then reaches is live. A loop is live if
anything in it is, and makes its counter live. Errors and limits do not count as affecting the result.
"""

from collections.abc import Iterable, Iterator

from engines.loda.flow.footprint import fixed_region
from engines.loda.flow.nodes import Block, Flow
from engines.loda.flow.values import Opcode, Range, Value
from engines.loda.program import CONSTANT, INDIRECT, REGION_OPERATIONS, Operation
from engines.loda.regions import origin

_FAR = -1
"""Stands for whatever has been written to computed addresses."""


class _Write:
    __slots__ = ("at", "is_live", "reads")

    def __init__(self, at: int | None, reads: Iterable["_Write"] = ()) -> None:
        self.at = at
        self.reads = list(reads)
        self.is_live = False


def shared_cells(flow: Flow) -> frozenset[int]:
    """The named cells that a computed address may reach too."""
    reaches: set[Range] = set()
    cells: set[int] = set()
    for block in flow.blocks:
        cells.update(block.reached)
        for value in block.values:
            if value.opcode is Opcode.LOAD:
                reaches.add(value.inputs[0].range)
            elif value.opcode in (Opcode.COUNTER, Opcode.FALLEN):
                start, length = value.inputs
                reaches.add(Range(start.low, start.high + max(length.high, 0) - 1))
    return frozenset(cells.union(*(filter(reach.holds, flow.footprint.cells) for reach in reaches)))


class Liveness:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self.shared = shared_cells(flow) if flow.footprint.has_far_cells else frozenset()
        self._latest = {cell: _Write(None) for cell in (_FAR, *flow.footprint.cells)}
        self._open: list[tuple[_Write, dict[int, _Write]]] = []
        self._written: dict[int, dict[int, _Write]] = {}
        """By operation and cell. For an `lpe`, the cells as its loop leaves them."""
        for operation in flow.program.operations:
            self._link(operation)
        self.operations: set[int] = set()
        """The indices of the live ones."""
        self.readers: dict[int, int] = {}
        """For a live operation, the first later one that reads what it wrote, if there is one."""
        self._mark(self._cell(0))

    def is_live_after(self, lpb: Operation, cell: int) -> bool:
        write = self._written[lpb.partner].get(cell)
        return write is None or write.is_live

    def writers(self, block: Block) -> dict[int, int]:
        """For each cell whose final value in the block is live, the operation that writes it."""
        last: dict[int, _Write] = {}
        for index in range(block.exit.at, block.exit.at + block.size):
            if self._flow.program.operations[index].name != "lpe":
                last.update(self._written.get(index, ()))
        return {
            cell: write.at for cell, write in last.items() if write.is_live and write.at is not None and cell != _FAR
        }

    def needed(self, block: Block) -> Iterator[Value]:
        """What the live operations of a block give."""
        yield from (value for index, value in block.results.items() if index in self.operations)
        yield from (block.writes[cell] for cell in self.writers(block))

    def _cell(self, cell: int) -> list[_Write]:
        return [self._latest[cell], self._latest[_FAR]] if cell in self.shared else [self._latest[cell]]

    def _anywhere(self) -> list[_Write]:
        return [self._latest[cell] for cell in (_FAR, *self.shared)]

    def _operand(self, kind: int, number: int) -> list[_Write]:
        if kind == CONSTANT:
            return []
        return self._cell(number) + self._anywhere() if kind == INDIRECT else self._cell(number)

    def _region(self, operation: Operation) -> list[_Write]:
        if (cells := fixed_region(operation)) is not None:
            return [write for cell in cells for write in self._cell(cell)]
        target = self._operand(operation.target_kind, operation.target)
        return target + self._operand(operation.source_kind, operation.source) + self._anywhere()

    def _link(self, operation: Operation) -> None:
        index, name = operation.index, operation.name
        control = [self._open[-1][0]] if self._open else []
        reads: dict[int, list[_Write]] = {}
        if name == "lpb":
            loop = self._flow.loops[index]
            test = _Write(index, control + self._region(operation))
            cells = [*loop.writes, _FAR] if loop.has_effects else loop.writes
            heads = {cell: _Write(index, (test, self._latest[cell])) for cell in cells}
            self._latest.update(heads)
            self._open.append((test, heads))
        elif name == "lpe":
            test, heads = self._open.pop()
            test.reads.append(_Write(index, self._region(self._flow.program.operations[operation.partner])))
            for cell, head in heads.items():
                head.reads.append(_Write(index, [self._latest[cell]]))
            # The counter is compared with what it was at the head, even if the body overwrites it unread.
            self._latest.update(heads)
            test.reads += self._region(self._flow.program.operations[operation.partner])
            self._written[index] = {cell: _Write(None, [head]) for cell, head in heads.items()}
            self._latest.update(self._written[index])
        elif name in REGION_OPERATIONS and (region := fixed_region(operation)) is not None:
            sources = {cell: origin(name, operation.target, region, cell) for cell in region}
            reads = {cell: [] if source is None else self._cell(source) for cell, source in sources.items()}
        elif name in REGION_OPERATIONS or operation.target_kind == INDIRECT:
            reads = {_FAR: self._region(operation)}
        elif name != "dbg":
            old = [] if name == "mov" else self._cell(operation.target)
            reads = {operation.target: old + self._operand(operation.source_kind, operation.source)}
        if reads:
            self._written[index] = {cell: _Write(index, control + each) for cell, each in reads.items()}
            self._latest.update(self._written[index])

    def _mark(self, waiting: list[_Write]) -> None:
        while waiting:
            write = waiting.pop()
            if write.is_live:
                continue
            write.is_live = True
            waiting += write.reads
            if write.at is not None:
                self.operations.add(write.at)
                for read in write.reads:
                    if read.at is not None and read.at < write.at:
                        self.readers[read.at] = min(write.at, self.readers.get(read.at, write.at))
