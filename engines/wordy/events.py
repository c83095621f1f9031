"""What one Wordy step did, and the records that make up a Wordy machine's state."""

from typing import NamedTuple

from engines.machine import Place, Write


class Pending(NamedTuple):
    """An instruction waiting for an operand. The stack is a linked list, so snapshots share it."""

    outer: "Pending | None"
    depth: int
    at: int
    name: str
    first: int | None = None
    """The first of two operands, once it is known. `first_step` is the step that gave it."""
    first_step: int = 0


class Label(NamedTuple):
    target: int
    step: int
    """The step that last defined it."""
    overwrote: int | None
    """Where it pointed before that, if it was defined already."""


class Jump(NamedTuple):
    label: int
    at: int
    """The GOTO."""
    target: int | None
    """The sentence that it led to; None if the label was not defined."""
    step: int


class Completion(NamedTuple):
    """An instruction, or a number, that got its result."""

    at: int
    name: str
    """The instruction's name; empty for a number."""
    operands: tuple[int, ...]
    first_step: int
    """The step that gave the first of two operands. The last is from the completion before this one."""
    result: int
    old: int = 0
    """For ASSIGN, the variable's value before."""
    target: int | None = None
    """Where LABEL points, or GOTO went."""
    skipped: range | None = None
    text: str = ""
    """What was read or written."""
    notice: str = ""


class Step(NamedTuple):
    step: int
    program: str
    at: int
    word: str | int
    completed: tuple[Completion, ...] = ()
    """The instructions that got their result in this step, innermost first."""
    cut_short: range | None = None
    """Sentences that a short-circuit was skipping when the text ended."""

    @property
    def place(self) -> Place:
        return Place(self.program, self.at)

    @property
    def name(self) -> str:
        return self.word if isinstance(self.word, str) else "NUMBER"

    @property
    def writes(self) -> list[Write]:
        return [Write(done.operands[0], done.old, done.result) for done in self.named("ASSIGN")]

    @property
    def skipped(self) -> list[range]:
        skipped = [done.skipped for done in self.completed if done.skipped]
        return [*skipped, self.cut_short] if self.cut_short else skipped

    def named(self, *names: str) -> list[Completion]:
        return [done for done in self.completed if done.name in names]
