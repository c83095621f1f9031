"""The terms of a LODA program, beside those that are expected."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from debugger.core.run_loop import Edit, Poll, RunLoop, never_interrupt
from debugger.core.text import table
from engines.errors import RunError, SourceError, Spot
from engines.limits import Limits
from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.loda.program import Program
from engines.loda.runtime import Runtime
from engines.machine import StopCondition, StopKind
from engines.numbers import brief, from_text
from engines.textfile import refuse_web_page

DBG = StopCondition(StopKind.AFTER, opcode="dbg")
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


class TermSource(NamedTuple):
    program: Program
    runtime: Runtime
    expected: Mapping[int, int]

    def term(
        self,
        n: int,
        poll: Poll = never_interrupt,
        on_dbg: Callable[[LodaMachine, Step], None] | None = None,
        edits: Sequence[Edit] = (),
        *,
        result_cell: int = 0,
    ) -> Term:
        machine = None
        try:
            machine = running = LodaMachine(self.program, n, self.runtime)
            loop, last_step = RunLoop(machine, edits, poll), machine.limits.last_step
            if on_dbg:
                loop.run_to_end(last_step, (DBG,), lambda halt: on_dbg(running, halt.event))
            else:
                loop.run_to_end(last_step)
        except RunError as error:
            return Term(n, None, machine.position if machine else 0, self.expected.get(n), error)
        return Term(n, machine.cells(0).get(result_cell, 0), machine.position, self.expected.get(n))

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
