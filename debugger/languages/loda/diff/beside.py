"""A's values beside B's, wherever the user is in B's run.

A run's progress is its open loops with their iterations, and then its next operation. In that order it only ever grows,
so the moment of A that answers to one of B is found by bisection.
"""

from bisect import bisect_left
from collections.abc import Mapping
from typing import NamedTuple

from debugger.core.context import Context
from debugger.core.errors import CommandError
from debugger.core.options import Option
from debugger.core.replies import Reply
from debugger.core.session import Session
from debugger.core.text import table
from debugger.core.timeline import Timeline
from debugger.languages.loda import narration
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.diff.pairing import Pairing
from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.loda.program import Program
from engines.loda.state import Frame
from engines.numbers import brief


class Moment(NamedTuple):
    position: int
    memory: Mapping[int, int]


def _progress(frame: Frame) -> list[int]:
    return [*(number for loop in frame.loops for number in (loop.index, loop.iteration)), frame.index]


class Counterpart:
    """The run of A."""

    def __init__(self, debuggee: LodaDebuggee, steps: int) -> None:
        self.debuggee = debuggee
        self._steps = steps
        self._timeline: Timeline[LodaMachine, Step] = Timeline(debuggee.start, debuggee.edits)
        self._paired: tuple[Program, Pairing] | None = None
        self._position = 0

    def _progress_in_a(self, frame: Frame) -> list[int]:
        """That of B's main frame. An operation without a counterpart stands for the next that has one."""
        if self._paired is None or self._paired[0] is not frame.call.program:
            self._paired = frame.call.program, Pairing(self.debuggee.program, frame.call.program)
        in_a, progress = self._paired[1].in_a, list[int]()
        for loop in frame.loops:
            progress += (in_a[loop.index], loop.iteration) if loop.index in in_a else ()
        later = (in_a[index] for index in range(frame.index, len(frame.operations)) if index in in_a)
        return [*progress, next(later, len(self.debuggee.program.operations))]

    def moment(self, frame: Frame) -> Moment:
        """The first at which A has got as far as B's main frame, or else A's last."""
        wanted, timeline = self._progress_in_a(frame), self._timeline

        def is_there(position: int) -> bool:
            return position >= self._steps or _progress(timeline.peek(position).frames[0]) >= wanted

        # The user seldom moves far, so the search widens from where it ended before.
        low, high, reach = self._position, self._position, 1
        while low and is_there(low):
            low, high, reach = max(0, low - reach), low, 2 * reach
        while not is_there(high):
            low, high, reach = high, min(self._steps, high + reach), 2 * reach
        self._position = low + bisect_left(range(low, high), True, key=is_there)
        return Moment(self._position, dict(timeline.peek(self._position).cells(0)))


COUNTERPART: Option[Counterpart | None] = Option("counterpart", "flag", None, "")
"""`ldbg diff --debug` hands A to B's session in its options, which outlast a reload. It is no flag for users."""


def moment_of_a(session: Session) -> Moment | None:
    """None unless `ldbg diff --debug` opened the session, and it is still on that term."""
    counterpart, machine = session.debuggee.options[COUNTERPART], session.machine
    assert isinstance(machine, LodaMachine)
    return counterpart.moment(machine.frames[0]) if counterpart and counterpart.debuggee.n == machine.n else None


def notes_of_a(session: Session, level: int) -> dict[int, str]:
    """For the memory pane: A's value of each cell of the main program that differs."""
    moment, memory = None if level else moment_of_a(session), session.machine.cells(0)
    if moment is None:
        return {}
    return {cell: f"≠ A: {brief(moment.memory.get(cell, 0), 20)}" for cell, _ in moment.memory.items() ^ memory.items()}


def info_diff(context: Context, text: str) -> Reply:
    session, moment = context.session, moment_of_a(context.session)
    if moment is None:
        raise CommandError("there is no other run of this term to compare", hint="'ldbg diff A B --debug' opens one")
    rows = [["", f"A, step {moment.position:,}", f"B, step {session.position:,}", ""]]
    for cell in sorted({*session.debuggee.descriptions.cells_in_use(session.machine, 0), *moment.memory}):
        a, b = moment.memory.get(cell, 0), session.machine.cells(0).get(cell, 0)
        rows.append([narration.cell(cell), brief(a), brief(b), "" if a == b else "✗"])
    return Reply(table(rows, "<>><"))
