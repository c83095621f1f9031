"""What a command gives back."""

from typing import NamedTuple

from debugger.core.report import describe_stop, display_lines, position_lines
from debugger.core.session import Session, Stop, StopReason
from engines.machine import Place


class Answer:
    """The base of the results that the screen shows better than lines can. Each type has one function that shows it."""


class ShowPlace(Answer):
    """A place to put the cursor at."""

    def __init__(self, place: Place, *, has_travelled: bool = False) -> None:
        self.place = place
        self.has_travelled = has_travelled
        """Whether the command went to the step that ran it, so that there is no need to say how to get there."""


class Reply(NamedTuple):
    lines: list[str]
    """Users' text in them is as it was written, so show them through `plain`."""
    stop: Stop | None = None
    """Where the command stopped, if it moved. The lines then say where that is."""
    notes: tuple[str, ...] = ()
    """Those lines of a move that tell of something other than the position."""
    value: tuple[str, int] | None = None
    """What `print` was asked, and what it found."""
    answer: Answer | None = None
    """What the screen shows in place of the lines."""


def arrived(session: Session, stop: Stop, *notes: str) -> Reply:
    """The reply of a command that moved."""
    reason = [] if stop.reason is StopReason.ERROR else [describe_stop(session)]
    return Reply([*notes, *filter(None, reason), *position_lines(session), *display_lines(session)], stop, notes)
