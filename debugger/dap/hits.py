"""Hit conditions that choose single hits: `==N` and `%N`.

A hit's number is the count of hits from the start of the run up to its position. It does not depend on how the user
got there, so both directions stop at the same positions. A machine of the counter's own replays the run to count.
"""

import re
from typing import NamedTuple

from debugger.core.breakpoints import Breakpoint
from debugger.core.errors import CommandError
from debugger.core.run_loop import Poll, RunLoop
from debugger.core.session import Session
from engines.errors import RunError, quoted
from engines.expressions import evaluate
from engines.machine import StopCondition, StopKind

_HIT_CONDITION = re.compile(r"(>=|>|==?|%|)\s*([0-9]{1,18})")


class HitCondition(NamedTuple):
    passes: int = 0
    """Hits to pass before stopping at all the others."""
    only: int = 0
    every: int = 0


def parse_hit_condition(text: str) -> HitCondition:
    match = _HIT_CONDITION.fullmatch(text or "1")
    if match is None:
        hint = "write 5 or >=5 to stop from the fifth hit on, ==5 for that hit alone, or %5 for every fifth"
        raise CommandError(f"{quoted(text)} is no hit count", hint=hint)
    operator, number = match[1], int(match[2])
    if operator in ("", ">=", ">"):
        return HitCondition(passes=max(0, number - (operator != ">")))
    if not number:
        raise CommandError(f"{quoted(text)} would never stop", hint="hits count from 1")
    return HitCondition(every=number) if operator == "%" else HitCondition(only=number)


class HitCounter:
    """Counts the hits of one breakpoint, in one future of one run."""

    def __init__(self, session: Session, breakpoint: Breakpoint, hit_condition: HitCondition) -> None:
        self._session = session
        self._breakpoint = breakpoint
        self._hit_condition = hit_condition
        self._machine = session.debuggee.start()
        self._machine.restore(session.timeline.checkpoints.nearest_before(0))
        self._hits_at_start = int(self._is_hit_before_any_step())
        self._position, self._hits = 0, self._hits_at_start
        """The position last asked about, and the hits up to it. The next is usually close by."""
        self._only_position: int | None = None
        self.narrowed: StopCondition | None = None
        """Once the hit of `==N` is found, a condition for it alone, so that the other hits cost nothing."""
        self._note(0, self._hits)

    def is_chosen(self, position: int, poll: Poll) -> bool:
        """Whether the hit at a position meets the condition."""
        if self._only_position is None:
            self._count_to(position, poll)
        if self._hit_condition.every:
            return self._hits % self._hit_condition.every == 0
        return position == self._only_position

    def _count_to(self, position: int, poll: Poll) -> None:
        if position < self._position - position:
            self._position, self._hits = 0, self._hits_at_start
        start, end = sorted((self._position, position))
        machine, timeline, between = self._machine, self._session.timeline, 0
        if machine.position != start:
            machine.restore(timeline.peek(start).snapshot())
        loop = RunLoop(machine, timeline.edits, poll)
        while self._only_position is None and loop.run(end, (self._breakpoint.condition,)):
            between += 1
            if position > self._position:
                self._note(machine.position, self._hits + between)
        self._hits += between if position > self._position else -between
        self._position = position

    def _note(self, position: int, number: int) -> None:
        if number and number == self._hit_condition.only:
            here, expression_text = f"step == {position}", self._breakpoint.expression_text
            expr = self._session.parse(f"{here} and ({expression_text})" if expression_text else here)
            self._only_position, self.narrowed = position, self._breakpoint.condition._replace(expression=expr)

    def _is_hit_before_any_step(self) -> bool:
        condition = self._breakpoint.condition
        if condition.kind is not StopKind.BEFORE or self._breakpoint.place != self._machine.place:
            return False
        try:
            return condition.expression is None or bool(evaluate(condition.expression, self._machine.scope()))
        except RunError:
            return True
