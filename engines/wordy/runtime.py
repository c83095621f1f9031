"""What the machines of one Wordy run share: its environment and its compiled code."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from engines.compiled import ByConditions, Hotspot
from engines.machine import Goal, StopConditions
from engines.native.warmup import WarmUp
from engines.wordy.environment import Environment
from engines.wordy.events import Jump
from engines.wordy.state import State

if TYPE_CHECKING:
    from engines.wordy.tiers import Tiers


class Runtime(Environment):
    steps_skipped = 0

    @cached_property
    def warmup(self) -> WarmUp:
        """Set another to be told when native code is missing."""
        return WarmUp()

    @cached_property
    def _hotspots(self) -> dict[int, Hotspot]:
        return {}

    @cached_property
    def tiers(self) -> ByConditions[Tiers]:
        return ByConditions(self._new_tiers)

    def follow(self, machine: State, jump: Jump, goal: Goal) -> None:
        """Follow a step that ended in a jump, and skip ahead if the jump is taken often."""
        if jump.target is None or machine.finished:
            return
        hotspot = self._hotspots.get(jump.target) or self._hotspots.setdefault(jump.target, Hotspot(self.hot_after))
        if hotspot.is_due() and goal.target > machine.position:
            self.tiers[goal.conditions].run(machine, hotspot, goal, range(jump.target, jump.at + 1))
            self.steps_skipped += machine.position - jump.step

    def _new_tiers(self, conditions: StopConditions) -> Tiers:
        from engines.wordy.tiers import Tiers

        return Tiers(self, conditions, self.warmup)
