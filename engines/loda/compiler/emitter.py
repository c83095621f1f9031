"""A Python function as it is being written: its lines, its open loops and its current block.

The source holds integers and names made here, never the user's text. Its locals:

    cN     cell N                    sN_J    cell N when the iteration of loop J began
    steps  steps since the start     eJ, bJ  `steps` when loop J, and its iteration, began
    limit  the most `steps` may be   iJ, dJ  its iterations; its `Driver` on entry
    base   the position at the start kJ      the journal's length when its iteration began
    m      the far cells             fJ      its counter, unless that is a few fixed cells
    ran, lost, rJ, lJ  see `Tally`
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from engines.loda.compiler.formulas import Formulas
from engines.loda.compiler.guards import Guards, Moment
from engines.loda.compiler.layout import Layout
from engines.loda.compiler.unit import Driver, Point, Shape
from engines.loda.compiler.values import Block
from engines.loda.program import Operation, Program
from engines.loda.tally import Tally


class Callee(NamedTuple):
    offset: int
    is_cached: bool


class Setting(NamedTuple):
    """What all the functions of one `Linker` are written for."""

    formulas: Formulas
    callee: Callable[[Operation], Callee | None]
    """Makes `callN` and `knownN` available, or gives None if only the generator can make the call."""
    strict: bool
    tally: Tally | None
    long_loops: set[Operation]
    """Those seen to run long enough for a `for`, which is slower to start and faster to repeat."""


class OpenLoop:
    def __init__(self, lpb: Operation, body: list[Operation]) -> None:
        self.lpb = lpb
        self.size = sum(operation.scope == lpb.index for operation in body)
        self.is_flat = not any(operation.name in ("lpb", "seq") for operation in body)
        self.written: set[int] = set()
        self.has_journal = False
        self.driver: Driver | None = None


class Emitter:
    def __init__(
        self, program: Program, root: int, layout: Layout, setting: Setting, guesses: dict[int, frozenset[int]]
    ) -> None:
        self.program = program
        self.operations = program.operations
        self.root = root
        self.layout = layout
        self.setting = setting
        self.formulas = setting.formulas
        self.guards = Guards(program, layout)
        self.guesses = guesses
        """For each loop, the cells taken to be non-negative when an iteration begins."""
        self.guessed_right = True
        self.locals = "".join(f"c{cell}, " for cell in layout.cells)
        self.lines: list[tuple[str, Point]] = []
        self.loops: list[OpenLoop] = []
        self.shapes: dict[int, Shape] = {}
        self.written: set[int] = set()
        self.ahead = 0
        """Steps that `steps` has counted in advance: an iteration adds all its own when it begins."""
        self.block = Block()
        self.point = Point(0, 0, ())

    def emit(self, *lines: str, indent: int = 0) -> None:
        margin = " " * (1 + len(self.loops) + indent)
        self.lines += [(margin + line, self.point) for line in lines]

    def commit(self) -> None:
        first, _, assignments = self.block.compile()
        self.emit(*first, *assignments)
        self.note_writes(self.block.written_cells())
        self.block = Block(self.block.nonnegative_cells())

    def begin_block(self, at: int, nonnegative: Iterable[int]) -> None:
        self.block = Block(nonnegative)
        self.point = Point(at, self.ahead, tuple(loop.lpb.index for loop in self.loops))

    def cut(self, at: int) -> None:
        """End the block before operation `at`, which needs every local to be current."""
        self.commit()
        self.begin_block(at, self.block.nonnegative_cells())

    def note_writes(self, cells: Iterable[int], *, far: bool = False) -> None:
        self.written.update(cells)
        for loop in self.loops:
            loop.written.update(cells)
            loop.has_journal |= far

    def iteration(self, level: int = -1) -> str:
        if len(self.loops) < -level:
            return "0"
        loop = self.loops[level]
        index = loop.lpb.index
        count = f"(steps - e{index}) // {loop.size}" if loop.is_flat else f"i{index}"
        return f"({count} + done)" if index == self.root else count

    def moment(self, ran: int | None, following: int) -> Moment:
        return Moment(ran, following, f"(base + steps - {self.ahead})", self.iteration())

    def guard(self, moment: Moment) -> None:
        for condition in self.guards.conditions(self.block, moment):
            self.block.hand_over_if(condition)
