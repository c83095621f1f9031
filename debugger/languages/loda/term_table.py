"""The `terms` command: which terms it lists, and their plot."""

from collections.abc import Sequence
from contextlib import closing
from typing import NamedTuple

from debugger.analysis.plot import Axis, Mark, Series, plot_lines, points, split_scale
from debugger.core.context import Context
from debugger.core.replies import Reply
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.many_terms import many_terms
from debugger.languages.loda.terms import Term, TermSource, term_lines
from engines.numbers import brief

_DEFAULT_TERMS = 16
_MOST_TERMS = 10**9
_NEIGHBOURS = 4


class TermRequest(NamedTuple):
    count_asked: int | None
    log: bool
    """Whether to plot logarithms."""

    def listed(self, source: TermSource) -> Sequence[int]:
        return source.listed(min(self.count_asked or len(source.expected) or _DEFAULT_TERMS, _MOST_TERMS))

    def around(self, source: TermSource, n: int) -> Sequence[int]:
        """The listed values of n and, unless a count was asked for, this one with its neighbours."""
        listed = self.listed(source)
        if self.count_asked or n in listed:
            return listed
        first = max(n - _NEIGHBOURS, min(n, source.program.offset))
        return sorted({*listed, *range(first, n + _NEIGHBOURS + 1)})


def term_request(context: Context, text: str) -> TermRequest:
    how_many, log = split_scale(text)
    return TermRequest(context.count(how_many, least=1) if how_many else None, log)


def term_series(terms: Sequence[Term], n: int) -> Series:
    """With the wrong and failing terms marked, and this n. The axis is broken wherever they skip some."""
    places: list[Term | None] = []
    for before, term in zip([None, *terms], terms, strict=False):
        places += [None, term] if before and term.n != before.n + 1 else [term]
    known = [(at, term) for at, term in enumerate(places) if term]
    wrong = {at for at, term in known if term.is_wrong or term.error}
    current = next((Mark(at, f"n = {brief(n)}{' ✗' * (at in wrong)}") for at, term in known if term.n == n), None)
    first, last = (brief(terms[at].n) if terms else "" for at in (0, -1))
    values = points(term.value if term else None for term in places)
    jumps = {at for at, term in enumerate(places) if term is None}
    return Series(values, Axis("n", first, last, is_discrete=True), current, wrong, jumps)


def terms(context: Context, text: str) -> Reply:
    debuggee, request = context.debuggee_as(LodaDebuggee), term_request(context, text)
    source, found = debuggee.terms(), []
    with closing(many_terms(source, request.listed(source), context.session.timeline.poll)) as computed:
        for term in computed:
            found.append(term)
            if term.error:
                break
    return Reply([*term_lines(found), *plot_lines(term_series(found, debuggee.n), log=request.log)])
