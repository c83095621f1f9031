"""What to say below the panes after a job."""

from debugger.core.session import Why
from debugger.tui.backend import Done
from debugger.tui.rows import Part
from engines.errors import SourceError
from engines.numbers import brief

_REASON_ROLES = {Why.ERROR: "error", Why.END: "good", Why.BREAKPOINT: "strong"}
_MOST_CHARACTERS = 30_000


def paragraphs(done: Done, notices: list[str]) -> list[Part]:
    view, reply = done.view, done.reply
    said: list[Part] = [(notice, "warning") for notice in notices]
    if done.error:
        stays = [("The old program stays until the file is mended.", "")] * isinstance(done.error, SourceError)
        return [*said, (str(done.error), "error"), *stays]
    if reply.value is not None:
        question, value = reply.value
        return [*said, (f"{question} = {brief(value, 70)}", "strong")]
    if reply.lines and not reply.stop and reply.show is None:
        return said + clipped([(line, "") for line in reply.lines], _MOST_CHARACTERS)
    said += [(line, "warning") for line in reply.notes]
    if view.stop.why is Why.INPUT:
        said.append(("The program is waiting for input.", "warning"))
    elif view.reason:
        said.append((view.reason, "error" if view.shown.has_failed else _REASON_ROLES.get(view.stop.why, "warning")))
    return said + view.shown.narration


def clipped(said: list[Part], room: int) -> list[Part]:
    """As much as is quick to lay out."""
    kept: list[Part] = []
    for text, role in said:
        kept.append((text[:room], role))
        if (room := room - len(text) - 20) <= 0:
            return [*kept, ("… and more, which --batch prints whole", "dim")]
    return kept
