"""Debugger commands given on the command line, and `--batch`, which runs them with no screen."""

import sys
from collections.abc import Callable
from contextlib import nullcontext
from threading import Event
from typing import Any, NamedTuple

import click

from debugger.cli.interrupts import deferred_interrupt
from debugger.cli.options import PROGRAM
from debugger.cli.streams import say, warn
from debugger.commands.console import execute, parse_line
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError, Interrupt
from debugger.core.report import describe_stop, position_lines
from debugger.core.session import Session, StopReason
from engines.errors import quoted
from engines.textfile import read_text


class ScriptLine(NamedTuple):
    text: str
    where: str
    """What to put before an error: its file and line, if it has one."""


class ScriptedCommand(click.Command):
    """Passes `-ex` and the lines of `-x` files as one `script`, in the order given."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        order = [parameter.name for parameter in self.make_parser(ctx).parse_args(list(args))[2]]
        rest = super().parse_args(ctx, args)
        if not ctx.resilient_parsing:
            commands, files = iter(ctx.params.pop("commands")), iter(ctx.params.pop("command_files"))
            ctx.params["script"] = script = []
            for name in order:
                if name == "commands":
                    script.append(ScriptLine(next(commands), ""))
                elif name == "command_files":
                    lines = read_text(path := next(files), ctx.params["encoding"], warn).split("\n")
                    script += [ScriptLine(text, f"{path}:{number}: ") for number, text in enumerate(lines, 1)]
        return rest


def script_options(function: Callable[..., Any]) -> Callable[..., Any]:
    for option in (
        click.option("--batch", is_flag=True, help="Run the commands with no screen, then exit."),
        click.option(
            "-x", "command_files", multiple=True, type=PROGRAM, metavar="FILE", help="Run a file of commands."
        ),
        click.option("-ex", "commands", multiple=True, metavar="COMMAND", help="Run a debugger command first."),
    ):
        function = option(function)
    return function


def run_batch(debuggee: AnyDebuggee, script: list[ScriptLine]) -> int:
    interrupted = Event()

    def poll(position: int) -> None:
        if interrupted.is_set():
            raise Interrupt

    session = Session(debuggee, poll)
    context = Context(session)
    if not script:
        say(position_lines(session) or [describe_stop(session)])
    for text, where in script:
        try:
            if (line := parse_line(text)) is None:
                continue
            if line.command.name == "quit":
                break
            with deferred_interrupt(interrupted) if line.command.name == "record" else nullcontext():
                reply = execute(context, line)
        except CommandError as error:
            raise CommandError(f"{where}in {quoted(text.strip())}: {error.message}", hint=error.hint) from None
        say(reply.lines)
        sys.stdout.flush()
        if reply.stop and reply.stop.reason is StopReason.ERROR:
            warn(str(reply.stop.error))
        poll(session.position)
    return int(session.has_failed or bool(debuggee.options.difference))
