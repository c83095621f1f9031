"""Makes edits in a program's text, and leaves its comments, its spacing and every other operation as they are."""

import re
from itertools import accumulate, zip_longest

from debugger.core.text import shortened
from debugger.languages.loda.fix.code import BRACKETS, Instruction, draft_of
from debugger.languages.loda.fix.edits import Edit, Edits, Kind
from debugger.languages.loda.fix.findings import Change
from engines.limits import Limits
from engines.loda.parser import parse
from engines.loda.program import Operation, Program

_COMMENT = re.compile(r";.*")
_WORD = re.compile(r"[A-Za-z]+|\$*[-+−–‐‑]?[0-9]+")
_OFFSET = re.compile(r"#\s*offset\s*([-+−–‐‑]?[0-9]+)", re.IGNORECASE)
_INDENT = "  "
_WIDEST_QUOTE = 60


def patched(program: Program, edits: Edits, limits: Limits) -> tuple[Program, list[Change]]:
    """The edited program, and the edits in words. Raises `SourceError` if the result passes a limit."""
    changes, text = [], _Text(program)
    lines = (*(each.line for each in program.operations), text.line_of(text.gap(len(program.operations))))
    offset_line = text.offset_line()
    for edit in edits:
        changes.append(_describe(program, edit, lines, offset_line))
        lines = edit.on(lines, lines[edit.at])
        program = parse(_Text(program).edited(edit), program.path, limits=limits)
    return program, sorted(changes, key=lambda change: change.line)


def first_difference(old: str, new: str) -> int:
    """The number of the first line that differs."""
    pairs = zip_longest(old.split("\n"), new.split("\n"))
    return next((number for number, (before, after) in enumerate(pairs, 1) if before != after), 1)


def _describe(program: Program, edit: Edit, lines: tuple[int, ...], offset_line: int) -> Change:
    def quote(text: str) -> str:
        return f"'{shortened(text, _WIDEST_QUOTE)}'"

    line, new = lines[edit.at], str(edit.instruction)
    if edit.kind is Kind.OFFSET:
        new = f"#offset {edit.to}"
        if not _Text(program).offsets:
            return Change(offset_line, None, new, f"add {quote(new)}")
        old = f"#offset {program.offset}"
        return Change(offset_line, old, new, f"change {quote(old)} to {quote(new)}")
    if edit.kind is Kind.ADD:
        return Change(min(line, lines[edit.at - 1] + 1) if edit.at else line, None, new, f"add {quote(new)}")
    old = str(draft_of(program).code[edit.at])
    if edit.kind is Kind.CHANGE:
        return Change(line, old, new, f"change {quote(old)} to {quote(new)}")
    if edit.kind is Kind.REMOVE:
        return Change(line, old, None, f"remove {quote(old)}")
    return Change(
        line, old, old, f"move {quote(old)} {'below' if edit.to > edit.at else 'above'} line {lines[edit.to]}"
    )


