"""Runs the native functions for one set of stop conditions, and hands their state back to the machine."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import inf
from time import perf_counter

from engines.compiled import Backoff
from engines.limits import MAX_NESTING
from engines.loda.calls import CallGraph, Known, Reach
from engines.loda.counters import ProfileCounters
from engines.loda.flow.footprint import Footprint
from engines.loda.flow.nodes import Loop
from engines.loda.flows import Flows
from engines.loda.library import Library
from engines.loda.native import layout as words
from engines.loda.native.blocks import FROM_START, NO_ROOT
from engines.loda.native.compiler import Compiler, Function, optimise
from engines.loda.native.counting import Totals, give_counts
from engines.loda.program import Operation, Program
from engines.loda.state import Call, Frame, RunState
from engines.loda.wide_counters import WideCounter, find_wide_counter
from engines.native import background
from engines.native.jit import Words
from engines.native.warmup import LARGEST, SMALLEST, all_fit

_WORK_PER_RUN = 3_000_000
"""In plain steps. A run takes a few milliseconds, so that Esc is prompt and checkpoints are close."""
_WORK_PER_CALL = 8_000_000
"""A whole call or part gets more, as its work is lost if it does not finish."""
_WORK_PER_FAR_CELL = 100
"""Far cells are copied in and out, so a run on many of them is longer."""
_GRACES_PER_RUN = 8
"""Each level of calls may go over by this part of the work."""
_TRIES_WITH_STAND_IN = 2
_LAST_POSITION = 1 << 61


class NativeTier:
    def __init__(
        self, library: Library, graph: CallGraph, flows: Flows, counters: ProfileCounters | None = None
    ) -> None:
        self._totals = Totals(counters) if counters else None
        self._library = library
        self._graph = graph
        self._clock = Words(words.CLOCK_WORDS)
        self.compiler = Compiler(library, graph, flows, self._totals)
        self.functions = self.compiler.functions
        self._narrowing = defaultdict[Operation, Backoff](Backoff)
        self.seconds = 0.0
        """How long native code has run in all, without the copying around it."""

    def _run(self, function: Function, entry: int, root: int, position: int, target: int, work: int) -> tuple[int, int]:
        """Returns whether the function ran to its end, and the position."""
        clock = self._clock.view
        clock[words.TARGET] = target = min(target, 2 * _LAST_POSITION)
        clock[words.LIMIT] = limit = min(target, position + work)
        clock[words.LEFT], clock[words.GRACE] = limit - position, work // _GRACES_PER_RUN
        # The local keeps the code alive, should the optimised form arrive in mid-run.
        run, began = function.run, perf_counter()
        is_done = run(function.frame.address, self._clock.address, entry, root)
        self.seconds += (seconds := perf_counter() - began)
        function.seconds_to_optimising -= seconds
        if function.seconds_to_optimising < 0 and background.start(partial(optimise, function)):
            function.seconds_to_optimising = inf
        return is_done, clock[words.LIMIT] - clock[words.LEFT]

    def caller(self, program: Program) -> Callable[[int, int, int], Known | None] | None:
        """`call` for a program that is compiled, and long enough to be worth the trip from Python."""
        function = self.functions.get(program)
        if not (function and (function.frame.flow.loops or len(function.callees) > 1)):
            return None
        return partial(self._counted_call, self._totals, function) if self._totals else partial(self.call, function)

    def _counted_call(self, totals: Totals, function: Function, *arguments: int) -> Known | None:
        totals.clear()
        known = self.call(function, *arguments) if totals.has_room else None
        return known and known + totals.get(totals.words.view)

    def call(self, function: Function, argument: int, began: int, most_steps: int) -> Known | None:
        """A whole call's result and steps; None if it would hand over."""
        if not (SMALLEST <= argument <= LARGEST and began <= _LAST_POSITION):
            return None
        frame = function.frame
        frame.words[words.ARGUMENT] = argument
        is_done, position = self._run(function, FROM_START, NO_ROOT, began, began + most_steps, _WORK_PER_CALL)
        return (frame.words[frame.layout.cells[0]], position - began) if is_done else None

    def remember(self, program: Program, argument: int, known: Known) -> None:
        function = self.functions.get(program)
        if function and not self._totals and all_fit([argument, known[0]]) and known[1] <= _LAST_POSITION:
            at = function.frame.layout.cache + 3 * int(argument % words.CACHE_ENTRIES)
            function.frame.words[at : at + 3] = array("q", [argument, known[0], known[1] + 1])

    def run_whole(
        self, function: Function, cells: Sequence[int], argument: int, most_steps: int
    ) -> tuple[Sequence[int], int, int, int] | None:
        """Like `run_part`, for a whole program. Of its cells, it takes and gives only the first."""
        known = self.call(function, cells[0], 0, most_steps)
        return (known[:1], known[1], 0, 0) if known else None

    def run_part(
        self, function: Function, cells: Sequence[int], argument: int, most_steps: int
    ) -> tuple[Sequence[int], int, int, int] | None:
        """The cells and the steps; if the part is a loop, also its kept iterations and their steps. None as above."""
        frame = function.frame
        frame.put_cells(cells)
        frame.words[words.ARGUMENT] = argument
        is_done, steps = self._run(function, FROM_START, NO_ROOT, 0, most_steps, _WORK_PER_CALL)
        if not is_done:
            return None
        loop = frame.flow.body[0]
        if not isinstance(loop, Loop):
            return frame.get_cells(), steps, 0, 0
        if loop.is_flat:
            return frame.get_cells(), steps, steps // loop.size - 1, steps - loop.size
        at = frame.layout.loops[loop.lpb.index]
        return frame.get_cells(), steps, frame.words[at.iteration] - 1, frame.words[at.began]

    def resume(self, machine: RunState, target: int, least_level: int) -> None:
        """Go on from the start of an iteration of the machine's innermost loop, if the state allows.

        The frame's loop at `least_level` is the outermost that may be run, and none that is run is left.
        """
        frame = machine.frames[-1]
        function = self.functions.get(frame.call.program)
        if function is None or machine.position > _LAST_POSITION or not self._has_room(machine):
            return
        native = function.frame
        if function.counts:
            least_level = max(least_level, function.counts.least_level(frame))
        wide = find_wide_counter(frame, least_level, self._library.limits, native.footprint)
        if wide and self._resume_narrowed(machine, function, wide, target):
            return
        if (level := native.outermost_level(frame, least_level)) < len(frame.loops):
            machine.position = self._run_loop(machine.frames, function, level, machine.position, target)

    def _resume_narrowed(self, machine: RunState, function: Function, wide: WideCounter, target: int) -> bool:
        """Returns whether it got anywhere."""
        *callers, frame = machine.frames
        backoff = self._narrowing[frame.operations[frame.loops[wide.level].index]]
        for _ in range(_TRIES_WITH_STAND_IN if backoff.is_due() else 0):
            frames = [*callers, narrowed := wide.narrowed(frame)]
            if target <= machine.position or function.frame.outermost_level(narrowed, wide.level) != wide.level:
                return False
            counts = self._totals and self._totals.counters.snapshot()
            position = self._run_loop(frames, function, wide.level, machine.position, target)
            if position > machine.position and wide.widen(narrowed, machine.meter):
                frame.take_state(narrowed)
                machine.frames += frames[len(callers) + 1 :]
                machine.position = position
                backoff.record_try(is_worthwhile=True)
                return True
            if self._totals and counts:
                self._totals.counters.restore(counts)
            backoff.record_try(is_worthwhile=False)
            # Mostly the search is at its end, and the run is good as far as the iteration before.
            target = narrowed.loops[wide.level].began - 1
        return False

    def _run_loop(self, frames: list[Frame], function: Function, level: int, position: int, target: int) -> int:
        """Brings the frames to the position that it returns."""
        frame, native = frames[-1], function.frame
        root = frame.loops[level].index
        footprint = native.footprint(root)
        if not self._may_call(frames, footprint.operations) or (self._totals and not self._totals.has_room):
            return position
        native.load(frame, level)
        if function.counts:
            function.counts.load(frame, level)
        work = _WORK_PER_RUN + (_WORK_PER_FAR_CELL * native.words[words.EXTENT] if footprint.has_far_cells else 0)
        _, position = self._run(function, frame.loops[-1].index, root, position, target, work)
        return _take_back(frames, function, level, footprint, position)

    def _has_room(self, machine: RunState) -> bool:
        frame = machine.frames[-1]
        native = self.functions[frame.call.program]
        assert native is not None
        has_cells = len(frame.memory) + len(native.frame.layout.cells) < self._library.limits.max_cells
        return has_cells and machine.meter.has_room() and native.frame.take_argument(frame.call.argument)

    def _may_call(self, frames: Sequence[Frame], operations: Iterable[Operation]) -> bool:
        """Native code checks neither for recursion nor for the depth of calls."""
        reaches: list[Reach] = [reach for operation in operations if (reach := self._graph.reach_of_call(operation))]
        active = {frame.call.program.name for frame in frames}
        return not any(
            len(frames) - 1 + reach.height > MAX_NESTING or any(each.name in active for each in reach.programs)
            for reach in reaches
        )


def _take_back(frames: list[Frame], function: Function, level: int, footprint: Footprint, position: int) -> int:
    """Rebuild the frame that native code started from, and those of the calls that it was in. Returns the position."""
    chain = [function]
    while (number := chain[-1].frame.words[words.EXIT]) < 0:
        chain.append(chain[-1].callees[chain[-1].frame.flow.blocks[~number].exit.at])
    # A call that has not got past its first block has not begun.
    while len(chain) > 1 and chain[-1].frame.words[words.EXIT] in (0, ~0):
        position = (unbegun := chain.pop()).frame.words[words.BEGAN] - 1
        if unbegun.counts:
            unbegun.counts.forget_call()
    function.frame.rebuild(frames[-1], level, footprint, position)
    for native in (callee.frame for callee in chain[1:]):
        call = Call(native.flow.program, len(frames), native.words[words.BEGAN], native.words[words.ARGUMENT])
        frames.append(Frame(call))
        native.rebuild(frames[-1], 0, native.flow.footprint, position)
    if function.counts:
        give_counts([each.counts for each in chain if each.counts], frames[-len(chain) :], level)
    return position
