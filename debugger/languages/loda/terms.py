"""The terms of a LODA program, beside those that are expected."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from time import perf_counter
from typing import NamedTuple

from debugger.core.run_loop import Edit, Poll, RunLoop, never_interrupt
from debugger.core.text import table
from engines.errors import RunError, SourceError, Spot
from engines.limits import Limits
from engines.loda.evaluator import Evaluator
from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.loda.program import Program
from engines.loda.runtime import Runtime
from engines.loda.stop_conditions import DBG
from engines.numbers import brief, from_text
from engines.textfile import refuse_web_page

_POLL_SECONDS = 0.008
_PAIR = re.compile(r"([-+]?[0-9]{1,18})\s+([-+]?[0-9]+)")


class Term(NamedTuple):
    n: int
    value: int | None
    """None if there is an `error`."""
    steps: int
    expected: int | None
    error: RunError | None = None

    @property
    def is_wrong(self) -> bool:
        return self.value is not None and self.expected is not None and self.value != self.expected

    def verdict(self) -> str:
        if self.error:
            return f"✗ {self.error.message}"
        return "" if self.expected is None else "✗ wrong" if self.is_wrong else "✓"


class TermSource:
    """Terms come fastest in order of n, since each may go on from the one before."""

    def __init__(self, program: Program, runtime: Runtime, expected: Mapping[int, int]) -> None:
        self.program = program
        self.runtime = runtime
        self.expected = expected
        self.evaluator = Evaluator(program, runtime)
        self._poll: Poll = never_interrupt
        self._poll_due = 0.0
        self._position = 0
        """Where the latest machine stopped."""

    def term(
        self,
        n: int,
        poll: Poll = never_interrupt,
        on_dbg: Callable[[LodaMachine, Step], None] | None = None,
        edits: Sequence[Edit] = (),
        *,
        result_cell: int = 0,
    ) -> Term:
        self._poll, self._position = poll, 0
        try:
            if edits or result_cell or (on_dbg and self.may_reach_dbg):
                value, steps = self._watched(n, on_dbg, edits).cells(0).get(result_cell, 0), self._position
            else:
                value, steps = self.evaluator.term(n, self._drive)
        except RunError as error:
            return Term(n, None, self._position, self.expected.get(n), error)
        # A compiled term does not poll by itself.
        if (now := perf_counter()) > self._poll_due:
            self._poll_due = now + _POLL_SECONDS
            poll(steps)
        # Without the named tuple's own `__new__`, which takes as long as a short term.
        return tuple.__new__(Term, (n, value, steps, self.expected.get(n), None))

    @cached_property
    def may_reach_dbg(self) -> bool:
        reach = self.runtime.accelerator.graph.reach(self.program)
        return reach is None or any("dbg" in program.opcodes for program in reach.programs)

    def _drive(self, machine: LodaMachine, depth: int) -> Step | None:
        try:
            halt = RunLoop(machine, poll=self._poll).run(machine.limits.last_step, depth=depth)
        finally:
            self._position = machine.position
        if not (halt or machine.finished):
            raise machine.limits.steps_error()
        return halt.event if halt else None

    def _watched(
        self, n: int, on_dbg: Callable[[LodaMachine, Step], None] | None, edits: Sequence[Edit]
    ) -> LodaMachine:
        """A fresh machine that has run to its end."""
        machine = LodaMachine(self.program, n, self.runtime)
        loop, last_step = RunLoop(machine, edits, self._poll), machine.limits.last_step
        try:
            if on_dbg:
                loop.run_to_end(last_step, (DBG,), lambda halt: on_dbg(machine, halt.event))
            else:
                loop.run_to_end(last_step)
        finally:
            self._position = machine.position
        return machine

    def first(self, count: int) -> range:
        return range(self.program.offset, self.program.offset + count)

    def listed(self, count: int) -> Sequence[int]:
        """The first values of n that have an expected term, if there are so many; else the first of all."""
        return sorted(self.expected)[:count] if count <= len(self.expected) else self.first(count)


def term_lines(terms: Iterable[Term]) -> list[str]:
    def shown(value: int | None) -> str:
        return "" if value is None else brief(value)

    rows = [[str(term.n), shown(term.value), shown(term.expected), f"{term.steps:,}", term.verdict()] for term in terms]
    return table([["n", "a(n)", "expected", "steps", ""], *rows], ">>>><")


def parse_b_file(text: str, path: str, limits: Limits) -> dict[int, int]:
    """Raises `SourceError`."""
    refuse_web_page(text, path, "a b-file")
    terms: dict[int, int] = {}
    for spot, n, digits in _pairs(text, path):
        if limits.is_too_long(digits):
            error = limits.digits_error("this term")
            raise SourceError(error.message, spot, error.hint)
        if terms.setdefault(n, value := from_text(digits)) != value:
            raise SourceError(f"n = {n} already has another value", spot)
    if not terms:
        raise SourceError(f"{path} holds no terms", hint="a b-file has one 'n value' pair on each line")
    return terms


def _pairs(text: str, path: str) -> Iterator[tuple[Spot, int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if content := line.partition("#")[0].strip().replace("−", "-"):
            spot = Spot(path, number, 1 + len(line) - len(line.lstrip()), line)
            if not (match := _PAIR.fullmatch(content)):
                raise SourceError("this is not a line of a b-file", spot, "write n, a space and the term")
            yield spot, int(match[1]), match[2]