class _Text:
    """A program's text. Positions are indexes into it."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._operations = program.operations
        self._text = program.text
        self._code = _COMMENT.sub(lambda comment: " " * len(comment[0]), program.text)
        self._line_starts = [0, *accumulate(len(line) + 1 for line in program.text.split("\n"))]
        self.offsets = list(_OFFSET.finditer(self._code))

    def line_of(self, position: int) -> int:
        return self._text.count("\n", 0, position) + 1 + (position > len(self._text))

    def offset_line(self) -> int:
        return self.line_of(self.offsets[0].start() if self.offsets else self.gap(0))

    def edited(self, edit: Edit) -> str:
        if edit.kind is Kind.OFFSET:
            return self._with_offset(edit.to)
        if edit.kind is Kind.ADD:
            return self._with_added(edit.at, str(edit.instruction), self._indent_at(edit.at))
        operation = self._operations[edit.at]
        if edit.kind is Kind.CHANGE:
            return self._with_changed(operation, edit.instruction)
        return self._without(operation) if edit.kind is Kind.REMOVE else self._with_moved(operation, edit.to)

    def _span(self, operation: Operation) -> tuple[int, int]:
        starts = self._line_starts
        return starts[operation.line - 1] + operation.column - 1, starts[
            operation.end_line - 1
        ] + operation.end_column - 1

    def _lines_of(self, operation: Operation) -> tuple[int, int]:
        """From the start of its first line to past the end of its last."""
        return self._line_starts[operation.line - 1], self._line_starts[operation.end_line]

    def _is_alone(self, operation: Operation) -> bool:
        (start, stop), (first, last) = self._span(operation), self._lines_of(operation)
        return not (self._code[first:start] + self._code[stop:last]).strip()

    def _indent_of(self, operation: Operation) -> str:
        line = self._program.lines[operation.line - 1]
        return line[: len(line) - len(line.lstrip())]

    def _indent_at(self, index: int) -> str:
        """For a new line before the operation at `index`: that of a neighbour in the same loop."""
        before, after = self._operations[max(index - 1, 0) : index], self._operations[index : index + 1]
        if after and after[0].name != "lpe":
            return self._indent_of(after[0])
        return self._indent_of(before[0]) + _INDENT * (before[0].name == "lpb") if before else ""

    def gap(self, index: int) -> int:
        """Where to write before the operation at `index`: on a new line if the neighbours leave room for one."""
        if not index:
            if not self._operations:
                return len(self._text) + (not self._text.endswith("\n") and bool(self._text))
            start, line_start = self._span(self._operations[0])[0], self._lines_of(self._operations[0])[0]
            return start if self._code[line_start:start].strip() else line_start
        stop, line_stop = self._span(self._operations[index - 1])[1], self._lines_of(self._operations[index - 1])[1]
        return stop if self._code[stop:line_stop].strip() else line_stop

    def _insertion(self, index: int, statement: str, indent: str, comment: str = "") -> tuple[int, int, str]:
        at = self.gap(index)
        if at > len(self._text):
            return len(self._text), len(self._text), f"\n{indent}{statement}{comment}"
        if not at or self._text[at - 1] == "\n":
            return at, at, f"{indent}{statement}{comment}\n"
        after = f"{comment}\n" if comment.strip() else "" if self._text[at].isspace() else " "
        return at, at, " " * (not self._text[at - 1].isspace()) + statement + after

    def _replaced(self, *replacements: tuple[int, int, str]) -> str:
        text = self._text
        for start, stop, new in sorted(replacements, reverse=True):
            text = text[:start] + new + text[stop:]
        return text

    def _with_added(self, index: int, statement: str, indent: str) -> str:
        return self._replaced(self._insertion(index, statement, indent))

    def _with_offset(self, offset: int) -> str:
        if not self.offsets:
            return self._with_added(0, f"#offset {offset}", "")
        return self._replaced(*((*found.span(1), str(offset)) for found in self.offsets))

    def _with_changed(self, operation: Operation, new: Instruction) -> str:
        start, stop = self._span(operation)
        old = draft_of(self._program).code[operation.index].words
        written = list(_WORD.finditer(self._code, start, stop))
        words = zip(written, [*old, "1"], [*new.words, "1"], strict=False)
        replacements = [(*found.span(), word) for found, was, word in words if word != was]
        if len(written) < len(new.words):
            replacements.append((stop, stop, f",{new.words[-1]}"))
        return self._replaced(*replacements)

    def _without(self, operation: Operation) -> str:
        start, stop = self._span(operation)
        first, last = self._lines_of(operation)
        if self._is_alone(operation) and ";" not in self._text[first:last]:
            return self._replaced((first, last, ""))
        return self._replaced(self._erasure(start, stop))

    def _erasure(self, start: int, stop: int) -> tuple[int, int, str]:
        """Takes an operation out of its line, with the space after it, but not a comment in its midst."""
        comments = "".join(f"{comment}\n" for comment in _COMMENT.findall(self._text[start:stop]))
        rest = self._text[stop : self._text.find("\n", stop) % (len(self._text) + 1)]
        is_glued = start and not self._text[start - 1].isspace()
        return start, stop + len(rest) - len(rest.lstrip()), comments or " " * bool(is_glued)

    def _with_moved(self, operation: Operation, to: int) -> str:
        start, stop = self._span(operation)
        before = to + (to > operation.index)
        indent = self._indent_of(operation) if operation.name in BRACKETS else self._indent_at(before)
        if not self._is_alone(operation):
            statement = " ".join(self._code[start:stop].split())
            return self._replaced(self._erasure(start, stop), self._insertion(before, statement, indent))
        first, last = self._lines_of(operation)
        insertion = self._insertion(before, self._text[start:stop], indent, self._text[stop:last].removesuffix("\n"))
        return self._replaced((first, last, ""), insertion)
