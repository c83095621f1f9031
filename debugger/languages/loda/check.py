"""Checks many LODA programs against their expected terms, on all cores."""

import os
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from functools import lru_cache, partial
from typing import NamedTuple

from debugger.core.options import Options
from debugger.core.text import counted
from debugger.core.worker_process import Lost
from debugger.core.workers import map_in_order
from debugger.languages.arguments import read_source
from debugger.languages.loda.b_files import Gap, b_file_number, describe_gaps, find_b_file, gaps_in, sequence_number
from debugger.languages.loda.many_terms import many_terms
from debugger.languages.loda.options import AGAINST, PROGRAMS, STRICT
from debugger.languages.loda.terms import TermSource, parse_b_file
from debugger.languages.loda.time_limit import has_time_limit, terms_in_time
from engines.errors import LimitError, SourceError
from engines.loda.library import Library, search_path
from engines.loda.parser import looks_like_loda, parse
from engines.loda.program import Program, sequence_name
from engines.loda.runtime import Runtime
from engines.numbers import brief, from_text, to_text
from engines.textfile import Notify, decode_text, read_text

STATUSES = ("ok", "wrong", "error", "limit", "no-terms")
_OLD_RESULT_HINT = "$1 holds the expected terms, as in programs from before August 2021; end it with 'mov $0,$1'"


class Result(NamedTuple):
    """Terms are decimal strings, as in the JSON that is written."""

    path: str
    status: str
    n: int | None = None
    expected: str | None = None
    got: str | None = None
    message: str | None = None
    hint: str | None = None
    compared: int | None = None
    """How many terms were compared, if all were right, with `--full` or if they are fewer than were asked for."""
    b_file: str | None = None
    """With `--full`, the b-file that was used, and in `gaps` what it lacks."""
    gaps: tuple[Gap, ...] | None = None
    notices: tuple[str, ...] = ()
    is_unreadable: bool = False
    is_other_sequence: bool = False
    """Whether the program and the b-file are named for different sequences."""

    def fields(self) -> dict[str, object]:
        internal = ("notices", "is_unreadable", "is_other_sequence")
        return {name: value for name, value in self._asdict().items() if value is not None and name not in internal}

    def describe(self) -> str:
        if self.got is not None and self.expected is not None:
            got, expected = brief(from_text(self.got), 60), brief(from_text(self.expected), 60)
            hint = f"; {self.hint}" if self.hint else ""
            return f"{self.path}: wrong: a({self.n}) = {got}, expected {expected}{hint}"
        if self.compared is not None and self.b_file:
            return f"{self.path}: ok, {counted(self.compared, 'term')} compared with {self.b_file}"
        if self.compared is not None:
            return f"{self.path}: ok, {counted(self.compared, 'term')} compared; no more are known"
        if self.n is not None:
            return f"{self.path}: {self.status} at n = {self.n}: {self.message}"
        return self.message or f"{self.path}: {self.status}"


class Job(NamedTuple):
    options: Options
    terms: int | None
    """How many to check; None for all that are known."""
    expected: Mapping[int, int] | None
    """The expected terms, in place of each program's own."""
    is_full: bool = False
    """Whether to name gaps, and without `expected` to look for each program's b-file."""


def find_programs(paths: Sequence[str]) -> list[str]:
    """The files to check: each named file, and the `.asm` files below each named folder."""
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
    folders, notices = search_path(options[PROGRAMS], os.path.join(folder, "")), list[str]()
    library = Library(
        folders, strict=options[STRICT], limits=options.limits, encoding=options.encoding, notify=notices.append
    )
    return Runtime(library), notices


