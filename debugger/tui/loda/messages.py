"""What the message pane says of a LODA step: what has just happened, and what is about to."""

from __future__ import annotations

from typing import TYPE_CHECKING

from debugger.core.session import Session
from debugger.core.text import counted
from debugger.languages.loda import narration
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.tui.rows import Part
from engines.errors import RunError
from engines.loda.events import Step
from engines.loda.regions import Reason
from engines.loda.state import Frame
from engines.numbers import brief

if TYPE_CHECKING:
    from engines.loda.reading import Reading

_RULES = {
    Reason.NEGATIVE: "A loop's counter must stay at 0 or above",
    Reason.EMPTY: "A loop needs a counter that falls",
}
_MOST_RESTORED_NAMED = 4


def _rollback(event: Step) -> list[Part]:
    verdict = event.verdict
    assert verdict is not None
    rule = _RULES.get(verdict.reason, "A loop repeats only while its counter falls")
    again = [
        f"{narration.cell(cell)} is {brief(new, 20)} again" for cell, _, new in event.changes[:_MOST_RESTORED_NAMED]
    ]
    if len(event.changes) > len(again):
        again.append(f"{counted(len(event.changes) - len(again), 'more cell')} too")
    where = f" of {event.call.program.name}" if event.returns else ""
    return [
        (f"↶ Iteration {verdict.iteration:,}{where} was rolled back, because {narration.reason(verdict)}.", "undone"),
        (f"{rule}, so it is undone: {', '.join(again) or 'it changed nothing'}.", ""),
    ]


def step_message(
    session: Session, debuggee: LodaDebuggee, last: Step | None, upcoming: Step | RunError | None
) -> list[Part]:
    if session.frame:
        title = session.selected_frame().title
        return [(f"This is {title}, which waits for its call. A move returns to the running program.", "")]
    if last and last.rolled_back and not session.stop.error:
        return _rollback(last) + [(f"returns {narration.returned(done)}", "") for done in last.returns]
    if upcoming is None:
        return []
    if isinstance(upcoming, RunError):
        hint = (f"The state is as it was before that line.{' S steps back.' * bool(last)}", "dim")
        return [hint] if session.stop.error else [(f"The next step fails: {upcoming.summary()}", "error")]
    ahead = narration.preview(upcoming)
    if upcoming.name == "seq" and (callee := debuggee.library.find(upcoming.operand)) and callee.title:
        ahead += f": {callee.title[:1000]}"
    said: list[Part] = [(ahead, "undone" if upcoming.rolled_back else "dim")]
    if session.stop.breakpoints:
        return said
    if last is None:
        return [("$0 starts as n, and holds a(n) at the end. Press s to step, S to go back.", ""), *said]
    return [(f"last: {narration.describe(last)}", ""), *said]


def for_reading(said: list[Part], reading: Reading, frame: Frame, rollback: Step | None) -> list[Part]:
    """A message with the next statement in place of the next operation. `rollback` will undo that statement."""
    line = reading.line(reading.stops.get(frame.index) or reading.line_near(frame.index))
    if rollback:
        said = [(_extra_pass(rollback), "undone"), *(part for part in said if not part[0].startswith("last: "))]
    return [(f"next: {line.text.strip()}" if text.startswith("next: ") else text, role) for text, role in said]


def _extra_pass(rollback: Step) -> str:
    assert rollback.verdict is not None
    cause = narration.reason(rollback.verdict)
    return f"↶ Every loop runs one pass more than the reading shows. This one will be rolled back: {cause}."
