"""How the open iterations of a LODA frame will end, found by running a copy of the machine a bounded way ahead."""

from contextlib import suppress
from math import inf
from time import perf_counter

from debugger.core.run_loop import RunLoop
from debugger.core.session import Session
from engines.errors import RunError
from engines.loda.events import Step
from engines.loda.machine import LodaMachine


class Scout:
    """A copy of the session's machine, which goes forward within one call. It gives up quietly."""

    def __init__(self, session: Session, level: int, steps: int, deadline: float = inf) -> None:
        self.machine: LodaMachine = session.debuggee.start()
        self.machine.restore(session.machine.snapshot())
        self._loop = RunLoop(self.machine, session.timeline.edits, session.timeline.poll)
        self._level, self._call = level, self.machine.frames[level].call
        self._target, self._deadline = session.position + steps, deadline
        self.is_out_of_time = False

    def end_of_iteration(self, lpb: int) -> Step | None:
        """The next step that runs the `lpe` of a loop in this call."""
        return self._run(lpb, is_whole=False)

    def end_of_loop(self, lpb: int) -> Step | None:
        """The next rollback of a loop in this call."""
        return self._run(lpb, is_whole=True)

    def _run(self, lpb: int, *, is_whole: bool) -> Step | None:
        machine, level = self.machine, self._level
        lpe = self._call.program.operations[lpb].partner
        with suppress(RunError):
            while level < len(machine.frames) and (frame := machine.frames[level]).call == self._call:
                inner = frame.loops[-1].index if frame.loops else None
                if machine.finished or (inner is None and frame.index > lpe) or self._must_stop():
                    break
                is_around = inner is None or inner <= lpb < frame.operations[inner].partner
                if level + 1 < len(machine.frames) or not is_around or (is_whole and inner == lpb):
                    event = self._leave()
                else:
                    event = next(self._loop.steps())
                is_end = event is not None and event.call == self._call and event.operation.index == lpe
                if event and is_end and (event.rolled_back or not is_whole):
                    return event
        return None

    def _must_stop(self) -> bool:
        self.is_out_of_time = perf_counter() > self._deadline
        return self.is_out_of_time or self.machine.position >= self._target

    def _leave(self) -> Step | None:
        """Run out of the innermost loop or call."""
        for halt in self._loop.slices(self._target, depth=self.machine.depth - 1):
            if halt or self._must_stop():
                return halt.event if halt else None
        return None


class Foresight:
    """Remembers its answers, as they hold for a whole iteration."""

    def __init__(self) -> None:
        self._future: tuple[object, ...] = ()
        self._endings: dict[int, tuple[Step | None, int]] = {}
        """By the position at which an iteration began: its last step if found, and how far ahead it was sought."""

    def rollback(self, session: Session, level: int, steps: int, deadline: float = inf) -> Step | None:
        """The rollback that will undo the frame's next step, if it comes within so many steps."""
        future = (session.timeline, *session.timeline.edits)
        if future != self._future or len(self._endings) > 1000:
            self._future, self._endings = future, {}
        machine: LodaMachine = session.timeline.machine
        scout = None
        for loop in reversed(machine.frames[level].loops):
            ending, sought = self._endings.get(loop.began, (None, 0))
            if ending is None and sought < steps:
                scout = scout or Scout(session, level, steps, deadline)
                ending = scout.end_of_iteration(loop.index)
                self._endings[loop.began] = ending, 0 if scout.is_out_of_time else steps
            if ending is None or ending.rolled_back:
                return ending
        return None