def check_program(path: str, job: Job, jobs: int = 1) -> Result:
    options = job.options
    runtime, notices = _shared(os.path.dirname(path), options)
    notices.clear()
    try:
        text = decode_text(read_source(path), path, options.encoding, notices.append)
        if not (options.language == "loda" or path.lower().endswith(".asm") or looks_like_loda(text)):
            raise SourceError(f"{path} is not a LODA program, so it has no terms to check")
        program = parse(text, path, strict=options[STRICT], limits=options.limits)
        b_file, listed = _b_file(program, job, notices.append)
    except SourceError as error:
        message = f"{error.spot}: {error.summary()}" if error.spot else error.summary()
        return Result(path, "error", message=message, is_unreadable=True)
    expected = {n: term for n, term in (listed or program.terms).items() if n >= program.offset}
    if len(expected) < len(listed or ()):
        notices.append(f"{path}: the b-file starts below the offset, {program.offset}; those terms are passed over")
    result = _check_terms(TermSource(program, runtime, expected), job, jobs)
    runtime.accelerator.forget(program)
    if job.is_full:
        gaps = gaps_in(sorted(expected)[: job.terms], program.offset)
        notices += [f"{path}: {b_file} has {describe_gaps(gaps)}, where nothing is compared"] if gaps else []
        result = result._replace(b_file=b_file, gaps=gaps or None)
    own, other = sequence_number(program), b_file_number(b_file or "")
    if result.n is not None and own is not None and other is not None and own != other:
        names = f"{b_file} is named for {sequence_name(other)}, and not for {sequence_name(own)}"
        notices.append(f"{path}: {names}; --full in place of --against gives each program its own b-file")
        result = result._replace(is_other_sequence=True)
    return result._replace(notices=(*notices, *program.notices))


def _b_file(program: Program, job: Job, notify: Notify) -> tuple[str | None, Mapping[int, int] | None]:
    """The path and the terms of the b-file to compare with, if there is one. Raises `SourceError`."""
    if job.expected or not job.is_full:
        return job.options[AGAINST], job.expected
    path = find_b_file(program)
    return path, parse_b_file(read_text(path, job.options.encoding, notify), path, job.options.limits)


def _check_terms(source: TermSource, job: Job, jobs: int) -> Result:
    path, count, options = source.program.path, job.terms, job.options
    arguments = sorted(source.expected)[:count]
    if has_time_limit(options):
        terms = terms_in_time(source.term, arguments, options)
    else:
        terms = many_terms(source, arguments, jobs=jobs)
    with closing(terms):
        failed = next((term for term in terms if term.error or term.is_wrong), None)
    if failed and failed.error:
        where = f"{failed.error.spot}: " if failed.error.spot else ""
        status = "limit" if isinstance(failed.error, LimitError) else "error"
        return Result(
            path, status, failed.n, to_text(source.expected[failed.n]), message=where + failed.error.summary()
        )
    if failed and failed.value is not None:
        hint = _OLD_RESULT_HINT if _leaves_terms_in_cell_1(source, arguments, options) else None
        return Result(path, "wrong", failed.n, to_text(source.expected[failed.n]), to_text(failed.value), hint=hint)
    if not arguments:
        return Result(path, "no-terms")
    return Result(path, "ok", compared=len(arguments) if job.is_full or len(arguments) < (count or 0) else None)


def _leaves_terms_in_cell_1(source: TermSource, arguments: Sequence[int], options: Options) -> bool:
    """Whether `$1` ends as the expected term for each n, as far as the limits let the program run."""
    for term in terms_in_time(partial(source.term, result_cell=1), arguments, options):
        if term.error or term.is_wrong:
            return isinstance(term.error, LimitError)
    return True


def check_programs(paths: Sequence[str], job: Job, jobs: int) -> Generator[Result, None, None]:
    """Results in the order of `paths`. Closing the generator ends the worker processes."""
    _shared.cache_clear()
    check = partial(check_program, job=job, jobs=jobs if len(paths) == 1 else 1)
    with closing(map_in_order(check, paths, jobs)) as results:
        for path, result in zip(paths, results, strict=True):
            if isinstance(result, Lost):
                yield Result(path, "error", message=f"{path}: not checked: its worker process {result.describe()}")
            else:
                yield result
