"""Reads a command line, runs it, and completes it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from debugger.commands.table import COMMANDS, command_for, find_command
from debugger.core.command import Command
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.replies import Reply

_FIRST_WORD = re.compile(r"\s*([A-Za-z][A-Za-z-]*|\S+)\s*")
_BY_OPERATION = ("stepi", "si", "nexti", "ni", "reverse-stepi", "rsi", "reverse-nexti", "rni")


class Line(NamedTuple):
    command: Command
    argument: str
    is_by_operation: bool = False
    """Whether it is a move by operations even in a companion of the source, such as a LODA program's reading."""


def parse_line(text: str) -> Line | None:
    """The command and its argument; None for a blank line or a `#` comment. Raises `CommandError`."""
    word = _FIRST_WORD.match(text)
    if word is None or word[1].startswith("#"):
        return None
    command, argument = find_command(word[1]), text[word.end() :].strip()
    return Line(
        command, argument if command.takes_text else " ".join(argument.split()), word[1].lower() in _BY_OPERATION
    )


def repetition(previous: str) -> str:
    """What an empty line stands for after the line `previous`: a move again, more of a listing, or nothing."""
    try:
        line = parse_line(previous)
    except CommandError:
        return ""
    if line is None or not line.command.repeats:
        return ""
    goes_on = line.command.name == "list" and line.argument != "-"
    return "list" if goes_on else previous.strip()


def execute(context: Context, line: Line) -> Reply:
    """Raises `CommandError`, `SourceError` from `reload`, or `Interrupt`."""
    handler = line.command.handler and command_for(context.debuggee, line.command).handler
    if handler is None:
        raise CommandError(f"'{line.command.name}' needs the screen")
    return handler(context.outside_companion() if line.is_by_operation else context, line.argument)


def completions(text: str, debuggee: AnyDebuggee) -> list[str]:
    """The whole lines that `text` is the start of."""
    *before, partial = text.split(" ")
    head = text[: len(text) - len(partial)]
    offered = _next_words([word.lower() for word in before if word], debuggee)
    return [head + word for word in offered if word.lower().startswith(partial.lower())]


def _next_words(typed: list[str], debuggee: AnyDebuggee) -> Iterable[str]:
    from debugger.core.expressions import NAMES

    if not typed:
        return [command.name for command in COMMANDS]
    try:
        complete = command_for(debuggee, find_command(typed[0])).complete
    except CommandError:
        return []
    offered = complete(debuggee, typed[1:]) if complete else None
    return ("if", *NAMES, "log") if offered is None else offered
