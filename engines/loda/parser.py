"""LODA source text to a `Program`.

A line end is whitespace like any other, except that it ends a comment. So statements are read from one string, the
code: the text without comments and fences, in which all else keeps its line and column.
"""

import os
import re
from bisect import bisect_right
from itertools import accumulate

from engines.errors import SourceError, Spot, did_you_mean, quoted
from engines.limits import MAX_NESTING, Limits
from engines.loda.program import CONSTANT, TOP, Operation, Program, a_number, sequence_name
from engines.numbers import from_text
from engines.textfile import file_name, refuse_web_page

_SPECIFIED = (
    *("mov", "add", "sub", "trn", "mul", "div", "dif", "mod", "pow", "gcd", "lex", "bin", "log", "nrt"),
    *("dgs", "dgr", "equ", "neq", "leq", "geq", "min", "max", "ban", "bor", "bxo", "lpb", "lpe", "clr", "seq"),
)
_ADDITIONS = ("dir", "fac", "fil", "rol", "ror", "dbg")
OPCODES = (*_SPECIFIED, *_ADDITIONS)
OLD_NAMES = {"cmp": "equ", "dis": "dgs", "cal": "seq"}
_KNOWN = {name: name for name in (*OPCODES, "nop")} | OLD_NAMES
_OFFSET_DIGITS = 18
_UNSUPPORTED = ("prg", "#inputs", "#outputs")

_HEAD = re.compile(r"(#\s*)?([^\s$,#+\-0-9]*)")
_SPACE = re.compile(r"\s*")
_TOKEN = re.compile(r"[^\s,]*")
# The next statement may follow a number with no space between.
_NUMBER_END = rf"(?=[\s,#]|\Z|(?i:{'|'.join(_KNOWN)})\b)"
_OPERAND = re.compile(rf"\s*(\${{0,2}})([-+]?[0-9]++){_NUMBER_END}")
_COMMA = re.compile(r"\s*,")
_MORE_OPERANDS = re.compile(r"[^\S\n]*([$,+\-0-9])")
# One character for one, so that columns stay right.
_PASTED = str.maketrans(dict.fromkeys("−–‐‑", "-") | dict.fromkeys("\u200b\u2060\ufeff", " "))
_SHAPE = (
    r"(?:nop )*+(?:(?:[a-z]{3}|f\d\d)\s*+\$\$?\d++(?:\s*+,\s*+(?:[-+$]*+\d++(?=[a-z]{3}|\#)|\S++))?+"
    r"|lpe\b|dbg\b|#\s*+offset(?:\s*+[-+]?\d++| \S++))[^\S\n]*+"
)
# After three statements the rest of a line may be anything, as it may be mistyped or cut off.
_LOOKS_LIKE_CODE = rf"(?im)^(?:(?:{_SHAPE}){{3}}.*|(?:{_SHAPE})++$)"

_Parts = tuple[str, int, int, int, int]


def parse(text: str, path: str, *, strict: bool = False, limits: Limits | None = None) -> Program:
    """Raises `SourceError` with the line, the column and, where there is one, the mend."""
    refuse_web_page(text, path, "a LODA program")
    return _Parser(text, path, strict, limits or Limits()).parse()


def looks_like_loda(text: str) -> bool:
    """Whether most of the first lines that are not comments have the shape of operations."""
    lines = [line for line in map(str.strip, _code_lines(text[:20_000])) if line][:50]
    return 2 * sum(found.count("\n") + 1 for found in re.findall(_LOOKS_LIKE_CODE, "\n".join(lines))) > len(lines)


def _code_lines(text: str) -> list[str]:
    lines = [line.partition(";")[0] for line in text.split("\n")]
    if not text.isascii():
        lines = [line if line.isascii() else line.translate(_PASTED) for line in lines]
    if "```" in text or "~~~" in text:
        lines = ["" if line.lstrip().startswith(("```", "~~~")) else line for line in lines]
    return lines


def _program_name(path: str) -> str:
    name = file_name(path)
    number = a_number(os.path.splitext(name)[0])
    return name if number is None else sequence_name(number)


