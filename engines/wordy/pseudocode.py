"""Pseudocode: instruction names and integers, each standing for one sentence."""

import re
from collections.abc import Iterator
from itertools import islice

from engines.errors import SourceError, Spot, did_you_mean, quoted
from engines.numbers import from_text, to_text
from engines.textfile import refuse_web_page
from engines.wordy.instructions import ARITY
from engines.wordy.program import Program

_TOKEN = re.compile(
    r"""
      ;[^\n]*                                                           # a comment
    | ^[^\S\n]*+ (?:`{3,}+|~{3,}+) [^\S\n]*+ [\w.+-]*+ [^\S\n]*+ $      # a Markdown fence
    | (?P<word> [^\s;]+ )
    """,
    re.MULTILINE | re.VERBOSE,
)
_INTEGER = re.compile(r"(?P<sign>[-+−]?)(?P<digits>[0-9]++)")
_NAME_AND_NUMBER = re.compile(r"([A-Za-z?]{2,8})([-+]?[0-9]{1,20})")
_WORDS_SAMPLED = 2000


def read_pseudocode(text: str, path: str, max_digits: int = 1_000_000) -> Program:
    refuse_web_page(text, path, "Wordy pseudocode")
    code: list[str | int] = []
    starts: list[int] = []
    ends: list[int] = []
    for token in _TOKEN.finditer(text):
        word = token["word"]
        if word is None:
            continue
        try:
            code.append(_read_word(word, bool(code) and code[-1] == "LITERAL", max_digits))
        except SourceError as error:
            raise SourceError(error.message, _spot(text, path, token.start()), error.hint) from None
        starts.append(token.start())
        ends.append(token.end())
    return Program(path, text, False, code, starts, ends)


def is_pseudocode(text: str) -> bool:
    """Whether a text has words, and all that are outside comments are instruction names or integers."""
    has_words = False
    for word in _words(text):
        if not (word.isascii() and word.upper() in ARITY) and not _INTEGER.fullmatch(word):
            return False
        has_words = True
    return has_words


def stray_word(text: str) -> str:
    """In a text that starts as pseudocode with names in capitals, the first word that is none; else nothing."""
    words = list(islice(_words(text), _WORDS_SAMPLED))
    others = [word for word in words if word.upper() not in ARITY and not _INTEGER.fullmatch(word)]
    is_mostly_code = sum(word in ARITY for word in words) > len(others)
    return others[0] if others and is_mostly_code else ""


def format_pseudocode(program: Program) -> Iterator[str]:
    """One line for each top-level expression."""
    start = 0
    while start < len(program.code):
        end = program.expression_ends[start]
        yield " ".join(word if isinstance(word, str) else to_text(word) for word in program.code[start:end])
        start = end


def nesting(program: Program) -> list[int]:
    """How many instructions enclose each sentence as written. A literal's value lies inside its LITERAL."""
    depths: list[int] = []
    operands_missing: list[int] = []
    for word in program.code:
        depths.append(len(operands_missing))
        if operands_missing:
            operands_missing[-1] -= 1
        operands_missing.append(ARITY[word] if isinstance(word, str) else 0)
        while operands_missing and operands_missing[-1] == 0:
            operands_missing.pop()
    return depths


def _words(text: str) -> Iterator[str]:
    return (token["word"] for token in _TOKEN.finditer(text) if token["word"])


def _read_word(word: str, follows_literal: bool, max_digits: int) -> str | int:
    if integer := _INTEGER.fullmatch(word):
        digits = integer["digits"].lstrip("0") or "0"
        if len(digits) > max_digits:
            raise SourceError(
                f"this number has {len(digits):,} digits, over the limit of {max_digits:,} (--max-digits)",
                hint="shorten the number or raise the limit",
            )
        value = from_text(digits)
        return value if integer["sign"] in ("", "+") else -value
    # upper() also turns a few other letters into ASCII ones, such as the dotless i.
    name = word.upper() if word.isascii() else word
    if follows_literal:
        found = f"the instruction {name}" if name in ARITY else quoted(word)
        raise SourceError(
            f"LITERAL needs an integer after it, not {found}",
            hint="write a whole number in the digits 0-9, as in 'LITERAL 7'",
        )
    if name not in ARITY:
        raise SourceError(f"unknown word {quoted(word)}", hint=_mend_for_unknown(word))
    return name


def _mend_for_unknown(word: str) -> str:
    if word.startswith(("#", "//")):
        return "a comment starts with ';'"
    if word.lstrip("-+−.")[:1].isdigit():
        return "a number is whole and written in the digits 0-9 alone, as in 1000 or -7"
    if word.upper() + "?" in ARITY:
        return f"did you mean '{word.upper()}?'? The question mark is part of the name"
    if (glued := _NAME_AND_NUMBER.fullmatch(word)) and glued[1].upper() in ARITY:
        return f"did you mean '{glued[1].upper()} {glued[2]}'?"
    return (
        did_you_mean(word.upper(), list(ARITY)) or "pseudocode holds only instruction names, integers and ';' comments"
    )


def _spot(text: str, path: str, offset: int) -> Spot:
    line_start = text.rfind("\n", 0, offset) + 1
    line = text[line_start:].partition("\n")[0]
    return Spot(path, text.count("\n", 0, offset) + 1, offset - line_start + 1, line)
