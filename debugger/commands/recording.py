"""Commands that take input from the user or write a file."""

import os

from debugger.commands.context import Context, Reply, no_argument
from debugger.core.errors import CommandError
from engines.errors import quoted


def _unquoted(text: str) -> str | None:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else None


def input_(context: Context, text: str) -> Reply:
    """A line; or in quotes, exactly that text, where `\\n` is a newline."""
    exact = _unquoted(text)
    given = f"{text}\n" if exact is None else exact.replace("\\n", "\n")
    context.session.debuggee.give_input(given)
    return Reply([f"input: {given!r}"])


def eof(context: Context, text: str) -> Reply:
    no_argument(text)
    context.session.debuggee.give_input(None)
    return Reply(["input ended"])


def record(context: Context, text: str) -> Reply:
    from debugger.traces import destination, writer

    session = context.session
    path, _, start = text.rpartition(" from ")
    if not start.replace(",", "").isdecimal() or not path:
        path, start = text, "0"
    path = os.path.expanduser(_unquoted(path) or path)
    if not path or path == "-":
        raise CommandError("name a file", hint="for example 'record run.json'")
    if context.count(start) > session.position:
        raise CommandError(f"step {quoted(start)} is after the current one")
    window = writer.Window(context.count(start), session.position, includes_failure=session.failure() is not None)
    edits = [edit for edit in session.timeline.edits if edit.position <= session.position]
    with destination.trace_file(path, session.debuggee) as write:
        recorded = writer.record(session.debuggee.trace_encoder(), write, window, session.timeline.poll, edits)
    return Reply([recorded.summary(path)])
