"""The runs of one LODA operation in one call.

LODA has no branches, so an operation runs once in each iteration of the loop around it. The search walks back over
events to where its window starts, and then forward on a machine of its own. Both walks leap over calls and over loops
that hold no wanted run, and a leap over the operation's own loop counts its iterations.
"""

from collections.abc import Generator, Iterator

from debugger.analysis.values import STEPS_AHEAD, WINDOW, Fate, Run, ValueSearch
from debugger.core.run_loop import RunLoop
from debugger.core.session import Session
from debugger.languages.loda import narration
from debugger.languages.loda.history import LodaTimeline, level_of
from engines.errors import RunError
from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.loda.program import CONSTANT, DIRECT, INDIRECT, TOP, Operation, operand_text, sequence_name
from engines.loda.state import Frame
from engines.machine import Place
from engines.numbers import brief

_MOST_COUNTED = 20_000
"""Events that each walk may spend on runs outside the window."""
_NUMBER_WIDTH = 24


class LodaValueSearch(ValueSearch):
    def __init__(self, session: Session, place: Place) -> None:
        """Raises `CommandError` if the place's program is not running."""
        self._timeline: LodaTimeline = session.timeline
        self._machine: LodaMachine = session.debuggee.start()
        self._loop: RunLoop[Step] = RunLoop(self._machine, self._timeline.edits, self._timeline.poll)
        self._position = session.position
        frames, level = self._timeline.machine.frames, level_of(session, place.program)
        frame = frames[level]
        self._call, self._operation = frame.call, frame.operations[place.at]
        self._open = [(loop.index, loop.entered) for loop in frame.loops]
        self._resting = frames[level + 1].call.began - 1 if level + 1 < len(frames) else session.position
        """The latest position at which the call was between two of its operations."""
        self._around: list[int] = []
        """The loops around the operation, outermost first."""
        scope = self._operation.scope
        while scope != TOP:
            self._around.insert(0, scope)
            scope = frame.operations[scope].scope
        self._undecided = 0
        """The first run whose fate may be open. All before it are settled."""
        self._ahead = self._passed_over = self._spent = 0
        """Runs listed after the current step, runs counted after the window, and events spent on those."""
        self._has_failed = False
        loops = [f"loop {frame.operations[index].line_label}" for index in self._around]
        where = session.debuggee.locations.where(place)
        title = f"{where} ({self._operation})"
        super().__init__(title, [*loops, *_headings(self._operation)])

    def _search(self) -> Iterator[object]:
        start = self._resting
        walk, found = self._walk_back(), 0
        for step in walk:
            if step is not None:
                start, found = step - 1, found + 1
                if found == WINDOW:
                    break
            yield None
        self._machine.restore(self._timeline.peek(start).snapshot())
        if found < WINDOW:
            self.earlier = 0
        is_over = yield from self._walk_on(is_counting=False)
        if self.earlier is None:
            yield from self._count_earlier(start)
        if is_over:
            self.later = 0
        else:
            yield from self._walk_on(is_counting=True)

    # Backward

    def _own(self, step: int) -> tuple[Operation, int, Step]:
        """The call's operation that ended with a step, the step that began it, and the event."""
        event = self._timeline.event(step)
        done = next((done for done in event.returns if done.caller == self._call), None)
        return (done.operation, done.callee.call.began, event) if done else (event.operation, step, event)

    def _walk_back(self) -> Iterator[int | None]:
        """The steps of earlier runs, latest first, with None for each other event that is read."""
        step = next((entered for index, entered in self._open if index not in self._around), self._resting)
        while step > self._call.began:
            operation, began, event = self._own(step)
            yield began if operation is self._operation else None
            step = began - 1
            if operation.name == "lpe" and event.verdict and operation.partner not in self._around:
                step = event.verdict.entered

    def _count_earlier(self, start: int) -> Iterator[None]:
        """`start` is just before a run, so the innermost open loop is the operation's own."""
        loop = self._timeline.peek(start).frames[self._call.level].loops[-1]
        count, step = loop.iteration - 1, loop.entered - 1
        for _ in range(_MOST_COUNTED):
            if step <= self._call.began or len(self._around) == 1:
                self.earlier = count
                return
            operation, began, event = self._own(step)
            step = began - 1
            if operation.name == "lpe" and event.verdict and operation.partner not in self._around[:-1]:
                count += event.verdict.iteration if operation.partner == self._around[-1] else 0
                step = event.verdict.entered - 1
            yield None

    # Forward

    def _walk_on(self, *, is_counting: bool) -> Generator[None, None, bool]:
        """List runs until the window is full and their fates are known, or else count the rest of them.

        Returns whether no run is left.
        """
        machine, level, operation = self._machine, self._call.level, self._operation
        end = self._call.program.operations[self._around[0]].partner if self._around else operation.index
        while level < len(machine.frames) and (frame := machine.frames[level]).call == self._call:
            if machine.finished or frame.index > end or self._has_failed:
                break
            is_full = self._ahead >= WINDOW
            if not is_counting and is_full and self._undecided == len(self.runs):
                return False
            self._spent += is_full
            if machine.position >= self._horizon or self._spent > _MOST_COUNTED:
                return False
            yield from self._take(frame, is_full)
        self.later = self._passed_over
        return not self._passed_over

    @property
    def _horizon(self) -> int:
        return min(self._position + STEPS_AHEAD, max(self._position + 1, self._machine.limits.last_step))

    def _take(self, frame: Frame, is_full: bool) -> Iterator[None]:
        """Take the frame's next operation, or leap to the end of its innermost loop if that has nothing to tell."""
        machine, operation = self._machine, frame.operations[frame.index]
        loop = frame.loops[-1] if frame.loops else None
        is_own = loop is not None and loop.index == self._operation.scope
        is_leap = loop is not None and (
            loop.index not in self._around or (is_own and is_full and loop.began >= self.runs[-1].step)
        )
        is_listed = operation is self._operation and not is_full
        step, iterations = machine.position + 1, [f"{each.iteration:,}" for each in frame.loops]
        done_before = loop.iteration - (frame.index <= self._operation.index) if loop else 0
        first = last = None
        try:
            if is_leap:
                last = yield from self._run_to_depth(machine.depth - 1)
            else:
                depth = machine.depth
                first = last = next(self._loop.steps())
                if operation.name == "seq" and not first.returns:
                    last = yield from self._run_to_depth(depth)
        except RunError as error:
            self._has_failed = True
            if is_listed:
                cells = _operands_now(operation, frame)
                self.runs.append(Run(step, [*iterations, *cells], Fate.FAILS, error.message))
            elif is_leap and is_own and loop:
                self._passed_over += frame.loops[len(iterations) - 1].iteration - done_before
                self._passed_over -= frame.index < self._operation.index
            return
        if is_listed and first:
            self.runs.append(Run(step, [*iterations, *_cells(first, last)], Fate.OPEN))
            self._ahead += step > self._position
        elif is_leap and is_own and last and last.verdict:
            self._passed_over += last.verdict.iteration - done_before
        elif operation is self._operation and not is_leap:
            self._passed_over += 1
        if last:
            self._settle(last if is_leap or operation.name == "lpe" else None)
        yield None

    def _run_to_depth(self, depth: int) -> Generator[None, None, Step | None]:
        for halt in self._loop.slices(self._horizon, depth=depth):
            if halt:
                return halt.event
            yield None
        return None

    def _settle(self, ending: Step | None) -> None:
        """A rollback undoes the runs of its iteration. The others are kept once the outermost iteration ends."""
        verdict = ending.verdict if ending else None
        if ending and verdict and ending.rolled_back:
            for index in range(self._undecided, len(self.runs)):
                if self.runs[index].step > verdict.began:
                    self.runs[index] = self.runs[index]._replace(fate=Fate.ROLLED_BACK)
        if not self._around or (ending and ending.operation.partner == self._around[0]):
            for index in range(self._undecided, len(self.runs)):
                if self.runs[index].fate is Fate.OPEN:
                    self.runs[index] = self.runs[index]._replace(fate=Fate.KEPT)
            self._undecided = len(self.runs)


