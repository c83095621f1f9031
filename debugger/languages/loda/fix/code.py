"""Programs as plain tuples, which are cheap to vary and to compare, and what can be told of them without a run."""

from collections.abc import Iterator
from typing import NamedTuple

from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS, Program
from engines.loda.regions import span
from engines.numbers import to_text

BRACKETS = ("lpb", "lpe")
_LONGEST_LISTED_REGION = 100
_EVERY_CELL = -1


class Instruction(NamedTuple):
    """An operation without its place in the text."""

    name: str
    target_kind: int
    target: int
    source_kind: int
    source: int

    @property
    def words(self) -> list[str]:
        """The opcode and the operands, as they are written."""
        target, source = "$" * self.target_kind + to_text(self.target), "$" * self.source_kind + to_text(self.source)
        if self.target_kind == CONSTANT:
            return [self.name]
        return [self.name, target] if self.name == "lpb" and source == "1" else [self.name, target, source]

    def __str__(self) -> str:
        name, *operands = self.words
        return f"{name} {','.join(operands)}".rstrip()

    @property
    def is_plain(self) -> bool:
        """Whether it writes just the cell that it names, and reads no cell that it does not name."""
        is_direct = self.target_kind == DIRECT and self.source_kind != INDIRECT
        return is_direct and self.name != "lpb" and self.name not in REGION_OPERATIONS

    @property
    def region(self) -> range | None:
        """The cells that it writes, or that a loop counts with. None if they are many, or known only in a run."""
        if self.target_kind != DIRECT:
            return None if self.target_kind == INDIRECT else range(0)
        if self.name != "lpb" and self.name not in REGION_OPERATIONS:
            return range(self.target, self.target + 1)
        if self.source_kind != CONSTANT or abs(self.source) > _LONGEST_LISTED_REGION:
            return None
        cells = span(self.target, self.source)
        return range(max(cells.start, 0), cells.stop)

    @property
    def cells(self) -> Iterator[int]:
        """Those that it names, its region included."""
        if self.target_kind != CONSTANT:
            yield self.target
            yield from self.region or ()
        if self.source_kind != CONSTANT:
            yield self.source


Code = tuple[Instruction, ...]


class Draft(NamedTuple):
    """A program, or a variant of it."""

    code: Code
    offset: int


def draft_of(program: Program) -> Draft:
    code = (Instruction(op.name, op.target_kind, op.target, op.source_kind, op.source) for op in program.operations)
    return Draft(tuple(code), program.offset)


def depths(code: Code) -> list[int]:
    """How many loops are open before each instruction, and at the end."""
    found = [0]
    for each in code:
        found.append(found[-1] + (each.name == "lpb") - (each.name == "lpe"))
    return found


def commute(a: Instruction, b: Instruction) -> bool:
    """Whether the order of two neighbours is sure not to matter."""
    return (
        a.target != b.target
        and (a.source_kind == CONSTANT or a.source != b.target)
        and (b.source_kind == CONSTANT or b.source != a.target)
        and a.is_plain
        and b.is_plain
    )


def written_cells(code: Code) -> set[int] | None:
    """The cells that may ever hold anything but 0; None if any may."""
    written = {0}
    for each in code:
        if each.name != "lpb":
            if (region := each.region) is None:
                return None
            written.update(region)
    return written


class Liveness:
    """Which cells may still be read at each position of a program. Sets of cells are bit masks."""

    def __init__(self, code: Code) -> None:
        self._bits = {cell: 1 << rank for rank, cell in enumerate({0, *(cell for each in code for cell in each.cells)})}
        effects = [self._reads_and_overwrites(each) for each in code]
        partners, opened = {}, []
        for index, each in enumerate(code):
            if each.name == "lpb":
                opened.append(index)
            elif each.name == "lpe":
                partners[index] = opened.pop()
                partners[partners[index]] = index
        live = self._live = [0] * len(code) + [self._bits[0]]
        before = None
        while live != before:
            before = live.copy()
            for index in reversed(range(len(code))):
                reads, overwrites = effects[index]
                # The last pass is rolled back, so what follows a loop reads the state at the start of a pass.
                live[index] = live[index + 1] & ~overwrites | reads
                if index in partners:
                    partner = partners[index]
                    live[index] |= live[partner + 1 if partner > index else partner]

    def is_live(self, position: int, cell: int) -> bool:
        """Whether what the cell holds before the instruction at `position` may be read."""
        live = self._live[position]
        return live < 0 or bool(live & self._bits.get(cell, 0))

    def _reads_and_overwrites(self, each: Instruction) -> tuple[int, int]:
        region = each.region
        if region is None or each.source_kind == INDIRECT:
            return _EVERY_CELL, 0
        source = self._bits[each.source] if each.source_kind == DIRECT else 0
        targets = sum(self._bits[cell] for cell in region)
        return (source, targets) if each.name in ("mov", "clr") else (source | targets, 0)
