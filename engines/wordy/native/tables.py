"""The native copy of one of a machine's tables: its variables, its labels or its jump counts.

There is a column for each field, and one that tells which run last wrote a row. Zeroes stand for a missing entry.
A key near zero is its own row, counted from the end if it is negative, as Python does. A constant key further out gets
a spare row in the middle, and any other key hands over.

The copy lasts from one run to the next, so only the entries that differ are copied in, and those written copied out.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from engines.native.code import Code
from engines.native.jit import Words, pointer
from engines.native.warmup import LARGEST, SMALLEST
from engines.wordy.events import Label

TOO_LARGE = SMALLEST
"""Stands for a value that does not fit, so reading it hands over."""
_REACH = 1 << 20
_SPARE_ROWS = 1 << 12
_ROWS = 2 * _REACH + _SPARE_ROWS
_LEAST_LOG, _MOST_LOG = 1 << 13, 1 << 15
"""The rows that one run may write by computed keys. Each takes Python some time to copy out."""
_RUN, _LOGGED, _LOG_ROOM, _LOG = range(4)


class Table:
    """A table of numbers. Subclasses have other entries."""

    fields = 1

    def __init__(self) -> None:
        self._columns = [Words(_ROWS) for _ in range(self.fields)]
        self._written_in = Words(_ROWS)
        self._log = Words(_LOG + _MOST_LOG + 1)
        """The run's number, and the computed keys by which it wrote."""
        self._spare: dict[int, int] = {}
        self._written_constants: dict[int, int] = {}
        """The row of each constant key that some block writes by."""
        self._copied: dict[int, Any] = {}

    def _encode(self, entry: Any) -> Sequence[int]:
        return (entry if SMALLEST <= entry <= LARGEST else TOO_LARGE,)

    def _decode(self, columns: list[Iterable[int]]) -> Iterable[Any]:
        return columns[0]

    def _row_of(self, key: int) -> int | None:
        return key % _ROWS if -_REACH <= key < _REACH else self._spare.get(key)

    # Printing

    def row(self, code: Code, key: int | str) -> int | str:
        """The row for a constant or a register."""
        if isinstance(key, str):
            code.fail_if(code.compare("uge", code.binary("add", key, _REACH), 2 * _REACH))
            code.check()
            return code.binary("add", key, code.binary("and", code.binary("ashr", key, 63), _ROWS))
        if self._row_of(key) is None and len(self._spare) < _SPARE_ROWS:
            self._spare[key] = _REACH + len(self._spare)
            self._copied.pop(key, None)
        if self._row_of(key) is None:
            code.fail_if("true")
        return self._row_of(key) or 0

    def read(self, code: Code, row: int | str) -> str:
        """The first field."""
        return code.load(pointer(self._columns[0]), row)

    def is_full(self, code: Code, more: int | str) -> str:
        log = pointer(self._log)
        return code.compare("sgt", code.binary("add", code.load(log, _LOGGED), more), code.load(log, _LOG_ROOM))

    def write(self, code: Code, key: int | str, row: int | str, fields: Sequence[str]) -> None:
        """For a computed key, `is_full` must have said no."""
        log, written_in = pointer(self._log), pointer(self._written_in)
        run = code.load(log, _RUN)
        if isinstance(key, str):
            logged, is_new = code.load(log, _LOGGED), code.compare("ne", code.load(written_in, row), run)
            code.store(log, code.binary("add", logged, _LOG), key)
            code.store(log, _LOGGED, code.binary("add", logged, code.as_integer(is_new)))
        elif self._row_of(key) is not None:
            self._written_constants[key] = int(row)
        code.store(written_in, row, run)
        for column, field in zip(self._columns, fields, strict=True):
            code.store(pointer(column), row, field)

    # Running

    def copy_in(self, entries: dict[int, Any], most_entries: int) -> None:
        copied, log = self._copied, self._log.view
        for key in {key for key, _ in entries.items() ^ copied.items()}:
            if key in entries:
                copied[key] = entries[key]
                fields = self._encode(entries[key])
            else:
                del copied[key]
                fields = [0] * self.fields
            if (row := self._row_of(key)) is not None:
                for column, field in zip(self._columns, fields, strict=True):
                    column.view[row] = field
        log[_RUN] += 1
        log[_LOGGED] = 0
        log[_LOG_ROOM] = min(most_entries - len(entries), max(_LEAST_LOG, len(entries)), _MOST_LOG)

    def copy_out(self, entries: dict[int, Any]) -> None:
        log, written_in = self._log.view, self._written_in.view
        constants = {key: row for key, row in self._written_constants.items() if written_in[row] == log[_RUN]}
        computed = log[_LOG : _LOG + log[_LOGGED]].tolist()
        rows = [*constants.values(), *computed]
        decoded = self._decode([map(column.view.__getitem__, rows) for column in self._columns])
        written = dict(zip([*constants, *computed], decoded, strict=True))
        entries.update(written)
        self._copied.update(written)


class LabelTable(Table):
    """Targets are stored plus one, so that zero stands for none."""

    fields = 3

    def _encode(self, entry: Label) -> Sequence[int]:
        return entry.target + 1, entry.step, 0 if entry.overwrote is None else entry.overwrote + 1

    def _decode(self, columns: list[Iterable[int]]) -> Iterable[Label]:
        return (Label(target - 1, step, old - 1 if old else None) for target, step, old in zip(*columns, strict=True))
