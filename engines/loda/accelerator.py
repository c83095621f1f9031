"""Follows the generator, and skips ahead where a loop is hot, or a call or some iterations have been run before."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol

from engines.compiled import ByConditions, Hotspot
from engines.limits import MAX_NESTING
from engines.loda.calls import CallCache, CallGraph, Known, Reach
from engines.loda.counters import ProfileCounters
from engines.loda.events import Return, Step
from engines.loda.library import Library
from engines.loda.program import Operation, Program
from engines.loda.regions import FELL
from engines.loda.slow_programs import SlowPrograms
from engines.loda.state import Frame, RunState
from engines.loda.tiers import Tiers
from engines.machine import Goal, Halt, Snapshot, StopConditions, counts_steps
from engines.native.warmup import WarmUp

if TYPE_CHECKING:
    from engines.loda.flow.nodes import Flow
    from engines.loda.resumption import Resumer

_WORTH_CACHING = 50


class Accelerated(RunState, Protocol):
    """What the accelerator needs of the machine that it follows."""

    @property
    def depth(self) -> int: ...

    def snapshot(self) -> Snapshot: ...

    def restore(self, snapshot: Snapshot) -> None: ...

    def complete_call(self, result: int, steps: int) -> tuple[Return, ...]: ...

    def halt_after(self, conditions: StopConditions, event: Step) -> Halt[Step] | None: ...


class Accelerator:
    def __init__(self, library: Library, counters: ProfileCounters | None, hot_after: int, warmup: WarmUp) -> None:
        self._library = library
        self._counters = counters
        self._hot_after = hot_after
        self.graph = CallGraph(library)
        self._cache = CallCache()
        self._hotspots: dict[Operation, Hotspot] = {}
        self._warmup = warmup
        self.slow = SlowPrograms(library.limits, self._flow_of, self._reconsider_calls)
        self._tiers = ByConditions(self._new_tiers)
        self._conditions: StopConditions = ()
        self._last_key: tuple[Program, StopConditions] | None = None
        self._concerning: StopConditions = ()
        self.steps_skipped = 0
        self.steps_resumed = 0
        """Those of the skipped steps that an earlier run of their loop had taken."""

    def tiers(self, conditions: StopConditions = ()) -> Tiers:
        return self._tiers[conditions]

    def forget(self, program: Program) -> None:
        """Free what is held for a main program that will not be run again."""
        for operation in program.operations:
            self._hotspots.pop(operation, None)
        for tiers in self._tiers.values():
            tiers.forget(program)
        self.slow.forget(program)

    def follow(self, machine: Accelerated, event: Step, goal: Goal) -> None:
        """To be told of every step that is not plain arithmetic."""
        name = event.operation.name
        if self._counters:
            self._counters.observe(event, self._library.find(event.operand) if name == "seq" else None)
        if self.slow.resumers and event.verdict and event.verdict.reason is not FELL:
            self._leave_loop(machine, event)
        if event.returns:
            self._remember(machine, event.returns, goal)
        elif name == "seq":
            self._skip_call(machine, event, goal)
        elif name == "lpb":
            if resumer := self.slow.resumers.get(event.call.program):
                self._resume_loop(machine, resumer, goal)
            self._run_loop(machine, event.operation, goal)
        elif event.verdict and event.verdict.reason is FELL:
            lpb = event.call.program.operations[event.operation.partner]
            self._run_loop(machine, lpb, goal, event.step - event.verdict.began)

    def _resume_loop(self, machine: Accelerated, resumer: Resumer, goal: Goal) -> None:
        reach, before = self._reach_of_innermost(machine), machine.position
        if reach and not reach.concerning(goal.conditions):
            resumer.enter(machine, goal.target)
            self.steps_skipped += machine.position - before
            self.steps_resumed += machine.position - before

    def _leave_loop(self, machine: Accelerated, event: Step) -> None:
        frame = event.returns[0].callee if event.returns else machine.frames[-1]
        resumer = self.slow.resumers.get(frame.call.program)
        if resumer and event.verdict and frame.loop_start and frame.loop_start.lpb == event.operation.partner:
            resumer.leave(machine, frame, event.verdict)

    def _reach_of_innermost(self, machine: Accelerated) -> Reach | None:
        """None if the running program might fail for the calls that are open around it."""
        call = machine.frames[-1].call
        reach = self.graph.reach(call.program)
        if reach is None or call.level + reach.height - 1 > MAX_NESTING:
            return None
        callers = {frame.call.program.name for frame in machine.frames[:-1]}
        return None if any(program.name in callers for program in reach.programs) else reach

    def _run_loop(self, machine: Accelerated, lpb: Operation, goal: Goal, last_steps: int = 0) -> None:
        """`last_steps` are those of the iteration that has just ended, if one has."""
        if goal.conditions is not self._conditions and goal.conditions != self._conditions:
            # Other conditions may let compiled code get further, so what was learned no longer holds.
            for known in self._hotspots.values():
                known.wait, known.patience = min(known.wait, self._hot_after), 0
        self._conditions = goal.conditions
        hotspot = self._hotspots.get(lpb) or self._hotspots.setdefault(lpb, Hotspot(self._hot_after))
        hotspot.count_iteration(last_steps)
        is_hot = hotspot.is_due()
        if (is_hot or self._warmup.has_compiled) and goal.target - machine.position > lpb.partner - lpb.index:
            before, tiers = machine.position, self._tiers_for(machine, goal.conditions)
            if not (is_hot or tiers.is_native(machine.frames[-1].call.program)):
                return
            # Leaving a loop at the goal's depth is a halt, which is the generator's to report.
            least_level = max(0, goal.depth + len(machine.frames[-1].loops) - machine.depth)
            if not tiers.run_native(machine, lpb, goal, least_level) and is_hot:
                tiers.run_python(machine, lpb, hotspot, goal)
            self.steps_skipped += machine.position - before

    def _tiers_for(self, machine: Accelerated, conditions: StopConditions) -> Tiers:
        """Conditions that the run cannot meet, such as the debugger's stop after `dbg`, need no code of their own."""
        key = machine.frames[0].call.program, conditions
        if conditions and key != self._last_key:
            reach = self.graph.reach(key[0])
            self._last_key, self._concerning = key, reach.concerning(conditions) if reach else conditions
        return self._tiers[self._concerning if conditions else ()]

    def _new_tiers(self, conditions: StopConditions) -> Tiers:
        return Tiers(self._library, self.graph, self._cache, conditions, self._counters, self._warmup, self.slow)

    def _flow_of(self, program: Program) -> Flow | None:
        tiers = self.tiers()
        return tiers.flows.flow(program) if not self._counters and tiers.python.can_compile(program) else None

    def _reconsider_calls(self, program: Program) -> None:
        for tiers in self._tiers.values():
            tiers.reconsider_calls(program)

    def _remember(self, machine: Accelerated, returns: Iterable[Return], goal: Goal) -> None:
        for done in returns:
            call = done.callee.call
            known: Known = (done.write.new, machine.position - call.began)
            if self._counters:
                known += self._counters.end_call(done, known[1])
            is_typical = not done.callee.edited and not machine.meter.crowded
            if is_typical and known[1] >= min(_WORTH_CACHING, self._hot_after):
                self._cache.add(self._cache.table(call.program), call.argument, known)
                is_quiet = goal.quiet_since < call.began
                self._tiers_for(machine, goal.conditions).remember(
                    call.program, call.argument, known, is_quiet=is_quiet
                )
                reach = self.graph.reach(call.program) if is_quiet else None
                if reach and (conditions := reach.concerning(goal.conditions)):
                    self._cache.add(self._cache.table(call.program, conditions), call.argument, known)

    def _skip_call(self, machine: Accelerated, event: Step, goal: Goal) -> None:
        call = machine.frames[-1].call
        if (reach := self._reach_of_innermost(machine)) is None:
            return
        conditions = reach.concerning(goal.conditions)
        # If an expression reads `step`, the same call may meet a condition another time.
        known = None if counts_steps(conditions) else self._cache.table(call.program, conditions).get(call.argument)
        if known is None:
            self.slow.charge_run(call.program)
            return
        if machine.position + known[1] > goal.target or not machine.meter.has_room():
            return
        may_halt = bool(goal.conditions) or goal.depth >= 0
        if may_halt and known[1] * 10 < sum(len(frame.memory) for frame in machine.frames):
            return
        before, frames = machine.snapshot() if may_halt else None, machine.frames[:]
        returns = machine.complete_call(known[0], known[1])
        if before and (machine.depth <= goal.depth or machine.halt_after(goal.conditions, event.returning(returns))):
            machine.restore(before)
            # Whoever holds a frame across `advance` must still hold the machine's own.
            machine.frames[:] = map(Frame.take_state, frames, machine.frames)
            return
        if self._counters:
            mark = self._counters.marks[-1]
            self._counters.ran, self._counters.lost = mark.ran + known[2], mark.lost + known[3]
        self.steps_skipped += known[1]
        self._remember(machine, returns, goal)
