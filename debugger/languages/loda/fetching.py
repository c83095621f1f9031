"""Brings public programs and b-files into the cache.

A file is written only once it has arrived whole and has been read as what it should be, and then in one step.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple, TypeVar

from debugger.core.files import replacing
from debugger.core.text import counted
from debugger.languages.loda.b_files import b_file_name, b_file_path, describe_gaps, gaps_in
from debugger.languages.loda.download import Downloader, NotFoundError, ServerError
from debugger.languages.loda.mirrors import OEIS, PROGRAMS
from debugger.languages.loda.terms import parse_b_file
from engines.errors import SourceError
from engines.limits import MAX_SOURCE_BYTES, Limits
from engines.loda.library import cache_folder, cached_programs, checkout_path
from engines.loda.parser import parse
from engines.loda.program import CONSTANT, Program, sequence_name
from engines.textfile import decode_text, read_text

T = TypeVar("T")
MOST_CALLED = 500
"""The programs that one fetch follows calls to."""
_MOST_PROGRAM_BYTES = 1_000_000

Watch = Callable[[str], AbstractContextManager[Callable[[int], None]]]
"""Shows the progress of the named file while it is entered, and gives the function that takes the bytes so far."""


class Outcome(NamedTuple):
    """What became of one file."""

    name: str
    path: str = ""
    is_new: bool = False
    """False if it was in the cache already."""
    remark: str = ""
    error: SourceError | None = None


class Fetcher(NamedTuple):
    downloader: Downloader
    watch: Watch
    force: bool
    """Whether to replace what the cache holds."""

    def programs(self, numbers: Sequence[int]) -> Iterator[Outcome]:
        """These programs and all that they call, each once. A server that fails as a whole ends it."""
        base = PROGRAMS.url()
        callers = dict.fromkeys(numbers, "")
        waiting, most = deque(callers), len(callers) + MOST_CALLED
        while waiting:
            number = waiting.popleft()
            name, path = sequence_name(number), checkout_path(cached_programs(), number)
            label = f"{name}, which {callers[number]} calls" if callers[number] else name
            url = f"{base}/oeis/{number // 1000:03d}/{name}.asm"
            try:
                program, is_new = self._file(url, path, _MOST_PROGRAM_BYTES, _read_program)
            except SourceError as error:
                if isinstance(error, NotFoundError):
                    error.hint = "not every sequence has a LODA program"
                yield Outcome(label, error=error)
                if isinstance(error, ServerError):
                    return
                continue
            yield Outcome(name, path, is_new, _computed_calls(program))
            for callee in (each for each in _callees(program) if each not in callers):
                if len(callers) == most:
                    message = f"the calls lead to more than {MOST_CALLED} programs"
                    yield Outcome(f"all that {name} calls", error=SourceError(message))
                    return
                callers[callee] = name
                waiting.append(callee)

    def b_files(self, numbers: Sequence[int]) -> Iterator[Outcome]:
        base = OEIS.url()
        for number in dict.fromkeys(numbers):
            name, path = b_file_name(number), b_file_path(cache_folder(), number)
            try:
                terms, is_new = self._file(
                    f"{base}/{sequence_name(number)}/{name}", path, MAX_SOURCE_BYTES, _read_terms
                )
            except SourceError as error:
                yield Outcome(name, error=error)
                if isinstance(error, ServerError):
                    return
                continue
            gaps = gaps_in(terms, min(terms))
            remark = f"{counted(len(terms), 'term')}, n = {min(terms)} to {max(terms)}"
            yield Outcome(name, path, is_new, f"{remark}, with {describe_gaps(gaps)}" if gaps else remark)

    def _file(self, url: str, path: str, most_bytes: int, read: Callable[[str, str], T]) -> tuple[T, bool]:
        """What `read` makes of the file's text and name, and whether it was downloaded."""
        if os.path.isfile(path) and not self.force:
            try:
                return read(read_text(path), path), False
            except SourceError as error:
                raise SourceError(
                    f"the copy in the cache is damaged: {_cause(error)}", hint="--force replaces it"
                ) from None
        with self.watch(os.path.basename(path)) as on_bytes:
            data = self.downloader.get(url, most_bytes, on_bytes)
        try:
            content = read(decode_text(data, url), url)
        except SourceError as error:
            cause = _cause(error).replace("a saved web page", "a web page")
            raise SourceError(cause, hint="it was not kept") from None
        _store(path, data)
        return content, True


def _cause(error: SourceError) -> str:
    return f"{error.spot}: {error.message}" if error.spot else error.message


def _read_program(text: str, name: str) -> Program:
    try:
        program = parse(text, name)
    except SourceError as error:
        if error.spot is None:
            raise
        raise SourceError(f"{name} is not a LODA program: line {error.spot.line}: {error.message}") from None
    # The program of a(n) = n has no operations, but it does list its terms.
    if not (program.operations or program.terms):
        raise SourceError(f"{name} is not a LODA program: it holds neither operations nor terms")
    return program


def _read_terms(text: str, name: str) -> dict[int, int]:
    return parse_b_file(text, name, Limits())


def _callees(program: Program) -> list[int]:
    calls = (each for each in program.operations if each.name == "seq" and each.source_kind == CONSTANT)
    return [int(each.source) for each in calls if 0 <= each.source < 10**9]


def _computed_calls(program: Program) -> str:
    call = next((each for each in program.operations if each.name == "seq" and each.source_kind != CONSTANT), None)
    return f"line {call.line} computes which program it calls, so fetch that one yourself" if call else ""


def _store(path: str, data: bytes) -> None:
    try:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with replacing(path) as file:
            file.write(data)
    except OSError as error:
        raise SourceError(
            f"cannot write {path}: {error.strerror}", hint="LDBG_CACHE_DIR names another folder"
        ) from None
