"""The subcommands of `ldbg`: the common ones, and those that languages bring. Each is imported when it is run."""

import copy
from collections.abc import Iterator, Sequence

import click

from debugger.core.lazy import Lazy
from debugger.languages.language import Language
from debugger.languages.registry import LANGUAGES, syntaxes

_COMMON: dict[str, Lazy[click.Command]] = {
    "debug": Lazy("debugger.cli.debug:command"),
    "run": Lazy("debugger.cli.run:command"),
    "record": Lazy("debugger.cli.record:command"),
    "profile": Lazy("debugger.cli.profile:command"),
    "dap": Lazy("debugger.cli.dap:command"),
}
SUBCOMMANDS = _COMMON | {name: each for language in LANGUAGES for name, each in language.subcommands.items()}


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
    command = copy.copy(command)
    others = (
        f"For {each.title} programs, see 'ldbg {name} --language {next(iter(each.syntaxes))} --help'."
        for each in joiners
    )
    command.epilog = "\n\n".join(filter(None, [command.epilog, *others]))
    return command


def _languages_named(words: Sequence[str], commands: Sequence[click.Command]) -> Iterator[Language | None]:
    """The language that `--language` names, and then that of each path."""
    from debugger.languages.loading import guess_language

    options = (each for command in commands for each in command.params if isinstance(each, click.Option))
    take_a_value = {"--language", *(flag for option in options if not option.is_flag for flag in option.opts)}
    paths, rest = [], iter(words)
    for word in rest:
        flag, equals, value = word.partition("=")
        if flag in take_a_value and not equals:
            value = next(rest, "")
        if flag == "--language":
            yield syntaxes().get(value.lower())
        elif not word.startswith("-"):
            paths.append(word)
    yield from map(guess_language, paths)
