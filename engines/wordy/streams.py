"""A Wordy program's input, output and random numbers.

A machine holds only its positions in them, so replaying a step reads, writes and draws the same.
"""

import re
from collections.abc import Callable

from engines.errors import InputNeededError, LimitError
from engines.limits import MAX_SOURCE_BYTES, Limits
from engines.numbers import from_text

Source = Callable[[], str | None]
"""Gives more input: None at its end, or an empty string if there is none just now."""

_INTEGER = re.compile(r"(?<!\S)[-+]?[0-9]+(?!\S)")
_UNFINISHED_WORD = re.compile(r"(?s:.*)\s")


class Input:
    def __init__(self, text: str = "", *, closed: bool = True, source: Source | None = None) -> None:
        self.text = text
        self.start = 0
        """The position of `text[0]`."""
        self.closed = closed
        self.source = source
        self.keeps = True
        """Whether what has been read is kept, so that it can be read again."""

    def feed(self, text: str) -> None:
        self.text += text

    def _wait(self, position: int) -> None:
        if not self.keeps:
            self.text, self.start = self.text[position - self.start :], position
        more = self.source() if self.source else ""
        if more is None:
            self.closed = True
        elif more:
            self.feed(more)
        else:
            raise InputNeededError

    def character(self, position: int, *, may_wait: bool = True) -> str:
        """The character at a position; empty at the end of input."""
        while position - self.start >= len(self.text) and not self.closed:
            if not may_wait:
                raise InputNeededError
            self._wait(position)
        return self.text[position - self.start : position - self.start + 1]

    def number(self, position: int, limits: Limits, *, may_wait: bool = True) -> tuple[int, str]:
        """The next word that is an integer, or 0 at the end of input; and all the text read for it."""
        searched, width = 0, 64
        while True:
            at = position - self.start
            # A copy, so that a word counts as starting where reading starts. It grows, to stay linear.
            ahead = self.text[at : at + width]
            is_all = at + width >= len(self.text)
            match = _INTEGER.search(ahead, searched)
            if match and (match.end() < len(ahead) or (is_all and self.closed)):
                if limits.is_too_long(match[0]):
                    raise limits.digits_error("the number in the input")
                return from_text(match[0]), ahead[: match.end()]
            if is_all and self.closed:
                return 0, ahead
            if len(ahead) > MAX_SOURCE_BYTES:
                raise LimitError(f"INNUM met the limit of {MAX_SOURCE_BYTES // 10**6} MB of input with no integer")
            if finished := _UNFINISHED_WORD.match(ahead, searched):
                searched = finished.end()
            if not is_all:
                width *= 4
            elif may_wait:
                self._wait(position)
            else:
                raise InputNeededError


class Output:
    """Positions count UTF-8 bytes. With a `sink`, output goes there and is not kept."""

    def __init__(self, sink: Callable[[bytes], object] | None = None) -> None:
        self._sink = sink
        self._log = bytearray()

    def write(self, position: int, text: str) -> int:
        """Returns the position after it."""
        data = text.encode()
        if self._sink:
            self._sink(data)
        else:
            self._log[position : position + len(data)] = data
        return position + len(data)

    def text(self, end: int, start: int = 0) -> str:
        return self._log[start:end].decode(errors="ignore")


def character(code: int) -> str | None:
    return chr(code) if 0 <= code < 0xD800 or 0xE000 <= code <= 0x10FFFF else None


def draw(seed: int, count: int, bound: int) -> int:
    """Draw number `count`, between 0 and `bound`.

    A hash needs no state, and unlike `random` it is the same in every Python, so old traces replay.
    """
    from hashlib import shake_128

    size = bound.bit_length() // 8 + 16
    drawn = int.from_bytes(shake_128(b"%d:%d" % (seed, count)).digest(size), "big") % (abs(bound) + 1)
    return drawn if bound >= 0 else -drawn
