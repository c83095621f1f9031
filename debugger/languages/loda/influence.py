"""The lines that fed and steered a LODA value.

Loops are the language's conditionals, so each `lpe` is a decision. It rests on the loop's two lines and on all that is
behind the counter, and it steers every cell that the iteration wrote, whether those writes are kept or undone.
"""

from collections.abc import Iterable
from typing import NamedTuple

from debugger.analysis.influence import Influence, Tracker
from engines.loda import regions
from engines.loda.events import Step, Verdict
from engines.loda.flow.builder import build_flow
from engines.loda.flow.liveness import Liveness
from engines.loda.machine import LodaMachine
from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS, TOP, Operation, Program
from engines.loda.state import Frame
from engines.machine import Place

_ANY_CELL = -1
_MOST_ANALYSED = 1000
_BITS_PER_CELL = 2000
"""What one cell of a region costs, in the bits by which the work of a pass is counted."""


class _Unfollowed(NamedTuple):
    """The value that a cell had when the pass began."""

    level: int
    cell: int


class _LoopTaints:
    def __init__(self, decision: int) -> None:
        self.decision = decision
        """Behind the loop's decisions so far."""
        self.saved: dict[int, int] = {}
        """The taints, when the iteration began, of the cells that it wrote."""


class _FrameTaints(dict[int, int]):
    """The taint of each cell of one call."""

    def __init__(self, unfollowed: int = 0) -> None:
        self.loops: list[_LoopTaints] = []
        self.call = 0
        """Behind the `seq` that the frame is waiting in, its argument aside."""
        self._unfollowed = unfollowed

    def __missing__(self, cell: int) -> int:
        return self._unfollowed

    def store(self, cell: int, taint: int) -> None:
        if self.loops and cell not in (saved := self.loops[-1].saved):
            saved[cell] = self[cell]
        self[cell] = taint


