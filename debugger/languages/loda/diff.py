"""What a change to a LODA program did to its terms and its step counts."""

from collections.abc import Iterator
from typing import NamedTuple

from debugger.core.run_loop import Poll
from debugger.core.text import counted, table
from debugger.languages.loda.terms import Term, TermSource
from engines.numbers import brief


class Comparison(NamedTuple):
    pairs: list[tuple[Term, Term]]
    """The terms of both, up to the first that differs or at which both fail."""
    offsets: tuple[int, int]

    @property
    def is_same(self) -> bool:
        return self.offsets[0] == self.offsets[1] and all(_agree(*pair) for pair in self.pairs)


def _agree(a: Term, b: Term) -> bool:
    return a.value is not None and a.value == b.value


def compare(a: TermSource, b: TermSource, count: int, poll: Poll) -> Comparison:
    offsets = (a.program.offset, b.program.offset)
    pairs = []
    for n in range(max(offsets), max(offsets) + count):
        pairs.append((a.term(n, poll), b.term(n, poll)))
        if not _agree(*pairs[-1]):
            break
    return Comparison(pairs, offsets)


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
        return
    gives = [f"fails ({term.error.summary()})" if term.error else f"gives {_shown(term)}" for term in (a, b)]
    heading = "neither has a term" if a.error and b.error else "first difference"
    yield f"{heading} at n = {a.n}: A {gives[0]}, B {gives[1]}"
