"""What the machines of one Wordy run share: its environment and its compiled code."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from engines.compiled import Hotspot, Linkers
from engines.machine import Goal, StopConditions
from engines.wordy.environment import Environment
from engines.wordy.events import Step
from engines.wordy.state import State

if TYPE_CHECKING:
    from engines.wordy.compiler.linker import Linker


class Runtime(Environment):
    steps_skipped = 0

    @cached_property
    def _hotspots(self) -> dict[int, Hotspot]:
        return {}

    @cached_property
    def _linkers(self) -> Linkers[Linker]:
        return Linkers(self._new_linker)

    def follow(self, machine: State, event: Step, goal: Goal) -> None:
        """Follow a step of the generator, and skip ahead from a jump that is taken often."""
        if self.counts is not None:
            self.counts[event.at] += 1
        jump = machine.last_jump
        if machine.pending or not jump or jump.step != event.step or jump.target is None or machine.finished:
            return
        hotspot = self._hotspots.get(jump.target) or self._hotspots.setdefault(jump.target, Hotspot(self.hot_after))
        if hotspot.wait:
            hotspot.wait -= 1
        elif goal.target > machine.position:
            self._linkers[goal.conditions].run(machine, hotspot, goal)
            self.steps_skipped += machine.position - event.step

    def _new_linker(self, conditions: StopConditions) -> Linker:
        from engines.wordy.compiler.linker import Linker

        return Linker(self, conditions)
