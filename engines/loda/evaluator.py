"""Computes one term after another of one program, with the values, steps and errors of fresh runs.

The first terms run on a machine. Once the program is hot it is compiled whole, in parts, so that a short term costs
microseconds, and its loops go on from where they ended for an earlier n, where that is exact.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from time import perf_counter
from typing import TYPE_CHECKING

from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.loda.program import Program
from engines.loda.runtime import Runtime

if TYPE_CHECKING:
    from engines.loda.parts import Term
    from engines.loda.reuse import AccumulatedLoop, ContinuedLoop
    from engines.loda.tiers import PartResult

_STEPS_PER_MACHINE = 40
"""Making a machine takes about as long as this many steps."""
_STEPS_PER_ITERATION = 80
"""Turns a runtime's `hot_after` into steps."""
_SLOW_TERM_SECONDS = 0.0006


class Evaluator:
    def __init__(self, program: Program, runtime: Runtime) -> None:
        self.program = program
        self._runtime = runtime
        self._cold_steps = _STEPS_PER_ITERATION * runtime.hot_after
        self._parts: list[Callable[[Sequence[int], int, Term], PartResult]] | None = None
        self.terms_left: int | None = None
        """How many terms will be asked for, if the caller knows."""
        self._zeros: list[int] = []
        self._has_table = False
        """Whether the program uses computed addresses, so that only a machine can go on from an earlier term."""
        self._last_began = inf
        self._reused: list[ContinuedLoop | AccumulatedLoop] = []

    @property
    def steps_reused(self) -> int:
        """The steps of all terms so far that were not run, because an earlier term had."""
        return sum(loop.steps_reused for loop in self._reused) + self._runtime.accelerator.steps_resumed

    def term(self, n: int, drive: Callable[[LodaMachine, int], Step | None]) -> tuple[int, int]:
        """The value and the steps. `drive` is as in `parts.Drive`, and what it raises is passed on."""
        if self._parts is None and self._cold_steps <= 0:
            self._parts = self._compile()
        if not self._parts or n < self.program.offset or (self._has_table and self._choose_machine()):
            machine = LodaMachine(self.program, n, self._runtime)
            drive(machine, -1)
            self._weigh(_STEPS_PER_MACHINE + machine.position)
            return machine.result, machine.position
        cells: Sequence[int] = [n, *self._zeros]
        position, term = 0, (n, drive)
        for run in self._parts:
            cells, steps, _, _ = run(cells, position, term)
            position += steps
        return cells[0], position

    def _choose_machine(self) -> bool:
        """For a term that begins now. Once terms are slow, a machine may do better, as it can resume a loop."""
        slow, now = self._runtime.accelerator.slow, perf_counter()
        if now - self._last_began > _SLOW_TERM_SECONDS:
            slow.note(self.program)
        self._last_began = now
        slow.charge_run(self.program)
        return self.program in slow.resumers

    def _weigh(self, steps: int) -> None:
        """Compile once the terms so far, or if their number is known, those to come, cost as much as compiling."""
        if self.terms_left is None:
            self._cold_steps -= steps
            return
        self.terms_left -= 1
        if steps * self.terms_left >= self._cold_steps:
            self._cold_steps = 0

    def _compile(self) -> list[Callable[[Sequence[int], int, Term], PartResult]]:
        from engines.loda.flow.nodes import Loop, own_steps
        from engines.loda.flow.reuse import Continuation, find_reuse
        from engines.loda.parts import Part
        from engines.loda.reuse import AccumulatedLoop, ContinuedLoop

        runtime = self._runtime
        tiers = runtime.accelerator.tiers()
        if not tiers.python.can_compile(self.program):
            return []
        flow = tiers.flows.flow(self.program)
        self._zeros, self._has_table = [0] * (len(flow.footprint.cells) - 1), flow.footprint.has_far_cells
        parts: list[Callable[[Sequence[int], int, Term], PartResult]] = []
        start = 0
        for at, node in enumerate(flow.body):
            if isinstance(node, Loop) and (plan := find_reuse(flow, node)):
                parts.append(Part(flow, flow.body[start:at], runtime).run)
                if isinstance(plan, Continuation):
                    self._reused.append(ContinuedLoop(flow, node, plan, runtime))
                else:
                    self._reused.append(AccumulatedLoop(flow, node, plan, runtime))
                parts.append(self._reused[-1].run)
                start = at + 1
        return [*parts, Part(flow, flow.body[start:], runtime).run] if own_steps(flow.body[start:]) else parts
