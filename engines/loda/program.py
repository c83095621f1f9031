"""A parsed LODA program."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from engines.errors import Spot
from engines.numbers import brief, from_text

CONSTANT, DIRECT, INDIRECT = 0, 1, 2
"""Kinds of operand: the number of `$` signs."""
TOP = -1
"""The scope of operations that are in no loop."""
REGION_OPERATIONS = frozenset({"clr", "fil", "rol", "ror"})
_OTHER_OPERATIONS = REGION_OPERATIONS | {"lpb", "lpe", "seq", "dbg"}

_A_NUMBER = re.compile(r"[Aa]0*([0-9]{1,9})")
_TERM = r"[-+−]?[0-9]+"
_ELLIPSIS = r"\s*,?\s*(?:\.\.\.|…)"
_TERMS_LINE = re.compile(rf"({_TERM}(?:\s*,\s*{_TERM})*+)(?:{_ELLIPSIS}|\s*,)?")


def a_number(text: str) -> int | None:
    """45 for `A000045` or `a45`."""
    match = _A_NUMBER.fullmatch(text)
    return int(match[1]) if match else None


def sequence_name(number: int) -> str:
    return f"A{int(number):06d}" if 0 <= number < 10**9 else f"A{brief(number)}"


def operand_text(kind: int, value: int) -> str:
    return "$" * kind + brief(value)


class Span(NamedTuple):
    """A stretch of source text. Lines and columns count from 1, and the end is just past the last character."""

    line: int
    column: int
    end_line: int
    end_column: int


class Operation:
    __slots__ = (
        *("column", "index", "is_arithmetic", "is_last", "line", "name", "partner", "scope"),
        *("end_column", "end_line", "ordinal", "source", "source_kind", "target", "target_kind"),
    )

    def __init__(self, name: str, target_kind: int, target: int, source_kind: int, source: int) -> None:
        self.name = name
        self.target_kind = target_kind
        self.target = target
        self.source_kind = source_kind
        self.source = source
        self.is_arithmetic = name not in _OTHER_OPERATIONS
        self.is_last = False
        self.index = self.line = self.column = self.end_line = self.end_column = 0
        self.ordinal = 0
        """Which of the operations that start on its line it is, from 1; 0 if it is the only one."""
        self.scope = TOP
        """The index of the `lpb` whose iterations run this; an `lpe` is inside its loop, an `lpb` is not."""
        self.partner = TOP
        """For `lpb` and `lpe`, the index of the other."""

    @property
    def span(self) -> Span:
        """From the opcode to the last operand."""
        return Span(self.line, self.column, self.end_line, self.end_column)

    @property
    def line_label(self) -> str:
        """`7`, or `7.2` for the second of several operations on line 7."""
        return f"{self.line}.{self.ordinal}" if self.ordinal else str(self.line)

    @property
    def has_single_counter(self) -> bool:
        return self.source_kind == CONSTANT and self.source == 1

    @property
    def pointers(self) -> list[int]:
        """The cells that it reads an address from."""
        operands = ((self.target_kind, self.target), (self.source_kind, self.source))
        return [cell for kind, cell in operands if kind == INDIRECT]

    def __str__(self) -> str:
        if self.name in ("lpe", "dbg"):
            return self.name
        text = f"{self.name} {operand_text(self.target_kind, self.target)}"
        if self.name == "lpb" and self.has_single_counter:
            return text
        return f"{text},{operand_text(self.source_kind, self.source)}"


class Program:
    def __init__(
        self, name: str, path: str, text: str, operations: Sequence[Operation], offset: int, notices: list[str]
    ) -> None:
        self.name = name
        """The A-number if the file is named by one, otherwise the file's name."""
        self.path = path
        self.text = text
        self.operations = operations
        self.offset = offset
        self.notices = notices
        self.is_line_by_line = True
        """Whether every operation and directive has exactly one line, all to itself."""

    @cached_property
    def lines(self) -> list[str]:
        return self.text.removesuffix("\n").split("\n")

    @cached_property
    def opcodes(self) -> frozenset[str]:
        return frozenset(operation.name for operation in self.operations)

    @cached_property
    def named_cells(self) -> frozenset[int]:
        targets = {each.target for each in self.operations if each.target_kind != CONSTANT}
        return frozenset({0, *targets, *(each.source for each in self.operations if each.source_kind != CONSTANT)})

    @cached_property
    def pointer_cells(self) -> frozenset[int]:
        return frozenset(cell for operation in self.operations for cell in operation.pointers)

    def starting_on(self, line: int) -> range:
        """The indexes of the operations that start on a line. If there are none, it starts at the next one below."""
        start, stop = (bisect_left(self.operations, each, key=lambda op: op.line) for each in (line, line + 1))
        return range(start, stop)

    def spot(self, index: int) -> Spot:
        operation = self.operations[index]
        return Spot(self.path, operation.line, operation.column, self.lines[operation.line - 1])

    @cached_property
    def _header(self) -> list[str]:
        end = self.operations[0].line - 1 if self.operations else None
        stripped = (line.strip() for line in self.lines[:end])
        return [line.lstrip(";").strip() for line in stripped if line.startswith(";")]

    @cached_property
    def _title_and_terms(self) -> tuple[str, str]:
        title = self._header[0] if self._header and not _TERMS_LINE.fullmatch(self._header[0]) else ""
        name, _, tail = title.rpartition(":")
        inline = _TERMS_LINE.fullmatch(tail.strip()) if name and tail.endswith(("...", "…")) else None
        lines = [match[1] for comment in self._header if (match := _TERMS_LINE.fullmatch(comment))]
        # A lone number is more likely a year or a version than the only term.
        lines = [line for line in lines if "," in line] or ([inline[1]] if inline else lines)
        return name if inline else title, lines[0] if lines else ""

    @property
    def title(self) -> str:
        """The sequence's name, from the first comment."""
        head, _, rest = self._title_and_terms[0].partition(":")
        return rest.strip() if a_number(head) is not None else self._title_and_terms[0]

    @cached_property
    def terms(self) -> dict[int, int]:
        """The expected terms in the header, by n."""
        found = re.findall(_TERM, self._title_and_terms[1].replace("−", "-"))
        return {self.offset + index: from_text(term) for index, term in enumerate(found)}
