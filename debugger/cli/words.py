"""What the words of a command line are, before click parses them."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import click

from debugger.cli.streams import read_stdin
from debugger.languages.arguments import PipedProgram
from debugger.languages.loading import guess_language

_INTEGER = re.compile(r"(?:n=)?([-+]?[0-9][0-9_,]*)")


class Word(NamedTuple):
    """A flag with its value, or an argument."""

    at: int
    flag: str
    """Empty for an argument."""
    value: str


def split_words(words: Sequence[str], commands: Sequence[click.Command]) -> Iterator[Word]:
    options = (each for command in commands for each in command.params if isinstance(each, click.Option))
    take_a_value = {"--language", *(flag for option in options if not option.is_flag for flag in option.opts)}
    rest = enumerate(words)
    for at, word in rest:
        flag, equals, value = word.partition("=")
        if word == "--":
            yield from (Word(later, "", argument) for later, argument in rest)
        elif word == "-" or not word.startswith("-") or _INTEGER.fullmatch(word):
            yield Word(at, "", word)
        else:
            yield Word(at, flag, next(rest, (at, ""))[1] if flag in take_a_value and not equals else value)


def asks_for_help(words: Sequence[str], command: click.Command) -> bool:
    return any(word.flag in ("-h", "--help") for word in split_words(words, [command]))


def arguments_of(words: Sequence[str], command: click.Command) -> list[Word]:
    return [word for word in split_words(words, [command]) if not word.flag]


def with_piped_program(words: list[str], command: click.Command) -> list[str]:
    """The words, with the text of stdin for a path that is `-`, unless a file has that name."""
    takes_paths = any(isinstance(each, click.Argument) and isinstance(each.type, click.Path) for each in command.params)
    dashes = [word.at for word in arguments_of(words, command) if word.value == "-"]
    if not (dashes and takes_paths) or os.path.isfile("-") or asks_for_help(words, command):
        return words
    if len(dashes) > 1:
        raise click.UsageError("only one program can come from stdin")
    if any(word.flag == "--write" for word in split_words(words, [command])):
        raise click.UsageError("--write needs a file, and cannot change stdin")
    return [PipedProgram.holding(read_stdin()) if at in dashes else word for at, word in enumerate(words)]


def refuse_bare_n(words: Sequence[str], command: click.Command) -> None:
    """Points `prog.asm 7` to `--n`, where click would only speak of an extra argument."""
    flags = {flag for each in command.params for flag in each.opts}
    counts = [each.nargs for each in command.params if isinstance(each, click.Argument)]
    arguments = [word.value for word in arguments_of(words, command)]
    if "--n" not in flags or -1 in counts or len(arguments) != len(counts) + 1:
        return
    number = _INTEGER.fullmatch(arguments[-1])
    language = guess_language(arguments[0]) if number else None
    if number and (language is None or any(option.flag == "--n" for option in language.options)):
        count = f", or -t {number[1]} for that many terms" if "-t" in flags and number[0].isdecimal() else ""
        raise click.UsageError(f"a number needs its flag: write --n {number[1]} for a({number[1]}){count}")
