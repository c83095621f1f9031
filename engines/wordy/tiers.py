"""Builds blocks as a run comes to them, and chooses between the Python tier and the native one.

Every block runs in the Python tier first, so the native one compiles only blocks that a run has reached.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from time import perf_counter
from typing import TYPE_CHECKING

from engines.compiled import GROWTH_BITS, Backoff, Headroom, Hotspot
from engines.machine import Goal, StopConditions
from engines.native.warmup import WarmUp, all_fit
from engines.wordy.environment import Environment
from engines.wordy.flow.builder import build_block
from engines.wordy.flow.nodes import Block, Compute, Opcode
from engines.wordy.flow.setting import Setting
from engines.wordy.flow.slots import INDEX, LIMIT, POSITION, ROOM, SHAPE, pack, unpack
from engines.wordy.python.tier import PythonTier
from engines.wordy.state import State

if TYPE_CHECKING:
    from engines.wordy.native.tier import NativeTier

_NUMBERS_HELD = 600
"""A block holds a few numbers for each of its sentences."""
_ARRIVALS_BEFORE_BUILDING = 8
_MAX_BLOCKS = 20_000
_SECONDS_OF_BUILDING = 0.008
_WORTH_NATIVE_STEPS = 1000
"""Fewer take the Python tier less time than copying the state takes the native one."""
_STEPS_PER_ENTRY = 3
_MAX_NATIVE_ENTRIES = 200_000
"""Comparing larger tables with their native copies would hold up Esc."""
_SIZE_PER_COMPILATION = 100
_OPERATIONS_PER_SIZE = 8
"""One statement of a block takes LLVM about as long as this many of the operations that `WarmUp` counts."""
_LAST_POSITION = 1 << 62


class Tiers:
    """For one set of stop conditions."""

    def __init__(self, environment: Environment, conditions: StopConditions, warmup: WarmUp) -> None:
        self._environment = environment
        self._warmup = warmup
        self._headroom = Headroom(environment.limits)
        self._setting = Setting(
            environment.program, conditions, environment.limits.max_cells, self._headroom.quick_bits
        )
        self._built: set[tuple[int, int]] = set()
        """The sentence and the shape of each block."""
        self._arrivals = Counter[tuple[int, int]]()
        self._constant_keys: set[int] = set()
        self._longest = 0
        self._python = PythonTier(environment, self._setting, self._headroom)
        self._native: NativeTier | None = None
        self._awaiting_native: dict[tuple[int, int], Block] = {}
        self._backoffs = defaultdict[int, Backoff](Backoff)
        self.native_steps = 0

    def run(self, machine: State, hotspot: Hotspot, goal: Goal, loop: range) -> None:
        """Go on from just after a jump, which closed a loop over the sentences in `loop`."""
        base = machine.position
        growth_steps = self._headroom.open(machine.meter, _NUMBERS_HELD, goal.deadline)
        if growth_steps <= 0 or machine.meter.largest_bits > self._headroom.ceiling_bits:
            hotspot.record_try(is_worthwhile=False)
            return
        # Completing the instruction above the goal's depth is a halt, which is the generator's to report.
        slots = unpack(machine, self._setting.shapes, goal.depth + 1)
        try:
            self._build(machine, slots, growth_steps)
            is_native = self._run_native(machine, slots, goal)
            # Python has only to get past what stopped native code, unless that is a block still to be compiled.
            key = slots[INDEX], slots[SHAPE]
            budget = 0 if is_native and key in self._built and key not in self._awaiting_native else hotspot.budget
            seconds = self._run_python(machine, slots, goal, budget, loop, growth_steps)
        finally:
            pack(machine, slots, self._setting.shapes, self._environment.program)
        self._warmup.seconds += seconds
        if is_native:
            hotspot.record_try(is_worthwhile=True)
        else:
            hotspot.record(machine.position - base, seconds, had_room=goal.target - base > self._longest)

    def _build(self, machine: State, slots: list[int], growth_steps: int) -> None:
        key = slots[INDEX], slots[SHAPE]
        if key in self._built or len(self._built) >= _MAX_BLOCKS:
            return
        self._built.add(key)
        block = build_block(self._setting, *key, machine.labels, self._headroom.ceiling_bits)
        if not block.commits or block.most_steps > GROWTH_BITS * growth_steps:
            return
        self._longest = max(self._longest, block.most_steps)
        for commit in block.commits:
            self._constant_keys.update(key for key in (*commit.variables, *commit.labels) if isinstance(key, int))
        self._python.compile(block)
        if _suits_native_code(block):
            self._awaiting_native[key] = block

    def _has_room(self, machine: State, slots: list[int]) -> bool:
        """Compiled code does not check the cell limit when it stores by a constant key."""
        slots[ROOM] = min(self._setting.max_cells, _LAST_POSITION) - len(self._constant_keys)
        return max(len(machine.variables), len(machine.labels)) <= slots[ROOM]

    def _run_python(
        self, machine: State, slots: list[int], goal: Goal, budget: int, loop: range, growth_steps: int
    ) -> float:
        """Returns the seconds that it ran for, building aside."""
        seconds, deadline, spent = 0.0, perf_counter() + _SECONDS_OF_BUILDING, slots[POSITION] + budget
        while self._has_room(machine, slots):
            slots[LIMIT] = min(goal.target, spent + self._longest)
            began = perf_counter()
            self._python.run(machine, slots)
            seconds += perf_counter() - began
            key = slots[INDEX], slots[SHAPE]
            if key in self._built or len(self._built) >= _MAX_BLOCKS or perf_counter() > deadline:
                break
            # What follows a loop may run only once.
            self._arrivals[key] += 1
            if key[0] not in loop and self._arrivals[key] <= min(
                _ARRIVALS_BEFORE_BUILDING, self._environment.hot_after
            ):
                break
            self._build(machine, slots, growth_steps)
        return seconds

    def _run_native(self, machine: State, slots: list[int], goal: Goal) -> bool:
        """Returns whether it got far enough to be worth it."""
        if not (self._native or self._warmup.is_warm):
            return False
        before, entries = slots[POSITION], len(machine.variables) + len(machine.labels)
        worthwhile = 1 if self._warmup.is_eager else _WORTH_NATIVE_STEPS + _STEPS_PER_ENTRY * entries
        if goal.target - before < worthwhile or entries > _MAX_NATIVE_ENTRIES or not self._has_room(machine, slots):
            return False
        if not (backoff := self._backoffs[slots[INDEX]]).is_due():
            return False
        if self._awaiting_native and self._warmup.is_warm:
            self._compile_native(machine, (slots[INDEX], slots[SHAPE]))
        if not self._native or (slots[INDEX], slots[SHAPE]) in self._awaiting_native:
            return False
        slots[LIMIT] = min(goal.target, _LAST_POSITION)
        self._native.run(machine, slots)
        self.native_steps += slots[POSITION] - before
        backoff.record_try(is_worthwhile=slots[POSITION] - before >= worthwhile)
        return slots[POSITION] - before >= worthwhile

    def _compile_native(self, machine: State, first: tuple[int, int]) -> None:
        """Some of the blocks that await it: as many as can be compiled without holding up Esc."""
        awaiting = self._awaiting_native
        if not (self._native or self._warmup.is_eager or (first in awaiting and _reads_fit(awaiting[first], machine))):
            return
        blocks, size = [], 0
        for key in sorted(awaiting, key=lambda key: key != first):
            if size < _SIZE_PER_COMPILATION:
                blocks.append(awaiting[key])
                size += awaiting[key].size
        if not self._warmup.should_compile(_OPERATIONS_PER_SIZE * size):
            return
        from engines.wordy.native.tier import NativeTier

        self._native = self._native or NativeTier(self._environment, self._setting)
        self._native.compile(blocks)
        for block in blocks:
            del awaiting[block.start, block.shape]


def _suits_native_code(block: Block) -> bool:
    """Not if it would always hand over, nor if its time goes into piling up pending instructions."""
    opcodes = {statement.opcode for statement in block.root.statements if isinstance(statement, Compute)}
    return Opcode.POWER not in opcodes and not any(commit.buried for commit in block.commits)


def _reads_fit(block: Block, machine: State) -> bool:
    reads = (each for each in block.root.statements if isinstance(each, Compute) and each.opcode is Opcode.VARIABLE)
    return all_fit([machine.variables.get(key, 0) for read in reads if isinstance(key := read.operands[0], int)])