class LodaTracker(Tracker[LodaMachine, Step]):
    def __init__(self, machine: LodaMachine) -> None:
        super().__init__(machine)
        self._lines: dict[Operation, int] = {}
        self._began_at = [(frame.call.program, _reached(frame)) for frame in machine.frames]
        self._frames = [self._open_frame(frame) for frame in machine.frames] if self.start else [_FrameTaints()]

    def _open_frame(self, frame: Frame) -> _FrameTaints:
        """The taints of a call that was under way when the pass began."""
        level, program, fed_by = frame.call.level, frame.call.program, self.taints.fed_by
        taints = _FrameTaints(fed_by(_Unfollowed(level, _ANY_CELL)))
        taints.update({cell: fed_by(_Unfollowed(level, cell)) for cell in sorted(program.named_cells)})
        for loop in frame.loops:
            taints.loops.append(_LoopTaints(self._line(program, program.operations[loop.index])))
            taints.loops[-1].saved = {cell: taints[cell] for cell in loop.saved}
        if level < len(self.machine.frames) - 1:
            seq = program.operations[frame.index]
            taints.call = self._line(program, seq) | taints[seq.target]
        return taints

    def _line(self, program: Program, operation: Operation) -> int:
        self._lines[operation] = bit = self.taints.fed_by(Place(program.name, operation.index))
        return bit

    def follow(self, event: Step) -> int:
        operation, cells, after = event.operation, self._frames[-1], event.after
        taint = self._lines.get(operation) or self._line(event.call.program, operation)
        if event.source is not None:
            taint |= cells[event.source]
        if operation.target_kind == INDIRECT:
            taint |= cells[operation.target]
        if operation.source_kind == INDIRECT:
            taint |= cells[operation.source]
        if after is None:
            bits = self._control(event, cells, taint)
        else:
            cells.store(event.target, taint if operation.name == "mov" else taint | cells[event.target])
            bits = after.bit_length()
        for done in event.returns:
            result, caller = self._frames.pop()[0], self._frames[-1]
            caller.store(done.write.cell, result | caller.call)
        return bits

    def _control(self, event: Step, cells: _FrameTaints, taint: int) -> int:
        name = event.operation.name
        if event.verdict:
            self._decide(event, event.verdict, cells, taint)
        elif name == "lpb":
            cells.loops.append(_LoopTaints(taint))
        elif name == "seq":
            cells.call = taint
            self._frames.append(_FrameTaints())
            self._frames[-1][0] = cells[event.target] | taint
        elif name in REGION_OPERATIONS:
            region = regions.touched_cells(name, event.target, event.operand)
            sources = (regions.origin(name, event.target, region, cell) for cell in region)
            for cell, moved in zip(region, [0 if each is None else cells[each] for each in sources], strict=True):
                cells.store(cell, taint | moved)
            return _BITS_PER_CELL * len(region)
        return 0

    def _decide(self, event: Step, verdict: Verdict, cells: _FrameTaints, taint: int) -> None:
        loop, lpb = cells.loops[-1], event.call.program.operations[event.operation.partner]
        saved, loop.saved = loop.saved, {}
        counter: Iterable[int] = (verdict.cell,)
        if lpb.target_kind != DIRECT or not lpb.has_single_counter:
            region = range(verdict.start, verdict.start + verdict.length)
            counter = [verdict.cell, *(cell for cell in saved if int(cell) in region), *_named_inputs(lpb)]
        for cell in counter:
            taint |= cells[cell] | saved.get(cell, 0)
        loop.decision |= taint
        steering, is_kept = self.taints.as_steering(loop.decision), verdict.reason is regions.FELL
        if len(cells.loops) > 1:
            outer = cells.loops[-2].saved
            for cell in saved.keys() - outer.keys():
                outer[cell] = saved[cell]
        for cell, old in saved.items():
            cells[cell] = (cells[cell] if is_kept else old) | steering
        if not is_kept:
            cells.loops.pop()

    def forget(self, cell: int) -> None:
        self._frames[-1].store(cell, 0)

    def on_cell(self, level: int, cell: int) -> Influence:
        cells = self._frames[level]
        taint = cells[cell]
        for depth, loop in enumerate(cells.loops):
            if any(cell in inner.saved for inner in cells.loops[depth:]):
                taint |= self.taints.as_steering(loop.decision)
        return self._influence(taint)

    def on_next_step(self, inputs: Iterable[int]) -> Influence:
        """Behind the operation that is about to run with these cells, and behind its being reached."""
        frame = self.machine.frames[-1]
        taint = self._line(frame.call.program, frame.operations[frame.index])
        for cell in inputs:
            taint |= self._frames[-1][cell]
        return self._influence(taint | self._reaching())

    def on_open_loops(self) -> Influence:
        return self._influence(self._reaching())

    def _reaching(self) -> int:
        taint = 0
        for cells in self._frames:
            taint |= 0 if cells is self._frames[-1] else cells.call | self._frames[-1][0]
            for loop in cells.loops:
                taint |= loop.decision
        return self.taints.as_steering(taint)

    def _influence(self, taint: int) -> Influence:
        unfollowed = [key for key in self.taints.unfollowed(taint) if isinstance(key, _Unfollowed)]
        earlier: set[Place] = set()
        for level, (program, reached) in enumerate(self._began_at):
            cells = {key.cell for key in unfollowed if key.level == level}
            earlier.update(Place(program.name, index) for index in _may_affect(program, reached, cells))
        return self.taints.influence(taint, self.start, earlier)


def wasted_places(program: Program, *, strict: bool) -> frozenset[Place]:
    """The writes that reach the result for no n. A value that went to the wrong cell feeds nothing, but is here."""
    if len(program.operations) > _MOST_ANALYSED:
        return frozenset()
    live = Liveness(build_flow(program, strict=strict)).operations
    writes = (each.index for each in program.operations if each.name not in ("lpb", "lpe", "dbg"))
    return frozenset(Place(program.name, index) for index in writes if index not in live)


def _named_inputs(operation: Operation) -> list[int]:
    """The pointers and the source cell, as the operation's text names them."""
    return operation.pointers + ([operation.source] if operation.source_kind == DIRECT else [])


def _reached(frame: Frame) -> int:
    """No operation from this index on has run in the frame."""
    return frame.operations[frame.loops[0].index].partner + 1 if frame.loops else frame.index


def _may_affect(program: Program, reached: int, cells: set[int]) -> set[int]:
    """The operations before `reached` that may feed or steer one of the cells, in whatever order they run."""
    found: set[int] = set()
    operations, size = program.operations, -1
    while cells and size < (size := len(found) + len(cells)):
        for operation in reversed(operations[:reached]):
            is_anywhere = operation.target_kind == INDIRECT or operation.name in REGION_OPERATIONS
            is_write = operation.name not in ("lpb", "lpe", "dbg")
            if operation.index in found or (is_write and (is_anywhere or cells & {operation.target, _ANY_CELL})):
                found.add(operation.index)
                if operation.scope != TOP:
                    found.update((operation.scope, operations[operation.scope].partner))
                cells.update([operation.target] * (operation.target_kind != CONSTANT), _named_inputs(operation))
                if is_anywhere or operation.source_kind == INDIRECT:
                    cells.add(_ANY_CELL)
    return found
