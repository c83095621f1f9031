"""Straight-line code as a graph of values, and its Python source.

A block first computes all that can fail, and only then assigns its cells. So wherever compiled code
hands over, the state is exactly that at the start of the block.
"""

from collections.abc import Iterable
from math import inf

_MAX_INLINED_DEPTH = 10


class Value:
    """`template` is Python source with `{0}`, `{1}`, … for the `inputs`."""

    __slots__ = (
        *("base", "check", "depth", "difference_of", "high", "inputs", "low", "maximum_of", "name"),
        *("reads", "shift", "template", "test", "uses", "zero_like"),
    )

    def __init__(self, template: str, *inputs: "Value", low: float = -inf, high: float = inf) -> None:
        self.template = template
        self.inputs = inputs
        self.low = low
        self.high = high
        self.base = self
        """With `shift`: this value is `base + shift`."""
        self.shift = 0
        self.test: Value | None = None
        """For a value that is 1 or 0, a cheaper one that is true or false with it."""
        self.zero_like = self
        """A value that is zero exactly when this is, and no dearer."""
        self.difference_of: tuple[Value, Value] | None = None
        self.maximum_of: tuple[Value, Value] | None = None
        self.check = ""
        """A statement to run once it is computed, with `{0}` for its name."""
        self.name = ""
        self.reads: frozenset[int] = frozenset()
        """The cells whose locals its source names."""
        self.uses = 0
        self.depth: int = 1 + max((value.depth for value in inputs), default=0)

    @property
    def constant(self) -> int | None:
        return int(self.low) if self.low == self.high else None


def named(name: str, low: float = -inf, high: float = inf) -> Value:
    value = Value(name, low=low, high=high)
    value.name = name
    return value


def literal(number: int) -> Value:
    text = f"({int(number):#x})" if number < 0 else f"{int(number):#x}"
    if number.bit_length() < 62:
        return named(f"({int(number)})" if number < 0 else str(int(number)), int(number), int(number))
    return named(text, low=1) if number > 0 else named(text, high=-1)


class Block:
    def __init__(self, nonnegative: Iterable[int] = ()) -> None:
        self._nonnegative = frozenset(nonnegative)
        self._at_start: dict[int, Value] = {}
        self._cells: dict[int, Value] = {}
        self._first: list[tuple[Value, bool]] = []
        self._lines: list[str] = []
        self._temporaries = 0
        self._unassigned: set[int] = set()

    def at_start(self, cell: int) -> Value:
        if cell not in self._at_start:
            self._at_start[cell] = value = named(f"c{cell}", low=0 if cell in self._nonnegative else -inf)
            value.reads = frozenset({cell})
        return self._at_start[cell]

    def read(self, cell: int) -> Value:
        return self._cells.get(cell) or self.at_start(cell)

    def write(self, cell: int, value: Value) -> None:
        # A bound on depth keeps both the source and the walks over it shallow.
        self._cells[cell] = self.pin(value) if value.depth > _MAX_INLINED_DEPTH else value

    def stride(self, cell: int) -> int:
        """What the block adds to a cell, if that is a constant; otherwise 0."""
        value = self.read(cell)
        return value.shift if value.base is self.at_start(cell) else 0

    def leave_unassigned(self, cell: int) -> None:
        self._unassigned.add(cell)

    def written_cells(self) -> Iterable[int]:
        return self._cells.keys()

    def nonnegative_cells(self) -> frozenset[int]:
        untouched = self._nonnegative - self._cells.keys()
        return untouched | {cell for cell, value in self._cells.items() if value.low >= 0}

    def pin(self, value: Value, check: str = "") -> Value:
        """Compute it before any cell is assigned, even if it is never used, because it can fail."""
        value.check = check
        value.depth = 0
        self._first.append((value, False))
        return value

    def hand_over_if(self, condition: Value) -> None:
        self._first.append((condition, True))

    def compile(self, *needed: Value) -> tuple[list[str], list[str], list[str]]:
        """The lines that can fail; the source of each of `needed`, to use after those; the assignments."""
        changed = {cell: value for cell, value in self._cells.items() if value is not self._at_start.get(cell)}
        for cell in self._unassigned:
            del changed[cell]
        for value in (*(value for value, _ in self._first), *needed, *changed.values()):
            self._count(value)
        for value, is_condition in self._first:
            if is_condition:
                self._lines.append(f"if {self._source(value)}: raise Handover")
            else:
                self._materialise(value)
        sources = [self._source(value) for value in needed]
        first, self._lines = self._lines, []
        self._assign(changed)
        return first, sources, self._lines

    def _count(self, value: Value) -> None:
        value.uses += 1
        if value.uses == 1:
            for position, operand in enumerate(value.inputs):
                for _ in range(min(2, value.template.count(f"{{{position}}}"))):
                    self._count(operand)

    def _expand(self, value: Value) -> str:
        used = [f"{{{position}}}" in value.template for position in range(len(value.inputs))]
        sources = [
            self._source(operand) if is_used else "" for operand, is_used in zip(value.inputs, used, strict=True)
        ]
        value.reads = frozenset().union(*(operand.reads for operand in value.inputs))
        return value.template.format(*sources)

    def _source(self, value: Value) -> str:
        if value.uses > 1:
            self._materialise(value)
        return value.name or f"({self._expand(value)})"

    def _materialise(self, value: Value) -> None:
        if not value.name:
            value.name = self._temporary(self._expand(value))
            value.reads = frozenset()
            if value.check:
                self._lines.append(value.check.format(value.name))

    def _temporary(self, source: str) -> str:
        self._temporaries += 1
        self._lines.append(f"t{self._temporaries} = {source}")
        return f"t{self._temporaries}"

    def _assign(self, changed: dict[int, Value]) -> None:
        """Assign each cell after everything that reads its old value; break cycles with a temporary."""
        waiting = {cell: (self._source(value), value.reads - {cell}) for cell, value in changed.items()}
        readers: dict[int, int] = {}
        for _, reads in waiting.values():
            for cell in reads:
                readers[cell] = readers.get(cell, 0) + 1
        ready = [cell for cell in waiting if not readers.get(cell)]
        while waiting:
            cell = ready.pop() if ready else next(cell for cell in waiting if waiting[cell][1])
            source, reads = waiting.pop(cell)
            if readers.get(cell):
                waiting[cell] = (self._temporary(source), frozenset())
            else:
                self._lines.append(f"c{cell} = {source}")
            for read in reads:
                readers[read] -= 1
                if not readers[read] and read in waiting:
                    ready.append(read)
