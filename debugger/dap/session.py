"""What an editor needs beyond `Session`: log points, hit conditions, output as it comes, and changes during a run."""

import os
import re
from collections.abc import Callable

from debugger.core.breakpoints import Breakpoint
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.session import Session, Stop, StopReason
from debugger.dap.editor import Editor
from debugger.dap.hits import HitCondition, HitCounter
from debugger.dap.launch import Launch
from engines.limits import NEVER
from engines.machine import Event, Halt, StopCondition, StopConditions
from engines.numbers import brief

LOG_FIELD = re.compile(r"\{([^{}]*)\}")
VALUE_WIDTH = 100


class _StopConditionsChangedError(Exception):
    """Ends a search for the next stop, so that it can go on with other conditions."""


class EditorSession(Session):
    def __init__(self, debuggee: AnyDebuggee, launch: Launch, editor: Editor, poll: Callable[[], None]) -> None:
        self.launch = launch
        self.program_path = os.path.normpath(os.path.join(launch.folder, debuggee.path))
        self.log_messages: dict[int, str] = {}
        """The messages of log points, by breakpoint number. These breakpoints do not stop."""
        self.hit_conditions: dict[int, HitCondition] = {}
        """The hit conditions `==N` and `%N`, by breakpoint number."""
        self._counters: dict[int, HitCounter] = {}
        self._editor = editor
        self._poll_editor = poll
        self._searching_with: StopConditions | None = None
        self._output_sent = 0
        super().__init__(debuggee, self._between_slices)

    # Output

    def send_output(self) -> None:
        """What has not been sent yet, so nothing while the past is replayed."""
        text, mark = self._unsent_output()
        self._output_sent = max(self._output_sent, mark)
        if text:
            self._editor.write(text)

    def _unsent_output(self) -> tuple[str, int]:
        streams = self.debuggee.streams
        return streams.output(self.machine, self._output_sent) if streams else ("", 0)

    def _begin(self, debuggee: AnyDebuggee) -> None:
        self._output_sent, self._counters = 0, {}
        super()._begin(debuggee)

    def restart(self, debuggee: AnyDebuggee | None = None) -> Stop:
        stop = super().restart(debuggee)
        self._output_sent = 0
        return stop

    def set(self, cell: int, value: int) -> None:
        super().set(cell, value)
        self._counters = {}
        self._output_sent = self._unsent_output()[1]

    def set_condition(self, breakpoint: Breakpoint, expression_text: str) -> None:
        super().set_condition(breakpoint, expression_text)
        self._counters.pop(breakpoint.number, None)

    # Stops

    def _hit_here(self) -> tuple[Breakpoint, ...]:
        hit = super()._hit_here() if self.launch.is_debugging else ()
        return self._without_log_points(self._chosen(hit, self.position), logs=True)

    def _conditions(self) -> StopConditions:
        if not self.launch.is_debugging:
            return ()
        active = self.breakpoints.conditions()
        own = (self._condition_of(each) for each in self.breakpoints if each.enabled and each.condition in active)
        return self.debuggee.standing_conditions + tuple(dict.fromkeys(own))

    def _condition_of(self, breakpoint: Breakpoint) -> StopCondition:
        counter = self._counters.get(breakpoint.number)
        return counter.narrowed if counter and counter.narrowed else breakpoint.condition

    def _stop_for(self, halt: Halt[Event]) -> Stop | None:
        widened = tuple(each.condition for each in self.breakpoints if self._condition_of(each) in halt.conditions)
        stop = super()._stop_for(halt._replace(conditions=halt.conditions + widened))
        if stop is None or not stop.breakpoints:
            return stop
        is_forward = halt.event.step == self.position
        if hit := self._without_log_points(self._chosen(stop.breakpoints, halt.event.step), logs=is_forward):
            return stop._replace(breakpoints=hit)
        return (
            Stop(StopReason.DBG)
            if any(condition in halt.conditions for condition in self.debuggee.standing_conditions)
            else None
        )

    def _chosen(self, hit: tuple[Breakpoint, ...], position: int) -> tuple[Breakpoint, ...]:
        """Those whose hit condition holds. A search that started over meanwhile would lose this hit, so it waits."""
        searching_with, self._searching_with = self._searching_with, None
        try:
            return tuple(each for each in hit if self._is_chosen(each, position))
        finally:
            self._searching_with = searching_with

    def _is_chosen(self, breakpoint: Breakpoint, position: int) -> bool:
        number = breakpoint.number
        if number not in self.hit_conditions:
            return True
        if number not in self._counters:
            self._counters[number] = HitCounter(self, breakpoint, self.hit_conditions[number])
        return self._counters[number].is_chosen(position, self._between_slices)

    def _without_log_points(self, hit: tuple[Breakpoint, ...], *, logs: bool) -> tuple[Breakpoint, ...]:
        for each in hit:
            if logs and each.number in self.log_messages:
                self.send_output()
                self._editor.say(LOG_FIELD.sub(self._field, self.log_messages[each.number]))
        return tuple(each for each in hit if each.number not in self.log_messages)

    def _field(self, match: re.Match[str]) -> str:
        try:
            return brief(self.value(self.parse(match[1])), VALUE_WIDTH)
        except CommandError as error:
            return f"<{error.message}>"

    # Long moves

    def _between_slices(self, position: int) -> None:
        self.send_output()
        self._poll_editor()
        if self._searching_with is not None and self._conditions() != self._searching_with:
            raise _StopConditionsChangedError

    def _forward(self, target: int = NEVER, depth: int = -1, goal: StopCondition | None = None) -> Stop:
        forward = super()._forward
        return self._search(lambda: forward(target, depth, goal))

    def _backward(self, target: int = 0, depth: int = -1) -> Stop:
        backward, origin = super()._backward, self.position

        def from_origin() -> Stop:
            self.timeline.seek(origin)
            return backward(target, depth)

        return self._search(from_origin)

    def _search(self, search: Callable[[], Stop]) -> Stop:
        while True:
            self._searching_with = self._conditions()
            try:
                return search()
            except _StopConditionsChangedError:
                continue
            finally:
                self._searching_with = None
