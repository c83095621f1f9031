"""The grammar's notation, parsed into words, choices and pairs."""

import re
from dataclasses import dataclass
from functools import cache

from engines.wordy.sentences import word_lengths
from engines.wordy.writing.grammar import RULES

_TOKEN = re.compile(r"<[a-z ]+>|\d+:|\w+|\S")
_CLOSING = {"(": ")", "[": "]"}


@dataclass(frozen=True, eq=False, slots=True)
class Token:
    text: str
    length: int
    """0 for punctuation, and for the empty token that stands for an option left out."""


@dataclass(frozen=True, eq=False, slots=True)
class Choice:
    options: list[tuple[float, "Node"]]
    """Each with its probability."""


@dataclass(frozen=True, eq=False, slots=True)
class Pair:
    head: "Node"
    tail: "Node"


Node = Token | Choice | Pair


@cache
def rule(name: str) -> Node:
    return _choice([")", *reversed(_TOKEN.findall(RULES[name]))], ")")


@cache
def _token(text: str) -> Token:
    return Token(text, sum(word_lengths(text)))


def _choice(unread: list[str], closing: str) -> Node:
    """Take alternatives from the end of `unread`, up to and with the closing bracket."""
    options: list[tuple[int, Node]] = []
    separator = "|"
    while separator != closing:
        weight = int(unread.pop()[:-1]) if unread[-1].endswith(":") else 1
        options.append((weight, _sequence(unread)))
        separator = unread.pop()
    total = sum(weight for weight, _ in options)
    return options[0][1] if len(options) == 1 else Choice([(weight / total, node) for weight, node in options])


def _sequence(unread: list[str]) -> Node:
    text = unread.pop()
    if text in _CLOSING:
        head = _choice(unread, _CLOSING[text])
        if text == "[":
            head = Choice([(0.625, _token("")), (0.375, head)])
    else:
        head = rule(text[1:-1]) if text.startswith("<") else _token(text)
    return head if unread[-1] in "|)]" else Pair(head, _sequence(unread))
