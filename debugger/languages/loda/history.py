"""The recent past of a LODA frame: each line's latest effect, and a loop's iterations.

Both walk backward through events and leap over loops and calls, so their cost does not grow with the run.
"""

from collections.abc import Iterator
from math import inf
from time import perf_counter
from typing import NamedTuple

from debugger.core.errors import CommandError
from debugger.core.session import Session
from debugger.core.text import counted, table
from debugger.core.timeline import Timeline
from debugger.languages.loda.foresight import Scout
from debugger.languages.loda.narration import cell, region
from engines.loda.events import Return, Step
from engines.loda.machine import LodaMachine
from engines.loda.program import DIRECT, TOP, Operation
from engines.loda.state import Frame
from engines.machine import Place
from engines.numbers import brief

LodaTimeline = Timeline[LodaMachine, Step]
MAX_ROWS = 100
_MAX_COLUMNS = 24
_MAX_EFFECTS = 2000
_ROWS_IN_TEXT = 20
_STEPS_AHEAD = 5_000_000


class Effect(NamedTuple):
    event: Step
    call: Return | None
    """For a `seq`, how it ended."""
    undone_at: int | None
    """The step of the rollback that undid it."""


class Effects(NamedTuple):
    by_index: dict[int, Effect]
    """The latest effect of each operation that has run, latest first."""
    is_complete: bool


class Row(NamedTuple):
    iteration: int
    """The iteration's number; 0 for the state on entering the loop."""
    position: int
    """Where memory is as the row shows it."""
    values: list[int]
    is_rolled_back: bool = False
    is_running: bool = False


class LoopTable(NamedTuple):
    lpb: Operation
    entered: int
    cells: list[int]
    rows: list[Row]
    """The rows, earliest first. The first is not row 0 if earlier ones were left out."""
    is_complete: bool
    """False if there was no time for all the rows that a table may have."""
    is_ahead: bool = False
    """Whether the loop is yet to run."""


def level_of(session: Session, program_name: str) -> int:
    """The level of a program's open call. Raises `CommandError` if it has none."""
    timeline: LodaTimeline = session.timeline
    for frame in timeline.machine.frames:
        if frame.call.program.name == program_name:
            return frame.call.level
    raise CommandError(
        f"{program_name} is not running at this step", hint=f"'until {program_name}' goes to its next call"
    )


def latest_effects(timeline: LodaTimeline, level: int, deadline: float = inf) -> Effects:
    """Once the moment of a rollback has passed, a loop's lines have the effects of its last kept iteration, if any."""
    frames = timeline.machine.frames
    frame = frames[level]
    step = frames[level + 1].call.began - 1 if level + 1 < len(frames) else timeline.position
    entered = {loop.index: loop.entered for loop in frame.loops}
    effects: dict[int, Effect] = {}
    undone_after, undone_at = inf, None
    kept_end = None
    while step > frame.call.began and len(effects) < _MAX_EFFECTS:
        if effects and perf_counter() > deadline:
            return Effects(effects, False)
        event = timeline.event(step)
        call = next((done for done in event.returns if done.caller.level == level), None)
        operation = call.operation if call else event.operation
        is_undone = step > undone_after
        if not call and event.verdict:
            entered[operation.partner] = event.verdict.entered
            if event.rolled_back and not is_undone:
                undone_after, undone_at = event.verdict.began, step
        if step == kept_end:
            step -= 1
        elif operation.index in effects:
            step = entered[operation.scope]
        else:
            effects[operation.index] = Effect(event, call, undone_at if is_undone else None)
            is_past = not call and event.rolled_back and step < timeline.position
            if is_past and event.verdict and event.verdict.iteration > 1:
                step = kept_end = event.verdict.began
            else:
                step = (call.callee.call.began if call else step) - 1
    return Effects(effects, True)


def loop_table(timeline: LodaTimeline, level: int, effects: Effects, deadline: float = inf) -> LoopTable | None:
    """The table of the loop that was just rolled back; else of the innermost open one; else of the last that ended."""
    frame = timeline.machine.frames[level]
    ended = next((each.event for each in effects.by_index.values() if not each.call and each.event.rolled_back), None)
    if ended and (ended.step == timeline.position or not frame.loops):
        return _ended_table(timeline, frame, ended, deadline)
    return _open_table(timeline, frame, len(frame.loops) - 1, deadline) if frame.loops else None


def loop_around(operation: Operation) -> int:
    """The `lpb` of the loop that an operation opens, closes or lies in; `TOP` if there is none."""
    return operation.index if operation.name == "lpb" else operation.scope


