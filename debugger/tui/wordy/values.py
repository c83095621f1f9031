"""The Values tab of a Wordy program."""

from collections.abc import Callable

from debugger.core.session import Session
from debugger.languages.wordy.values import WordyValueSearch
from debugger.tui.panes.values import ValueRows, ValueSearches
from debugger.tui.rows import Rows, note
from engines.machine import Place
from engines.wordy.machine import WordyMachine


class ValuesTab:
    def __init__(self, is_awaited: Callable[[], bool]) -> None:
        self._searches = ValueSearches(WordyValueSearch, is_awaited)
        self._cursor: Place | None = None
        self._deadline = 0.0
        self.is_complete = True

    def begin_view(self, cursor: Place | None, deadline: float) -> "ValuesTab":
        self._cursor, self._deadline, self.is_complete = cursor, deadline, True
        return self

    def rows(self, session: Session) -> Rows:
        machine: WordyMachine = session.timeline.machine
        last = session.last_event()
        place = self._cursor or machine.place or (last.place if last else None)
        if place is None or place.at >= len(machine.program.code):
            return note("There is no sentence here.")
        # More input lets the search see further.
        stream = machine.runtime.input
        values = self._searches.values(session, place, (len(stream.text), stream.closed), self._deadline)
        self.is_complete = values.is_complete
        return ValueRows(values, session.position)
