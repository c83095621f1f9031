"""The command that writes the run so far as a trace."""

import os

from debugger.core.context import Context, unquoted
from debugger.core.errors import CommandError
from debugger.core.replies import Reply
from debugger.languages.loading import trace_encoder
from debugger.languages.registry import extensions
from engines.errors import quoted


def record(context: Context, text: str) -> Reply:
    from debugger.traces import destination, writer

    session = context.session
    path, _, start = text.rpartition(" from ")
    if not start.replace(",", "").isdecimal() or not path:
        path, start = text, "0"
    path = os.path.expanduser(unquoted(path) or path)
    if not path or path == "-":
        raise CommandError("name a file", hint="for example 'record run.json'")
    if context.count(start) > session.position:
        raise CommandError(f"step {quoted(start)} is after the current one")
    window = writer.Window(context.count(start), session.position, includes_failure=session.failure() is not None)
    edits = [edit for edit in session.timeline.edits if edit.position <= session.position]
    with destination.trace_file(path, session.debuggee, tuple(extensions())) as write:
        recorded = writer.record(trace_encoder(session.debuggee), write, window, session.timeline.poll, edits)
    return Reply([recorded.summary(path)])
