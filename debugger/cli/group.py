"""The `ldbg` command as click knows it: the choice of a subcommand, help, and errors of usage."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import click

from debugger import __version__
from debugger.cli.streams import warn
from debugger.cli.subcommands import SUBCOMMANDS, names_subcommand, subcommand_for
from debugger.cli.windows import expand_paths
from debugger.cli.words import refuse_bare_n, with_piped_program
from engines.errors import SourceError, did_you_mean, quoted

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

_OWN_FLAGS = ("-h", "--help", "--version")
_EXAMPLES = """\b
Examples:
  ldbg                                  choose a sample
  ldbg prog.asm --n 7                   step through a(7), both ways
  ldbg decode prog.asm                  read it as Python
  ldbg run prog.asm -t 20               print 20 terms
  ldbg check programs/ --terms 10       compare terms with the headers
  ldbg fix prog.asm                     search for the edit that mends it
  ldbg fetch A000045 && ldbg A000045    open a public program
  ldbg prog.asm --batch -ex why         ask a question, with no screen
  ldbg record prog.asm -o run.json      keep a run, which ldbg can open
  ldbg story.txt --input in.txt         step through Wordy prose
  ldbg write story.txt                  write a story of your own

'ldbg help debug' lists the debugger's options. For shell completion, add
eval "$(_LDBG_COMPLETE=bash_source ldbg)" to ~/.bashrc; zsh and fish likewise.
"""


class _Ldbg(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUBCOMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return SUBCOMMANDS[cmd_name].get() if cmd_name in SUBCOMMANDS else None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        is_debug = not (args[0] in _OWN_FLAGS or names_subcommand(args)) if args else not ctx.resilient_parsing
        if args and is_debug and args[0].isalpha() and not ctx.resilient_parsing and not os.path.exists(args[0]):
            hint = did_you_mean(args[0], list(SUBCOMMANDS))
            raise SourceError(f"{quoted(args[0])} is neither a command nor a file", hint=hint)
        return super().parse_args(ctx, ["debug", *args] if is_debug else args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, words = super().resolve_command(ctx, args)
        if name is None or command is None or ctx.resilient_parsing:
            return name, command, words
        words = with_piped_program(words, command)
        command = subcommand_for(name, words)
        refuse_bare_n(words, command)
        return name, command, expand_paths(command, words)

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem[Any]]:
        from click.shell_completion import CompletionItem

        return [CompletionItem(incomplete, type="file"), *super().shell_complete(ctx, incomplete)]


@click.group(
    "ldbg",
    cls=_Ldbg,
    epilog=_EXAMPLES,
    options_metavar="",
    subcommand_metavar="PROGRAM [OPTIONS] | COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="ldbg", message="%(prog)s %(version)s")
def _ldbg() -> None:
    """A time-travelling debugger for LODA and Wordy.

    PROGRAM is a LODA file (.asm) or A-number, Wordy pseudocode (.wordy), a trace (.json, .json.gz), or any
    other text, as Wordy prose. '-' reads it from stdin.
    """


def invoke(arguments: list[str]) -> int:
    # Not click's own `main`, which turns Ctrl-C and a closed pipe into status 1.
    try:
        if "_LDBG_COMPLETE" in os.environ:
            _ldbg.main(arguments, prog_name="ldbg")
        with _ldbg.make_context("ldbg", arguments) as context:
            return _ldbg.invoke(context) or 0
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        subcommand = arguments[0] if arguments and names_subcommand(arguments) else "debug"
        warn(f"ldbg: {error.format_message()}\nTry 'ldbg {subcommand} --help'.")
        return 2
