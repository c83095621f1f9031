"""The handlers of LODA's commands and topics."""

from collections.abc import Sequence

from debugger.analysis.plot import plot_lines, points, split_scale
from debugger.analysis.values import values_reply
from debugger.core.context import Context
from debugger.core.replies import Reply, arrived
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.history import lines_of_loop, loop_lines
from debugger.languages.loda.terms import TermSource, term_lines
from debugger.languages.loda.values import LodaValueSearch

_DEFAULT_TERMS = 16


def restart(context: Context, text: str) -> Reply:
    other = context.debuggee_as(LodaDebuggee).with_n(context.integer(text)) if text else None
    return arrived(context.session, context.session.restart(other))


def info_loops(context: Context, text: str) -> Reply:
    session = context.session
    return Reply(list(lines_of_loop(session, context.place(text)) if text else loop_lines(session.timeline)))


def values(context: Context, text: str) -> Reply:
    return values_reply(context, text, LodaValueSearch)


def term_request(context: Context, text: str) -> tuple[TermSource, Sequence[int], bool]:
    """What `terms` is asked for: the source, the values of n, and whether to plot logarithms."""
    source, (how_many, log) = context.debuggee_as(LodaDebuggee).terms(), split_scale(text)
    count = context.count(how_many, least=1) if how_many else len(source.expected) or _DEFAULT_TERMS
    return source, source.listed(min(count, 10**9)), log


def terms(context: Context, text: str) -> Reply:
    source, ns, log = term_request(context, text)
    found = []
    for n in ns:
        found.append(source.term(n, context.session.timeline.poll))
        if found[-1].error:
            break
    return Reply([*term_lines(found), *plot_lines(points(term.value for term in found), log=log)])