def _headings(operation: Operation) -> list[str]:
    if operation.name == "lpe":
        return ["counter"]
    if operation.name == "dbg":
        return []
    target = operand_text(operation.target_kind, operation.target)
    if operation.name == "lpb" and operation.has_single_counter:
        return [target]
    is_named_call = operation.name == "seq" and operation.source_kind == CONSTANT
    source = "calls" if is_named_call else operand_text(operation.source_kind, operation.source)
    return [target, source] if operation.name == "lpb" else [target, source, "result"]


def _operand(kind: int, address: int | None, value: int) -> str:
    text = brief(value, _NUMBER_WIDTH)
    return f"{narration.cell(address)} = {text}" if kind == INDIRECT and address is not None else text


def _operands(operation: Operation, target: int, before: int, source: int | None, operand: int) -> list[str]:
    is_named = operation.name == "seq" and operation.source_kind != INDIRECT
    second = sequence_name(operand) if is_named else _operand(operation.source_kind, source, operand)
    return [_operand(operation.target_kind, target, before), second]


def _cells(first: Step, last: Step | None) -> list[str]:
    """`last` is the step that ended the operation, if it was reached."""
    operation = first.operation
    if first.verdict:
        return [narration.reason(first.verdict, _NUMBER_WIDTH)]
    if operation.name == "seq":
        done = next((done for done in last.returns if done.caller == first.call), None) if last else None
        result = brief(done.write.new, _NUMBER_WIDTH) if done else "?"
    elif first.after is None:
        result = narration.changes(first.changes, _NUMBER_WIDTH // 2) or "no change"
    else:
        result = brief(first.after, _NUMBER_WIDTH)
    cells = [*_operands(operation, first.target, first.before, first.source, first.operand), result]
    return cells[: len(_headings(operation))]


def _operands_now(operation: Operation, frame: Frame) -> list[str]:
    """The cells of a run that fails, and so has no event."""
    get = frame.memory.get
    target = operation.target if operation.target_kind == DIRECT else get(operation.target, 0)
    source = {DIRECT: operation.source, INDIRECT: get(operation.source, 0)}.get(operation.source_kind)
    operand = operation.source if source is None else get(source, 0)
    cells = [""] if operation.name == "lpe" else [*_operands(operation, target, get(target, 0), source, operand), ""]
    return cells[: len(_headings(operation))]
