"""The one table of commands, merged from the common table and each language's.

It gives the keys, the footer, the palette, the help, the console, `--batch` and the table in the manual. It lists
the commands of all languages, so that a word means the same command in every program.
"""

from debugger.commands.common import COMMON_GROUPS
from debugger.commands.prefixes import RELEASED_COMMANDS, meanings
from debugger.core.command import Command
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.replies import Reply
from debugger.core.text import table
from debugger.languages.registry import LANGUAGES, language_of, not_in_language
from engines.errors import did_you_mean, quoted


def key_name(key: str) -> str:
    """A key as people write it."""
    return key if len(key) == 1 else key.replace("escape", "esc").replace("+", "-").title()


def explain_commands(context: Context, text: str) -> Reply:
    if text:
        command = find_command(text)
        extras = [
            f"{name}: {', '.join(words)}"
            for name, words in (("keys", [*map(key_name, command.keys)]), ("also", command.aliases))
            if words
        ]
        return Reply([f"{command.usage}: {command.summary}", *extras])
    rows = [[command.usage, command.summary] for command in COMMANDS if command.handler]
    return Reply([*table(rows, "<<"), *NOTES])


# It is here, and not in the common table, because it reads the merged one.
_HELP = Command(
    "help",
    "[COMMAND]",
    "this list, or one command",
    explain_commands,
    keys=("?", "f1"),
    footer="help",
    on_screen=True,
    complete=lambda debuggee, typed: [command.name for command in COMMANDS],
)
*_BEFORE_QUIT, _QUIT = COMMON_GROUPS["General"]
_COMMON = {**COMMON_GROUPS, "General": (*_BEFORE_QUIT, _HELP, _QUIT)}


def _merged() -> dict[str, tuple[Command, ...]]:
    """Commands that share a name are listed once, as the last of them describes itself."""
    merged: dict[str, dict[str, Command]] = {}
    for groups in (_COMMON, *(language.commands.get().groups for language in LANGUAGES)):
        for title, commands in groups.items():
            merged.setdefault(title, {}).update({command.name: command for command in commands})
    return {title: tuple(commands.values()) for title, commands in merged.items()}


GROUPS = _merged()
COMMANDS: tuple[Command, ...] = tuple(command for group in GROUPS.values() for command in group)
NOTES = (
    f"A LOCATION is {', or '.join(language.commands.get().locations for language in LANGUAGES)}.",
    "An EXPR has integers, $3, $$3, step, n, iteration, + - * / % **, comparisons, and, or, not.",
)
_BY_NAME = {command.name: command for command in COMMANDS}
_SPELLINGS = {word: command.name for command in COMMANDS for word in (command.name, *command.aliases)}


def find_command(word: str) -> Command:
    """The command that a name, an alias or a prefix means. Raises `CommandError`."""
    word = word.lower()
    names = meanings(word, RELEASED_COMMANDS, _SPELLINGS)
    if len(names) == 1:
        return _BY_NAME[names[0]]
    if names:
        raise CommandError(f"the command {quoted(word)} is ambiguous", hint=f"it could be {', '.join(names)}")
    hint = did_you_mean(word, list(_BY_NAME)) or "'help' lists the commands"
    raise CommandError(f"unknown command {quoted(word)}", hint=hint)


def command_for(debuggee: AnyDebuggee, listed: Command) -> Command:
    """A listed command as the debuggee's language has it. Raises `CommandError` if only other languages do."""
    for groups in (language_of(debuggee).commands.get().groups, _COMMON):
        for command in (command for group in groups.values() for command in group):
            if command.name == listed.name:
                return command
    raise not_in_language(debuggee, listed.needs or f"command {quoted(listed.name)}")
