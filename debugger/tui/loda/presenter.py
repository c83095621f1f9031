"""From a LODA session to its panes."""

from __future__ import annotations

from time import perf_counter
from typing import TYPE_CHECKING

from debugger.core.session import Session
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.foresight import Foresight
from debugger.languages.loda.history import LodaTimeline, latest_effects
from debugger.languages.loda.readings import readings_of
from debugger.languages.loda.values import LodaValueSearch
from debugger.tui.loda.calls import call_rows
from debugger.tui.loda.loops import loop_rows
from debugger.tui.loda.memory import memory_rows
from debugger.tui.loda.messages import for_reading, step_message
from debugger.tui.loda.pending import PendingReading
from debugger.tui.loda.scene import LodaScene, Scroll
from debugger.tui.loda.source import LodaSource
from debugger.tui.panes.breakpoints import breakpoint_rows
from debugger.tui.panes.memory import ArrayCursor
from debugger.tui.panes.source import SourceRows
from debugger.tui.panes.values import ValueRows, ValueSearches
from debugger.tui.rows import Rows, note
from debugger.tui.view import Presentation, Presenter
from engines.loda.events import Step
from engines.loda.library import Library
from engines.loda.program import Program
from engines.machine import Place

if TYPE_CHECKING:
    from engines.loda.reading import Reading

_MOST_DECODED_UNASKED = 3000
_BRIEF_WAITS = 15
_LONG_WAIT_SECONDS = 1
_NEAR_AHEAD, _FAR_AHEAD = 300, 1_000_000
"""How many steps ahead a rollback is looked for: beside the assembly, and in the reading."""


class LodaPresenter(Presenter[LodaScene]):
    side = (
        {"Memory": lambda scene: scene.memory},
        {
            "Loop": loop_rows,
            "Calls": call_rows,
            "Breaks": lambda scene: breakpoint_rows(scene.session),
            "Values": lambda scene: _value_rows(scene),
        },
    )
    source_titles = ("Source", "Reading")
    follows_cursor = frozenset({"Loop", "Values"})
    legend = (
        ("↶", "undone by a rollback: every loop ends by undoing its last iteration"),
        ("↻", "the counter of the innermost loop, which must fall and stay at 0 or above"),
        ("start", "a cell's value when this iteration began; a rollback brings it back"),
        ("→ $12", "where $$ of this cell points"),
        ("$10… 4 [7]", "an array: cells from $10 on, with brackets where $$ points; ← and → choose a cell"),
        ("∅", "a line that can never affect the result"),
    )

    def __init__(self) -> None:
        super().__init__()
        self._scroll = Scroll()
        self._array_cursor = ArrayCursor()
        self._searches = ValueSearches(LodaValueSearch, lambda: self.is_awaited())
        self._foresight = Foresight()
        self._shown: object = None
        self._views = 0
        """How many views of the same step came before the latest."""

    def present(self, session: Session, deadline: float) -> Presentation:
        debuggee = session.debuggee
        timeline: LodaTimeline = session.timeline
        assert isinstance(debuggee, LodaDebuggee)
        level = session.selected_frame().memory
        frame = timeline.machine.frames[level]
        last = timeline.event(timeline.position) if timeline.position else None
        upcoming = timeline.upcoming()
        effects = latest_effects(timeline, level, deadline)
        memory = memory_rows(session, frame, last, self._array_cursor)
        own_upcoming = None if session.frame else upcoming
        source = LodaSource(session, debuggee, frame, effects, own_upcoming)
        reading = self._reading(session, debuggee.library, frame.call.program, deadline)
        is_decoding = reading is None and (self.attention.is_in_companion or _is_short(frame.call.program))
        companion: SourceRows = PendingReading(session, source, is_decoding=is_decoding)
        rollback = None
        if reading:
            # The first screen has no reading yet, and need not wait for these.
            from debugger.tui.loda.reading import ReadingSource
            from debugger.tui.loda.remarks import Remarks, result_operation

            source.statement_of = reading.line_of
            steps = _FAR_AHEAD if self.attention.is_in_companion else _NEAR_AHEAD
            rollback = self._foresight.rollback(session, level, steps, deadline)
            remarks = Remarks(session, frame, reading, effects, own_upcoming, rollback)
            companion = ReadingSource(session, frame, reading, remarks, source)
        place = self.attention.cursor
        cursor = place.at if place and place.program == source.program and place.at < len(frame.operations) else None
        subject = source.followed.at if cursor is None and source.followed else cursor
        if reading and subject is not None and self.attention.is_in_companion:
            subject = result_operation(reading, frame.operations, subject)
        scene = LodaScene(
            session, frame, effects, memory, self._scroll, cursor, subject, self._searches, deadline, set()
        )
        panes = self.panes(scene)
        event = ("rolled back", "undone") if last and last.rolled_back else None
        cell = 0 if timeline.machine.finished else next(iter({**memory.written, **memory.restored}), 0)
        is_complete = effects.is_complete and not scene.unfinished and not is_decoding
        said = step_message(session, debuggee, last, upcoming)
        if reading and self.attention.is_in_companion and isinstance(own_upcoming, Step) and not own_upcoming.verdict:
            said = for_reading(said, reading, frame, None if last and last.rolled_back else rollback)
        is_wrong = (
            timeline.machine.finished
            and debuggee.expected.get(debuggee.n, timeline.machine.result) != timeline.machine.result
        )
        if is_wrong:
            said.append(("Press y to ask why $0 has this value, or M to search for a mend.", "dim"))
        elif timeline.machine.finished and len(debuggee.expected) > 1 and len(said) == 1:
            said.append(("Press T to compare the other terms too.", "dim"))
        return Presentation(source, panes, said, event, cell, is_complete, is_wrong, companion)

    def _reading(self, session: Session, library: Library, program: Program, deadline: float) -> Reading | None:
        """Decoding starts with a second view of the same step, which is made only while no key is waiting."""
        shown = (session.timeline, session.position, program)
        self._views, self._shown = self._views + 1 if self._shown == shown else 0, shown
        readings = readings_of(library)
        if not self.attention.is_in_companion and not (self._views and _is_short(program)):
            return readings.ready(program)
        # Views come only so many times, so the later ones wait longer.
        return readings.wait(program, _LONG_WAIT_SECONDS if self._views > _BRIEF_WAITS else deadline - perf_counter())


def _is_short(program: Program) -> bool:
    return len(program.operations) <= _MOST_DECODED_UNASKED


def _value_rows(scene: LodaScene) -> Rows:
    if scene.subject is None:
        return note("This program has no operation.")
    session, call = scene.session, scene.frame.call
    values = scene.searches.values(session, Place(call.program.name, scene.subject), call, scene.deadline)
    if not values.is_complete:
        scene.unfinished.add("Values")
    return ValueRows(values, session.position)
