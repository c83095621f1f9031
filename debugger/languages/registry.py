"""The languages that ldbg knows. To add one, add its description to `LANGUAGES`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from debugger.core.errors import CommandError
from debugger.core.options import Option
from debugger.languages.language import Language
from debugger.languages.loda.language import LODA
from debugger.languages.wordy.language import WORDY

if TYPE_CHECKING:
    from debugger.core.debuggee import AnyDebuggee

LANGUAGES: list[Language] = [LODA, WORDY]


def language_of(debuggee: AnyDebuggee) -> Language:
    return next(language for language in LANGUAGES if language.name == debuggee.language)


def syntaxes() -> dict[str, Language]:
    """The values of `--language`, and the language of each."""
    return {syntax: language for language in LANGUAGES for syntax in language.syntaxes}


def extensions() -> dict[str, str]:
    """The file extensions of programs, and the syntax that each means."""
    named = (pair for language in LANGUAGES for pair in language.syntaxes.items())
    return {extension: syntax for syntax, its_extensions in named for extension in its_extensions}


def declared_options(subcommand: str) -> list[tuple[Language, Option[Any]]]:
    """The languages' options that a subcommand takes."""
    declared = ((language, option) for language in LANGUAGES for option in language.options)
    return [(owner, each) for owner, each in declared if each.subcommands is None or subcommand in each.subcommands]


def not_in_language(debuggee: AnyDebuggee, what: str) -> CommandError:
    """The error for a command, topic or kind of breakpoint that another language brought."""
    return CommandError(f"a {language_of(debuggee).title} program has no {what}")
