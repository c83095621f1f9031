"""Where the b-file of a program is kept, and which terms it lacks."""

import os
import re
from collections.abc import Iterable
from itertools import pairwise

from engines.errors import SourceError
from engines.loda.library import cache_folder, loda_homes
from engines.loda.program import Program, a_number, sequence_name

_GAPS_NAMED = 5
_B_FILE_NAME = re.compile(r"b([0-9]{6,9})\.txt", re.IGNORECASE)
_TITLE = re.compile(r"\s*;+\s*(A[0-9]{6,9})\b")

Gap = tuple[int, int]
"""The first and the last n of a stretch without terms."""


def b_file_name(number: int) -> str:
    return f"b{number:06d}.txt"


def b_file_number(path: str) -> int | None:
    """45 for a file named `b000045.txt`."""
    match = _B_FILE_NAME.fullmatch(os.path.basename(path))
    return int(match[1]) if match else None


def b_file_path(home: str, number: int) -> str:
    return os.path.join(home, "seqs", "oeis", "b", f"{number // 1000:03d}", b_file_name(number))


def sequence_number(program: Program) -> int | None:
    """The A-number that names its file, or else the one that its first comment starts with."""
    title = _TITLE.match(program.text)
    return a_number(program.name) or (a_number(title[1]) if title else None)


def find_b_file(program: Program) -> str:
    """The b-file in LODA's own homes, or else a fetched one. Raises `SourceError`."""
    number = sequence_number(program)
    if number is None:
        message = f"{program.path}: neither its name nor its first comment has an A-number, so it has no b-file"
        raise SourceError(message, hint="name one with --against")
    paths = [b_file_path(home, number) for home in (*loda_homes(), cache_folder())]
    if found := next(filter(os.path.isfile, paths), None):
        return found
    hint = f"download it with 'ldbg fetch {sequence_name(number)} --b-file'"
    raise SourceError(f"{program.path}: its b-file is neither at {paths[0]} nor fetched", hint=hint)


def gaps_in(ns: Iterable[int], offset: int) -> tuple[Gap, ...]:
    """What is missing from the offset to the last of `ns`."""
    known = [offset - 1, *sorted(n for n in ns if n >= offset)]
    return tuple((before + 1, after - 1) for before, after in pairwise(known) if after > before + 1)


def describe_gaps(gaps: tuple[Gap, ...]) -> str:
    named = ", ".join(str(first) if first == last else f"{first} to {last}" for first, last in gaps[:_GAPS_NAMED])
    more = f", and {len(gaps) - _GAPS_NAMED:,} more" if len(gaps) > _GAPS_NAMED else ""
    return f"{'a gap' if len(gaps) == 1 else 'gaps'} at n = {named}{more}"
