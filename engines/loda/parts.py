"""Runs a stretch of a program from cells to cells, on the fastest tier that can finish it.

Unlike a machine, a compiled part never hands over half-way. If it cannot finish, the next tier starts it again, and
the last is a machine, which is exact about errors and limits, and lets the caller poll.
"""

from collections.abc import Callable, Sequence
from copy import copy
from time import perf_counter

from engines.compiled import Backoff
from engines.loda.events import Step
from engines.loda.flow.nodes import Block, Flow, Loop, Node
from engines.loda.flow.values import ANY, FLAG, Opcode, Value
from engines.loda.machine import LodaMachine
from engines.loda.runtime import Runtime
from engines.loda.tiers import PartResult
from engines.native.warmup import all_fit

Drive = Callable[[LodaMachine, int], Step | None]
"""Runs a machine to its end, or if the depth is not -1, until it is no deeper, and then gives the last step.

It raises `RunError`, the step limit included.
"""
Term = tuple[int, Drive]
"""The n that a part is run for, and the way to run a machine for it."""
_WORTH_NATIVE_STEPS = 150
_MOST_PYTHON_STEPS = 100_000


class Part:
    """Either one loop, or nodes that start and end with a block. Its cells are those of the flow's footprint."""

    def __init__(self, flow: Flow, nodes: Sequence[Node], runtime: Runtime) -> None:
        self._flow = flow._replace(body=nodes)
        self._is_whole = len(nodes) == len(flow.body)
        self._runtime = runtime
        self._last_step = runtime.limits.last_step
        self._tiers = runtime.accelerator.tiers()
        self._python = self._tiers.python.compile_part(self._flow, _MOST_PYTHON_STEPS)
        self._python_backoff = Backoff()
        self._worth_native_steps = 0 if self._tiers.warmup.is_eager else _WORTH_NATIVE_STEPS
        self._native: Callable[[Sequence[int], int, int], PartResult | None] | None = None
        self._native_backoff = Backoff()
        self._is_native_compiled = False
        self._last_steps = 0
        self.was_crowded = False
        """Whether a run has come near the memory limit, so that what a run holds besides may decide if it fails."""

    def run(self, cells: Sequence[int], position: int, term: Term) -> PartResult:
        """Raises what the term's `Drive` raises."""
        if self._last_steps < self._worth_native_steps and (
            found := self._python(cells, 0, self._last_step - position)
        ):
            # Most runs are short ones, which come this way without another call.
            self._last_steps = found[1]
            return found
        self._last_steps = max(self._last_steps, _WORTH_NATIVE_STEPS)
        return self.run_compiled(cells, position) or self._run_machine(cells, position, term)

    def run_compiled(self, cells: Sequence[int], position: int, floor: int = 0) -> PartResult | None:
        """`floor` is for a loop from `with_floor`. How long the last run was decides what to try."""
        room = self._last_step - position
        if self._last_steps < self._worth_native_steps:
            found = self._python(cells, floor, room)
        else:
            found = self._run_natively(cells, room, floor) or self._run_timed(cells, room, floor)
        self._last_steps = found[1] if found else max(self._last_steps, _WORTH_NATIVE_STEPS)
        return found

    def _run_timed(self, cells: Sequence[int], room: int, floor: int) -> PartResult | None:
        if not self._python_backoff.is_due():
            return None
        python = self._tiers.python
        began = perf_counter() - python.compiling_seconds
        found = self._python(cells, floor, room)
        if "seq" in self._flow.program.opcodes or all_fit(found[0] if found else cells):
            self._tiers.warmup.seconds += perf_counter() - python.compiling_seconds - began
        self._python_backoff.record_try(is_worthwhile=found is not None)
        return found

    def _run_natively(self, cells: Sequence[int], room: int, floor: int) -> PartResult | None:
        if not self._native_backoff.is_due():
            return None
        fits = all_fit(cells) and all_fit([floor])
        if fits and not self._is_native_compiled and self._tiers.should_compile(self._flow.program):
            self._is_native_compiled = True
            self._native = self._tiers.compile_part(self._flow, is_whole=self._is_whole)
        found = self._native(cells, floor, room) if fits and self._native else None
        if found is None and (self._is_native_compiled or not fits):
            # The numbers may be small in the programs that it calls.
            self._tiers.compile_callees(self._flow)
        self._native_backoff.record_try(is_worthwhile=found is not None or not self._is_native_compiled)
        return found

    def _run_machine(self, cells: Sequence[int], position: int, term: Term) -> PartResult:
        flow, first, last = self._flow, self._flow.body[0], self._flow.body[-1]
        n, drive = term
        machine = LodaMachine(flow.program, n, self._runtime)
        frame, verdict = machine.frames[0], None
        if self._is_whole:
            drive(machine, -1)
            self._last_steps = machine.position
            return [machine.result], machine.position, 0, 0
        for cell, value in zip(flow.footprint.cells, cells, strict=True):
            frame.put(cell, machine.meter.note(value))
        # The `lpb` step belongs to the block before its loop.
        if isinstance(first, Loop):
            frame.index, machine.position, entering = first.lpb.index, position - 1, 0
            event = drive(machine, 0)
            verdict = event.verdict if event else None
        else:
            assert isinstance(last, Block)
            entering = last is not flow.blocks[-1]
            frame.index, machine.position = first.exit.at, position
            while frame.index < last.exit.at + last.size - entering:
                drive(machine, 0)
        self.was_crowded |= machine.meter.crowded
        kept, began = (verdict.iteration - 1, verdict.began) if verdict else (0, position)
        after = [frame.memory.get(cell, 0) for cell in flow.footprint.cells]
        self._last_steps = machine.position + entering - position
        return after, self._last_steps, kept, began - position


def with_floor(flow: Flow, loop: Loop) -> tuple[Flow, Loop]:
    """The loop, changed to roll back any iteration that takes its counter below the function's argument."""
    assert isinstance(loop.counter, range)
    cell, at = loop.counter[0], loop.lpb.partner
    counter = loop.last.writes.get(cell) or Value(Opcode.CELL, (), cell, ANY, at)
    floor = Value(Opcode.ARGUMENT, (), 0, ANY, at)
    is_above = Value(Opcode.GEQ, (counter, floor), 0, FLAG, at)
    repeats = Value(Opcode.AND, (loop.repeats, is_above), 0, FLAG, at)
    last, changed = copy(loop.last), copy(loop)
    last.values = list(dict.fromkeys([*last.values, counter, floor, is_above, repeats]))
    changed.body, changed.repeats = [*loop.body[:-1], last], repeats
    return flow._replace(loops={**flow.loops, loop.lpb.index: changed}), changed
