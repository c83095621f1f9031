"""Requests, and their arguments checked for type."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from debugger.core.errors import CommandError
from debugger.dap.transport import Json

T = TypeVar("T")
_KINDS = {bool: "true or false", int: "an integer", str: "a string", list: "a list", dict: "an object"}
_SEQ = re.compile(rb'"seq"\s*:\s*([0-9]{1,9})\b')
_COMMAND = re.compile(rb'"command"\s*:\s*"(\w+)"')


@dataclass(frozen=True)
class Arguments:
    """A null counts as absent. Methods raise `CommandError`."""

    given: Json

    def optional(self, name: str, kind: type[T]) -> T | None:
        value = self.given.get(name)
        return None if value is None else _checked(value, kind, f"'{name}'")

    def required(self, name: str, kind: type[T]) -> T:
        value = self.optional(name, kind)
        if value is None:
            raise CommandError(f"'{name}' is missing")
        return value

    def text(self, name: str) -> str:
        return self.optional(name, str) or ""

    def flag(self, name: str, *, default: bool = False) -> bool:
        value = self.optional(name, bool)
        return default if value is None else value

    def count(self, name: str) -> int:
        value = self.optional(name, int) or 0
        if not 0 <= value < 2**32:
            raise CommandError(f"'{name}' is out of range")
        return value

    def items(self, name: str, kind: type[T]) -> list[T]:
        return [_checked(item, kind, f"each of '{name}'") for item in self.optional(name, list) or []]

    def objects(self, name: str) -> list["Arguments"]:
        return [Arguments(item) for item in self.items(name, dict)]


def _checked(value: object, kind: type[T], what: str) -> T:
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise CommandError(f"{what} must be {_KINDS[kind]}")
    return value


@dataclass(eq=False)
class Request:
    seq: int | None
    """None if it has none, so that no response can refer to it."""
    command: str
    arguments: Arguments = field(default_factory=lambda: Arguments({}))
    problem: str = ""
    """What is malformed about it."""
    is_answered: bool = False
    afterwards: list[Callable[[], object]] = field(default_factory=list)
    """What must follow the response, whether that tells of success or not."""


def parse_request(body: bytes) -> Request:
    try:
        message = json.loads(body)
    except (ValueError, RecursionError):
        message = None
    if not isinstance(message, dict):
        return _salvaged(body)
    seq, command, arguments = (message.get(name) for name in ("seq", "command", "arguments"))
    request = Request(seq if type(seq) is int else None, command if isinstance(command, str) else "")
    if request.seq is None or not request.command or message.get("type") != "request":
        request.problem = "a request needs a 'seq', a 'command' and the 'type' \"request\""
    elif isinstance(arguments, dict):
        request.arguments = Arguments(arguments)
    elif arguments not in (None, []):  # Lua writes an empty object as [].
        request.problem = "'arguments' must be an object"
    return request


def _salvaged(body: bytes) -> Request:
    seq, command = _SEQ.search(body), _COMMAND.search(body)
    problem = "the message is not a JSON object" if body else "the message has no valid Content-Length"
    return Request(int(seq[1]) if seq else None, command[1].decode() if command else "", problem=problem)
