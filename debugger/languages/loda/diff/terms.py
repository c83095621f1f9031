"""What a change to a LODA program did to its terms and its step counts."""

from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

from debugger.core.run_loop import Poll
from debugger.core.text import counted, table
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.many_terms import many_terms
from debugger.languages.loda.terms import Term
from engines.numbers import brief


class Comparison(NamedTuple):
    pairs: list[tuple[Term, Term]]
    """The terms up to the first that differs, or at which both fail."""
    offsets: tuple[int, int]
    recorded: tuple[Term, Term] | None
    """The results of the runs that traces hold, if they differ and `pairs` does not end with them."""
    sides: tuple[LodaDebuggee, LodaDebuggee]
    """The runs that give `difference`."""

    @property
    def difference(self) -> tuple[Term, Term] | None:
        return self.recorded or (None if _agree(*self.pairs[-1]) else self.pairs[-1])

    @property
    def is_same(self) -> bool:
        return self.offsets[0] == self.offsets[1] and self.difference is None


def _agree(a: Term, b: Term) -> bool:
    return a.value is not None and a.value == b.value


def compare(a: LodaDebuggee, b: LodaDebuggee, n: int | None, count: int, poll: Poll) -> Comparison:
    """Compare the term `n`, or else the first `count` terms and the one that traces have recorded."""
    offsets, sources = (a.program.offset, b.program.offset), (a.terms(), b.terms())
    if n is not None:
        return Comparison([_results(a, b, poll)], offsets, None, (a, b))
    pairs, ns = [], range(max(offsets), max(offsets) + count)
    with closing(many_terms(sources[0], ns, poll)) as of_a, closing(many_terms(sources[1], ns, poll)) as of_b:
        for pair in zip(of_a, of_b, strict=True):
            pairs.append(pair)
            if not _agree(*pair):
                break
    traced = {side.n for side in (a, b) if side.recording}
    if len(traced) == 1 and (a.edits or b.edits or traced != {pairs[-1][0].n}):
        sides = a.with_n(min(traced)), b.with_n(min(traced))
        if (recorded := _results(*sides, poll))[0].value != recorded[1].value:
            return Comparison(pairs, offsets, recorded, sides)
    sides = a.with_n(pairs[-1][0].n), b.with_n(pairs[-1][0].n)
    for side in sides:
        # The terms were computed without the values that a recorded run has set.
        side.recording = None
    return Comparison(pairs, offsets, None, sides)


def _results(a: LodaDebuggee, b: LodaDebuggee, poll: Poll) -> tuple[Term, Term]:
    return a.terms().term(a.n, poll, edits=a.edits), b.terms().term(b.n, poll, edits=b.edits)


def _shown(term: Term) -> str:
    return "fails" if term.value is None else brief(term.value)


def comparison_lines(comparison: Comparison) -> Iterator[str]:
    pairs = comparison.pairs
    rows = [
        [str(a.n), _shown(a), _shown(b), f"{a.steps:,}", f"{b.steps:,}", "" if _agree(a, b) else "✗"] for a, b in pairs
    ]
    yield from table([["n", "A", "B", "steps of A", "steps of B", ""], *rows], ">>>>><")
    if comparison.offsets[0] != comparison.offsets[1]:
        yield f"the offsets differ: A starts at n = {comparison.offsets[0]}, B at n = {comparison.offsets[1]}"
    a, b = pairs[-1]
    if _agree(a, b):
        steps_a, steps_b = (sum(term.steps for term in side) for side in zip(*pairs, strict=True))
        ratio = f" ({steps_b / steps_a:.2f}×)" if steps_a else ""
        yield f"the same {counted(len(pairs), 'term')}; A takes {counted(steps_a, 'step')}, B {steps_b:,}{ratio}"
    else:
        yield _difference_line("neither has a term" if a.error and b.error else "first difference", a, b)
    if comparison.recorded:
        yield _difference_line("the recorded runs differ", *comparison.recorded)


def _difference_line(heading: str, a: Term, b: Term) -> str:
    gives = [f"fails ({term.error.summary()})" if term.error else f"gives {_shown(term)}" for term in (a, b)]
    return f"{heading} at n = {a.n}: A {gives[0]}, B {gives[1]}"
