"""The runs of one place around the current step, as a table that each language fills in."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import inf
from time import perf_counter
from typing import NamedTuple

from debugger.core.context import Context
from debugger.core.replies import Answer, Reply
from debugger.core.session import Session
from debugger.core.text import counted, table
from engines.machine import Place

WINDOW = 50
"""How many runs are listed before the current step, and how many after it."""
STEPS_AHEAD = 10_000_000
"""How far past the current step a search runs."""


class Fate(StrEnum):
    NONE = ""
    """In a language that undoes nothing."""
    KEPT = "kept"
    ROLLED_BACK = "↶ rolled back"
    OPEN = "undecided"
    FAILS = "✗ fails"


class Run(NamedTuple):
    step: int
    """The step that runs the place."""
    cells: Sequence[str]
    fate: Fate = Fate.NONE
    remark: str = ""


class Values(NamedTuple):
    title: str
    """The place and its code."""
    headings: Sequence[str]
    runs: Sequence[Run]
    earlier: int | None
    later: int | None
    """How many runs are left out on each side; None if it is not known."""
    is_complete: bool

    def summary(self) -> str:
        known = len(self.runs) + (self.earlier or 0) + (self.later or 0)
        if self.earlier is not None and self.later is not None:
            return counted(known, "run") if known else "it never runs"
        return f"at least {counted(known, 'run')}" if known else "no run found near this step"

    def gap(self, count: int | None, side: str) -> str:
        """The line that stands for the runs that are left out."""
        return "" if count == 0 else f"⋮ {side} runs not counted" if count is None else f"⋮ {count:,} {side}"


class ValueSearch:
    """Finds the runs a little at a time, so that the screen can show what there is and come back for more."""

    def __init__(self, title: str, headings: Sequence[str]) -> None:
        self._title = title
        self._headings = headings
        self.runs: list[Run] = []
        self.earlier: int | None = None
        self.later: int | None = None
        self._work: Iterator[object] | None = self._search()

    def _search(self) -> Iterator[object]:
        """Fill in `runs`, `earlier` and `later`, and yield every few milliseconds at most."""
        raise NotImplementedError

    def values(self, deadline: float = inf) -> Values:
        for _ in self._work or ():
            if perf_counter() > deadline:
                break
        else:
            self._work = None
        return Values(self._title, self._headings, [*self.runs], self.earlier, self.later, self._work is None)

    def serves(self, position: int) -> bool:
        """Whether the window lies well enough around another position of the same run."""
        before = sum(run.step <= position for run in self.runs)
        return (self.earlier == 0 or before >= WINDOW // 2) and (
            self.later == 0 or len(self.runs) - before >= WINDOW // 2
        )


@dataclass(frozen=True)
class ShowValues(Answer):
    place: Place | None
    """None for wherever the cursor is."""


def values_reply(context: Context, text: str, search: Callable[[Session, Place], ValueSearch]) -> Reply:
    """The `values` command. On screen the tab answers, unless the place is in a program that is not shown."""
    session = context.session
    if context.has_screen and not text:
        return Reply([], answer=ShowValues(None))
    place = context.place(text)
    if context.has_screen and place.program == session.selected_frame().program:
        return Reply([], answer=ShowValues(place))
    return Reply(value_lines(search(session, place).values(), session.position))


def run_remark(run: Run) -> str:
    return ": ".join(filter(None, [run.fate.value, run.remark]))


def value_lines(values: Values, position: int) -> list[str]:
    """`▶` marks the first run that is yet to come."""
    upcoming = next((run for run in values.runs if run.step > position), None)
    body = [["▶" * (run is upcoming), f"{run.step:,}", *run.cells, run_remark(run)] for run in values.runs]
    heading, *rows = table([["", "step", *values.headings, ""], *body], "<>" + ">" * len(values.headings) + "<")
    lines = [heading, values.gap(values.earlier, "earlier"), *rows, values.gap(values.later, "later")] if rows else []
    return [f"{values.title}: {values.summary()}", *filter(None, lines)]
