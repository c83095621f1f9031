"""Turns a run into trace entries. The writer stores them, and the reader compares them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar

from debugger.core.debuggee import AnyDebuggee
from debugger.core.run_loop import Edit, Poll, RunLoop, never_interrupt
from debugger.traces import format
from engines.machine import Machine, StopConditions, Write
from engines.numbers import to_text

BATCH_STEPS = 2048
BATCH_WEIGHT = 1_000_000
"""About how many characters of large numbers end a batch early."""


Echo = Callable[[bytes], object]
"""Gets the output of a program that is being recorded."""


def entry_writes(writes: Sequence[Write]) -> list[format.Write]:
    return [format.Write(to_text(cell), to_text(old), to_text(new)) for cell, old, new in writes]


def weight(writes: Sequence[format.Write]) -> int:
    return sum(50 + len(write.cell) + len(write.old) + len(write.new) for write in writes)


class _EncodingLoop(RunLoop[Any]):
    """A run loop whose slices are batches of entries. An edit becomes a write of the step that it follows."""

    fill: Callable[[list[Any], int], None]
    batch: list[Any]

    def _advance(self, target: int, conditions: StopConditions, depth: int) -> None:
        self.fill(self.batch, min(target, self.machine.position + BATCH_STEPS))

    def _apply(self, edit: Edit) -> None:
        old = self.machine.cells().get(edit.cell, 0)
        super()._apply(edit)
        self.batch[-1].writes.append(format.Write(to_text(edit.cell), to_text(old), to_text(edit.value), edit=True))


class TraceEncoder(ABC):
    """A machine of its own, at position 0, and one language's way of writing its steps."""

    late_fields: ClassVar[tuple[str, ...]] = ()
    """Those fields of the document that are known only when the run is over, and so are written after the steps."""

    def __init__(self, debuggee: AnyDebuggee, machine: Machine[Any]) -> None:
        self.debuggee = debuggee
        self.machine = machine
        self.edits: Sequence[Edit] = ()
        self.poll: Poll = never_interrupt

    @abstractmethod
    def fill(self, batch: list[Any], target: int) -> None:
        """Take steps, to `target` at most, and add an entry for each. It may stop at `BATCH_WEIGHT`."""

    @abstractmethod
    def document(self, common: dict[str, Any], has_failed: bool) -> format.Trace:
        """The trace without its steps, from the fields of `format.Trace`."""

    def version(self) -> format.Version:
        """The oldest version that can hold this run, so that as many releases as possible open it."""
        return 1

    def result(self) -> str | None:
        return None

    def begin(self, edits: Sequence[Edit], poll: Poll) -> None:
        self.edits, self.poll = edits, poll
        RunLoop(self.machine, edits).apply_edits()

    def skip_to(self, position: int) -> None:
        RunLoop(self.machine, self.edits, self.poll, self.debuggee.await_input).run(position)

    def start(self) -> format.Start:
        cells = sorted(self.machine.cells().items())
        return format.Start(self.machine.position, {to_text(cell): to_text(value) for cell, value in cells})

    def batches(self, target: int) -> Iterator[list[format.Entry]]:
        """The entries up to `target` or the end. Every step taken is yielded before an error is raised."""
        loop = _EncodingLoop(self.machine, self.edits, self.poll, self.debuggee.await_input)
        loop.fill, loop.batch = self.fill, []
        try:
            for _ in loop.slices(target):
                batch, loop.batch = loop.batch, []
                if batch:
                    yield batch
        except Exception:
            if loop.batch:
                yield loop.batch
            raise
