"""The interface that puts a run's steps and state into words and lists, for every front end."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import ClassVar, Generic, NamedTuple

from engines.machine import E, M, Place


class StackFrame(NamedTuple):
    title: str
    place: Place | None
    program: str
    memory: int
    """The `frame` argument for the machine's `cells` and `scope`."""


class Descriptions(ABC, Generic[M, E]):
    cell_noun: ClassVar[str]
    """What the language calls `$1`, such as a cell or a variable."""

    @abstractmethod
    def setting(self) -> str:
        """What tells this run from others of the same program, such as `n = 7`."""

    @abstractmethod
    def describe(self, event: E) -> str:
        """What a step did, on one line."""

    def outcome(self, machine: M) -> str:
        """The words that follow `finished after 15 steps`."""
        return ""

    @abstractmethod
    def stack(self, machine: M) -> Iterator[StackFrame]:
        """The open frames, innermost first. There is always one."""

    @abstractmethod
    def cells_in_use(self, machine: M, frame: int) -> list[int]:
        """The addresses worth showing in a frame's memory, in ascending order."""

    def scopes(self, machine: M, frame: int) -> Mapping[str, Iterable[tuple[str, str]] | None]:
        """An editor's sections for a frame, by title: rows of name and value, or None for the cells."""
        return {"Memory": None}
