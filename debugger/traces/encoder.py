"""Turns a run into trace entries. The writer stores them, and the reader compares them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from debugger.core.debuggee import AnyDebuggee
from debugger.core.timeline import Edit, apply_edits, drive
from debugger.traces import format
from engines.errors import InputNeededError
from engines.machine import Machine, Write
from engines.numbers import to_text

BATCH_STEPS = 2048
BATCH_WEIGHT = 1_000_000
"""About how many characters of large numbers end a batch early."""


def entry_writes(writes: Sequence[Write]) -> list[format.Write]:
    return [format.Write(to_text(cell), to_text(old), to_text(new)) for cell, old, new in writes]


def weight(writes: Sequence[format.Write]) -> int:
    return sum(50 + len(write.cell) + len(write.old) + len(write.new) for write in writes)


class TraceEncoder(ABC):
    """A machine of its own, at position 0, and one language's way of writing its steps."""

    def __init__(self, debuggee: AnyDebuggee, machine: Machine[Any]) -> None:
        self.debuggee = debuggee
        self.machine = machine
        self.edits: Sequence[Edit] = ()
        self.poll: Callable[[int], None] = lambda position: None

    @abstractmethod
    def fill(self, batch: list[Any], target: int) -> None:
        """Take steps, to `target` at most, and add an entry for each. It may stop at `BATCH_WEIGHT`."""

    @abstractmethod
    def document(self, common: dict[str, Any], has_failed: bool) -> format.AnyTrace:
        """The trace without its steps, from the fields of `format.Trace`."""

    def version(self) -> format.Version:
        """The oldest version that can hold this run, so that as many releases as possible open it."""
        return 1

    def result(self) -> str | None:
        return None

    def begin(self, edits: Sequence[Edit], poll: Callable[[int], None]) -> None:
        self.edits, self.poll = edits, poll
        apply_edits(self.machine, edits)

    def _wait_for_input(self) -> None:
        if not self.debuggee.await_input():
            raise InputNeededError

    def skip_to(self, position: int) -> None:
        while self.machine.position < position and not self.machine.finished:
            self.poll(self.machine.position)
            try:
                drive(self.machine, position, self.edits)
            except InputNeededError:
                self._wait_for_input()

    def start(self) -> format.Start:
        cells = sorted(self.machine.cells().items())
        return format.Start(self.machine.position, {to_text(cell): to_text(value) for cell, value in cells})

    def batches(self, target: int) -> Iterator[list[format.AnyStep]]:
        """Entries up to `target` or the end. Every step taken is yielded before an error is raised."""
        machine = self.machine
        while machine.position < target and not machine.finished:
            self.poll(machine.position)
            ahead = [edit.position for edit in self.edits if edit.position > machine.position]
            batch: list[format.AnyStep] = []
            try:
                self.fill(batch, min(target, machine.position + BATCH_STEPS, *ahead))
            except Exception as error:
                if batch:
                    yield batch
                if not isinstance(error, InputNeededError):
                    raise
                self._wait_for_input()
                continue
            for edit in self.edits:
                if edit.position == machine.position:
                    old = machine.cells().get(edit.cell, 0)
                    machine.edit(edit.cell, edit.value)
                    batch[-1].writes.append(format.Write(to_text(edit.cell), to_text(old), to_text(edit.value), True))
            yield batch
