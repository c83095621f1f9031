"""Many terms of one program, in order. A job that turns out to be long moves to all cores."""

from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from time import perf_counter, thread_time

from debugger.core.run_loop import Poll, never_interrupt
from debugger.languages.loda.terms import Term, TermSource
from engines.loda.library import Library
from engines.loda.parser import parse
from engines.loda.runtime import Runtime

_SECONDS_PER_LOOK = 0.2
"""How often the time that is left is estimated. The first estimate includes compiling, so it does not count."""
_SECONDS_PER_TERM = 0.00005
"""A quicker term costs more to send back than to compute."""
_SECONDS_WORTH_SHARING = 3.0
"""A worker takes some tenths of a second to start and to compile the program again."""
_SECONDS_PER_CHUNK = 0.02
_CHUNKS_PER_POOL = 100_000


def many_terms(
    source: TermSource, ns: Sequence[int], poll: Poll = never_interrupt, jobs: int | None = None
) -> Generator[Term, None, None]:
    """`jobs` is one for each core by default. Closing the generator ends the worker processes."""
    source.evaluator.terms_left = len(ns)
    due, began, steps, first, reused = perf_counter() + _SECONDS_PER_LOOK, thread_time(), 0, 0, 0
    inside = 0.0
    for done, n in enumerate(ns, 1):
        before = perf_counter()
        term = source.term(n, poll)
        steps, inside = steps + term.steps, inside + (now := perf_counter()) - before
        yield term
        if jobs != 1 and now > due:
            # More processes are no help against a busy machine, nor against what the caller does between terms.
            each, rest = min(thread_time() - began, inside) / (done - first), ns[done:]
            # Terms that go on from one another cannot be shared out.
            is_chained = 2 * (source.evaluator.steps_reused - reused) > steps
            is_worth_sharing = each > _SECONDS_PER_TERM and each * len(rest) > _SECONDS_WORTH_SHARING
            if first and len(rest) > 1 and is_worth_sharing and not is_chained:
                yield from _shared(source, rest, max(1, int(_SECONDS_PER_CHUNK / each)), poll, jobs)
                return
            due, began, inside = perf_counter() + _SECONDS_PER_LOOK, thread_time(), 0.0
            steps, first, reused = 0, done, source.evaluator.steps_reused


def _shared(
    source: TermSource, ns: Sequence[int], size: int, poll: Poll, jobs: int | None
) -> Generator[Term, None, None]:
    """On all cores; or here after all, if there is only one or no process can be started."""
    from debugger.core.workers import NoWorkerError, core_count

    done, jobs = 0, jobs or core_count()
    if jobs > 1 and source.runtime.accelerator.graph.reach(source.program):
        with suppress(NoWorkerError), closing(_on_workers(source, ns, size, poll, jobs)) as terms:
            for term in terms:
                done += 1
                yield term
    yield from (source.term(n, poll) for n in ns[done:])


class _Worker:
    """Computes terms in another process, from the very texts that this one has read."""

    def __init__(self, source: TermSource) -> None:
        library = source.runtime.library
        self._program = source.program.text, source.program.path
        self._library = dict(library.sources), library.strict, library.limits
        self._source: TermSource | None = None

    def __call__(self, ns: Sequence[int]) -> list[tuple[int, int]]:
        """The values and steps, up to the first term that fails."""
        if self._source is None:
            texts, strict, limits = self._library
            library = Library(strict=strict, limits=limits, texts=texts)
            self._source = TermSource(parse(*self._program, strict=strict, limits=limits), Runtime(library), {})
        found = []
        for term in map(self._source.term, ns):
            if term.value is None:
                break
            found.append((term.value, term.steps))
        return found


def _on_workers(source: TermSource, ns: Sequence[int], size: int, poll: Poll, jobs: int) -> Generator[Term, None, None]:
    from debugger.core.worker_process import Lost
    from debugger.core.workers import map_in_order

    for start in range(0, len(ns), size * _CHUNKS_PER_POOL):
        window = ns[start : start + size * _CHUNKS_PER_POOL]
        chunks = [window[at : at + size] for at in range(0, len(window), size)]
        poll(0)
        with closing(map_in_order(_Worker(source), chunks, jobs, lambda: poll(0))) as results:
            for chunk, result in zip(chunks, results, strict=True):
                found = [] if isinstance(result, Lost) else result
                for n, (value, steps) in zip(chunk, found, strict=False):
                    yield Term(n, value, steps, source.expected.get(n))
                # An error is met again here, where the files' paths are known.
                yield from (source.term(n, poll) for n in chunk[len(found) :])
                poll(0)
