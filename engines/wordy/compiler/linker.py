"""Compiles passes for one set of conditions, and runs one after another until the generator is needed."""

from collections import Counter
from collections.abc import Callable
from time import perf_counter
from typing import Any

from engines import expressions
from engines.compiled import Handover, Headroom, Hotspot, hand_over
from engines.errors import InputNeededError, RunError
from engines.machine import Goal, StopConditions
from engines.numbers import to_text, truncated_quotient
from engines.wordy.compiler.writer import PassWriter
from engines.wordy.environment import Environment
from engines.wordy.events import Jump, Label
from engines.wordy.state import State, undo
from engines.wordy.streams import character, draw

_SLOTS = 600
"""A pass holds at most one number for each of its sentences."""
_ARRIVALS_BEFORE_COMPILING = 8

_Compiled = tuple[Callable[..., Any], int]


class Linker:
    def __init__(self, environment: Environment, conditions: StopConditions) -> None:
        self._environment = environment
        self._conditions = conditions
        self._headroom = Headroom(environment.limits)
        self._passes: dict[int, _Compiled] = {}
        self._arrivals: Counter[int] = Counter()
        self._longest = 0
        self._journal: list[Any] = []
        self._out: list[str] = []
        self._trail: list[int] = []
        self._stretches: list[list[int]] | None = None if environment.counts is None else []
        self._names: dict[str, Any] = {
            **expressions.runtime(environment.limits),
            **{f"opcode{number}": condition.opcode for number, condition in enumerate(conditions)},
            "__builtins__": {"abs": abs, "len": len, "ord": ord},
            "Handover": Handover,
            "Label": Label,
            "character": character,
            "code": environment.program.code,
            "draw": draw,
            "grown": self._headroom.grown,
            "hand_over": hand_over,
            "kept": self._headroom.kept,
            "limits": environment.limits,
            "note": self._journal.append,
            "out": self._out.append,
            "quotient": truncated_quotient,
            "read_character": environment.input.character,
            "read_number": environment.input.number,
            "seed": environment.seed,
            "to_text": to_text,
            "trail": self._trail.append,
        }

    def run(self, machine: State, hotspot: Hotspot, goal: Goal) -> None:
        """Skip ahead with compiled passes, from the start of a whole expression."""
        base, began = machine.position, perf_counter()
        growth_steps = self._headroom.open(machine.meter, _SLOTS, goal.deadline)
        if growth_steps > 0 and machine.meter.largest_bits <= self._headroom.ceiling_bits:
            self._compile(machine.index, growth_steps)
            free_cells = self._environment.limits.max_cells - max(len(machine.variables), len(machine.labels))
            self._run_passes(machine, min(hotspot.budget + self._longest, goal.target - base, free_cells))
            self._arrivals[machine.index] += 1
            if self._arrivals[machine.index] > min(_ARRIVALS_BEFORE_COMPILING, self._environment.hot_after):
                self._compile(machine.index, growth_steps)
        hotspot.record(machine.position - base, perf_counter() - began, had_room=goal.target - base > self._longest)

    def _run_passes(self, machine: State, limit: int) -> None:
        variables, passes, journal, out, trail = (
            machine.variables,
            self._passes,
            self._journal,
            self._out,
            self._trail,
        )
        self._names.update(
            base=machine.position,
            variables=variables,
            get=variables.get,
            labels=machine.labels,
            jump_counts=machine.jump_counts,
        )
        at, steps, written, noted = machine.index, 0, 0, 0
        consumed, draws, taken, last = machine.consumed, machine.draws, machine.jumps_taken, machine.last_jump
        try:
            while (compiled := passes.get(at)) and steps + compiled[1] <= limit:
                at, steps, consumed, draws, taken, last = compiled[0](steps, consumed, draws, taken, last)
                journal.clear()
                written, noted = len(out), len(trail)
        except (Handover, RunError, InputNeededError, ZeroDivisionError):
            undo(journal)
        machine.index, machine.consumed, machine.draws, machine.jumps_taken = at, consumed, draws, taken
        machine.last_jump = last and Jump(*last)
        machine.position += steps
        text, stretches = "".join(out[:written]), Counter(trail[:noted])
        out.clear()
        trail.clear()
        if self._stretches and self._environment.counts:
            for stretch, times in stretches.items():
                for sentence in self._stretches[stretch]:
                    self._environment.counts[sentence] += times
        if text:
            machine.written = self._environment.output.write(machine.written, text)

    def _compile(self, start: int, growth_steps: int) -> None:
        if start in self._passes:
            return
        written = PassWriter(
            self._environment.program, self._conditions, self._headroom.quick_bits, self._stretches
        ).write(start)
        # Stored numbers are checked, so one grows unchecked only within a pass: by a bit for each sum.
        if written is None or written.most_steps > 8 * growth_steps:
            self._passes[start] = (hand_over, 0)
            return
        names: dict[str, Any] = {}
        exec(compile(written.source, "<compiled Wordy>", "exec"), self._names, names)
        self._passes[start] = (names["run_pass"], written.most_steps)
        self._longest = max(self._longest, written.most_steps)
