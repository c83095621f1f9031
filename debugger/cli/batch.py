"""`--batch`, which runs debugger commands with no screen."""

import sys
from contextlib import nullcontext
from threading import Event
from typing import NamedTuple

from debugger.cli.interrupts import deferred_interrupt
from debugger.cli.streams import say, warn
from debugger.commands.console import execute, parse_line
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError, Interrupt
from debugger.core.report import describe_stop, position_lines
from debugger.core.session import Session, StopReason
from engines.errors import quoted


class ScriptLine(NamedTuple):
    text: str
    where: str
    """What to put before an error: its file and line, if it has one."""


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
