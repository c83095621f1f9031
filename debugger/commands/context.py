"""What a command is given, and what it gives back."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from debugger.core.errors import CommandError
from debugger.core.session import Session, Stop
from engines.errors import quoted
from engines.machine import Place

_LARGEST_COUNT = 10**18


@dataclass
class Context:
    session: Session
    has_screen: bool = False
    cursor: Place | None = None
    """On screen, the place under the cursor, and below, the selected cell. They stand in for arguments."""
    selected_cell: int | None = None

    def place(self, text: str) -> Place:
        """A LOCATION; by default the cursor, or else what runs next."""
        frame = self.session.selected_frame()
        place = self.session.debuggee.locate(text, frame.program) if text else self.cursor or frame.place
        if place is None:
            raise CommandError("name a location")
        return place

    def cell(self, text: str) -> int:
        return self.selected_cell if not text and self.selected_cell is not None else self.session.cell(text)

    def integer(self, text: str) -> int:
        return int(self.session.value(self.session.parse(re.sub(r"(?<=\d),(?=\d{3})", "", text))))

    def count(self, text: str, least: int = 0) -> int:
        count = self.integer(text)
        if count < least:
            raise CommandError(f"{quoted(text)} is less than {least}")
        return min(count, _LARGEST_COUNT)


class Reply(NamedTuple):
    lines: list[str]
    """Users' text in them is as it was written, so show them through `plain`."""
    stop: Stop | None = None
    """Set if the command moved. The lines then say where to."""
    notes: tuple[str, ...] = ()
    """Of a move, those lines that tell of something else."""
    value: tuple[str, int] | None = None
    """What `print` was asked, and what it found."""
    show: object = None
    """For the screen, which can do better than lines: an `Explanation`, a `History`, or a `Place` to look at."""


def no_argument(text: str) -> None:
    if text:
        raise CommandError(f"this command takes no argument, so {quoted(text)} is too much")