def loop_table_of(session: Session, level: int, lpb: int, effects: Effects, deadline: float = inf) -> LoopTable | None:
    """Of one loop: as it is running; else as it last ran; else as it will run, if that ends soon."""
    timeline: LodaTimeline = session.timeline
    frame = timeline.machine.frames[level]
    for depth, loop in enumerate(frame.loops):
        if loop.index == lpb:
            return _open_table(timeline, frame, depth, deadline)
    if ending := effects.by_index.get(frame.operations[lpb].partner):
        return _ended_table(timeline, frame, ending.event, deadline)
    coming = Scout(session, level, _STEPS_AHEAD, deadline).end_of_loop(lpb) if frame.index <= lpb else None
    return _ended_table(timeline, frame, coming, deadline)._replace(is_ahead=True) if coming else None


def _ended_table(timeline: LodaTimeline, frame: Frame, ended: Step, deadline: float) -> LoopTable:
    verdict = ended.verdict
    assert verdict is not None
    # The state before the rollback has the discarded values, and the frame even if the call ends with that step.
    memory = dict(timeline.peek(ended.step - 1).frames[frame.call.level].memory)
    last = Row(verdict.iteration, ended.step - 1, [], is_rolled_back=True)
    lpb = ended.operation.partner
    return _table(timeline, frame, lpb, verdict.entered, verdict.began, last, memory, verdict.saved, deadline)


def _open_table(timeline: LodaTimeline, frame: Frame, depth: int, deadline: float) -> LoopTable:
    loop = frame.loops[depth]
    last = Row(loop.iteration, timeline.position, [], is_running=True)
    saved = frame.changed_since(depth)
    return _table(timeline, frame, loop.index, loop.entered, loop.began, last, frame.memory, saved, deadline)


def _table(
    timeline: LodaTimeline,
    frame: Frame,
    lpb: int,
    entered: int,
    began: int,
    last: Row,
    memory: dict[int, int],
    saved: dict[int, int],
    deadline: float,
) -> LoopTable:
    """Each iteration's saved values turn its row into the one before."""
    rows, undo, is_complete = [last], [saved], True
    while began > entered and len(rows) < MAX_ROWS:
        if len(rows) > 2 and perf_counter() > deadline:
            is_complete = False
            break
        verdict = timeline.event(began).verdict
        assert verdict is not None
        rows.append(Row(verdict.iteration, began - 1, []))
        undo.append(verdict.saved)
        began = verdict.began
    if began == entered:
        rows.append(Row(0, entered, []))
    changed = {address for values in undo for address, value in values.items() if value != memory.get(address, 0)}
    operation = frame.operations[lpb]
    counter = [operation.target] if operation.target_kind == DIRECT else []
    cells = [*counter, *sorted(changed.difference(counter))][:_MAX_COLUMNS]
    values = [memory.get(address, 0) for address in cells]
    for row, earlier in zip(rows, [*undo, {}], strict=False):
        row.values.extend(values)
        values = [earlier.get(address, value) for address, value in zip(cells, values, strict=True)]
    return LoopTable(operation, entered, cells, rows[::-1], is_complete)


def loop_lines(timeline: LodaTimeline) -> Iterator[str]:
    machine = timeline.machine
    for frame in machine.frames:
        for loop in frame.loops:
            where = f"{frame.call.program.name}:{frame.operations[loop.index].line_label}"
            counter = region(loop.start, max(0, loop.length))
            state = f"iteration {loop.iteration:,}, counter {counter}, entered at step {loop.entered}"
            yield f"open loop at {where}: {state}"
    level = len(machine.frames) - 1
    shown = loop_table(timeline, level, latest_effects(timeline, level))
    if shown is None:
        yield "no loop has run in this program yet"
        return
    yield from _table_lines(shown)


def lines_of_loop(session: Session, place: Place) -> Iterator[str]:
    """The table of the loop at a place. Raises `CommandError`."""
    timeline: LodaTimeline = session.timeline
    level, where = level_of(session, place.program), session.debuggee.locations.where
    lpb = loop_around(timeline.machine.frames[level].operations[place.at])
    if lpb == TOP:
        raise CommandError(f"{where(place)} is in no loop")
    shown = loop_table_of(session, level, lpb, latest_effects(timeline, level))
    if shown is None:
        yield f"the loop at {where(place._replace(at=lpb))} has no iterations near this step"
    else:
        yield from _table_lines(shown)


def _table_lines(shown: LoopTable) -> Iterator[str]:
    rows = shown.rows[-_ROWS_IN_TEXT:]
    omitted = f" ({counted(rows[0].iteration - 1, 'earlier one')} not shown)" if rows[0].iteration > 1 else ""
    ahead = f", which begins at step {shown.entered:,}" if shown.is_ahead else ""
    yield f"iterations of the loop at line {shown.lpb.line_label}{ahead}{omitted}:"
    body = [
        [f"#{row.iteration}" if row.iteration else "start", *map(brief, row.values), row_remark(row)] for row in rows
    ]
    yield from table([["", *map(cell, shown.cells), ""], *body], ">" * (1 + len(shown.cells)) + "<")


def row_remark(row: Row) -> str:
    return "↶ rolled back" if row.is_rolled_back else "running" if row.is_running else ""
