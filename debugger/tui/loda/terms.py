"""The Terms tab, which computes its terms in the background."""

from collections.abc import Sequence
from dataclasses import dataclass
from time import perf_counter, sleep

from debugger.analysis.plot import points
from debugger.core.replies import Answer, Reply
from debugger.core.run_loop import Poll
from debugger.languages.loda.handlers import term_request
from debugger.languages.loda.terms import Term, TermSource
from debugger.tui.controller import Controller
from debugger.tui.drawer import REPORT_SECONDS, CallBack, Tab
from debugger.tui.panes.plot import PlotRows
from debugger.tui.rows import Action, Line, Rows, fitted
from engines.errors import LimitError
from engines.numbers import brief

_TERMS = Tab("Terms", "Enter debugs that n · Esc closes", outlasts_run=True)


@dataclass(frozen=True)
class ShowTerms(Answer):
    """The terms to compute."""

    source: TermSource
    ns: Sequence[int]
    log: bool


def ask_for_terms(screen: Controller, argument: str) -> None:
    screen.submit(lambda context: Reply([], answer=ShowTerms(*term_request(context, argument))))


def show_terms(screen: Controller, answer: ShowTerms) -> None:
    drawer, rows = screen.workbench.drawer, TermRows(log=answer.log)

    def add(terms: list[Term]) -> None:
        rows.terms += terms
        drawer.fill({_TERMS.title: rows}, follow=not drawer.pane.is_cursor_placed)

    def work(poll: Poll, call_back: CallBack) -> None:
        found: list[Term] = []
        due = perf_counter() + REPORT_SECONDS

        def report(position: int) -> None:
            nonlocal found, due
            poll(position)
            if perf_counter() > due:
                call_back(add, found)
                found, due = [], perf_counter() + REPORT_SECONDS
                # Sleeping leaves the interpreter to the screen for a moment.
                sleep(0.01)

        for n in answer.ns:
            term = answer.source.term(n, report)
            found.append(term)
            if isinstance(term.error, LimitError):
                break
        call_back(add, found)

    drawer.open(_TERMS, rows)
    drawer.in_background(_TERMS, work)


class TermRows(Rows):
    """The table, with the plot beside it."""

    heading = True

    def __init__(self, *, log: bool) -> None:
        self.terms: list[Term] = []
        self.plot = PlotRows([], "a(n)", log=log)
        self._table_width = 0

    def layout(self, width: int, height: int) -> int:
        self._table_width = max(min(width, 48), width * 3 // 5)
        self.plot.ranges = points(term.value for term in self.terms)
        self.plot.layout(width - self._table_width, height + 1)
        self.focus = next((row for row, term in enumerate(self.terms) if term.is_wrong or term.error), None)
        return max(len(self.terms), height)

    def line(self, row: int, width: int) -> Line:
        room = max(4, (self._table_width - 23) // 2)
        cells, mark, role = ["n", "a(n)", "expected", "steps"], "", "dim"
        if row >= len(self.terms):
            cells = [""] * 4
        elif row >= 0:
            term = self.terms[row]
            value, expected = ("" if each is None else brief(each, room) for each in (term.value, term.expected))
            cells, mark = (
                [str(term.n), "fails" if term.error else value, expected, f"{term.steps:,}"],
                term.verdict()[:1],
            )
            role = "error" if mark == "✗" else ""
        numbers = (fitted(cell.rjust(room), room) for cell in cells[1:3])
        text = fitted(f"{cells[0]:>5} {' '.join(numbers)} {cells[3]:>11}", self._table_width - 3)
        beside = self.plot.line(0 if row < 0 else row - self.top + 1, width).parts
        return Line([(text, role), (f" {mark:2}", role or "good"), *beside])

    def activate(self, row: int, column: int | None) -> Action | None:
        return f"restart {self.terms[row].n}" if row < len(self.terms) and column is None else None

    def sideways(self, row: int, direction: int) -> Action | None:
        return self.plot.sideways(row, direction)
