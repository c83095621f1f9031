"""The interface to the input and output of a program that has them."""

from abc import ABC, abstractmethod
from typing import Generic

from engines.machine import M


class Streams(ABC, Generic[M]):
    @abstractmethod
    def give_input(self, text: str | None) -> None:
        """Add to the input, or with None end it. Raises `CommandError` if it has ended."""

    @abstractmethod
    def await_input(self) -> bool:
        """Wait a moment for input from a pipe. Returns False if only the user can give more."""

    @abstractmethod
    def output(self, machine: M, since: int = 0) -> tuple[str, int]:
        """What the program has written since a mark, and the mark for now."""
