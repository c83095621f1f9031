"""A command, a topic and a subcommand that only the toy language has."""

from dataclasses import dataclass

import click

from debugger.core.command import Command, Topic
from debugger.core.replies import Answer, Reply
from debugger.languages.commands import LanguageCommands
from engines.textfile import read_text
from tests.toy.debuggee import BREAK_ZERO


@dataclass(frozen=True)
class Total(Answer):
    value: int


def _total(context, text):
    total = sum(context.session.machine.cells().values())
    return Reply([f"total {total}"], answer=Total(total))


COMMANDS = LanguageCommands(
    locations="a line",
    # The name, the alias and the topic all start as released ones do, which must not notice.
    groups={"Ask": (Command("fill-level", "", "add up the registers", _total, ("O",), ("fi",), needs="fill level"),)},
    topics=(Topic("longest", lambda context, text: Reply([max(context.debuggee.locations.outline(""), key=len)])),),
    breakpoint_kinds=(BREAK_ZERO,),
)


@click.command("count")
@click.argument("path")
@click.option("--language")
def count_lines(path, language):
    """Count a toy program's lines."""
    print(len(read_text(path).splitlines()))
