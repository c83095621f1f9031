"""The one table of commands, merged from the common table and each language's.

It gives the keys, the footer, the palette, the help, the console, `--batch` and the table in the manual. It lists
the commands of all languages, so that a word means the same command in every program.
"""

from collections.abc import Sequence
from contextlib import suppress

from debugger.commands.common import COMMON_GROUPS
from debugger.commands.details import DETAILS
from debugger.commands.prefixes import RELEASED_COMMANDS, meanings
from debugger.core.command import Command
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.replies import Reply
from debugger.core.text import table
from debugger.languages.commands import LanguageCommands
from debugger.languages.registry import LANGUAGES, language_of, not_in_language
from engines.errors import did_you_mean, quoted


def key_name(key: str) -> str:
    """A key as people write it."""
    return key if len(key) == 1 else key.replace("escape", "esc").replace("+", "-").title()


def explain_commands(context: Context, text: str) -> Reply:
    if not text:
        return Reply(_overview(context.debuggee))
    own, word = language_of(context.debuggee).commands.get(), text.lower()
    if word in ("operations", "instructions") and own.operations:
        from debugger.core.operations import operation_list

        return Reply(operation_list(own.operations.get()))
    if lines := _operation_lines(own, word):
        # `exit` is an instruction of Wordy and a command too.
        is_command = word in _SPELLINGS or len(RELEASED_COMMANDS.matches(word)) == 1
        return Reply([*lines, "", *_command_lines(find_command(word))] if is_command else lines)
    try:
        return Reply(_command_lines(find_command(word)))
    except CommandError as error:
        for language in LANGUAGES:
            if lines := _operation_lines(language.commands.get(), word):
                return Reply([f"in {language.title}:", *lines])
        if meanings(word, RELEASED_COMMANDS, _SPELLINGS):
            raise
        hint = did_you_mean(word, [each.lower() for each in _help_words(context.debuggee, ())]) or error.hint
        raise CommandError(f"{quoted(text)} is no command or operation", hint=hint) from None


def _operation_lines(commands: LanguageCommands, word: str) -> list[str]:
    found = commands.operations.get().get(word) if commands.operations else None
    return found.lines() if found else []


def _command_lines(command: Command) -> list[str]:
    extras = (("keys", [*map(key_name, command.keys)]), ("also", command.aliases))
    return [
        f"{command.usage}: {command.summary}",
        *DETAILS.get(command.name, ()),
        *(f"{name}: {', '.join(words)}" for name, words in extras if words),
    ]


def _overview(debuggee: AnyDebuggee) -> list[str]:
    """The commands that need no screen and work on this program, under their headings."""
    rows = []
    for title, commands in GROUPS.items():
        rows.append([title, ""])
        for listed in commands:
            with suppress(CommandError):
                if (command := command_for(debuggee, listed)).handler:
                    rows.append([f"  {command.usage}", command.summary])
    return [*table(rows, "<<"), *NOTES]


def _help_words(debuggee: AnyDebuggee, typed: Sequence[str]) -> list[str]:
    return [*(command.name for command in COMMANDS), "operations", *debuggee.locations.opcodes]


# It is here, and not in the common table, because it reads the merged one.
_HELP = Command(
    "help",
    "[WORD]",
    "this list; or explain a command, an operation, or all 'operations'",
    explain_commands,
    keys=("?", "f1"),
    footer="help",
    on_screen=True,
    complete=_help_words,
)
*_BEFORE_QUIT, _QUIT = COMMON_GROUPS["General"]
_COMMON = {**COMMON_GROUPS, "General": (*_BEFORE_QUIT, _HELP, _QUIT)}


def _merged() -> dict[str, tuple[Command, ...]]:
    """Commands that share a name are listed once, as the last describes itself, with the aliases of all."""
    merged: dict[str, dict[str, Command]] = {}
    for groups in (_COMMON, *(language.commands.get().groups for language in LANGUAGES)):
        for title, commands in groups.items():
            group = merged.setdefault(title, {})
            for command in commands:
                earlier = group.get(command.name, command)
                aliases = tuple(dict.fromkeys(earlier.aliases + command.aliases))
                group[command.name] = command._replace(aliases=aliases, repeats=earlier.repeats or command.repeats)
    return {title: tuple(commands.values()) for title, commands in merged.items()}


GROUPS = _merged()
COMMANDS: tuple[Command, ...] = tuple(command for group in GROUPS.values() for command in group)
NOTES = (
    f"A LOCATION is {', or '.join(language.commands.get().locations for language in LANGUAGES)}.",
    "An EXPR has integers, $3, $$3, step, n, iteration, + - * / % **, comparisons, and, or, not.",
)
_BY_NAME = {command.name: command for command in COMMANDS}
_SPELLINGS = {word: command.name for command in COMMANDS for word in (command.name, *command.aliases)}
_INSTEAD_OF_GDB = {
    "x": "'print $0, $1' shows cells, and 'info memory' lists them all",
    "disassemble": "'list' shows the operations",
    "jump": "'until' runs to a location, and 'goto' goes to a step",
    "return": "'finish' runs out of a loop or call",
    "call": "'print' works out an expression",
    "kill": "'restart' begins again, and 'quit' leaves",
    "source": "give a file of commands to ldbg with -x",
    **dict.fromkeys(("rwatch", "awatch"), "'watch' stops when a value changes; nothing stops at a read"),
}
"""Where to turn for those of gdb's commands that ldbg lacks. A similar spelling would only mislead."""


def find_command(word: str) -> Command:
    """The command that a name, an alias or a prefix means. Raises `CommandError`."""
    word = word.lower()
    names = meanings(word, RELEASED_COMMANDS, _SPELLINGS)
    if len(names) == 1:
        return _BY_NAME[names[0]]
    if names:
        raise CommandError(f"the command {quoted(word)} is ambiguous", hint=f"it could be {', '.join(names)}")
    hint = _INSTEAD_OF_GDB.get(word) or did_you_mean(word, list(_BY_NAME)) or "'help' lists the commands"
    raise CommandError(f"unknown command {quoted(word)}", hint=hint)


def command_for(debuggee: AnyDebuggee, listed: Command) -> Command:
    """A listed command as the debuggee's language has it. Raises `CommandError` if only other languages do."""
    for groups in (language_of(debuggee).commands.get().groups, _COMMON):
        for command in (command for group in groups.values() for command in group):
            if command.name == listed.name:
                return command._replace(aliases=listed.aliases, repeats=listed.repeats)
    raise not_in_language(debuggee, listed.needs or f"command {quoted(listed.name)}")
