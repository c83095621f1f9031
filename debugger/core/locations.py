"""The interface between places in a program and the ways in which users name them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from engines.errors import Spot
from engines.machine import Place


class Locations(ABC):
    """Knows only the source, so any thread may use it. Methods that take a user's words raise `CommandError`."""

    opcodes: ClassVar[Sequence[str]]

    @abstractmethod
    def locate(self, text: str, program_name: str) -> Place:
        """The place that a user's LOCATION means while they look at that program."""

    @abstractmethod
    def location(self, place: Place) -> str:
        """A LOCATION that means `place` from anywhere."""

    @abstractmethod
    def place_at(self, program_name: str, line: int, column: int = 1) -> Place | None:
        """The first place at or after a point in a program's source."""

    @abstractmethod
    def source(self, program_name: str) -> tuple[str, str]:
        """A program's path and text."""

    @abstractmethod
    def outline(self, program_name: str) -> Sequence[str]:
        """For each place of a program, code that stays the same when other places are edited."""

    @abstractmethod
    def spot(self, place: Place) -> Spot:
        """The file, line and column of a place."""

    @abstractmethod
    def where(self, place: Place) -> str:
        """A place in words, such as `line 3`."""

    @abstractmethod
    def code(self, place: Place) -> str:
        """The code at a place, such as `mov $1,$0`."""

    @abstractmethod
    def opcode(self, text: str) -> str:
        """The one of `opcodes` that a user's word means."""
