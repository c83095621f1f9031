"""What to say below the panes after a job."""

from debugger.core.session import StopReason
from debugger.tui.backend import Done
from debugger.tui.rows import Part
from engines.errors import SourceError
from engines.numbers import brief

_REASON_ROLES = {StopReason.ERROR: "error", StopReason.END: "good", StopReason.BREAKPOINT: "strong"}


def paragraphs(done: Done) -> list[Part]:
    view, reply = done.view, done.reply
    if done.error:
        stays = [("The old program stays until the file is mended.", "")] * isinstance(done.error, SourceError)
        return [(str(done.error), "error"), *stays]
    if reply.value is not None:
        question, value = reply.value
        return [(f"{question} = {brief(value, 70)}", "strong")]
    if reply.lines and not reply.stop and reply.answer is None:
        return [(line, "") for line in reply.lines]
    said: list[Part] = [(line, "warning") for line in reply.notes]
    if view.stop.reason is StopReason.INPUT:
        said.append(("The program is waiting for input.", "warning"))
    elif view.reason:
        said.append((view.reason, "error" if view.shown.has_failed else _REASON_ROLES.get(view.stop.reason, "warning")))
    return said + view.shown.narration
