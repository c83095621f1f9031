"""Checks many LODA programs against their expected terms, on all cores."""

import os
import signal
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

from debugger.analysis.terms import TermSource
from debugger.core.subject import Options
from engines.errors import LimitError, SourceError
from engines.loda.library import Library, search_path
from engines.loda.parser import looks_like_loda, parse
from engines.loda.runtime import Runtime
from engines.numbers import brief, from_text, to_text
from engines.textfile import read_text

STATUSES = ("ok", "wrong", "error", "limit", "no-terms")
_FILES_PER_TASK = 32


class Result(NamedTuple):
    """Terms are decimal strings, as in the JSON that is written."""

    path: str
    status: str
    n: int | None = None
    expected: str | None = None
    got: str | None = None
    message: str | None = None
    notices: tuple[str, ...] = ()

    @property
    def is_unreadable(self) -> bool:
        return self.status == "error" and self.n is None

    def fields(self) -> dict[str, object]:
        return {name: value for name, value in self._asdict().items() if value is not None and name != "notices"}

    def describe(self) -> str:
        if self.got is not None and self.expected is not None:
            got, expected = brief(from_text(self.got), 60), brief(from_text(self.expected), 60)
            return f"{self.path}: wrong: a({self.n}) = {got}, expected {expected}"
        if self.n is not None:
            return f"{self.path}: {self.status} at n = {self.n}: {self.message}"
        return self.message or f"{self.path}: {self.status}"


class Job(NamedTuple):
    options: Options
    terms: int | None
    """How many to check; None for all that are known."""
    expected: Mapping[int, int] | None
    """In place of each program's own."""


def find_programs(paths: Sequence[str]) -> list[str]:
    """Files as they are; for a folder, the `.asm` files below it."""
    found = []
    for path in paths:
        if not os.path.isdir(path):
            found.append(path)
            continue
        count = len(found)
        for folder, folders, names in os.walk(path):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            found += [os.path.join(folder, name) for name in sorted(names) if name.lower().endswith(".asm")]
        if len(found) == count:
            raise SourceError(f"there is no .asm file in {path}")
    return found


@lru_cache(maxsize=1)
def _shared(folder: str, options: Options) -> tuple[Runtime, list[str]]:
    """Neighbours call the same programs, so they share what was read, compiled and cached. Also gives the notices."""
    folders, notices = search_path(options.programs, os.path.join(folder, "")), list[str]()
    library = Library(
        folders, strict=options.strict, limits=options.limits, encoding=options.encoding, notify=notices.append
    )
    return Runtime(library), notices


def check_program(path: str, job: Job) -> Result:
    options = job.options
    runtime, notices = _shared(os.path.dirname(path), options)
    notices.clear()
    try:
        text = read_text(path, options.encoding, notices.append)
        if not (options.language == "loda" or path.lower().endswith(".asm") or looks_like_loda(text)):
            raise SourceError(f"{path} is not a LODA program, so it has no terms to check")
        program = parse(text, path, strict=options.strict, limits=options.limits)
    except SourceError as error:
        return Result(path, "error", message=f"{error.spot}: {error.summary()}" if error.spot else error.summary())
    expected = {n: term for n, term in (job.expected or program.terms).items() if n >= program.offset}
    if len(expected) < len(job.expected or ()):
        notices.append(f"{path}: the b-file starts below the offset, {program.offset}; those terms are passed over")
    result = _check_terms(TermSource(program, runtime, expected), job.terms)
    runtime.accelerator.forget(program)
    return result._replace(notices=(*notices, *program.notices))


def _check_terms(source: TermSource, count: int | None) -> Result:
    path = source.program.path
    for n in islice(sorted(source.expected), count):
        term = source.term(n)
        expected = to_text(source.expected[n])
        if term.error:
            where = f"{term.error.spot}: " if term.error.spot else ""
            status = "limit" if isinstance(term.error, LimitError) else "error"
            return Result(path, status, n, expected, message=where + term.error.summary())
        if term.value is not None and term.is_wrong:
            return Result(path, "wrong", n, expected, to_text(term.value))
    return Result(path, "ok" if source.expected else "no-terms")


def _check_some(paths: Sequence[str], job: Job) -> list[Result]:
    return [check_program(path, job) for path in paths]


def check_programs(paths: Sequence[str], job: Job, jobs: int) -> Iterator[Result]:
    """Results in the order of `paths`."""
    _shared.cache_clear()
    if jobs == 1 or len(paths) == 1:
        yield from (check_program(path, job) for path in paths)
        return
    from multiprocessing import get_context

    size = max(1, min(_FILES_PER_TASK, len(paths) // (8 * jobs)))
    tasks = [paths[start : start + size] for start in range(0, len(paths), size)]
    # Only the parent answers Ctrl-C; leaving the block ends the workers.
    with get_context("spawn").Pool(min(jobs, len(tasks)), signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        for results in pool.imap(partial(_check_some, job=job), tasks):
            yield from results
