"""LODA source text to a `Program`."""

import os
import re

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
OLD_NAMES = {"cmp": "equ", "dis": "dgs"}
_KNOWN = {name: name for name in (*OPCODES, "nop")} | OLD_NAMES
_UNSUPPORTED = ("prg", "#inputs", "#outputs")

_HEAD = re.compile(r"(#?[^\s$,#+\-0-9]*)\s*")
_OPERAND = re.compile(r"(\${0,2})([-+]?[0-9]+)")
# One character for one, so that columns stay right.
_PASTED = str.maketrans(dict.fromkeys("−–‐‑", "-") | dict.fromkeys("\u200b\u2060\ufeff", " "))
_LOOKS_LIKE_CODE = re.compile(r"(?:[a-z]{3}\s+\$\$?\d+(?:\s*,\s*\S+)?|lpe|#offset\s+\S+)", re.IGNORECASE)

_Parts = tuple[str, int, int, int, int]


def parse(text: str, path: str, *, strict: bool = False, limits: Limits | None = None) -> Program:
    """Raises `SourceError` with the line, the column and, where there is one, the mend."""
    refuse_web_page(text, path, "a LODA program")
    return _Parser(path, strict, limits or Limits()).parse(text)


def looks_like_loda(text: str) -> bool:
    """Whether most of the first lines that are not comments have the shape of operations."""
    lines = (line.partition(";")[0].strip() for line in text[:20_000].split("\n"))
    code = [line for line in lines if line and not _is_fence(line)][:50]
    return 2 * sum(bool(_LOOKS_LIKE_CODE.fullmatch(line)) for line in code) > len(code)


def _is_fence(code: str) -> bool:
    return code.startswith(("```", "~~~"))


def _program_name(path: str) -> str:
    name = file_name(path)
    number = a_number(os.path.splitext(name)[0])
    return name if number is None else sequence_name(number)


