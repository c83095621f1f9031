"""`ldbg run` for LODA, which prints terms."""

from collections.abc import Callable, Sequence

from debugger.core.run_loop import Poll
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.many_terms import many_terms
from debugger.languages.loda.options import B_FILE, TERMS, N
from debugger.languages.loda.terms import TermSource
from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.numbers import brief, to_text

_DEFAULT_TERMS = 8


def print_terms(debuggee: LodaDebuggee, write: Callable[[bytes], object], poll: Poll, counts_steps: bool) -> None:
    def on_dbg(machine: LodaMachine, event: Step) -> None:
        from debugger.languages.loda.narration import dump

        debuggee.notify(dump(machine, event))

    count, as_b_file = debuggee.options[TERMS], debuggee.options[B_FILE]
    source = TermSource(debuggee.program, debuggee.runtime, {})
    ns: Sequence[int] = (
        [debuggee.n] if debuggee.options[N] is not None and count is None else source.first(count or _DEFAULT_TERMS)
    )
    if debuggee.edits or source.may_reach_dbg:
        terms = (source.term(n, poll, on_dbg, debuggee.edits if n == debuggee.n else ()) for n in ns)
    else:
        terms = many_terms(source, ns, poll)
    separator = ""
    try:
        for term in terms:
            n = term.n
            if term.error:
                term.error.message += f" (n = {brief(n)})"
                raise term.error
            value = to_text(term.steps if counts_steps else term.value or 0)
            write((f"{to_text(n)} {value}\n" if as_b_file else separator + value).encode())
            separator = "" if as_b_file else ","
    finally:
        terms.close()
        write(b"\n" if separator else b"")
