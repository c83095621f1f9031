"""`ldbg help`"""

import click

from debugger.cli.streams import say
from debugger.core.errors import CommandError
from debugger.languages.registry import LANGUAGES
from engines.errors import did_you_mean, quoted


def _operation_lines(word: str) -> list[str]:
    """What each language that has an operation of this name says of it."""
    lines = []
    for language in LANGUAGES:
        operations = language.commands.get().operations
        if operations and (found := operations.get().get(word)):
            lines += [f"in {language.title}:", *found.lines()]
    return lines


@click.command(
    "help", epilog="\b\nExamples:\n  ldbg help run\n  ldbg help lpb", context_settings={"ignore_unknown_options": True}
)
@click.argument("words", nargs=-1, metavar="[WORD]")
@click.pass_context
def command(context: click.Context, words: tuple[str, ...]) -> int:
    """Show this help or a command's, or explain an operation."""
    root = context.find_root()
    group = root.command
    assert isinstance(group, click.Group)
    if not words:
        say([root.get_help()])
        return 0
    if words[0] not in (names := group.list_commands(root)):
        if lines := _operation_lines(words[0].lower()):
            say(lines)
            return 0
        hint = did_you_mean(words[0], names) or "for the debugger's commands, type 'help' in its console"
        raise CommandError(f"ldbg has no command {quoted(words[0])}", hint=hint)
    name, subject, _ = group.resolve_command(root, [words[0], "--help", *words[1:]])
    assert subject is not None
    say([subject.get_help(click.Context(subject, info_name=name, parent=root))])
    return 0
