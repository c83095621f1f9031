"""The subcommands of `ldbg`: the common ones, and those that languages bring. Each is imported when it is run."""

import copy
import os
from collections.abc import Iterator, Sequence

import click

from debugger.cli.words import arguments_of, asks_for_help, split_words
from debugger.core.lazy import Lazy
from debugger.languages.language import Language
from debugger.languages.loading import guess_language
from debugger.languages.registry import LANGUAGES, syntaxes

_COMMON: dict[str, Lazy[click.Command]] = {
    "debug": Lazy("debugger.cli.debug:command"),
    "run": Lazy("debugger.cli.run:command"),
    "eval": Lazy("debugger.cli.run:eval_command"),
    "record": Lazy("debugger.cli.record:command"),
    "profile": Lazy("debugger.cli.profile:command"),
    "dap": Lazy("debugger.cli.dap:command"),
    "help": Lazy("debugger.cli.help:command"),
}
SUBCOMMANDS = _COMMON | {name: each for language in LANGUAGES for name, each in language.subcommands.items()}
_NEVER_FILES = frozenset({"debug", "run", "check", "record", "decode", "profile", "diff", "dap"})
"""The subcommands that win over a file of their name. No more may be added: `ldbg NAME` opens any other file."""


def names_subcommand(words: Sequence[str]) -> bool:
    """Whether the first word is a subcommand, and not the one program of a command line that leaves out `debug`."""
    name, *rest = words
    if name in _NEVER_FILES or name not in SUBCOMMANDS or not os.path.exists(name) or os.path.isdir(name):
        return name in SUBCOMMANDS
    debug = SUBCOMMANDS["debug"].get()
    return bool(arguments_of(rest, debug)) or asks_for_help(rest, debug)


def subcommand_for(name: str, words: Sequence[str]) -> click.Command:
    """The form of a subcommand that suits its words, if other languages have joined it."""
    command = SUBCOMMANDS[name].get()
    joiners = [language for language in LANGUAGES if name in language.joined_subcommands]
    if not joiners:
        return command
    forms: dict[str, click.Command] = {each.name: each.joined_subcommands[name].get() for each in joiners}
    language = next(_languages_named(words, [command, *forms.values()]), None)
    if language and language.name in forms:
        return forms[language.name]
    given = {word.flag for word in split_words(words, [command, *forms.values()])}
    for form in forms.values() if language is None else ():
        # A pipe or a missing file has no language, but a flag may show which is meant.
        if given & (_flags(form) - _flags(command)):
            return form
    command = copy.copy(command)
    others = (
        f"For {each.title} programs, see 'ldbg {name} --language {next(iter(each.syntaxes))} --help'."
        for each in joiners
    )
    command.epilog = "\n\n".join(filter(None, [command.epilog, *others]))
    return command


def _flags(command: click.Command) -> set[str]:
    return {flag for each in command.params if isinstance(each, click.Option) for flag in each.opts}


def _languages_named(words: Sequence[str], commands: Sequence[click.Command]) -> Iterator[Language | None]:
    """The language that `--language` names, and then that of each path."""
    split = list(split_words(words, commands))
    yield from (syntaxes().get(word.value.lower()) for word in split if word.flag == "--language")
    yield from (guess_language(word.value) for word in split if not word.flag)