class _Parser:
    def __init__(self, path: str, strict: bool, limits: Limits) -> None:
        self._path = path
        self._strict = strict
        self._limits = limits
        self._offset: int | None = None
        self._notices: dict[str, str] = {}
        self._number = 0
        self._line = ""
        self._indent = 0

    def parse(self, text: str) -> Program:
        operations: list[Operation] = []
        open_loops: list[Operation] = []
        seen: dict[str, _Parts] = {}
        lines = text.split("\n")
        for number, line in enumerate(lines, 1):
            padded = line.partition(";")[0]
            if not padded.isascii():
                padded = padded.translate(_PASTED)
            code = padded.strip()
            if not code or _is_fence(code):
                continue
            self._number, self._line, self._indent = number, line, len(padded) - len(padded.lstrip())
            parts = seen.get(code) or self._statement(code)
            if parts is None:
                continue
            seen[code] = parts
            operation = Operation(*parts)
            operation.index, operation.line, operation.column = len(operations), number, self._indent + 1
            self._nest(operation, open_loops)
            operations.append(operation)
        if open_loops:
            lpb = open_loops[-1]
            spot = Spot(self._path, lpb.line, lpb.column, lines[lpb.line - 1])
            raise SourceError("this lpb is never closed", spot, "add an 'lpe' after the loop's last operation")
        if operations:
            operations[-1].is_last = True
        notices = list(self._notices.values())
        return Program(_program_name(self._path), self._path, text, operations, self._offset or 0, notices)

    def _error(self, message: str, at: int = 0, hint: str = "") -> SourceError:
        return SourceError(message, Spot(self._path, self._number, self._indent + at + 1, self._line), hint)

    def _nest(self, operation: Operation, open_loops: list[Operation]) -> None:
        operation.scope = open_loops[-1].index if open_loops else TOP
        if operation.name == "lpb":
            if len(open_loops) == MAX_NESTING:
                raise self._error(f"this loop passes the loop nesting limit of {MAX_NESTING}")
            open_loops.append(operation)
        elif operation.name == "lpe":
            if not open_loops:
                raise self._error("this lpe closes no loop", hint="remove it, or add an 'lpb' above")
            lpb = open_loops.pop()
            lpb.partner, operation.partner = operation.index, lpb.index

    def _statement(self, code: str) -> _Parts | None:
        head = _HEAD.match(code)
        assert head is not None
        word, rest, at = head[1].lower(), code[head.end() :], head.end()
        if word in _UNSUPPORTED:
            raise self._error(f"'{word}' is not supported", hint="call other programs with 'seq'")
        if self._strict and (word in _KNOWN or word == "#offset") and word not in _SPECIFIED:
            raise self._error(f"'{word}' is not in the LODA specification", hint="leave out --strict")
        if word.startswith("#"):
            self._directive(word, rest, at)
            return None
        name = self._opcode(word, code)
        if name in ("lpe", "dbg", "nop"):
            if rest:
                raise self._error(f"{name} takes no operands", at, "start a comment with ';'")
            return None if name == "nop" else (name, CONSTANT, 0, CONSTANT, 0)
        return self._with_operands(name, rest, at)

    def _directive(self, word: str, rest: str, at: int) -> None:
        if word != "#offset":
            hint = did_you_mean(word, ["#offset"]) or "comments start with ';'"
            raise self._error(f"unknown directive {quoted(word)}", hint=hint)
        if not re.fullmatch(r"[-+]?[0-9]{1,18}", rest):
            raise self._error("#offset needs an integer of at most 18 digits", at, "write '#offset 1'")
        if self._offset not in (None, int(rest)):
            raise self._error(f"the offset is already {self._offset}", at, "keep one #offset")
        self._offset = int(rest)

    def _opcode(self, word: str, code: str) -> str:
        if word not in _KNOWN:
            hint = did_you_mean(word, list(OPCODES)) or "comments start with ';'"
            raise self._error(f"unknown operation {quoted(word or code.split()[0])}", hint=hint)
        if word in OLD_NAMES:
            notice = f"{self._path}:{self._number}: '{word}' is the old name of '{OLD_NAMES[word]}'"
            self._notices.setdefault(word, notice)
        return _KNOWN[word]

    def _with_operands(self, name: str, rest: str, at: int) -> _Parts:
        first, comma, second = rest.partition(",")
        second_at = at + len(first) + 1 + len(second) - len(second.lstrip())
        first, second = first.strip(), second.strip()
        if not comma and len(words := first.split()) == 2 and all(map(_OPERAND.fullmatch, words)):
            raise self._error("a comma is missing", at + len(words[0]), f"write {quoted(f'{name} ' + ','.join(words))}")
        if not first or (not second and (comma or name != "lpb")):
            needs = "a counter cell" if name == "lpb" and not first else "a target and a source"
            example = "lpb $0" if name == "lpb" else f"{name} $0,1"
            raise self._error(f"{name} needs {needs}", at + len(rest), f"for example '{example}'")
        if "," in second:
            raise self._error(f"{name} takes two operands at most", second_at + second.index(","))
        target = self._operand(first, at)
        if target[0] == CONSTANT:
            hint = f"did you mean {quoted('$' + first.lstrip('+-'))}?"
            raise self._error("a constant cannot be the target", at, hint)
        return (name, *target, *(self._operand(second, second_at) if second else (CONSTANT, 1)))

    def _operand(self, text: str, at: int) -> tuple[int, int]:
        match = _OPERAND.fullmatch(text)
        if not match:
            if (number := a_number(text)) is not None:
                hint = f"write the number alone: {number}"
            elif len(words := text.split()) > 1 and _OPERAND.fullmatch(words[0]):
                hint = "put one operation on a line, and start comments with ';'"
            else:
                hint = "write a constant (5), a cell ($5) or an indirect cell ($$5)"
            raise self._error(f"{quoted(text)} is not an operand", at, hint)
        if self._limits.is_too_long(match[2]):
            error = self._limits.digits_error("this number")
            raise self._error(error.message, at, error.hint)
        value = from_text(match[2])
        if match[1] and value < 0:
            raise self._error("there are no cells below $0", at, f"did you mean {quoted(text.replace('-', ''))}?")
        return len(match[1]), value
