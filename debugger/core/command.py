"""The entries of a command table. The common commands have one table, and each language brings another."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.replies import Reply

Handler = Callable[[Context, str], Reply]
"""Carries out a command, given the text after its name. Raises `CommandError`."""
Completer = Callable[[AnyDebuggee, Sequence[str]], Iterable[str] | None]
"""From the arguments typed so far to the words that may come next; None for the words of an expression."""


class Command(NamedTuple):
    name: str
    arguments: str
    summary: str
    handler: Handler | None
    """None for a command that only the screen has."""
    keys: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    footer: str = ""
    """Its label in the footer, if its first key is always shown there."""
    on_screen: bool = False
    """Whether the screen has its own way to do it, in place of the handler."""
    takes_text: bool = False
    """Whether the spaces in its argument matter."""
    complete: Completer | None = None
    needs: str = ""
    """For a language's command, what other programs lack: `terms` gives "a Wordy program has no terms"."""
    repeats: bool = False
    """Whether an empty line after it does it again."""

    @property
    def usage(self) -> str:
        return f"{self.name} {self.arguments}".strip()

    @property
    def needs_argument(self) -> bool:
        return bool(self.arguments) and not self.arguments.startswith("[")


Groups = Mapping[str, tuple[Command, ...]]
"""Commands under the headings of the help."""


class Topic(NamedTuple):
    """Something that `info` tells of."""

    name: str
    handler: Handler
    takes_argument: bool = False


def screen_command(
    name: str, arguments: str, summary: str, *keys: str, footer: str = "", takes_text: bool = False, needs: str = ""
) -> Command:
    """A command that only the screen has."""
    return Command(name, arguments, summary, None, keys, (), footer, True, takes_text, needs=needs)


def offering(*words: str) -> Completer:
    """A completer that offers the same words whatever has been typed."""
    return lambda debuggee, typed: words
