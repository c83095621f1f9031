"""The Terms tab, which computes its terms in the background, and again whenever the program is read anew."""

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from time import perf_counter, sleep, thread_time

from debugger.core.replies import Answer, Reply
from debugger.core.run_loop import Poll
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.many_terms import many_terms
from debugger.languages.loda.term_table import TermRequest, term_request, term_series
from debugger.languages.loda.terms import Term, TermSource
from debugger.tui.controller import Controller
from debugger.tui.drawer import REPORT_SECONDS, CallBack, Tab
from debugger.tui.following import follow
from debugger.tui.panes.plot import PlotRows
from debugger.tui.rows import Action, Line, Rows, fitted
from engines.errors import LimitError
from engines.numbers import brief, digit_count, to_text

_TERMS = Tab("Terms", "Enter debugs that n · Esc closes", outlasts_run=True)
_HEADINGS = ("n", "a(n)", "expected", "steps")
_NARROWEST_PLOT = 26
_UNASKED_SECONDS = 1
_LONGEST_N = 12
_TERMS_PER_REPORT = 2000


@dataclass(frozen=True)
class ShowTerms(Answer):
    request: TermRequest


def ask_for_terms(screen: Controller, argument: str) -> None:
    screen.submit(lambda context: Reply([], answer=ShowTerms(term_request(context, argument))))


def show_terms(screen: Controller, answer: ShowTerms) -> None:
    _TermsTab(screen, answer.request, is_asked_for=True).open()


def offer_terms(screen: Controller) -> None:
    _TermsTab(screen, TermRequest(None, log=False), is_asked_for=False).open()


class _TermsTab:
    def __init__(self, screen: Controller, request: TermRequest, *, is_asked_for: bool) -> None:
        """One that nobody asked for leaves the keyboard where it is, and takes little time and one core."""
        self._screen, self._request, self._is_asked_for = screen, request, is_asked_for
        self._drawer = screen.workbench.drawer
        self._debuggee = self._current_debuggee()
        self._rows = TermRows(self._debuggee.n, self._cursor, log=request.log)
        self._ns: Sequence[int] = ()

    def _current_debuggee(self) -> LodaDebuggee:
        assert isinstance(self._screen.debuggee, LodaDebuggee)
        return self._screen.debuggee

    def _cursor(self) -> int | None:
        return self._drawer.cursor if self._drawer.has_focus else None

    def open(self) -> None:
        self._drawer.open(_TERMS, self._rows, takes_keyboard=self._is_asked_for)
        self._compute()
        follow(self._screen, _TERMS, self.keep_up)

    def keep_up(self) -> bool:
        if _TERMS.title not in self._drawer.tabs:
            return False
        before, debuggee = self._debuggee, self._current_debuggee()
        self._debuggee, is_reloaded = debuggee, debuggee.program is not before.program
        if is_reloaded or debuggee.n != before.n:
            self._rows.show([] if is_reloaded else self._rows.terms, debuggee.n)
            self._drawer.fill({_TERMS.title: self._rows})
            if is_reloaded or (debuggee.n not in self._ns and not self._request.count_asked):
                self._compute()
        return True

    def _compute(self) -> None:
        source, found = self._debuggee.terms(), list[Term]()
        ns = self._ns = self._request.around(source, self._debuggee.n)

        def add(terms: list[Term]) -> None:
            found.extend(terms)
            self._rows.show(found, self._debuggee.n)
            self._drawer.fill({_TERMS.title: self._rows}, follow=not self._drawer.is_cursor_placed)
            if self._is_asked_for and len(found) < len(ns):
                self._drawer.stoppable[_TERMS.title] = finish
                self._drawer.set_caption(_TERMS, f"computing: {len(found):,} of {len(ns):,} terms · Esc stops")

        def finish() -> None:
            self._drawer.stoppable.pop(_TERMS.title, None)
            is_cut_short = len(found) < len(ns) and not (found and isinstance(found[-1].error, LimitError))
            count = f"{len(found):,} of {len(ns):,} terms · " * is_cut_short
            unasked = f"T {'computes all' if is_cut_short else 'comes here'} · Esc closes"
            self._drawer.set_caption(_TERMS, count + (_TERMS.caption if self._is_asked_for else unasked))

        def work(poll: Poll, call_back: CallBack) -> None:
            _report(partial(many_terms if self._is_asked_for else _quick_terms, source, ns), add, poll, call_back)
            call_back(finish)

        self._drawer.in_background(_TERMS, work)


