"""Lets a machine skip the iterations of a slow loop that an earlier run of the same program has been through.

`Evaluator` does that for a main program's named cells. This is for what it cannot reach: called programs, and tables
at computed addresses. The machine may be the debugger's, so only loops whose every cell comes out exact are taken.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise
from operator import attrgetter
from time import perf_counter
from typing import NamedTuple

from engines.limits import Limits, large_bytes
from engines.loda.carrying import Continuer
from engines.loda.events import Verdict
from engines.loda.flow.nodes import Flow, Loop
from engines.loda.flow.reuse import find_exact_continuation
from engines.loda.state import Frame, LoopStart, RunState

_MOST_RUNS = 40
"""For one key. Calls come in any order, so the latest run alone would not do."""
_MOST_CELLS_BY_BLOCKS = 5000
"""Finding the loops takes time in proportion to this, and cannot be interrupted."""
_MOST_BYTES = 20_000_000
_BYTES_PER_CELL = 100
_SECONDS_PER_TRIP = 0.0003
"""What it costs to leave compiled code for a machine, and to come back."""
_SECONDS_ON_TRIAL = 0.01
_MOST_SECONDS_PER_STEP, _MOST_SECONDS_PER_BIT, _MOST_SECONDS_PER_CELL = 1e-7, 1e-9, 1e-8
"""What a compiled step may take: by itself, for each bit of its numbers, and for each cell that it may move."""

_kept = attrgetter("kept")


class _Run(NamedTuple):
    """What a loop has left, and what it took from the start."""

    entry: list[int]
    memory: dict[int, int]
    kept: int
    steps: int
    seconds: float
    large_bytes: int
    largest_bits: int

    @property
    def weight(self) -> int:
        return _BYTES_PER_CELL * (len(self.memory) + len(self.entry)) + self.large_bytes


class Resumer:
    """For one program."""

    def __init__(self, flow: Flow, limits: Limits) -> None:
        self._cells = flow.footprint.cells
        fits = len(self._cells) < limits.many_cells and len(self._cells) * len(flow.blocks) <= _MOST_CELLS_BY_BLOCKS
        loops = [node for node in flow.body if isinstance(node, Loop) and fits]
        self._continuers = {
            loop.lpb.index: Continuer(flow, loop, plan, limits)
            for loop in loops
            if (plan := find_exact_continuation(flow, loop))
        }
        self._runs = defaultdict[tuple[int, Hashable], list[_Run]](list)
        """By loop and key, in the order of their iterations."""
        self._weight = 0
        self._seconds_gained = _SECONDS_ON_TRIAL

    @property
    def is_worthwhile(self) -> bool:
        return bool(self._continuers) and self._seconds_gained > 0

    def charge(self) -> None:
        """To be told of each run of the program that starts on a machine."""
        self._seconds_gained -= _SECONDS_PER_TRIP

    def enter(self, machine: RunState, target: int) -> None:
        """Skip ahead, but not past `target`. The machine has just run an `lpb`, and can meet no stop condition."""
        frame = machine.frames[-1]
        loop, memory = frame.loops[-1], frame.memory
        continuer = self._continuers.get(loop.index)
        # The plan rests on ranges that hold only from the offset on, and only without edits.
        is_typical = frame.call.argument >= frame.call.program.offset and not frame.edited
        if continuer is None or not is_typical or not machine.meter.has_room():
            return
        entry = [memory.get(cell, 0) for cell in self._cells]
        has_far_cells = len(memory) > len(entry) - entry.count(0)
        if has_far_cells:
            return
        frame.loop_start = LoopStart(loop.index, entry, perf_counter())
        for run in reversed(self._runs.get((loop.index, continuer.key(entry)), ())):
            # With more cells in use beside the loop, a skipped iteration might have met the cell limit.
            if machine.position + run.steps > target or continuer.in_use_beside(entry) > continuer.in_use_beside(
                run.entry
            ):
                continue
            if cells := continuer.resumed(
                run.entry, [run.memory.get(cell, 0) for cell in self._cells], run.kept, entry
            ):
                self._resume(machine, run, cells)
                frame.loop_start = LoopStart(loop.index, entry, perf_counter() - run.seconds)
                return

    def _resume(self, machine: RunState, run: _Run, cells: list[int]) -> None:
        frame, meter = machine.frames[-1], machine.meter
        frame.memory = run.memory.copy()
        for cell, value in zip(self._cells, cells, strict=True):
            frame.put(cell, meter.note(value))
        meter.held += run.large_bytes
        meter.largest_bits = max(meter.largest_bits, run.largest_bits)
        machine.position += run.steps
        frame.loops[-1].iteration, frame.loops[-1].began = run.kept + 1, machine.position
        self._seconds_gained += run.seconds

    def leave(self, machine: RunState, frame: Frame, verdict: Verdict) -> None:
        """The frame's loop that `enter` saw has just been rolled back."""
        assert frame.loop_start is not None
        (index, entry, began), frame.loop_start = frame.loop_start, None
        kept, meter = verdict.iteration - 1, machine.meter
        if not kept or frame.edited or not meter.has_room():
            return
        size = large_bytes(frame.memory.values()) if meter.largest_bits else 0
        steps = verdict.began - verdict.entered
        # The clock also counts imports, compiling and the generator, which a compiled call would not spend again.
        for_size = _MOST_SECONDS_PER_BIT * meter.largest_bits + _MOST_SECONDS_PER_CELL * len(frame.memory)
        seconds = min(perf_counter() - began, steps * (_MOST_SECONDS_PER_STEP + for_size))
        run = _Run(entry, frame.memory.copy(), kept, steps, seconds, size, meter.largest_bits)
        self._keep(self._runs[index, self._continuers[index].key(entry)], run)

    def _keep(self, runs: list[_Run], run: _Run) -> None:
        at = bisect_left(runs, run.kept, key=_kept)
        if at < len(runs) and runs[at].kept == run.kept:
            return
        runs.insert(at, run)
        self._weight += run.weight
        while len(runs) > 1 and (len(runs) > _MOST_RUNS or self._weight > _MOST_BYTES):
            # The one to go is the nearest to the one before it, which then stands in for it.
            gaps = [later - earlier for earlier, later in pairwise([0, *map(_kept, runs)])]
            _, nearest = min((gap, index) for index, gap in enumerate(gaps) if runs[index] is not run)
            self._weight -= runs.pop(nearest).weight
        if self._weight > _MOST_BYTES:
            self._runs.clear()
            self._weight = 0
