"""One user's debugging of one program: where they are, where they stop, and how they move."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from debugger.core.breakpoints import Anchor, Breakpoint, Breakpoints, Suspension
from debugger.core.errors import CommandError, Interrupt
from debugger.core.expressions import parse_expression
from debugger.core.subject import AnySubject, StackFrame
from debugger.core.timeline import Timeline
from engines.conditions import Expr, evaluate
from engines.errors import InputNeededError, RunError
from engines.limits import NEVER
from engines.machine import Event, Halt, Machine, Place, Trap, Traps, When


class Why(StrEnum):
    MOVED = "moved"
    BREAKPOINT = "breakpoint"
    DBG = "dbg"
    START = "start"
    END = "end"
    ERROR = "error"
    INPUT = "input"
    STEP_LIMIT = "step limit"
    END_OF_TRACE = "end of trace"
    INTERRUPTED = "interrupted"


class Stop(NamedTuple):
    why: Why
    breakpoints: tuple[Breakpoint, ...] = ()
    error: RunError | None = None
    """The program's error, or at a breakpoint, why its condition could not be evaluated."""


class Display(NamedTuple):
    text: str
    expr: Expr


class Session:
    """Moves end in a `Stop`, and never raise what the program raises."""

    def __init__(self, subject: AnySubject, poll: Callable[[int], None] = lambda position: None) -> None:
        """`poll` is called often during long work, and may raise `Interrupt`."""
        self.breakpoints = Breakpoints()
        self.displays: list[Display] = []
        self.is_outdated = False
        """Whether the files have changed into something that could not be loaded."""
        self._poll = poll
        self._reload_target: int | None = 0
        self._is_where_reloaded = False
        """If so, the next reload has the same target, which an error or an early end may have kept the last from."""
        self._is_reloaded = False
        """Whether the program has been read again since the ignore counts began."""
        self._begin(subject)

    def _begin(self, subject: AnySubject) -> None:
        recording = subject.recording
        try:
            timeline: Timeline[Machine[Any], Event] = Timeline(subject.start, subject.edits)
        except RunError as error:
            raise CommandError(error.message, hint=error.hint) from None
        self.subject, self.timeline = subject, timeline
        self.timeline.poll = self._poll
        self._end_of_trace = recording.end if recording and not recording.is_whole else None
        self.has_failed = False
        """Whether a move has met a runtime error in this future."""
        self.frame = 0
        """The selected frame of the stack, counted from the innermost."""
        self.stop = Stop(Why.START)
        self.goto(recording.start if recording else 0)

    @property
    def machine(self) -> Machine[Any]:
        return self.timeline.machine

    @property
    def position(self) -> int:
        return self.timeline.position

    def last_event(self) -> Event | None:
        return self.timeline.event(self.position) if self.position else None

    def failure(self) -> RunError | None:
        """What the next step raises, if it is known to."""
        failure = self.timeline.failure
        return failure.error if failure and failure.position == self.position else None

    # Values

    def selected_frame(self) -> StackFrame:
        return next(islice(self.subject.stack(self.machine), self.frame, None))

    def select_frame(self, number: int) -> None:
        if number < 0 or not any(islice(self.subject.stack(self.machine), number, None)):
            raise CommandError(f"there is no frame {number}", hint="'backtrace' lists them")
        self.frame = number

    def parse(self, text: str) -> Expr:
        return parse_expression(text, self.machine.limits)

    def value(self, expr: Expr) -> int:
        try:
            return evaluate(expr, self.machine.scope(self.selected_frame().memory))
        except RunError as error:
            raise CommandError(error.message, hint=error.hint) from None

    def cell(self, text: str) -> int:
        """The address that `$3` or `$$3` means now."""
        expr = self.parse(text) if text.strip() else None
        if expr is None or expr.kind != "cell":
            raise CommandError(f"name a {self.subject.cell_noun}", hint="for example $1")
        self.value(expr)
        return self.value(expr.operands[0])

    def set(self, cell: int, value: int) -> None:
        frame = self.selected_frame()
        if frame.memory != next(self.subject.stack(self.machine)).memory:
            raise CommandError("only the running program's memory can be changed", hint="finish the call first")
        try:
            self.timeline.edit(frame.unit, cell, value)
        except RunError as error:
            raise CommandError(error.message, hint=error.hint) from None
        for breakpoint in self.breakpoints:
            breakpoint.forget_from(self.position)
        self._end_of_trace, self.has_failed, self._is_where_reloaded = None, False, False
        self.stop = Stop(Why.END if self.machine.finished else Why.MOVED)

    def add_breakpoint(self, trap: Trap, condition: str = "") -> Breakpoint:
        return self.breakpoints.add(trap._replace(condition=self.parse(condition) if condition else None), condition)

    # Moves

    def step(self, count: int = 1) -> Stop:
        return self._move(partial(self._forward, self.position + count))

    def back(self, count: int = 1) -> Stop:
        return self._move(lambda: self._backward(max(0, self.position - count)))

    def next(self) -> Stop:
        return self._move(partial(self._forward, depth=self.machine.depth))

    def reverse_next(self) -> Stop:
        return self._move(lambda: self._backward(depth=self.machine.depth))

    def finish(self) -> Stop:
        """With nothing open, to the end."""
        return self._move(partial(self._forward, depth=self.machine.depth - 1))

    def resume(self) -> Stop:
        return self._move(self._forward)

    def reverse_resume(self) -> Stop:
        return self._move(self._backward)

    def until(self, place: Place) -> Stop:
        return self._move(lambda: self._forward(goal=Trap(When.BEFORE, place.unit, place.at)))

    def goto(self, position: int | None) -> Stop:
        """Past all breakpoints, to a position or with None to the end."""

        def move() -> Stop:
            target = position if position is not None else self.timeline.end or self._next_pause()[0]
            pause = self._next_pause()
            self._retry_on_input(lambda: self.timeline.seek(target))
            return Stop(pause[1] if position is None and self.position == pause[0] else Why.MOVED)

        return self._move(move)

    def retry(self) -> Stop:
        """Go on with the move that was waiting for input."""
        return self._move(self._last_move) if self.stop.why is Why.INPUT else self.stop

    def restart(self, n: int | None = None) -> Stop:
        """Also drops the values that the user set."""
        if n is not None or self._is_reloaded or tuple(self.timeline.edits) != self.subject.edits:
            self._begin(self.subject if n is None else self.subject.with_n(n))
            self._rearm()
        return self.goto(self.subject.recording.start if self.subject.recording else 0)

    def _rearm(self) -> None:
        self._is_reloaded = False
        for breakpoint in self.breakpoints:
            breakpoint.rearm()

    def reload(self) -> list[Breakpoint]:
        """Read the files again and go to the same step. Returns the breakpoints whose code is gone.

        Raises `SourceError`, with the old program still in place.
        """
        if self.subject.is_embedded:
            raise CommandError("a trace has no source file to reload")
        if not self._is_where_reloaded:
            self._reload_target = None if self.machine.finished and self.position else self.position
        dropped_edits = self.timeline.edits
        placed = [
            (each, self.anchor(place), each.suspension.where if each.suspension else self.subject.where(place))
            for each in self.breakpoints
            if (place := each.place)
        ]
        self.is_outdated = True
        self._begin(self.subject.reloaded())
        self.is_outdated, self._is_reloaded = False, True
        if self._reload_target == 0:
            self._rearm()
        for breakpoint in self.breakpoints if dropped_edits else ():
            breakpoint.forget_from(dropped_edits[0].position)
        lost = [breakpoint for breakpoint, anchor, where in placed if not self._follow(breakpoint, anchor, where)]
        for breakpoint in lost:
            self.breakpoints.remove(breakpoint)
        self.goto(self._reload_target)
        self._is_where_reloaded = True
        return lost

    def _follow(self, breakpoint: Breakpoint, anchor: Anchor, where: str) -> bool:
        """Move a breakpoint to its code, or suspend it if its program cannot be read. False if its code is gone."""
        try:
            self.subject.outline(breakpoint.trap.unit or "")
        except CommandError as error:
            breakpoint.suspension = Suspension(anchor, where, error.message)
            return True
        trap = self.reanchor(breakpoint.trap, anchor)
        breakpoint.trap, breakpoint.suspension = trap or breakpoint.trap, None
        return trap is not None

    def anchor(self, place: Place) -> Anchor:
        if suspension := self.breakpoints.suspension_at(place):
            return suspension.anchor
        return Anchor.of(self.subject.outline(place.unit), place.at)

    def reanchor(self, trap: Trap, anchor: Anchor) -> Trap | None:
        try:
            outline = self.subject.outline(trap.unit or "")
        except CommandError:
            return None
        at = anchor.find(outline)
        if at is None or (trap.when is When.ROLLBACK and outline[at] != anchor.code):
            return None
        return trap._replace(at=at)

    def _move(self, move: Callable[[], Stop]) -> Stop:
        self.frame, self._last_move, self._is_where_reloaded = 0, move, False
        for breakpoint in self.breakpoints:
            breakpoint.begin_move()
        try:
            stop = move()
        except RunError as error:
            stop, self.has_failed = Stop(Why.ERROR, error=error), True
        except InputNeededError:
            stop = Stop(Why.INPUT)
        except Interrupt:
            stop = Stop(Why.INTERRUPTED)
        if self.machine.finished and stop.why is not Why.BREAKPOINT:
            stop = Stop(Why.END)
        elif stop.why is Why.MOVED and not self.position:
            stop = Stop(Why.START)
        self.stop = stop
        return stop

    def _next_pause(self) -> tuple[int, Why]:
        """Where going forward pauses once, and may then go on."""
        pauses = [(self._end_of_trace, Why.END_OF_TRACE), (self.machine.limits.max_steps, Why.STEP_LIMIT)]
        ahead = [(position, why) for position, why in pauses if position is not None and position > self.position]
        return min(ahead, key=lambda pause: pause[0], default=(NEVER, Why.MOVED))

    def _retry_on_input(self, work: Callable[[], Halt[Event] | None]) -> Halt[Event] | None:
        while True:
            try:
                return work()
            except InputNeededError:
                if not self.subject.await_input():
                    raise

    def _traps(self) -> Traps:
        return self.subject.standing_traps + self.breakpoints.traps()

    def _stop_for(self, halt: Halt[Event]) -> Stop | None:
        if breakpoints := self.breakpoints.stopping(halt.traps, halt.event.step):
            return Stop(Why.BREAKPOINT, breakpoints, halt.problem)
        return Stop(Why.DBG) if any(trap in halt.traps for trap in self.subject.standing_traps) else None

    def _forward(self, target: int = NEVER, depth: int = -1, goal: Trap | None = None) -> Stop:
        pause, why = self._next_pause()
        traps = self._traps() + ((goal,) if goal else ())
        while halt := self._retry_on_input(lambda: self.timeline.run(min(target, pause), traps, depth)):
            if stop := self._stop_for(halt):
                return stop
            if goal in halt.traps or self.machine.depth <= depth:
                return Stop(Why.MOVED)
        return Stop(why if self.position == pause < target else Why.MOVED)

    def _backward(self, target: int = 0, depth: int = -1) -> Stop:
        position, stop = self.position - 1, None
        traps = tuple(filter(self.subject.may_have_sprung, self._traps()))
        while halt := self.timeline.search_back(position, traps, depth, floor=max(0, target - 1)):
            position = halt.event.step
            if (stop := self._stop_for(halt)) or self.timeline.peek(position).depth <= depth:
                target = position
                break
            position -= 1
        self.timeline.seek(target)
        return stop or Stop(Why.MOVED)
