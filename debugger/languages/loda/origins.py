"""Finds the step that gave a LODA cell its value, through rollbacks, calls and regions, and what steered it."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

from debugger.analysis.influence import Influence, track
from debugger.analysis.origins import UNDONE, Link, Origin, Relay
from debugger.core.session import Session, StopReason
from debugger.core.timeline import Timeline
from debugger.languages.loda import narration
from debugger.languages.loda.influence import LodaTracker, wasted_places
from debugger.languages.loda.writes import WriteFinder
from engines.errors import RunError
from engines.loda import regions
from engines.loda.events import Return, Step, Verdict
from engines.loda.machine import LodaMachine
from engines.loda.program import CONSTANT, DIRECT, INDIRECT, TOP, Operation
from engines.loda.state import Call, Frame
from engines.loda.stop_conditions import ROLLBACK
from engines.machine import Place, StopCondition

_NEARBY_STEPS = 20_000


def cell_origin(session: Session, cell: int, level: int) -> Origin:
    return _Tracer(session, session.position).root(level, cell)


def result_origin(session: Session) -> Origin:
    """The origin of `$0` at the end of the run, wherever the user is, or of what keeps the run from its end."""
    timeline = session.timeline
    with suppress(RunError):
        timeline.peek(timeline.end or max(session.position, session.machine.limits.last_step))
    if timeline.end is not None:
        return _Tracer(session, timeline.end).root(0, 0)
    if timeline.failure:
        return _Tracer(session, timeline.failure.position).failure(timeline.failure.error)
    return _Tracer(session, max(session.position, session.machine.limits.last_step)).long_run()


def stop_origin(session: Session) -> Origin | None:
    """The origin of the runtime error or the step limit that the user has met, if they have."""
    if session.stop.reason is StopReason.ERROR and session.stop.error:
        return _Tracer(session, session.position).failure(session.stop.error)
    return _Tracer(session, session.position).long_run() if session.stop.reason is StopReason.STEP_LIMIT else None


def inputs(operation: Operation, frame: Frame) -> list[tuple[int, str]]:
    """The cells that an operation is about to read, each with its role. A negative address is left out."""
    if operation.name == "lpe":
        operation = frame.operations[operation.partner]
    operands = [(operation.target_kind, operation.target)] * (operation.name != "mov")
    operands.append((operation.source_kind, operation.source))
    cells = (frame.memory.get(cell, 0) if kind == INDIRECT else cell for kind, cell in operands if kind != CONSTANT)
    read = [(cell, "") for cell in dict.fromkeys(cells) if cell >= 0]
    return read + [(pointer, "address") for pointer in operation.pointers]


class _Tracer:
    """Answers questions about the state at one position."""

    def __init__(self, session: Session, position: int) -> None:
        self._timeline: Timeline[LodaMachine, Step] = session.timeline
        self._position = position
        self._frames = [frame.copy() for frame in self._timeline.peek(position).frames]
        self._writes = WriteFinder(session)
        self._track: Callable[[], LodaTracker] = partial(track, session, position, LodaTracker)

    def root(self, level: int, cell: int) -> Origin:
        frame = self._frames[level]
        origin = self._cell(frame.call, cell, self._position)
        repeated = [loop for loop in frame.loops if loop.iteration > 1 and loop.entered < (origin.step or 0)]
        if repeated:
            origin.steering.append(lambda: [self._decision(self._timeline.event(repeated[-1].began))])
        is_result = cell == 0 and self._frames[0].index == len(self._frames[0].operations)

        def influence() -> Influence:
            found = self._track().on_cell(frame.call.level, cell)
            return self._with_waste(found) if is_result else found

        origin.influence = influence
        return origin

    def _with_waste(self, influence: Influence) -> Influence:
        wasted = wasted_places(self._frames[0].call.program, strict=self._timeline.machine.runtime.strict)
        return influence._replace(wasted=wasted - influence.fed - influence.steered)

    def failure(self, error: RunError) -> Origin:
        frame = self._frames[-1]
        operation = frame.operations[frame.index]
        read = inputs(operation, frame)

        def operands() -> list[Origin]:
            return [self._cell(frame.call, cell, self._position).in_role(role) for cell, role in read]

        place = Place(frame.call.program.name, frame.index)
        origin = Origin(error.message, None, "error", str(operation), self._position + 1, place, operands)
        origin.steering.append(self._open_loops)
        origin.influence = lambda: self._with_waste(self._track().on_next_step(cell for cell, _ in read))
        return origin

    def long_run(self) -> Origin:
        detail = "loops that go on" if any(frame.loops for frame in self._frames) else "no loop is open"
        origin = Origin("no end yet", None, "limit", detail, self._position, None, self._open_loops)
        origin.influence = lambda: self._with_waste(self._track().on_open_loops())
        return origin

    def _open_loops(self) -> list[Origin]:
        """The latest decision of each open loop, that with the most iterations first."""
        loops = sorted((loop for frame in self._frames for loop in frame.loops), key=lambda loop: -loop.iteration)
        return [self._decision(self._timeline.event(loop.began)) for loop in loops if loop.iteration > 1]

    def _cell(self, call: Call, cell: int, position: int, edits_until: int | None = None) -> Origin:
        """The origin of the value that a cell has at `position`."""
        found = self._since(call, cell, call.began, position, position if edits_until is None else edits_until)
        return found or self._initial(call, cell)

    def _since(self, call: Call, cell: int, floor: int, position: int, edits_until: int) -> Origin | None:
        """None if nothing has touched the cell since `floor`."""
        event = self._last_write(call, cell, floor, position)
        since = event.step if event else floor
        for edit in reversed(self._timeline.edits):
            if (edit.program, edit.cell) == (call.program.name, cell) and since <= edit.position <= edits_until:
                return Origin(narration.cell(cell), edit.value, "set", "set by you", edit.position)
        if event is None:
            return None
        if done := next((done for done in event.returns if done.caller.level == call.level), None):
            return self._result(done, event.step)
        if not (verdict := event.verdict):
            return self._written(event, cell, position)
        # The last iteration's writes did not survive, so look in the iterations that were kept.
        kept = self._since(call, cell, verdict.entered, verdict.began, verdict.began - 1)
        if kept is None:
            return self._restored(event, verdict, cell)
        if kept.rule != "set":
            kept.steering.append(lambda: [self._decision(event)])
        return kept

    def _last_write(self, call: Call, cell: int, floor: int, position: int) -> Step | None:
        """After compiled code, a rollback may name cells that its iteration never wrote. Those are passed over."""
        event = self._writes.last(call, cell, position, floor)
        while event and event.verdict and event.call == call and not self._undoes_write(event, event.verdict, cell):
            event = self._writes.last(call, cell, event.verdict.began, floor)
        return event

    def _undoes_write(self, event: Step, verdict: Verdict, cell: int) -> bool:
        edits = (each for each in self._timeline.edits if (each.program, each.cell) == (event.call.program.name, cell))
        return (
            any(write.cell == cell for write in event.changes)
            or any(verdict.began <= edit.position < event.step for edit in edits)
            or self._last_write(event.call, cell, verdict.began, event.step - 1) is not None
        )

    def _initial(self, call: Call, cell: int) -> Origin:
        name = narration.cell(cell)
        if cell:
            return Origin(name, 0, "zero", "never written")
        if not call.level:
            return Origin(name, call.argument, "n", "n")
        seq = self._timeline.event(call.began)
        detail = f"the argument of {call.program.name}"
        return Origin(
            name, call.argument, "argument", detail, seq.step, seq.place, lambda: [self._read(seq, seq.target)]
        )

    def _read(self, event: Step, cell: int) -> Origin:
        return self._cell(event.call, cell, event.step - 1)

    def _addresses(self, event: Step) -> list[Origin]:
        return [self._read(event, pointer).in_role("address") for pointer in event.operation.pointers]

    def _source(self, event: Step) -> Origin:
        return (
            Origin("", event.operand, "constant", "constant")
            if event.source is None
            else self._read(event, event.source)
        )

    def _result(self, done: Return, step: int) -> Origin:
        callee = done.callee.call

        def operands() -> list[Origin]:
            return [self._cell(callee, 0, step), *self._addresses(self._timeline.event(callee.began))]

        place = Place(done.caller.program.name, done.operation.index)
        return Origin(
            narration.cell(done.write.cell), done.write.new, "seq", str(done.operation), step, place, operands
        )

    def _restored(self, event: Step, verdict: Verdict, cell: int) -> Origin:
        """A loop wrote the cell only in the iteration that it undid."""

        @cache
        def before() -> Origin:
            origin = self._cell(event.call, cell, verdict.entered, verdict.entered - 1)
            origin.detail = "its value from the start" if origin.rule == "zero" else origin.detail
            return origin

        def operands() -> list[Origin]:
            undone = [] if cell == verdict.cell else [self._read(event, cell).in_role(UNDONE)]
            return [before(), *undone, *(each.in_role(each.role or "counter") for each in self._counter(event))]

        detail = f"written, then rolled back, as {narration.reason(verdict)}"
        origin = Origin(
            narration.cell(cell), verdict.saved[cell], "rollback", detail, event.step, event.place, operands
        )
        origin.link = Link(Relay.ROLLBACK, before)
        return origin

    def _decision(self, event: Step) -> Origin:
        """The origin of the outcome of an `lpe`."""
        assert event.verdict
        name = f"iteration {event.verdict.iteration:,} {'rolled back' if event.rolled_back else 'kept'}"
        detail, operands = narration.reason(event.verdict), partial(self._counter, event)
        return Origin(name, None, "lpe", detail, event.step, event.place, operands)

    def _counter(self, event: Step) -> list[Origin]:
        """What an `lpe` judged: the deciding cell as the iteration left it, and the counter's address and length."""
        assert event.verdict
        lpb = event.call.program.operations[event.operation.partner]
        read = [(event.verdict.cell, "")] * (event.verdict.length > 0) + [(cell, "address") for cell in lpb.pointers]
        read += [(lpb.source, "length")] * (lpb.source_kind == DIRECT)
        return [self._read(event, cell).in_role(role) for cell, role in read]

    def _written(self, event: Step, cell: int, read_at: int) -> Origin:
        origin = self._rearranged(event, cell) if event.after is None else self._computed(event, event.after)
        if event.operation.target_kind == INDIRECT and event.operation.scope != TOP:
            origin.steering.append(partial(self._loop_end, event, read_at))
        return origin

    def _loop_end(self, write: Step, read_at: int) -> list[Origin]:
        """The rollback that ended a write's loop, if it did not touch the cell and so was not met on the way."""
        lpe = write.call.program.operations[write.operation.scope].partner
        condition = StopCondition(ROLLBACK, write.call.program.name, lpe)
        halt = self._timeline.search_back(read_at, (condition,), floor=max(write.step, read_at - _NEARBY_STEPS))
        verdict = halt.event.verdict if halt else None
        return [self._decision(halt.event)] if halt and verdict and verdict.entered < write.step else []

    def _computed(self, event: Step, value: int) -> Origin:
        is_move = event.name == "mov"
        first = cache(lambda: self._source(event) if is_move else self._read(event, event.target))

        def operands() -> list[Origin]:
            return [first(), *([] if is_move else [self._source(event)]), *self._addresses(event)]

        name = narration.cell(event.target)
        origin = Origin(name, value, event.name, str(event.operation), event.step, event.place, operands)
        if event.source is not None if is_move else value == event.before:
            origin.link = Link(Relay.COPY if is_move else Relay.IDLE, first)
        return origin

    def _rearranged(self, event: Step, cell: int) -> Origin:
        cells = regions.touched_cells(event.name, event.target, event.operand)
        source = regions.origin(event.name, event.target, cells, int(cell))
        moved = cache(lambda: Origin("", 0, "constant", "constant") if source is None else self._read(event, source))

        def operands() -> list[Origin]:
            length = [self._source(event).in_role("length")] if event.operation.source_kind >= DIRECT else []
            return [moved(), *length, *self._addresses(event)]

        changed = next((write.new for write in event.changes if write.cell == cell), None)
        value = self._timeline.peek(event.step - 1).cells().get(cell, 0) if changed is None else changed
        name = narration.cell(cell)
        origin = Origin(name, value, event.name, str(event.operation), event.step, event.place, operands)
        origin.link = None if source is None else Link(Relay.COPY, moved)
        return origin
