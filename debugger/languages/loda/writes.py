"""Finds the last step that wrote a LODA cell.

`why` asks for many writes that lie close together, so the steps just before a position are replayed once and indexed.
Only what lies further back is searched for.
"""

from bisect import bisect_right
from collections import defaultdict, deque
from typing import NamedTuple

from debugger.core.run_loop import RunLoop
from debugger.core.session import Session
from debugger.core.timeline import Timeline
from engines.loda import regions
from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.loda.program import CONSTANT, INDIRECT, REGION_OPERATIONS, Program
from engines.loda.state import Call
from engines.machine import StopCondition, StopKind

_BLOCK_STEPS = 2048
_BLOCK_BITS = 16_000_000
_BLOCKS_KEPT = 8


class _Block(NamedTuple):
    start: int
    end: int
    writes: dict[tuple[int, int], list[Step]]
    """The steps after `start` and up to `end`, by the level of the call and the cell that they wrote."""


def _may_write(program: Program, lpb: int, cell: int) -> bool:
    for operation in program.operations[lpb + 1 : program.operations[lpb].partner]:
        if operation.name in ("lpb", "lpe", "dbg"):
            continue
        if operation.target_kind == INDIRECT:
            return True
        if operation.name not in REGION_OPERATIONS:
            if operation.target == cell:
                return True
        elif operation.source_kind != CONSTANT or int(cell) in regions.span(operation.target, operation.source):
            return True
    return False


class WriteFinder:
    def __init__(self, session: Session) -> None:
        self._timeline: Timeline[LodaMachine, Step] = session.timeline
        self._machine: LodaMachine = session.debuggee.start()
        self._blocks: deque[_Block] = deque(maxlen=_BLOCKS_KEPT)

    def last(self, call: Call, cell: int, position: int, floor: int) -> Step | None:
        """The last step after `floor` and up to `position` that wrote the cell, or undid a write to it."""
        if position <= floor:
            return None
        block = next((each for each in self._blocks if each.start < position <= each.end), None) or self._index(
            position
        )
        if block:
            steps = block.writes.get((call.level, cell), [])
            if count := bisect_right(steps, position, key=lambda event: event.step):
                return steps[count - 1] if steps[count - 1].step > floor else None
        halt = self._timeline.search_back(
            block.start if block else position,
            (StopCondition(StopKind.WRITE, call.program.name, cell=cell),),
            floor=floor,
            skip=lambda machine: self._quiet_since(machine, call, cell),
        )
        return halt.event if halt else None

    def _index(self, end: int) -> _Block | None:
        """None if the steps would hold too many cells or digits."""
        timeline, machine = self._timeline, self._machine
        start = max(0, end - min(_BLOCK_STEPS, _BLOCK_BITS // (timeline.machine.meter.largest_bits + 1) + 1))
        machine.restore(timeline.peek(start).snapshot())
        writes: dict[tuple[int, int], list[Step]] = defaultdict(list)
        for event in RunLoop(machine, timeline.edits, timeline.poll).steps():
            if event.after is not None:
                writes[event.call.level, event.target].append(event)
            else:
                cells = _cells_written(event)
                if len(cells) + len(writes) > 4 * _BLOCK_STEPS:
                    return None
                for cell in cells:
                    writes[event.call.level, cell].append(event)
            for done in event.returns:
                writes[done.caller.level, done.write.cell].append(event)
            if event.step == end:
                break
        self._blocks.appendleft(_Block(start, end, writes))
        return self._blocks[0]

    def _quiet_since(self, machine: LodaMachine, call: Call, cell: int) -> int:
        """Leap to before the outermost open loop, or call, that cannot write the cell."""
        if self._timeline.edits:
            return machine.position
        for loop in machine.frames[call.level].loops:
            if not _may_write(call.program, loop.index, cell):
                return loop.entered
        deeper = machine.frames[call.level + 1 :]
        return deeper[0].call.began if deeper else machine.position


def _cells_written(event: Step) -> range | list[int]:
    """By a step that is not arithmetic."""
    if event.verdict and event.rolled_back:
        return list(event.verdict.saved)
    return regions.touched_cells(event.name, event.target, event.operand) if event.name in REGION_OPERATIONS else []
