"""Follows the generator, and skips ahead where a loop is hot or a call has been made before."""

from collections.abc import Iterable
from typing import Protocol

from engines.compiled import ByConditions, Hotspot
from engines.limits import MAX_NESTING
from engines.loda.calls import CallCache, CallGraph, Known
from engines.loda.counters import ProfileCounters
from engines.loda.events import Return, Step
from engines.loda.library import Library
from engines.loda.program import Operation, Program
from engines.loda.regions import FELL
from engines.loda.state import RunState
from engines.loda.tiers import Tiers
from engines.machine import Goal, Halt, Snapshot, StopConditions, counts_steps
from engines.native.warmup import WarmUp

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
        self._tiers = ByConditions(self._new_tiers)
        self._conditions: StopConditions = ()
        self._last_key: tuple[Program, StopConditions] | None = None
        self._concerning: StopConditions = ()
        self.steps_skipped = 0

    def tiers(self, conditions: StopConditions = ()) -> Tiers:
        return self._tiers[conditions]

    def forget(self, program: Program) -> None:
        """Free what is held for a main program that will not be run again."""
        for operation in program.operations:
            self._hotspots.pop(operation, None)
        for tiers in self._tiers.values():
            tiers.forget(program)

    def follow(self, machine: Accelerated, event: Step, goal: Goal) -> None:
        """To be told of every step that is not plain arithmetic."""
        name = event.operation.name
        if self._counters:
            self._counters.observe(event, self._library.find(event.operand) if name == "seq" else None)
        if event.returns:
            self._remember(machine, event.returns, goal)
        elif name == "seq":
            self._skip_call(machine, event, goal)
        elif name == "lpb":
            self._run_loop(machine, event.operation, goal)
        elif event.verdict and event.verdict.reason is FELL:
            self._run_loop(machine, event.call.program.operations[event.operation.partner], goal)

    def _run_loop(self, machine: Accelerated, lpb: Operation, goal: Goal) -> None:
        if goal.conditions is not self._conditions and goal.conditions != self._conditions:
            # Other conditions may let compiled code get further, so what was learned no longer holds.
            for known in self._hotspots.values():
                known.wait, known.patience = min(known.wait, self._hot_after), 0
        self._conditions = goal.conditions
        hotspot = self._hotspots.get(lpb) or self._hotspots.setdefault(lpb, Hotspot(self._hot_after))
        if hotspot.wait:
            hotspot.wait -= 1
        elif goal.target - machine.position > lpb.partner - lpb.index:
            before, tiers = machine.position, self._tiers_for(machine, goal.conditions)
            # Leaving a loop at the goal's depth is a halt, which is the generator's to report.
            least_level = max(0, goal.depth + len(machine.frames[-1].loops) - machine.depth)
            if not tiers.run_native(machine, lpb, goal, least_level):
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
        return Tiers(self._library, self.graph, self._cache, conditions, self._counters, self._warmup)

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
        reach = self.graph.reach(call.program)
        if reach is None or call.level + reach.height - 1 > MAX_NESTING:
            return
        conditions = reach.concerning(goal.conditions)
        # If an expression reads `step`, the same call may meet a condition another time.
        known = None if counts_steps(conditions) else self._cache.table(call.program, conditions).get(call.argument)
        if known is None or machine.position + known[1] > goal.target or not machine.meter.has_room():
            return
        callers = {frame.call.program.name for frame in machine.frames[:-1]}
        if any(program.name in callers for program in reach.programs):
            return
        may_halt = bool(goal.conditions) or goal.depth >= 0
        if may_halt and known[1] * 10 < sum(len(frame.memory) for frame in machine.frames):
            return
        before = machine.snapshot() if may_halt else None
        returns = machine.complete_call(known[0], known[1])
        if before and (machine.depth <= goal.depth or machine.halt_after(goal.conditions, event.returning(returns))):
            machine.restore(before)
            return
        if self._counters:
            mark = self._counters.marks[-1]
            self._counters.ran, self._counters.lost = mark.ran + known[2], mark.lost + known[3]
        self.steps_skipped += known[1]
        self._remember(machine, returns, goal)
