"""What to say below the panes after a job."""

from debugger.core.session import Why
from debugger.tui.backend import Done
from debugger.tui.rows import Part
from engines.numbers import brief

_REASON_ROLES = {Why.ERROR: "error", Why.END: "good", Why.BREAKPOINT: "strong"}


def paragraphs(done: Done, notices: list[str]) -> list[Part]:
    view, reply = done.view, done.reply
    said: list[Part] = [(notice, "warning") for notice in notices]
    if done.error:
        return [*said, (str(done.error), "error")]
    if reply.value is not None:
        question = done.job.echo.partition(" ")[2] if done.job else ""
        return [*said, (f"{question} = {brief(reply.value, 70)}".removeprefix(" = "), "strong")]
    if reply.lines and not reply.stop and reply.show is None:
        return [*said, *((line, "") for line in reply.lines)]
    said += [(line, "warning") for line in reply.notes]
    if view.stop.why is Why.INPUT:
        said.append(("The program is waiting for input.", "warning"))
    elif view.reason:
        role = "error" if view.shown.has_failed else _REASON_ROLES.get(view.stop.why, "warning")
        said.append((view.reason, role))
    return said + view.shown.narration
