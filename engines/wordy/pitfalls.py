"""Notes on the places where prose does not decode the way its author may expect."""

import re
from collections.abc import Iterator

from engines.errors import quoted
from engines.wordy.alphabet import STANDARD, alphabets_differ
from engines.wordy.program import Program
from engines.wordy.sentences import WORD_IN_SHAPE, tally, word_lengths

_QUOTE_WIDTH = 30
# Those that are also ordinary words, such as "no", would raise more false alarms than true ones.
_ABBREVIATION = re.compile(
    r"(?i:mrs?|ms|mx|dr|prof|st|mt|jr|sr|capt|col|gen|lt|sgt|rev|etc|vs|cf|approx|dept|inc|ltd|co|ave|vol|pp)"
    r"|[A-HJ-Z]"
)
_DOTTED_LETTERS = re.compile(r"(?<![^\W_])(?:[^\W\d_]\.){2,}+")
_MARK = re.compile(r"[.?!]")
_LOOKALIKE_MARK = re.compile(r"[…。？！‽]")
_JOINT = re.compile(r"[-‐‑‒–—―/]+")
_UNSPACED = re.compile(r"\S*")


def pitfalls(program: Program, index: int) -> list[str]:
    """Short notes about one sentence. Pseudocode has none."""
    if not program.is_prose:
        return []
    return [
        *_notes_on_alphabet(program, index),
        *_notes_on_start(program, index),
        *_notes_on_ending(program, index),
        *_notes_on_idle_marks(program, index),
        *_notes_on_joined_words(program, index),
        *_notes_on_average(program, index),
        *_notes_on_unfinished_text(program, index),
    ]


def unfinished_text(program: Program) -> str:
    """The ignored text after the last ending, from its first word on. Empty if it holds no word."""
    if not program.is_prose:
        return ""
    return program.text[_next_word(program, program.ends[-1] if program.ends else 0) :].rstrip()


def _notes_on_alphabet(program: Program, index: int) -> Iterator[str]:
    if program.alphabet is not STANDARD and alphabets_differ(program.sentence(index)):
        yield f"A trace of version 1 counts no vowel signs, and reads this as {program.word(index)}."


def _notes_on_start(program: Program, index: int) -> Iterator[str]:
    if index and (number := _number_cut_at(program.text, program.ends[index - 1])):
        yield f"This sentence starts inside {_quote(number)}: the point ended the one before."


def _notes_on_ending(program: Program, index: int) -> Iterator[str]:
    text, end = program.text, program.ends[index]
    if number := _number_cut_at(text, end):
        yield f"The point in {_quote(number)} ends this sentence, and the digits after it start the next."
    elif abbreviation := _abbreviation_cut_at(program, index):
        yield f"The full stop in {_quote(abbreviation)} ends this sentence, even in an abbreviation."
    elif program.shape.startswith("a", end):
        yield f"The {_quote(text[end - 1])} ends this sentence although no space follows it."
    attached, _ = _gap_after(program, index)
    if _MARK.search(attached):
        yield f"{_quote(text[end - 1] + attached)} ends only one sentence: marks after the first are skipped."


def _notes_on_idle_marks(program: Program, index: int) -> Iterator[str]:
    body = program.sentence(index)[:-1]
    _, detached = _gap_after(program, index)
    opening = program.text[: program.starts[0]] if index == 0 else ""
    if mark := _MARK.search(body):
        context = body[: mark.end()][-_QUOTE_WIDTH:].split()[-2:]
        yield f"The {_quote(mark[0])} in {_quote(' '.join(context))} comes after a space, so it ends nothing."
    elif mark := _MARK.search(detached):
        yield f"The {_quote(mark[0])} past this sentence's end comes after a space, so it ends nothing."
    elif mark := _MARK.search(opening):
        yield f"The {_quote(mark[0])} before the first word ends nothing."
    if mark := _LOOKALIKE_MARK.search(body):
        yield f"{_quote(mark[0])} ends nothing: only '.', '?' and '!' end a sentence."


def _notes_on_joined_words(program: Program, index: int) -> Iterator[str]:
    for joint in _JOINT.finditer(program.text, program.starts[index], program.ends[index]):
        if program.shape[joint.start() - 1] == program.shape[joint.end()] == "a":
            word = _word_around(program, index, joint.start())
            letters = word_lengths(word, program.alphabet)[0]
            yield f"{_quote(word)} is one word of {letters:,} letters: hyphens, dashes and slashes split nothing."
            return


def _notes_on_average(program: Program, index: int) -> Iterator[str]:
    lengths = word_lengths(program.sentence(index), program.alphabet)
    rounded = tally(lengths)[0]
    whole, remainder = divmod(sum(lengths), len(lengths))
    if 2 * remainder == len(lengths):
        direction = "down" if rounded == whole else "up"
        yield f"The average is exactly {whole}.5, and ties round to even: {direction} to {rounded}."
    if program.code[index] == "RAND":
        yield f"No word is shorter than the rounded average of {rounded}, and that always means RAND."


def _notes_on_unfinished_text(program: Program, index: int) -> Iterator[str]:
    if index == len(program.code) - 1 and (rest := unfinished_text(program)):
        yield f"The text after this sentence, {_quote(rest)}, is ignored: it has no ending mark on a word."


def _number_cut_at(text: str, end: int) -> str:
    """The number whose decimal point lies just before `end`, or nothing."""
    point = end - 1
    whole = re.search(r"\d+\Z", text[max(0, point - _QUOTE_WIDTH // 2) : point])
    fraction = re.match(r"\.\d+", text[point : point + _QUOTE_WIDTH // 2])
    return whole[0] + fraction[0] if whole and fraction else ""


def _abbreviation_cut_at(program: Program, index: int) -> str:
    """The abbreviation or initial whose full stop ends the sentence, or nothing."""
    text, end = program.text, program.ends[index]
    if text[end - 1] != ".":
        return ""
    for letters in _DOTTED_LETTERS.finditer(text, max(0, end - _QUOTE_WIDTH), end + _QUOTE_WIDTH):
        if letters.start() < end <= letters.end():
            return letters[0]
    last_word = _word_around(program, index, end - 2)
    return f"{last_word}." if _ABBREVIATION.fullmatch(last_word) else ""


def _gap_after(program: Program, index: int) -> tuple[str, str]:
    """What lies between a sentence and the next word: the part before any space, and the rest."""
    text, end = program.text, program.ends[index]
    gap = text[end : _next_word(program, end)]
    attached = _UNSPACED.findall(gap)[0]
    return attached, gap[len(attached) :]


def _next_word(program: Program, offset: int) -> int:
    """Where the first word from `offset` on starts, or else the end of the text."""
    start = program.shape.find("a", offset)
    return len(program.text) if start < 0 else start


def _word_around(program: Program, index: int, offset: int) -> str:
    """The word of a sentence that holds the character at `offset` in the text."""
    start = max(program.starts[index], program.shape.rfind(" ", program.starts[index], offset))
    word = WORD_IN_SHAPE.search(program.shape, start)
    return program.text[word.start() : word.end()].rstrip(",;:") if word else ""


def _quote(text: str) -> str:
    """Short, on one line, and free of control characters that a terminal would obey."""
    shown = " ".join(text[: 8 * _QUOTE_WIDTH].split())
    return quoted("".join(each if each.isprintable() else "�" for each in shown), _QUOTE_WIDTH)
