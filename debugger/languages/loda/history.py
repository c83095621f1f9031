"""The recent past of a LODA frame: each line's latest effect, and a loop's iterations.

Both walk backward through events and leap over loops and calls, so their cost does not grow with the run.
"""

from collections.abc import Iterator
from math import inf
from time import perf_counter
from typing import NamedTuple

from debugger.core.text import counted, table
from debugger.core.timeline import Timeline
from debugger.languages.loda.narration import cell, region
from engines.loda.events import Return, Step
from engines.loda.machine import LodaMachine
from engines.loda.program import DIRECT, Operation
from engines.loda.state import Frame
from engines.numbers import brief

LodaTimeline = Timeline[LodaMachine, Step]
MAX_ROWS = 100
_MAX_COLUMNS = 24
_MAX_EFFECTS = 2000
_ROWS_IN_TEXT = 20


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


def latest_effects(timeline: LodaTimeline, level: int, deadline: float = inf) -> Effects:
    frames = timeline.machine.frames
    frame = frames[level]
    step = frames[level + 1].call.began - 1 if level + 1 < len(frames) else timeline.position
    entered = {loop.index: loop.entered for loop in frame.loops}
    effects: dict[int, Effect] = {}
    undone_after, undone_at = inf, None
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
        if operation.index in effects:
            step = entered[operation.scope]
        else:
            effects[operation.index] = Effect(event, call, undone_at if is_undone else None)
            step = (call.callee.call.began if call else step) - 1
    return Effects(effects, True)


def loop_table(timeline: LodaTimeline, level: int, effects: Effects, deadline: float = inf) -> LoopTable | None:
    """The table of the loop that was just rolled back; else of the innermost open one; else of the last that ended."""
    frame = timeline.machine.frames[level]
    ended = next((each.event for each in effects.by_index.values() if not each.call and each.event.rolled_back), None)
    if ended and ended.verdict and (ended.step == timeline.position or not frame.loops):
        verdict = ended.verdict
        at = timeline.machine if ended.step == timeline.position else timeline.peek(ended.step)
        memory = at.frames[level].memory | {write.cell: write.old for write in ended.changes}
        last = Row(verdict.iteration, ended.step - 1, [], is_rolled_back=True)
        return _table(
            timeline,
            frame,
            ended.operation.partner,
            verdict.entered,
            verdict.began,
            last,
            memory,
            verdict.saved,
            deadline,
        )
    if not frame.loops:
        return None
    loop = frame.loops[-1]
    last = Row(loop.iteration, timeline.position, [], is_running=True)
    return _table(timeline, frame, loop.index, loop.entered, loop.began, last, frame.memory, loop.saved, deadline)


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
    rows = shown.rows[-_ROWS_IN_TEXT:]
    omitted = f" ({counted(rows[0].iteration - 1, 'earlier one')} not shown)" if rows[0].iteration > 1 else ""
    yield f"iterations of the loop at line {shown.lpb.line_label}{omitted}:"
    body = [
        [f"#{row.iteration}" if row.iteration else "start", *map(brief, row.values), row_remark(row)] for row in rows
    ]
    yield from table([["", *map(cell, shown.cells), ""], *body], ">" * (1 + len(shown.cells)) + "<")


def row_remark(row: Row) -> str:
    return "↶ rolled back" if row.is_rolled_back else "running" if row.is_running else ""
