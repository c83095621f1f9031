"""What the machines of one Wordy run share: the program, its streams, and its compiled code."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from engines.compiled import HOT_AFTER, Hotspot, Linkers
from engines.limits import Limits
from engines.machine import Goal, StopConditions
from engines.textfile import file_name
from engines.wordy.events import Step
from engines.wordy.program import Program
from engines.wordy.streams import Input, Output

if TYPE_CHECKING:
    from engines.wordy.compiler.linker import Linker
    from engines.wordy.machine import WordyMachine


class Runtime:
    def __init__(
        self,
        program: Program,
        *,
        limits: Limits | None = None,
        input: Input | None = None,
        output: Output | None = None,
        seed: int = 0,
        notify: Callable[[int, str], None] = lambda at, notice: None,
        counts: list[int] | None = None,
        hot_after: int = HOT_AFTER,
    ) -> None:
        """`notify` gets a sentence's index and a notice. `counts` gets how often each sentence is read."""
        self.program = program
        self.name = file_name(program.path)
        self.limits = limits or Limits()
        self.input = input or Input()
        self.output = output or Output()
        self.seed = seed
        self.notify = notify
        self.counts = counts
        self.hot_after = hot_after
        self.steps_skipped = 0
        self._hotspots: dict[int, Hotspot] = {}
        self._linkers = Linkers(self._new_linker)

    def follow(self, machine: WordyMachine, event: Step, goal: Goal) -> None:
        """To be told of every step. Skips ahead from a jump that is taken often."""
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
