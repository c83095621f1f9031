"""Compiles blocks to Python functions, and runs one after another."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from engines.compiled import Handover, Headroom
from engines.errors import InputNeededError, RunError
from engines.expressions import power, remainder
from engines.numbers import to_text, truncated_quotient
from engines.wordy.environment import Environment
from engines.wordy.events import Label, Pending
from engines.wordy.flow.nodes import END_OF_INPUT, Block, Commit
from engines.wordy.flow.setting import Setting
from engines.wordy.flow.slots import INDEX, SHAPE
from engines.wordy.python.printer import print_block
from engines.wordy.state import State
from engines.wordy.streams import draw


class PythonTier:
    def __init__(self, environment: Environment, setting: Setting, headroom: Headroom) -> None:
        self._environment = environment
        self._setting = setting
        self._functions = defaultdict[int, dict[int, Callable[[], Any]]](dict)
        """By shape, then by sentence."""
        self._out: list[str] = []
        self._commits: list[Commit] = []
        self._runs = defaultdict[int, int](int)
        """For a profile, how often each of `_commits` was made."""
        self._names: dict[str, Any] = {
            "__builtins__": {"abs": abs, "chr": chr, "len": len},
            "Handover": Handover,
            "Label": Label,
            "Pending": Pending,
            "code": environment.program.code,
            "draw": partial(draw, environment.seed),
            "functions": self._functions,
            "grown": headroom.grown,
            "kept": headroom.kept,
            "lookups": setting.lookups,
            "make": tuple.__new__,
            "out": self._out.append,
            "power": partial(power, limits=environment.limits),
            "quotient": truncated_quotient,
            "read_character": self._read_character,
            "read_number": self._read_number,
            "remainder": remainder,
            "runs": self._runs,
            "to_text": to_text,
        }

    def compile(self, block: Block) -> None:
        source = print_block(block, self._setting, None if self._environment.counts is None else self._commits)
        names: dict[str, Any] = {}
        exec(compile(source, "<compiled Wordy>", "exec"), self._names, names)
        self._functions[block.shape][block.start] = names["run_block"]

    def run(self, machine: State, slots: list[int]) -> None:
        """Until a block hands over, might pass the limit, or is not compiled."""
        self._names.update(
            machine=machine,
            slots=slots,
            variables=machine.variables,
            get=machine.variables.get,
            labels=machine.labels,
            jump_counts=machine.jump_counts,
        )
        function = self._functions[slots[SHAPE]].get(slots[INDEX])
        try:
            while function:
                function = function()
        except (Handover, RunError, InputNeededError, ZeroDivisionError):
            pass
        if counts := self._environment.counts:
            for number, times in self._runs.items():
                for sentence in self._commits[number].sentences:
                    counts[sentence] += times
            self._runs.clear()
        if text := "".join(self._out):
            self._out.clear()
            machine.written = self._environment.output.write(machine.written, text)

    def _read_character(self, position: int) -> int:
        text = self._environment.input.character(position, may_wait=False)
        return ord(text) if text else END_OF_INPUT

    def _read_number(self, position: int) -> tuple[int, int]:
        value, text = self._environment.input.number(position, self._environment.limits, may_wait=False)
        return value, position + len(text)
