"""What a search for mends comes back with."""

from collections.abc import Sequence
from typing import NamedTuple

DEFAULT_SECONDS = 10.0


class Failure(NamedTuple):
    """A term that a program does not give."""

    n: int
    expected: int
    got: int | None
    """None if there is a `cause`."""
    cause: str = ""
    """The error, or that the run does not end."""


class FaultyCallee(NamedTuple):
    """A called program that fails its own header."""

    name: str
    path: str
    failure: Failure


class Change(NamedTuple):
    """One edit. Lines are those of the faulty program."""

    line: int
    old: str | None
    """The operation or directive, unless one is added."""
    new: str | None
    """What takes its place, unless it is removed. The same as `old` if it is moved."""
    summary: str


class Mend(NamedTuple):
    line: int
    """Of the first change, in the faulty program."""
    source: str
    """The whole mended text."""
    changes: Sequence[Change]
    confirmed: Sequence[int]
    """Each n for which the engine gave the expected term."""

    @property
    def summary(self) -> str:
        return "; ".join(f"line {change.line}: {change.summary}" for change in self.changes)


class Suspect(NamedTuple):
    """A line at which an edit makes more terms right, though not all."""

    change: Change
    right: int
    right_before: int
    compared: int


class Progress(NamedTuple):
    seconds: float
    tried: int
    found: int


class Findings(NamedTuple):
    terms: Sequence[int]
    """The values that are expected."""
    right: int
    """How many of the first terms the program gives."""
    failure: Failure | None
    """None if there is nothing to mend."""
    callees: Sequence[FaultyCallee] = ()
    mends: Sequence[Mend] = ()
    """The best first."""
    suspects: Sequence[Suspect] | None = ()
    """Without a mend, the best first; None if there was no time to rank the lines."""
    tried: int = 0
    seconds: float = 0
    is_exhausted: bool = False
    """Whether the search ran out of edits to try before it ran out of time."""
