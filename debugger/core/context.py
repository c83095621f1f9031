"""What a command is given, and the means to read its argument."""

import re
from typing import TypeVar

from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.session import Session
from engines.errors import quoted
from engines.machine import Place

D = TypeVar("D", bound=AnyDebuggee)
_LARGEST_COUNT = 10**18


class Context:
    """The session, and what the screen knows besides."""

    def __init__(self, session: Session, *, has_screen: bool = False, is_in_companion: bool = False) -> None:
        self.session = session
        self.has_screen = has_screen
        self.cursor: Place | None = None
        """On screen, the place under the cursor, which stands in for a missing LOCATION."""
        self.selected_cell: int | None = None
        """On screen, the cell that stands in for a missing `$K`."""
        self.visited = 0
        """On screen, the furthest that the user has been. The timeline has been further, as idle time allowed."""
        self.is_in_companion = is_in_companion
        """On screen, whether the user is in the source's companion, such as a LODA program's reading."""

    def outside_companion(self) -> "Context":
        other = Context(self.session)
        vars(other).update(vars(self), is_in_companion=False)
        return other

    @property
    def debuggee(self) -> AnyDebuggee:
        return self.session.debuggee

    def debuggee_as(self, kind: type[D]) -> D:
        """The debuggee, for a language's own handler, which is run only on that language's programs."""
        assert isinstance(self.debuggee, kind)
        return self.debuggee

    def place(self, text: str) -> Place:
        """A LOCATION; by default the cursor, or else what runs next."""
        frame = self.session.selected_frame()
        place = self.debuggee.locations.locate(text, frame.program) if text else self.cursor or frame.place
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


def no_argument(text: str) -> None:
    if text:
        raise CommandError(f"this command takes no argument, so {quoted(text)} is too much")


def unquoted(text: str) -> str | None:
    """What stands between the quotes, if the argument is in quotes."""
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else None
