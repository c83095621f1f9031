"""Moves in a LODA program's reading, where a step is a statement.

A position is a statement's boundary if its next operation is one of the reading's stops, or if a loop has just been
rolled back. That depends on the position alone, so both directions meet the same boundaries. Loops and calls that the
reading leaves out are passed in one move. Breakpoints stop a move as they stop any other.
"""

from collections.abc import Callable

from debugger.core.session import Session, Stop, StopReason
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.history import LodaTimeline
from debugger.languages.loda.readings import readings_of
from engines.loda.program import Program
from engines.loda.reading import Reading

_POLL_SECONDS = 0.02


class _Boundaries:
    def __init__(self, session: Session) -> None:
        assert isinstance(session.debuggee, LodaDebuggee)
        self._timeline: LodaTimeline = session.timeline
        self._readings = readings_of(session.debuggee.library)
        self._open = {frame.call for frame in self._timeline.machine.frames}
        """A call that the user is in is stepped through, even if its caller's reading leaves it out."""

    def _reading(self, program: Program) -> Reading:
        while (reading := self._readings.wait(program, _POLL_SECONDS)) is None:
            self._timeline.poll(self._timeline.position)
        return reading

    def _is_shown(self, program: Program, lpb: int) -> bool:
        stops = self._reading(program).stops
        return any(index in stops for index in range(lpb, program.operations[lpb].partner + 1))

    def left_out_since(self) -> int | None:
        """The step that began the outermost open loop or call which the reading leaves out."""
        frames = self._timeline.machine.frames
        for frame, callee in zip(frames, [*frames[1:], None], strict=True):
            if callee and callee.call in self._open:
                continue
            program = frame.call.program
            for loop in frame.loops:
                if not self._is_shown(program, loop.index):
                    return loop.entered
            if callee and self._reading(program).line_of[frame.index] is None:
                return callee.call.began
        return None

    def is_here(self) -> bool:
        frame = self._timeline.machine.frames[-1]
        if frame.index in self._reading(frame.call.program).stops:
            return True
        last = self._timeline.event(self._timeline.position)
        is_own = last.rolled_back and last.call == frame.call
        return is_own and self._is_shown(last.call.program, last.operation.partner)


def move_to_boundary(session: Session, move: Callable[[], Stop], *, forward: bool, over: bool) -> Stop:
    """Make a move, and go on the same way to the nearest boundary. With `over`, whole calls are passed on the way."""
    boundaries = _Boundaries(session)
    stop = move()
    while stop.reason is StopReason.MOVED:
        if (since := boundaries.left_out_since()) is not None:
            stop = session.finish() if forward else session.back(session.position - since + 1)
        elif boundaries.is_here():
            break
        elif forward:
            stop = session.next() if over else session.step()
        else:
            stop = session.reverse_next() if over else session.back()
    return stop
