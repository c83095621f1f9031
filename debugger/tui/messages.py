"""What to say after a job, in the status area or in the console."""

from debugger.core.replies import ShowPlace
from debugger.core.session import StopReason
from debugger.tui.backend import Done
from debugger.tui.rows import Part
from engines.errors import SourceError
from engines.numbers import brief

_REASON_ROLES = {StopReason.ERROR: "error", StopReason.END: "good", StopReason.BREAKPOINT: "strong"}


def answer(done: Done) -> list[Part]:
    """The job's answer in words. A move has none, and neither has a job whose answer is a pane."""
    reply = done.reply
    if done.error:
        stays = [("The old program stays until the file is mended.", "")] * isinstance(done.error, SourceError)
        return [(str(done.error), "error"), *stays]
    if reply.value is not None:
        question, value = reply.value
        return [(f"{question} = {brief(value, 70)}", "strong")]
    return [(line, "") for line in reply.lines] if not reply.stop and reply.answer is None else []


def situation(done: Done) -> list[Part]:
    """Why the run stands where it does, and what happens there."""
    view = done.view
    said: list[Part] = [(line, "warning") for line in done.reply.notes]
    if view.stop.reason is StopReason.INPUT:
        said.append(("The program is waiting for input.", "warning"))
    elif view.reason:
        said.append((view.reason, "error" if view.shown.has_failed else _REASON_ROLES.get(view.stop.reason, "warning")))
    # The memory pane has the displays too, but scrolls away from them.
    return said + view.shown.narration + [("   ".join(view.displays), "strong")] * bool(view.displays)


def arrival(done: Done) -> list[Part]:
    """For the transcript, where a move has ended, or which frame was chosen."""
    if done.reply.stop is None:
        return [(line, "dim") for line in done.reply.lines if isinstance(done.reply.answer, ShowPlace)]
    reason = f": {done.view.reason.splitlines()[0]}" if done.view.reason else ""
    return [(f"at step {done.view.position:,}{reason}", "dim"), *((line, "") for line in done.view.displays)]
