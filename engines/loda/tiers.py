"""Chooses between the Python tier and the native one, for one set of stop conditions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from time import thread_time
from typing import TYPE_CHECKING

from engines.compiled import Backoff, Hotspot
from engines.loda.calls import SLOW_CALL_SECONDS, CallCache, CallGraph, Known
from engines.loda.counters import ProfileCounters
from engines.loda.library import Library
from engines.loda.program import Operation, Program
from engines.loda.slow_programs import SlowPrograms
from engines.loda.state import Frame, Loop, RunState
from engines.machine import Goal, StopConditions, counts_steps
from engines.native.warmup import WarmUp, all_fit

if TYPE_CHECKING:
    from engines.loda.flow.nodes import Flow
    from engines.loda.flows import Flows
    from engines.loda.native.tier import NativeTier
    from engines.loda.python.tier import PythonTier

PartResult = tuple[Sequence[int], int, int, int]
"""The cells and the steps; if the part is a loop, also its kept iterations and their steps."""
_WORTH_NATIVE_STEPS = 400
"""Fewer take the Python tier less time than copying the state takes the native one."""
_LONG_RUN_SECONDS = 0.001
_NEAR_STEPS = 20_000
_STEPS_PER_CELL = 5
_SMALL_PROGRAM = 300
"""In operations, with all that it calls."""
_LONG_LOOP = 5000


class Tiers:
    def __init__(
        self,
        library: Library,
        graph: CallGraph,
        cache: CallCache,
        conditions: StopConditions,
        counters: ProfileCounters | None,
        warmup: WarmUp,
        slow: SlowPrograms,
    ) -> None:
        self._slow = slow
        self._library = library
        self._graph = graph
        self._cache = cache
        self._conditions = conditions
        self._counters = counters
        self.warmup = warmup
        self._native: NativeTier | None = None
        self._backoffs = defaultdict[Operation, Backoff](Backoff)
        self.native_steps = 0

    @cached_property
    def flows(self) -> Flows:
        from engines.loda.flows import Flows

        return Flows(self._conditions, strict=self._library.strict)

    @cached_property
    def python(self) -> PythonTier:
        from engines.loda.python.tier import PythonTier

        return PythonTier(self._library, self._graph, self._cache, self.flows, self._counters, self._slow)

    def forget(self, program: Program) -> None:
        # The time that this program took is no reason to compile the next.
        self.warmup.seconds = 0.0
        for operation in program.operations:
            self._backoffs.pop(operation, None)
        if "python" in vars(self):
            self.python.forget(program)

    def reconsider_calls(self, program: Program) -> None:
        if "python" in vars(self):
            self.python.reconsider_calls(program)

    def run_python(self, machine: RunState, lpb: Operation, hotspot: Hotspot, goal: Goal) -> None:
        """Go on from the start of an iteration of the machine's innermost loop, which opens at `lpb`."""
        frame, python = machine.frames[-1], self.python
        began = thread_time() - python.compiling_seconds
        python.run(machine, lpb, hotspot, goal)
        seconds = max(0.0, thread_time() - python.compiling_seconds - began)
        if frame.call.level and seconds > SLOW_CALL_SECONDS:
            self._slow.note_call(frame.call.program, frame.memory.values())
        # Time that goes into large numbers is no reason for native code.
        if not machine.meter.largest_bits or self._is_mostly_small(machine):
            self.warmup.seconds += seconds

    def run_native(self, machine: RunState, lpb: Operation, goal: Goal, least_level: int) -> bool:
        """Likewise, and with the loops around it down to `least_level`. Returns whether it got anywhere."""
        frame, before = machine.frames[-1], machine.position
        program = frame.call.program
        is_compiled = self.is_native(program)
        if not (is_compiled or self.warmup.is_warm):
            return False
        worthwhile = 0 if self.warmup.is_eager else _WORTH_NATIVE_STEPS + _STEPS_PER_CELL * len(frame.memory)
        if goal.target - before < worthwhile or not (backoff := self._backoffs[lpb]).is_due():
            return False
        if not is_compiled:
            # Beside a large number only this loop could run natively, which is worth it only if the loop is long.
            if not (self._fits(frame) or _is_long_and_small(machine, lpb) or self.warmup.is_eager):
                backoff.record_try(is_worthwhile=False)
                return False
            if not self.should_compile(program):
                return False
            self._compile(self._outermost_caller(machine))
            self._compile(program)
        native = self._native_tier()
        level, loop, seconds = len(machine.frames), frame.loops[-1], native.seconds
        native.resume(machine, goal.target, least_level)
        # Near the target every run is short, which says nothing about the loop.
        is_near = machine.position > before and goal.target - before < _NEAR_STEPS
        is_long = native.seconds - seconds > _LONG_RUN_SECONDS
        backoff.record_try(is_worthwhile=is_near or is_long or _own_steps(machine, level, loop, before) >= worthwhile)
        self.native_steps += machine.position - before
        return machine.position > before

    def _is_mostly_small(self, machine: RunState) -> bool:
        frame = machine.frames[-1]
        if len(frame.memory) <= _LONG_LOOP and self._fits(frame):
            return True
        return bool(frame.loops) and _is_long_and_small(machine, frame.operations[frame.loops[-1].index])

    def _fits(self, frame: Frame) -> bool:
        """Whether native code could take all its numbers, if need be with a stand-in for a counter."""
        if all_fit(frame.memory.values()):
            return True
        from engines.loda.flow.footprint import Footprint
        from engines.loda.wide_counters import find_wide_counter

        footprint_of = partial(Footprint, frame.call.program, conditions=self._conditions)
        wide = find_wide_counter(frame, 0, self._library.limits, footprint_of)
        return wide is not None and all_fit(wide.narrowed(frame).memory.values())

    def remember(self, program: Program, argument: int, known: Known, *, is_quiet: bool) -> None:
        """Tell the native tier of a call that it did not finish. A quiet one met none of the stop conditions."""
        if self._native and (reach := self._graph.reach(program)):
            concerning = reach.concerning(self._conditions)
            if (is_quiet or not concerning) and not counts_steps(concerning):
                self._native.remember(program, argument, known)

    def is_native(self, program: Program) -> bool:
        return self._native is not None and program in self._native.functions

    def should_compile(self, program: Program) -> bool:
        if self.is_native(program):
            return True
        if not self.warmup.is_warm:
            return False
        reach = self._graph.reach(program)
        programs = (reach.programs if reach else {program}) - (self._native.functions.keys() if self._native else set())
        return self.warmup.should_compile(sum(len(each.operations) for each in programs))

    def compile_part(
        self, flow: Flow, *, is_whole: bool
    ) -> Callable[[Sequence[int], int, int], PartResult | None] | None:
        """A native function from the cells, an argument and the most steps. It gives None if it cannot finish."""
        tier = self._native_tier()
        function = tier.compiler.compile(flow.program) if is_whole else tier.compiler.compile_part(flow)
        self.python.use_native(tier.caller)
        return partial(tier.run_whole if is_whole else tier.run_part, function) if function else None

    def compile_callees(self, flow: Flow) -> None:
        for operation in flow.program.operations:
            if self._graph.reach_of_call(operation) and self.should_compile(self._library.get(operation.source)):
                self._compile(self._library.get(operation.source))

    def _outermost_caller(self, machine: RunState) -> Program:
        """The running program, or one that calls it and is small. Its turn would soon come, and cost more by itself."""
        chosen = machine.frames[-1].call.program
        for frame in reversed(machine.frames[:-1]):
            reach = self._graph.reach(frame.call.program)
            if not reach or sum(len(each.operations) for each in reach.programs) > _SMALL_PROGRAM:
                break
            if not all_fit(frame.memory.values()):
                break
            chosen = frame.call.program if frame.loops else chosen
        return chosen

    def _compile(self, program: Program) -> None:
        tier = self._native_tier()
        if program not in tier.functions:
            tier.compiler.compile(program)
            self.python.use_native(tier.caller)

    def _native_tier(self) -> NativeTier:
        from engines.loda.native.tier import NativeTier

        self._native = self._native or NativeTier(self._library, self._graph, self.flows, self._counters)
        return self._native


def _own_steps(machine: RunState, level: int, loop: Loop, before: int) -> int:
    """A bound on a run's steps outside calls. Only they are a gain, as the Python tier makes native calls too.

    The run began at position `before`, with `level` frames, in `loop` as it then was.
    """
    frame, *called = machine.frames[level - 1 :]
    steps, lpb = (called[0].call.began if called else machine.position) - before, frame.operations[loop.index]
    is_same_loop = frame.loops[-1].entered == loop.entered
    if is_same_loop and all(each.name != "lpb" for each in frame.operations[lpb.index + 1 : lpb.partner]):
        return min(steps, (frame.loops[-1].iteration - loop.iteration + 1) * (lpb.partner - lpb.index))
    return steps


def _is_long_and_small(machine: RunState, lpb: Operation) -> bool:
    frame = machine.frames[-1]
    if frame.loops[-1].iteration < _LONG_LOOP:
        return False
    from engines.loda.flow.footprint import Footprint

    return all_fit([frame.memory.get(cell, 0) for cell in Footprint(frame.call.program, lpb.index).cells])