def _quick_terms(source: TermSource, ns: Sequence[int], poll: Poll) -> Generator[Term, None, None]:
    """Those that come within the time, which is this thread's own."""
    deadline = thread_time() + _UNASKED_SECONDS

    def timed_poll(position: int) -> None:
        poll(position)
        if thread_time() > deadline:
            raise TimeoutError

    with suppress(TimeoutError):
        yield from many_terms(source, ns, timed_poll, jobs=1)


def _report(
    compute: Callable[[Poll], Generator[Term, None, None]],
    add: Callable[[list[Term]], None],
    poll: Poll,
    call_back: CallBack,
) -> None:
    found: list[Term] = []
    due, sent = perf_counter() + REPORT_SECONDS, 0

    def report(position: int) -> None:
        nonlocal found, due, sent
        poll(position)
        if perf_counter() > due:
            call_back(add, found)
            sent += len(found)
            # The screen redraws all the terms so far, so it is asked less often as they grow.
            found, due = [], perf_counter() + REPORT_SECONDS * (1 + sent / _TERMS_PER_REPORT)
            # Sleeping leaves the interpreter to the screen for a moment.
            sleep(0.01)

    with closing(compute(report)) as terms:
        for term in terms:
            found.append(term)
            if isinstance(term.error, LimitError):
                break
    call_back(add, found)


class TermRows(Rows):
    """The table, with the plot beside it."""

    heading = True

    def __init__(self, n: int, cursor: Callable[[], int | None], *, log: bool) -> None:
        self._cursor = cursor
        self._plot = PlotRows(term_series([], n), "a(n)", log=log)
        self._widths: list[int] = []
        self.show([], n)

    def show(self, terms: Sequence[Term], n: int) -> None:
        self.terms, self._n = terms, n
        self._plot.show(term_series(terms, n))
        wrong = [term.n for term in terms if term.is_wrong or term.error]
        self.caption = f"{len(wrong):,} wrong or failing, the first at n = {brief(wrong[0])}" if wrong else ""
        self.focus = next((row for row, term in enumerate(terms) if term.n == n), None)
        needed = [_width(term.n for term in terms), _width(term.value for term in terms)]
        needed += [_width(term.expected for term in terms), len(f"{max((term.steps for term in terms), default=0):,}")]
        self._needed = [max(width, len(heading)) for width, heading in zip(needed, _HEADINGS, strict=True)]
        self._needed[1] = max(self._needed[1], len("fails"))

    def layout(self, width: int, height: int) -> int:
        n, value, expected, steps = min(self._needed[0], _LONGEST_N), *self._needed[1:]
        margins = len("▌▶ ") + 3 * len("  ") + len(" ✓ ")
        room = max(len("expected"), (min(width * 3 // 5, width - _NARROWEST_PLOT) - n - steps - margins) // 2)
        self._widths = [n, min(value, room), min(expected, room), steps]
        self._plot.layout(width - sum(self._widths) - margins, height + 1)
        return max(len(self.terms), height)

    def line(self, row: int, width: int) -> Line:
        term = self.terms[row] if 0 <= row < len(self.terms) else None
        cells, mark, role = list(_HEADINGS) if row < 0 else [""] * 4, "", "dim"
        if term:
            numbers = zip((term.n, term.value, term.expected), self._widths, strict=False)
            cells = [*(_shown(number, room) for number, room in numbers), f"{term.steps:,}"]
            cells[1], mark = "fails" if term.error else cells[1], term.verdict()[:1]
            role = "error" if mark == "✗" else ""
        text = "  ".join(fitted(cell.rjust(room), room) for cell, room in zip(cells, self._widths, strict=True))
        # The pane would tint the whole row, and the plot with it, unless the row has a background of its own.
        table = (f" {text}", ("error-on-cursor" if role == "error" else "on-cursor") if row == self._cursor() else role)
        pointer = (" ▶" if term and term.n == self._n else "  ", "next")
        beside = self._plot.line(0 if row < 0 else row - self.top + 1, width).parts
        return Line([pointer, table, (f" {mark:2}", role or "good"), *beside], "plain")

    def activate(self, row: int, column: int | None) -> Action | None:
        return f"restart {to_text(self.terms[row].n)}" if row < len(self.terms) and column is None else None

    def sideways(self, row: int, direction: int) -> Action | None:
        return self._plot.sideways(row, direction)


def _width(numbers: Iterable[int | None]) -> int:
    known = [number for number in numbers if number is not None] or [0]
    return max(digit_count(number) + (number < 0) for number in (min(known), max(known)))


def _shown(number: int | None, room: int) -> str:
    return "" if number is None else brief(number, room)
