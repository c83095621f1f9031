"""From a LODA session to its panes."""

from debugger.core.session import Session
from debugger.core.text import counted
from debugger.languages.loda import narration
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.history import LodaTimeline, latest_effects, loop_table
from debugger.tui.loda.calls import call_rows
from debugger.tui.loda.loops import loop_rows
from debugger.tui.loda.scene import LodaScene, Scroll
from debugger.tui.loda.source import LodaSource
from debugger.tui.panes.breakpoints import breakpoint_rows
from debugger.tui.panes.memory import MemoryRows
from debugger.tui.rows import Part
from debugger.tui.view import Presentation, Presenter
from engines.errors import RunError
from engines.loda.events import Step
from engines.loda.program import REGION_OPERATIONS
from engines.loda.regions import Reason, span
from engines.loda.state import Frame
from engines.machine import Write
from engines.numbers import brief

_RULES = {
    Reason.NEGATIVE: "A loop's counter must stay at 0 or above",
    Reason.EMPTY: "A loop needs a counter that falls",
}
_MOST_RESTORED_NAMED = 4
_FEW_POINTERS = 2


class LodaPresenter(Presenter[LodaScene]):
    side = (
        {"Memory": lambda scene: scene.memory},
        {
            "Loop": loop_rows,
            "Calls": call_rows,
            "Breaks": lambda scene: breakpoint_rows(scene.session),
        },
    )
    legend = (
        ("↶", "undone by a rollback: every loop ends by undoing its last iteration"),
        ("↻", "the counter of the innermost loop, which must fall and stay at 0 or above"),
        ("start", "a cell's value when this iteration began; a rollback brings it back"),
        ("→ $12", "where $$ of this cell points"),
    )

    def __init__(self) -> None:
        self._scroll = Scroll()

    def present(self, session: Session, deadline: float) -> Presentation:
        debuggee = session.debuggee
        timeline: LodaTimeline = session.timeline
        assert isinstance(debuggee, LodaDebuggee)
        level = session.selected_frame().memory
        frame = timeline.machine.frames[level]
        last = timeline.event(timeline.position) if timeline.position else None
        upcoming = timeline.upcoming()
        effects = latest_effects(timeline, level, deadline)
        table = loop_table(timeline, level, effects, deadline)
        memory = _memory(session, frame, last)
        panes = self.panes(LodaScene(session, frame, effects, table, memory, self._scroll))
        source = LodaSource(session, debuggee, frame, effects, None if session.frame else upcoming)
        event = ("rolled back", "undone") if last and last.rolled_back else None
        cell = 0 if timeline.machine.finished else next(iter({**memory.written, **memory.restored}), 0)
        is_complete = effects.is_complete and (table is None or table.is_complete)
        said = _narration(session, debuggee, last, upcoming)
        is_wrong = (
            timeline.machine.finished
            and debuggee.expected.get(debuggee.n, timeline.machine.result) != timeline.machine.result
        )
        if is_wrong:
            said.append(("Press y to ask why $0 has this value, or S to step back.", "dim"))
        return Presentation(source, panes, said, event, cell, is_complete, is_wrong)


def _pointers(frame: Frame, last: Step | None) -> dict[int, int]:
    """Where `$$` points: for all the program's pointers if they are few, else for those in use just now."""
    cells = frame.call.program.pointer_cells
    if len(cells) > _FEW_POINTERS:
        near = [*frame.operations[frame.index : frame.index + 1], *([last.operation] if last else [])]
        cells = frozenset(cell for operation in near for cell in operation.pointers)
    return {cell: frame.memory.get(cell, 0) for cell in sorted(cells)}


def _memory(session: Session, frame: Frame, last: Step | None) -> MemoryRows:
    own = last if last and last.call == frame.call and not session.frame else None
    pointers = _pointers(frame, own)
    writes: list[Write] = list(own.writes) if own else []
    writes += [done.write for done in (last.returns if last else ()) if done.caller == frame.call]
    also = [*(write.cell for write in writes), *(address for address in pointers.values() if address >= 0)]
    rows = MemoryRows(session, frame.call.level, also)
    rows.show_writes(writes, are_restored=own is not None and own.rolled_back)
    if own:
        rows.read = _read_cells(own)
    # Just after a rollback, the start of the outer loop's iteration would be taken for what was restored.
    if frame.loops and not (own and own.rolled_back):
        rows.at_start = frame.changed_since(len(frame.loops) - 1)
    if counter := (own and own.rolled_back and own.verdict) or (frame.loops and frame.loops[-1]):
        rows.counter = span(int(counter.start), max(0, int(counter.length)))
    for cell, address in pointers.items():
        rows.notes[cell] = f"→ {narration.cell(address)} {rows.notes.get(cell, '')}".strip()
        rows.notes[address] = f"{rows.notes.get(address, '')} $${brief(cell, 12)}".strip()
    return rows


def _read_cells(event: Step) -> set[int]:
    operation = event.operation
    read = {*operation.pointers, *([] if event.source is None else [event.source])}
    if event.verdict:
        return {event.verdict.cell}
    return read if operation.name in ("mov", "dbg", *REGION_OPERATIONS) else read | {event.target}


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


def _narration(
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
        hint = ("The state is as it was before that line. S steps back.", "dim")
        return [hint] if session.stop.error else [(f"The next step fails: {upcoming.summary()}", "error")]
    ahead = narration.preview(upcoming)
    if upcoming.name == "seq" and (callee := debuggee.library.find(upcoming.operand)) and callee.title:
        ahead += f": {callee.title[:100]}"
    said: list[Part] = [(ahead, "undone" if upcoming.rolled_back else "dim")]
    if session.stop.breakpoints:
        return said
    if last is None:
        return [("$0 starts as n, and holds a(n) at the end. Press s to step, S to go back.", ""), *said]
    return [(f"last: {narration.describe(last)}", ""), *said]