class _Parser:
    """`at`, `start` and `end` are indexes into the code."""

    def __init__(self, text: str, path: str, strict: bool, limits: Limits) -> None:
        self._text = text
        self._path = path
        self._strict = strict
        self._limits = limits
        self._lines = _code_lines(text)
        self._code = "\n".join(self._lines)
        self._line_starts: list[int] = []
        self._offset: int | None = None
        self._notices: dict[str, str] = {}
        self._operations: list[Operation] = []
        self._open_loops: list[Operation] = []
        self._is_line_by_line = True

    def parse(self) -> Program:
        # Most lines hold one operation, and in a large file most have been seen before.
        seen: dict[str, _Parts] = {}
        line_end, read_to = -1, 0
        for number, padded in enumerate(self._lines, 1):
            line_start, line_end = line_end + 1, line_end + 1 + len(padded)
            code = padded.strip()
            if not code:
                continue
            indent = len(padded) - len(padded.lstrip())
            if read_to > line_start:
                read_to = self._free_form(read_to, line_end)
                continue
            parts = seen.get(code)
            if parts is None:
                start = line_start + indent
                parts, end = self._statement(start)
                if end != start + len(code):
                    read_to = self._free_form(start, line_end, (parts, end))
                    continue
                if parts is None:
                    continue
                if parts[0] != "lpb":  # Whether an lpb has a second operand depends on what follows.
                    seen[code] = parts
            self._add(parts, number, indent + 1, number, indent + 1 + len(code))
        return self._program()

    def _free_form(self, at: int, line_end: int, first: tuple[_Parts | None, int] | None = None) -> int:
        """Reads the statements that start before `line_end`, and returns where the last one ends."""
        self._is_line_by_line = False
        before = len(self._operations)
        while (start := self._after_space(at)) < line_end:
            (parts, at), first = first or self._statement(start), None
            if parts:
                self._add(parts, *self._point(start), *self._point(at))
        if len(self._operations) - before > 1:
            for ordinal, operation in enumerate(self._operations[before:], 1):
                operation.ordinal = ordinal
        return at

    def _program(self) -> Program:
        if self._open_loops:
            lpb, hint = self._open_loops[-1], "add an 'lpe' after the loop's last operation"
            raise SourceError("this lpb is never closed", self._spot(lpb.line, lpb.column), hint)
        if self._operations:
            self._operations[-1].is_last = True
        name, notices = _program_name(self._path), list(self._notices.values())
        program = Program(name, self._path, self._text, self._operations, self._offset or 0, notices)
        program.is_line_by_line = self._is_line_by_line
        return program

    def _after_space(self, at: int) -> int:
        return _always(_SPACE, self._code, at).end()

    def _token(self, at: int) -> str:
        return _always(_TOKEN, self._code, at)[0]

    def _point(self, at: int) -> tuple[int, int]:
        """Line and column."""
        if not self._line_starts:
            self._line_starts = [0, *accumulate(len(line) + 1 for line in self._lines)]
        line = bisect_right(self._line_starts, at)
        return line, at - self._line_starts[line - 1] + 1

    def _spot(self, line: int, column: int) -> Spot:
        return Spot(self._path, line, column, self._text.split("\n")[line - 1])

    def _error(self, message: str, at: int, hint: str = "") -> SourceError:
        return SourceError(message, self._spot(*self._point(at)), hint)

    def _add(self, parts: _Parts, line: int, column: int, end_line: int, end_column: int) -> None:
        operation, open_loops = Operation(*parts), self._open_loops
        operation.index, operation.line, operation.column = len(self._operations), line, column
        operation.end_line, operation.end_column = end_line, end_column
        operation.scope = open_loops[-1].index if open_loops else TOP
        if operation.name == "lpb":
            if len(open_loops) == MAX_NESTING:
                raise SourceError(f"this loop passes the loop nesting limit of {MAX_NESTING}", self._spot(line, column))
            open_loops.append(operation)
        elif operation.name == "lpe":
            if not open_loops:
                hint = "remove it, or add an 'lpb' above"
                raise SourceError("this lpe closes no loop", self._spot(line, column), hint)
            lpb = open_loops.pop()
            lpb.partner, operation.partner = operation.index, lpb.index
        self._operations.append(operation)

    def _statement(self, start: int) -> tuple[_Parts | None, int]:
        """The operation, unless it is `nop` or a directive, and where its text ends."""
        head = _always(_HEAD, self._code, start)
        word, at = ("#" if head[1] else "") + head[2].lower(), head.end()
        if word not in _KNOWN and word != "#offset":
            raise self._unknown(word, start)
        if self._strict and word not in _SPECIFIED:
            raise self._error(f"'{word}' is not in the LODA specification", start, "leave out --strict")
        if word == "#offset":
            return None, self._read_offset(at)
        name = _KNOWN[word]
        if name != word and word not in self._notices:
            self._notices[word] = f"{self._path}:{self._point(start)[0]}: '{word}' is the old name of '{name}'"
        if name not in ("lpe", "dbg", "nop"):
            return self._with_operands(name, at)
        if more := _MORE_OPERANDS.match(self._code, at):
            raise self._error(f"{name} takes no operands", more.start(1), "start a comment with ';'")
        return None if name == "nop" else (name, CONSTANT, 0, CONSTANT, 0), at

    def _unknown(self, word: str, at: int) -> SourceError:
        if word in _UNSUPPORTED:
            return self._error(f"'{word}' is not supported", at, "call other programs with 'seq'")
        if dialect := re.compile(r"(?i)(?:lps|f[0-9]{2})\b").match(self._code, at):
            word = dialect[0].lower()
            hint = "write the loop with 'lpb' and 'sub'" if word == "lps" else "it calls a function of loda-rust itself"
            return self._error(f"'{word}' is from loda-rust's dialect, which is not supported", at, hint)
        kind, choices = ("directive", ["#offset"]) if word.startswith("#") else ("operation", list(OPCODES))
        hint = did_you_mean(word, choices)
        line, column = self._point(at)
        if hint and self._lines[line - 1][: column - 1].strip():
            hint += " If this is a comment, start it with ';'"
        hint = hint or "comments start with ';'"
        if not word:
            return self._error(f"{quoted(self._token(at) or ',')} belongs to no operation", at, hint)
        return self._error(f"unknown {kind} {quoted(word)}", at, hint)

    def _read_offset(self, at: int) -> int:
        match = _OPERAND.match(self._code, at)
        if not match or match[1] or len(match[2].lstrip("+-")) > _OFFSET_DIGITS:
            at = at if self._is_missing(at) else self._after_space(at)
            raise self._error(f"#offset needs an integer of at most {_OFFSET_DIGITS} digits", at, "write '#offset 1'")
        if self._offset not in (None, int(match[2])):
            raise self._error(f"the offset is already {self._offset}", match.start(2), "keep one #offset")
        self._offset = int(match[2])
        return match.end()

    def _with_operands(self, name: str, at: int) -> tuple[_Parts, int]:
        code = self._code
        first = self._operand(name, at, is_target=True)
        last, source = first, (CONSTANT, 1)
        if comma := _COMMA.match(code, first.end()):
            last = self._operand(name, comma.end(), is_target=False)
            if extra := _COMMA.match(code, last.end()):
                raise self._error(f"{name} takes two operands at most", extra.end() - 1)
            source = self._value(last)
        elif second := _OPERAND.match(code, first.end()):
            mended = f"{name} {first[0].strip()},{second[0].strip()}"
            raise self._error("a comma is missing", first.end(), f"write {quoted(mended)}")
        elif name != "lpb":
            raise self._missing(name, first.end(), is_target=False)
        if not first[1]:
            hint = f"did you mean {quoted('$' + first[2].lstrip('+-'))}?"
            raise self._error("a constant cannot be the target", first.start(1), hint)
        return (name, *self._value(first), *source), last.end()

    def _is_missing(self, at: int) -> bool:
        """Whether what follows, which is no operand, is not meant as one either."""
        start = self._after_space(at)
        token = self._token(start)
        if not token or token.lower() in _KNOWN:
            return True
        return "\n" in self._code[at:start] and token[0] not in "$+-0123456789" and a_number(token) is None

    def _missing(self, name: str, at: int, *, is_target: bool) -> SourceError:
        needs = "a counter cell" if name == "lpb" and is_target else "a target and a source"
        example = "lpb $0" if name == "lpb" else f"{name} $0,1"
        return self._error(f"{name} needs {needs}", at, f"for example '{example}'")

    def _operand(self, name: str, at: int, *, is_target: bool) -> re.Match[str]:
        if match := _OPERAND.match(self._code, at):
            return match
        if self._is_missing(at):
            raise self._missing(name, at, is_target=is_target)
        at = self._after_space(at)
        token, hint = self._token(at), "write a constant (5), a cell ($5) or an indirect cell ($$5)"
        if (number := a_number(token)) is not None:
            hint = f"write the number alone: {number}"
        raise self._error(f"{quoted(token)} is not an operand", at, hint)

    def _value(self, operand: re.Match[str]) -> tuple[int, int]:
        """Its kind and its number."""
        dollars, digits = operand.groups()
        if self._limits.is_too_long(digits):
            error = self._limits.digits_error("this number")
            raise self._error(error.message, operand.start(1), error.hint)
        value = from_text(digits)
        if dollars and value < 0:
            hint = f"did you mean {quoted(dollars + digits[1:])}?"
            raise self._error("there are no cells below $0", operand.start(1), hint)
        return len(dollars), value


def _always(pattern: re.Pattern[str], code: str, at: int) -> re.Match[str]:
    """For a pattern that also matches nothing."""
    match = pattern.match(code, at)
    assert match is not None
    return match
