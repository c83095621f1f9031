"""One user's debugging of one program: where they are, where they stop, and how they move."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from debugger.core.breakpoints import Breakpoint, Breakpoints
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError, Interrupt
from debugger.core.inspector import Inspector
from debugger.core.run_loop import Poll, never_interrupt
from debugger.core.timeline import Timeline
from engines.errors import InputNeededError, RunError
from engines.limits import NEVER
from engines.machine import Event, Halt, Place, StopCondition, StopConditions, StopKind

if TYPE_CHECKING:
    from debugger.core.formats import Display
    from debugger.core.rewriting import Rewrite


class StopReason(StrEnum):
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
    reason: StopReason
    breakpoints: tuple[Breakpoint, ...] = ()
    error: RunError | None = None
    """The program's error, or at a breakpoint, why its condition could not be evaluated."""
    changes: Mapping[int, tuple[int | None, int | None]] = {}
    """For watches on expressions, by number, the value before and now. None stands for no value."""


class Session(Inspector):
    """Moves end in a `Stop`, and never raise what the program raises.

    A subclass may refine `_begin`, `_conditions`, `_stop_for`, `_hit_here`, `_forward` and `_backward`, as the one for
    editors does.
    """

    def __init__(self, debuggee: AnyDebuggee, poll: Poll = never_interrupt) -> None:
        self.breakpoints = Breakpoints()
        self.displays: list[Display] = []
        self.is_outdated = False
        """Whether the files have changed into something that could not be loaded."""
        self.changes: list[tuple[str, Rewrite]] = []
        """What commands have changed in files, each with its summary, for `undo`. The latest is last."""
        self.before_reload: Callable[[], object] = lambda: None
        """Tells whoever watches the files that they are about to be read."""
        self._poll = poll
        self._reload_target: int | None = 0
        self._is_where_reloaded = False
        """Whether the user has not moved since a reload, so that the next one aims at the same step again."""
        self._is_reloaded = False
        """Whether the program has been read again since the ignore counts began."""
        self._begin(debuggee)

    def _begin(self, debuggee: AnyDebuggee) -> None:
        recording = debuggee.recording
        try:
            timeline: Timeline[Any, Any] = Timeline(
                debuggee.start, debuggee.edits, debuggee.await_input, self.find_frame
            )
        except RunError as error:
            raise CommandError(error.message, hint=error.hint) from None
        self.debuggee, self.timeline = debuggee, timeline
        self.timeline.poll = self._poll
        self._end_of_trace = recording.end if recording and not recording.is_whole else None
        self.has_failed = False
        """Whether a move has met a runtime error in this future."""
        self.frame = 0
        self.stop = Stop(StopReason.START)
        self.goto(recording.start if recording else 0)

    def set(self, cell: int, value: int) -> None:
        frame = self.selected_frame()
        if frame.memory != next(self.debuggee.descriptions.stack(self.machine)).memory:
            raise CommandError("only the running program's memory can be changed", hint="finish the call first")
        try:
            self.timeline.edit(frame.program, cell, value)
        except RunError as error:
            raise CommandError(error.message, hint=error.hint) from None
        for breakpoint in self.breakpoints:
            breakpoint.forget_from(self.position)
        self._end_of_trace, self.has_failed, self._is_where_reloaded = None, False, False
        self.stop = Stop(StopReason.END if self.machine.finished else StopReason.MOVED)

    def add_breakpoint(self, condition: StopCondition, expression_text: str = "") -> Breakpoint:
        return self.breakpoints.add(
            condition._replace(expression=self.parse(expression_text) if expression_text else None), expression_text
        )

    def set_condition(self, breakpoint: Breakpoint, expression_text: str) -> None:
        """It has other hits from now on, so those that it passed are forgotten."""
        expression = self.parse(expression_text) if expression_text else None
        breakpoint.condition = breakpoint.condition._replace(expression=expression)
        breakpoint.expression_text = expression_text
        breakpoint.ignore_next(breakpoint.ignore)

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
        """Run out of the innermost loop, call or pending instruction; with none open, to the end."""
        return self._move(partial(self._forward, depth=self.machine.depth - 1))

    def reverse_finish(self) -> Stop:
        """Go back to just before the innermost loop, call or pending instruction began; with none, to the start."""
        return self._move(partial(self._backward, depth=self.machine.depth - 1))

    def resume(self, hits: int = 1) -> Stop:
        return self._to_hit(hits, self._forward)

    def reverse_resume(self, hits: int = 1) -> Stop:
        return self._to_hit(hits, self._backward)

    def _to_hit(self, hits: int, search: Callable[[], Stop]) -> Stop:
        """Search that many times, or until something other than a hit ends a search."""

        pause, reason = self._next_pause()

        def move() -> Stop:
            nonlocal hits
            while (stop := search()).reason in (StopReason.BREAKPOINT, StopReason.DBG) and hits > 1 and not stop.error:
                hits -= 1
                self.breakpoints.remove_temporary(stop.breakpoints)
                self.breakpoints.begin_move()
                if self.position == pause:
                    return Stop(reason)
            return stop

        return self._move(move)

    def stop_here(self) -> Stop | None:
        """Stop conditions are met after a step, but a new run is also expected to stop before its first."""
        hit = self._hit_here()
        if not hit:
            return None
        self.breakpoints.remove_temporary(hit)
        self.stop = Stop(StopReason.BREAKPOINT, hit)
        return self.stop

    def _hit_here(self) -> tuple[Breakpoint, ...]:
        self.breakpoints.begin_move()
        return self.breakpoints.hit(tuple(filter(self.holds_here, self.breakpoints.conditions())), self.position)

    def until(self, place: Place) -> Stop:
        return self._move(lambda: self._forward(goal=StopCondition(StopKind.BEFORE, place.program, place.at)))

    def advance(self, place: Place) -> Stop:
        """Like `until`, but no further than the return of the selected frame's call."""
        level, goal = self.selected_frame().memory, StopCondition(StopKind.BEFORE, *place)
        pause, reason = self._next_pause()

        def move() -> Stop:
            while True:
                stop = self._forward(depth=self.machine.depth - 1, goal=goal)
                has_arrived = self.machine.place in (place, None) or self.selected_frame().memory < level
                if has_arrived or stop.reason is not StopReason.MOVED:
                    return stop
                if self.position == pause:
                    return Stop(reason)

        return self._move(move) if level else self.until(place)

    def goto(self, position: int | None) -> Stop:
        """Go to a position, or with None to the end, past all breakpoints."""

        def move() -> Stop:
            target = position if position is not None else self.timeline.end or self._next_pause()[0]
            pause = self._next_pause()
            self.timeline.seek(target)
            return Stop(pause[1] if position is None and self.position == pause[0] else StopReason.MOVED)

        return self._move(move)

    def retry(self) -> Stop:
        """Go on with the move that was waiting for input."""
        return self._move(self._last_move) if self.stop.reason is StopReason.INPUT else self.stop

    def restart(self, debuggee: AnyDebuggee | None = None) -> Stop:
        """Go to the start and drop the values that the user set. `debuggee` is another run of the same program."""
        if debuggee or self._is_reloaded or tuple(self.timeline.edits) != self.debuggee.edits:
            self._begin(debuggee or self.debuggee)
            self._rearm()
        return self.goto(self.debuggee.recording.start if self.debuggee.recording else 0)

    def _rearm(self) -> None:
        self._is_reloaded = False
        for breakpoint in self.breakpoints:
            breakpoint.rearm()

    def reload(self) -> list[Breakpoint]:
        """Read the files again and go to the same step. Returns the breakpoints whose code is gone.

        Raises `SourceError`, with the old program still in place.
        """
        from debugger.core.following import anchor_all

        self.debuggee.require_file("reload")
        if not self._is_where_reloaded:
            self._reload_target = None if self.machine.finished and self.position else self.position
        dropped_edits = self.timeline.edits
        anchored = anchor_all(self.debuggee, self.breakpoints)
        self.is_outdated = True
        self.before_reload()
        self._begin(self.debuggee.reloaded())
        self.is_outdated, self._is_reloaded = False, True
        if self._reload_target == 0:
            self._rearm()
        for breakpoint in self.breakpoints if dropped_edits else ():
            breakpoint.forget_from(dropped_edits[0].position)
        lost = [each.breakpoint for each in anchored if not each.follow(self.debuggee)]
        for breakpoint in lost:
            self.breakpoints.remove(breakpoint)
        self.goto(self._reload_target)
        self._is_where_reloaded = True
        return lost

    def _move(self, move: Callable[[], Stop]) -> Stop:
        self.frame, self.listed, self._last_move, self._is_where_reloaded = 0, None, move, False
        self.breakpoints.begin_move()
        try:
            stop = move()
            changes = {each.number: pair for each in stop.breakpoints if (pair := self.value_change(each.condition))}
            stop = stop._replace(changes=changes)
        except RunError as error:
            stop, self.has_failed = Stop(StopReason.ERROR, error=error), True
        except InputNeededError:
            stop = Stop(StopReason.INPUT)
        except Interrupt:
            stop = Stop(StopReason.INTERRUPTED)
        if self.machine.finished and stop.reason not in (StopReason.BREAKPOINT, StopReason.INTERRUPTED):
            stop = Stop(StopReason.END)
        elif stop.reason is StopReason.MOVED and not self.position:
            stop = Stop(StopReason.START)
        self.breakpoints.remove_temporary(stop.breakpoints)
        self.stop = stop
        return stop

    def _next_pause(self) -> tuple[int, StopReason]:
        """Where going forward pauses once, and may then go on."""
        pauses = [(self._end_of_trace, StopReason.END_OF_TRACE), (self.machine.limits.max_steps, StopReason.STEP_LIMIT)]
        ahead = [(position, reason) for position, reason in pauses if position is not None and position > self.position]
        return min(ahead, key=lambda pause: pause[0], default=(NEVER, StopReason.MOVED))

    def _conditions(self) -> StopConditions:
        return self.debuggee.standing_conditions + self.breakpoints.conditions()

    def _stop_for(self, halt: Halt[Event]) -> Stop | None:
        if breakpoints := self.breakpoints.hit(halt.conditions, halt.event.step):
            return Stop(StopReason.BREAKPOINT, breakpoints, halt.problem)
        return (
            Stop(StopReason.DBG)
            if any(condition in halt.conditions for condition in self.debuggee.standing_conditions)
            else None
        )

    def _forward(self, target: int = NEVER, depth: int = -1, goal: StopCondition | None = None) -> Stop:
        pause, reason = self._next_pause()
        conditions = self._conditions() + ((goal,) if goal else ())
        while halt := self.timeline.run(min(target, pause), conditions, depth):
            if stop := self._stop_for(halt):
                return stop
            if goal in halt.conditions or self.machine.depth <= depth:
                return Stop(StopReason.MOVED)
        return Stop(reason if self.position == pause < target else StopReason.MOVED)

    def _backward(self, target: int = 0, depth: int = -1) -> Stop:
        position, stop = self.position - 1, None
        conditions = tuple(filter(self.debuggee.may_have_met, self._conditions()))
        while halt := self.timeline.search_back(position, conditions, depth, floor=max(0, target - 1)):
            position = halt.event.step
            if (stop := self._stop_for(halt)) or self.timeline.peek(position).depth <= depth:
                target = position
                break
            position -= 1
        self.timeline.seek(target)
        return stop or Stop(StopReason.MOVED)
