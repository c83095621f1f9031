"""`ldbg run` for LODA, which prints terms."""

from collections.abc import Callable, Sequence

from debugger.core.run_loop import Poll
from debugger.languages.arguments import GIVEN_WITH_TRACE
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.many_terms import many_terms
from debugger.languages.loda.options import B_FILE, TERMS, N
from debugger.languages.loda.terms import Term, TermSource
from debugger.languages.loda.time_limit import has_time_limit, terms_in_time
from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.numbers import brief, to_text

_DEFAULT_TERMS = 8
_BATCH_CHARACTERS = 500
"""Writing a short term by itself takes longer than computing it. A pipe takes this much whole, even at Ctrl-C."""


def _arguments(debuggee: LodaDebuggee) -> Sequence[int]:
    """The values of n to print. A trace's own n says which term to print, but not where several start."""
    options, count = debuggee.options, debuggee.options[TERMS]
    if options[N] is not None and count is None:
        return [debuggee.n]
    is_named = not debuggee.is_embedded or N.name in options[GIVEN_WITH_TRACE]
    first = debuggee.n if is_named else debuggee.program.offset
    return range(first, first + (count or _DEFAULT_TERMS))


def print_terms(debuggee: LodaDebuggee, write: Callable[[bytes], object], poll: Poll, counts_steps: bool) -> None:
    unwritten = ""

    def on_dbg(machine: LodaMachine, event: Step) -> None:
        from debugger.languages.loda.narration import dump

        debuggee.notify(dump(machine, event))

    def compute(n: int, poll: Poll) -> Term:
        return source.term(n, poll, on_dbg, debuggee.edits if n == debuggee.n else ())

    def write_out() -> None:
        nonlocal unwritten
        text, unwritten = unwritten, ""
        write(text.encode())

    def write_and_poll(position: int) -> None:
        write_out()
        poll(position)

    ns, as_b_file = _arguments(debuggee), debuggee.options[B_FILE]
    source = TermSource(debuggee.program, debuggee.runtime, {})
    if debuggee.edits or source.may_reach_dbg or has_time_limit(debuggee.options):
        terms = terms_in_time(compute, ns, debuggee.options, write_and_poll)
    else:
        terms = many_terms(source, ns, write_and_poll)
    separator = ""
    try:
        for n, value, steps, _, error in terms:
            if error:
                error.message += f" (n = {brief(n)})"
                raise error
            text = to_text(steps if counts_steps else value or 0)
            text = f"{to_text(n)} {text}\n" if as_b_file else separator + text
            if len(unwritten) + len(text) > _BATCH_CHARACTERS:
                write_out()
            unwritten += text
            separator = "" if as_b_file else ","
    finally:
        terms.close()
        write((unwritten + "\n" * bool(separator)).encode())
