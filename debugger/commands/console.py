"""Reads a command line, runs it, and completes it."""

import re
from typing import NamedTuple

from debugger.commands.context import Context, Reply
from debugger.commands.inspection import TOPICS
from debugger.commands.table import COMMANDS, Command, find_command
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.expressions import NAMES
from engines.loda.stop_conditions import ROLLBACK

_FIRST_WORD = re.compile(r"\s*([A-Za-z][A-Za-z-]*|\S+)\s*")


class Line(NamedTuple):
    command: Command
    argument: str


def parse_line(text: str) -> Line | None:
    """None for a blank line or a `#` comment. Raises `CommandError`."""
    word = _FIRST_WORD.match(text)
    if word is None or word[1].startswith("#"):
        return None
    command, argument = find_command(word[1]), text[word.end() :].strip()
    is_text = command.name in ("input", "record", "search")
    return Line(command, argument if is_text else " ".join(argument.split()))


def execute(context: Context, line: Line) -> Reply:
    """Raises `CommandError`, `SourceError` from `reload`, or `Interrupt`."""
    if line.command.handler is None:
        raise CommandError(f"'{line.command.name}' needs the screen")
    return line.command.handler(context, line.argument)


def completions(text: str, debuggee: AnyDebuggee) -> list[str]:
    """Whole lines that `text` is the start of."""
    *before, partial = text.split(" ")
    words = [word.lower() for word in before if word]
    try:
        name = find_command(words[0]).name if words else ""
    except CommandError:
        return []
    options: list[str]
    if not words or name == "help":
        options = [command.name for command in COMMANDS]
    elif words[-1] == "op" or (name == "hint" and len(words) == 1):
        options = list(debuggee.opcodes)
    elif name == "break" and len(words) == 1:
        options = ["op", "rollback" if ROLLBACK in debuggee.stop_kinds else "label"]
    else:
        by_command = {"info": TOPICS, "goto": ("end", "start"), "why": ("output", "depth"), "input": (), "record": ()}
        options = list(by_command.get(name, ("if", *NAMES, "log")))
    head = text[: len(text) - len(partial)]
    return [head + option for option in options if option.lower().startswith(partial.lower())]
