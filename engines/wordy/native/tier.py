"""Compiles blocks to native functions, runs them, and hands their state back."""

import ctypes
import sys
from array import array
from collections.abc import Sequence
from typing import Any

from engines.native.code import DECLARATIONS
from engines.native.jit import PLAIN, Jit
from engines.native.warmup import all_fit
from engines.wordy.environment import Environment
from engines.wordy.flow.nodes import Block
from engines.wordy.flow.setting import Setting
from engines.wordy.flow.slots import CONSUMED, COUNT, INDEX, ROOM, SHAPE
from engines.wordy.native.draws import DRAW_DECLARATION, Draws
from engines.wordy.native.helpers import HELPER_DECLARATIONS, HELPERS
from engines.wordy.native.memory import INPUT_LENGTH, INPUT_START, STREAM_LENGTH, WORK, WRITTEN, Memory
from engines.wordy.native.printer import print_block
from engines.wordy.native.tables import Table
from engines.wordy.state import State

_WORK_PER_RUN = 8_000_000
"""In plain operations. A run takes a few milliseconds, so that Esc is prompt and checkpoints are close."""
_ENCODING = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"


class NativeTier:
    def __init__(self, environment: Environment, setting: Setting) -> None:
        self._environment = environment
        self._memory = Memory(
            setting, can_draw=Draws.are_possible(environment.seed), is_profiled=bool(environment.counts)
        )
        self._draws: Draws | None = None
        self._jit = Jit(PLAIN)
        self._jit.add(HELPERS)
        self._run = self._jit.function("run", 1)

    def compile(self, blocks: Sequence[Block]) -> None:
        named = {f"block{block.start}.{block.shape}": block for block in blocks}
        sources = [print_block(name, block, self._memory) for name, block in named.items()]
        if self._memory.draws and not self._draws:
            self._draws = Draws(self._environment.seed)
            self._jit.add(self._draws.source())
        self._jit.add("\n".join([DECLARATIONS, HELPER_DECLARATIONS, DRAW_DECLARATION, *sources]))
        for name, block in named.items():
            function: Any = self._jit.function(name, 0)
            self._memory.functions[block.shape].view[block.start] = ctypes.cast(function, ctypes.c_void_p).value or 0

    def run(self, machine: State, slots: list[int]) -> None:
        """Until a block hands over, might pass the limit or is not compiled, or the run has done its share of work."""
        memory, words = self._memory, self._memory.slots.view
        first = memory.functions[slots[SHAPE]].view[slots[INDEX]]
        if not first or not all_fit(slots):
            return
        tables: list[tuple[Table, dict[int, Any]]] = [
            (memory.variables, machine.variables),
            (memory.labels, machine.labels),
            (memory.jump_counts, machine.jump_counts),
        ]
        for table, entries in tables:
            table.copy_in(entries, slots[ROOM])
        if memory.reads_input:
            self._copy_input(slots[CONSUMED])
        words[:COUNT] = array("q", slots)
        words[WORK], words[WRITTEN] = _WORK_PER_RUN, 0
        self._run(first)
        slots[:] = words[:COUNT]
        for table, entries in tables:
            table.copy_out(entries)
        if memory.runs and (counts := self._environment.counts):
            self._count(counts, memory.runs.view)
        if words[WRITTEN]:
            text = str(memory.output.view.cast("B")[: 4 * words[WRITTEN]], _ENCODING)
            machine.written = self._environment.output.write(machine.written, text)

    def _count(self, counts: list[int], runs: memoryview) -> None:
        for number, (commit, times) in enumerate(zip(self._memory.commits, runs, strict=False)):
            if times:
                runs[number] = 0
                for sentence in commit.sentences:
                    counts[sentence] += times

    def _copy_input(self, position: int) -> None:
        stream, words = self._environment.input, self._memory.slots.view
        text = stream.text[position - stream.start : position - stream.start + STREAM_LENGTH]
        self._memory.input.view.cast("B")[: 4 * len(text)] = text.encode(_ENCODING, "surrogatepass")
        words[INPUT_START], words[INPUT_LENGTH] = position, len(text)
