"""`--max-seconds`, which limits the time for all the terms of one program together."""

from collections.abc import Callable, Generator, Sequence
from time import monotonic

from debugger.core.options import Options
from debugger.core.run_loop import Poll, never_interrupt
from debugger.core.text import counted
from debugger.languages.loda.options import MAX_SECONDS
from debugger.languages.loda.terms import Term
from engines.errors import LimitError


class _TimeUpError(Exception):
    """Not a `RunError`, so that nothing on its way out takes it for the program's own failure."""


def has_time_limit(options: Options) -> bool:
    return options[MAX_SECONDS] >= 0


def terms_in_time(
    compute: Callable[[int, Poll], Term], ns: Sequence[int], options: Options, poll: Poll = never_interrupt
) -> Generator[Term, None, None]:
    """The terms, in this process. The one during which the time runs out has a `LimitError`, and is the last."""
    seconds, began = options[MAX_SECONDS], monotonic()

    def timed_poll(position: int) -> None:
        poll(position)
        if 0 <= seconds < monotonic() - began:
            raise _TimeUpError

    for n in ns:
        try:
            term = compute(n, timed_poll)
        except _TimeUpError:
            message = f"the time limit of {counted(seconds, 'second')} was reached"
            yield Term(n, None, 0, None, LimitError(message, hint="raise it with -z or --max-seconds (-1: none)"))
            return
        yield term
