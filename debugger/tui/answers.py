"""The drawer that holds the answers to the user's questions, and fills the slow ones in the background."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from threading import Thread
from time import perf_counter, sleep

from textual.message import Message

from debugger.analysis.history import History
from debugger.analysis.origins import Explanation
from debugger.analysis.plot import LEGEND
from debugger.analysis.profile import Profile, summary, take_profile
from debugger.analysis.terms import Term, TermSource
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import Interrupt
from debugger.core.run_loop import Edit, Poll
from debugger.tui.panes.figures import PlotRows, ProfileRows, TermRows
from debugger.tui.panes.source import Marks
from debugger.tui.panes.why import Opened, WhyRows
from debugger.tui.rows import Rows, note
from debugger.tui.widgets.slot import Slot
from engines.errors import LimitError

_REPORT_SECONDS = 0.1
_CAPTIONS = {
    "Why": "→ opens · Enter travels · Esc closes",
    "History": f"{LEGEND} · Esc closes",
    "Terms": "Enter debugs that n · Esc closes",
    "Profile": "Esc closes",
}


class Answers(Slot):
    @dataclass
    class Changed(Message):
        """It has opened or closed, or its marks on the source are others."""

    def __init__(self) -> None:
        super().__init__([], id="answers")
        self.marks = Marks()
        self._tickets: dict[str, object] = {}
        """A tab's background work goes on while its ticket is here."""
        self._captions = dict(_CAPTIONS)

    def _open(self, tab: str, rows: Rows) -> None:
        self.tabs += [tab] * (tab not in self.tabs)
        self.display, self.tab = True, tab
        self.pane.cursor, self.pane.is_cursor_placed = 0, False
        self.fill({tab: rows})
        self.select(tab)
        self.post_message(self.Changed())

    def select(self, tab: str) -> None:
        self.caption = self._captions[tab]
        super().select(tab)

    def close(self, *tabs: str) -> None:
        """Those tabs, or all."""
        for tab in tabs or tuple(self.tabs):
            self._tickets.pop(tab, None)
            self.tabs = [each for each in self.tabs if each != tab]
        fed, heat = (self.marks.fed if "Why" in self.tabs else frozenset()), self.marks.heat
        self._mark(self.marks._replace(fed=fed, heat=heat if "Profile" in self.tabs else None))
        self.display = bool(self.tabs)
        if self.tabs and self.tab not in self.tabs:
            self.tab, self.caption = self.tabs[-1], self._captions[self.tabs[-1]]
            self.fill(self.contents)

    def _mark(self, marks: Marks) -> None:
        self.marks = marks
        self.post_message(self.Changed())

    def take(self, answer: object, debuggee: AnyDebuggee) -> None:
        """What a command gave, if it is for this drawer."""
        if isinstance(answer, Explanation):
            self._open("Why", WhyRows(answer.origin, debuggee, answer.depth))
            self._mark(self.marks._replace(fed=answer.places))
        elif isinstance(answer, Opened) and isinstance(rows := self.contents.get("Why"), WhyRows):
            rows.open(answer.origin)
            self.fill({"Why": rows}, follow=False)
            places = {operand.place for operand in answer.origin.operands if operand.place}
            self._mark(self.marks._replace(fed=self.marks.fed | places))
        elif isinstance(answer, History):
            self._open("History", PlotRows(answer.ranges, answer.caption(), log=answer.log))

    def _in_background(self, tab: str, work: Callable[[Callable[[int], None], Callable[..., object]], object]) -> None:
        """`work` gets a `poll`, and a way to call back on the screen's thread."""
        ticket = self._tickets[tab] = object()

        def poll(position: int) -> None:
            if self._tickets.get(tab) is not ticket:
                raise Interrupt

        def if_wanted(function: Callable[[], None]) -> None:
            if self._tickets.get(tab) is ticket:
                function()

        def run() -> None:
            with suppress(Interrupt):
                work(poll, lambda function, *arguments: self.call_later(if_wanted, partial(function, *arguments)))

        Thread(target=run, daemon=True).start()

    def on_unmount(self) -> None:
        self._tickets.clear()

    def show_terms(self, source: TermSource, ns: Sequence[int], *, log: bool) -> None:
        rows = TermRows(log=log)

        def add(terms: list[Term]) -> None:
            rows.terms += terms
            self.fill({"Terms": rows}, follow=not self.pane.is_cursor_placed)

        def work(poll: Poll, call: Callable[..., object]) -> None:
            found: list[Term] = []
            due = perf_counter() + _REPORT_SECONDS

            def report(position: int) -> None:
                nonlocal found, due
                poll(position)
                if perf_counter() > due:
                    call(add, found)
                    found, due = [], perf_counter() + _REPORT_SECONDS
                    # Leaves the interpreter to the screen for a moment.
                    sleep(0.01)

            for n in ns:
                term = source.term(n, report)
                found.append(term)
                if isinstance(term.error, LimitError):
                    break
            call(add, found)

        self._open("Terms", rows)
        self._in_background("Terms", work)

    def show_profile(self, debuggee: AnyDebuggee, edits: Sequence[Edit]) -> None:
        def done(profile: Profile) -> None:
            self._captions["Profile"] = summary(profile, debuggee)
            self.caption = self._captions[self.tab]
            self.fill({"Profile": ProfileRows(profile, debuggee)})
            hottest = max((count.runs for count in profile.counts), default=0)
            self._mark(self.marks._replace(heat={count.place: count for count in profile.counts}, hottest=hottest))

        def work(poll: Poll, call: Callable[..., object]) -> None:
            due = perf_counter() + _REPORT_SECONDS

            def report(position: int) -> None:
                nonlocal due
                poll(position)
                if perf_counter() > due:
                    call(self.fill, {"Profile": note(f"Counting the whole run: {position:,} steps so far…")})
                    due = perf_counter() + _REPORT_SECONDS

            call(done, take_profile(debuggee, report, edits, may_read=False))

        self._captions["Profile"] = _CAPTIONS["Profile"]
        self._open("Profile", note("Counting the whole run…"))
        self._in_background("Profile", work)
