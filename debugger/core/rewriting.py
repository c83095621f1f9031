"""Changes the text of a user's file, and no other byte of it.

The reader gives text with `\\n` line ends and composed accents, so writing that text back would change the whole file.
Instead the file is cut into pieces, each with its stored and its read form. The old text and the new are compared,
first by line and then by piece, and whatever they share is written in its stored form.
"""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from debugger.core.errors import CommandError
from debugger.core.files import replacing
from engines.errors import SourceError, quoted
from engines.limits import MAX_SOURCE_BYTES
from engines.textfile import decode_text, normalised, read_bytes, wide_encoding

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_LINE_END = re.compile(r"\r\n|\r|\n")
_UNDEFINED_BYTES = dict.fromkeys(range(0xDC80, 0xDD00), "\ufffd")
# Comparing takes quadratic time at worst, so a longer stretch between the first and last change is replaced whole.
_MOST_COMPARED = 5000


class Rewrite(NamedTuple):
    """A change that was made to a file, with what `undo` needs."""

    path: str
    before: bytes
    after: bytes


def rewrite(path: str, old_text: str, new_text: str, encoding: str | None = None) -> Rewrite:
    """Atomically makes the file that was read as `old_text` read as `new_text`.

    `encoding` is the one that the user named, if any. Raises `CommandError`, and then the file is untouched.
    """
    before = _read(path)
    if _text_of(before, encoding) != old_text:
        raise CommandError(f"{path} has changed since it was read, so it was left alone", hint="load it again")
    new_text = normalised(new_text)
    codec, errors = _codec(before, encoding)
    stored = before.decode(codec, errors)
    try:
        after = _spliced(stored, new_text).encode(codec, errors)
    except UnicodeEncodeError as error:
        letter = quoted(error.object[error.start])
        raise CommandError(f"{path} is in {codec}, which has no {letter}", hint="save it as UTF-8 first") from None
    if stored.encode(codec, errors) != before or _text_of(after, encoding) != new_text:
        raise CommandError(f"{path} cannot be changed safely in {codec}", hint="save it as UTF-8 first")
    _write(path, after)
    return Rewrite(path, before, after)


def undo(change: Rewrite) -> Rewrite:
    """Puts the earlier bytes back. Undoing the result makes the change again. Raises `CommandError`."""
    if _read(change.path) != change.after:
        raise CommandError(f"{change.path} has changed since that edit, so it was left alone")
    _write(change.path, change.before)
    return Rewrite(change.path, change.after, change.before)


def _read(path: str) -> bytes:
    if os.path.exists(path) and not os.path.isfile(path):
        raise CommandError(f"{path} is not a regular file, so it cannot be changed")
    try:
        return read_bytes(path, MAX_SOURCE_BYTES + 1)
    except SourceError as error:
        raise CommandError(error.message, hint=error.hint) from None


def _write(path: str, data: bytes) -> None:
    # Replacing a file needs only the right to write to its folder, so the file's own protection is checked here.
    if not os.access(path, os.W_OK) or not os.stat(path).st_mode & 0o222:
        raise CommandError(f"{path} is read-only", hint="make it writable, or work on a copy")
    try:
        with replacing(path) as file:
            file.write(data)
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from None


def _text_of(data: bytes, encoding: str | None) -> str | None:
    try:
        return decode_text(data, "", encoding)
    except SourceError:
        return None


def _codec(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The codec and error handler that read `data` as the reader does, but keep a byte-order mark as a character."""
    name = codecs.lookup(encoding or wide_encoding(data) or "utf-8").name
    if name in ("utf-16", "utf-32"):
        return f"{name}-{'be' if data.startswith((codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)) else 'le'}", "strict"
    if name == "utf-8" and encoding is None:
        try:
            data.decode()
        except UnicodeDecodeError:
            return "cp1252", "surrogateescape"
    return name.removesuffix("-sig"), "strict"


def _as_read(stored: str) -> str:
    return normalised(stored if stored.isascii() else stored.translate(_UNDEFINED_BYTES))


def _spliced(stored: str, new_text: str) -> str:
    """`new_text`, in the stored form wherever `stored` has the same."""
    mark = "\ufeff" if stored.startswith("\ufeff") else ""
    end_of_file = "\x1a" if stored.endswith("\x1a") else ""
    lines = _LINE.findall(stored.removeprefix(mark).removesuffix(end_of_file))
    old, new = [_as_read(line) for line in lines], _LINE.findall(new_text)
    stretches = list(_stretches(old, new))
    # A line that was moved keeps its stored form too.
    removed = {old[index]: lines[index] for is_same, was, _ in stretches if not is_same for index in was}
    result = [mark]
    for is_same, was, now in stretches:
        if is_same:
            result += lines[was.start : was.stop]
            continue
        line_end = _line_end_near(lines, was.start)
        if len(was) == len(now):
            result += [_edited(lines[a], new[b], line_end) for a, b in zip(was, now, strict=True)]
        elif was:
            result.append(_edited("".join(lines[was.start : was.stop]), "".join(new[now.start : now.stop]), line_end))
        else:
            result += [removed.get(new[index]) or new[index].replace("\n", line_end) for index in now]
    return "".join(result) + end_of_file


def _line_end_near(lines: Sequence[str], index: int) -> str:
    """That of the line at `index`, or else of the last line."""
    ends = (_LINE_END.search(line) for line in (*lines[index : index + 1], *lines[:-3:-1]))
    return next((end[0] for end in ends if end), "\n")


def _edited(stored: str, new_text: str, line_end: str) -> str:
    pieces, new = _pieces(stored), _pieces(new_text)
    return "".join(
        "".join(pieces[was.start : was.stop]) if is_same else "".join(new[now.start : now.stop]).replace("\n", line_end)
        for is_same, was, now in _stretches([_as_read(piece) for piece in pieces], new)
    )


def _pieces(text: str) -> list[str]:
    """The shortest parts that can be normalised one by one: a letter with its accents, or a line end."""
    pieces: list[str] = []
    for letter in text:
        last = pieces[-1] if pieces else ""
        is_accent = unicodedata.combining(letter) and last[-1:] not in "\r\n"
        if is_accent or normalised(last + letter) != normalised(last) + normalised(letter):
            pieces[-1] += letter
        else:
            pieces.append(letter)
    return pieces


def _stretches(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[bool, range, range]]:
    """Both sequences in corresponding stretches, each with whether it is the same in both."""
    shortest = min(len(old), len(new))
    head = next((index for index in range(shortest) if old[index] != new[index]), shortest)
    tail = next((index for index in range(shortest - head) if old[~index] != new[~index]), shortest - head)
    was, now = range(head, len(old) - tail), range(head, len(new) - tail)
    yield True, range(head), range(head)
    if max(len(was), len(now)) > _MOST_COMPARED:
        yield False, was, now
    else:
        matcher = SequenceMatcher(None, old[head : was.stop], new[head : now.stop])
        for tag, old_start, old_stop, new_start, new_stop in matcher.get_opcodes():
            yield tag == "equal", was[old_start:old_stop], now[new_start:new_stop]
    yield True, range(was.stop, len(old)), range(now.stop, len(new))
