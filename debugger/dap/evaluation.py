"""Hovers, watches and the debug console."""

from typing import NamedTuple

from debugger.commands.console import Line, completions, execute, parse_line, repetition
from debugger.commands.table import GROUPS
from debugger.core.context import Context
from debugger.core.errors import CommandError
from debugger.core.session import Stop, StopReason
from debugger.dap.breakpoints import EditorBreakpoints
from debugger.dap.connection import Connection
from debugger.dap.editor import harmless
from debugger.dap.requests import Request
from debugger.dap.running import Runner
from debugger.dap.session import VALUE_WIDTH, EditorSession
from debugger.dap.transport import Json
from engines.numbers import brief, to_text

_MOVES = {"reload", *(command.name for command in GROUPS["Move"] if command.handler)}


def _console_line(text: str) -> Line | None:
    """What starts with no word cannot be a command, and is printed."""
    first = text.lstrip()[:1]
    return parse_line(text if not first or first.isalpha() or first == "#" else f"print {text}")


def _is_expression(session: EditorSession, text: str) -> bool:
    try:
        session.parse(text)
    except CommandError:
        return False
    return True


class _ChosenFrame(NamedTuple):
    """The console's frame. An editor cannot be told of `up`, and goes on sending its own with every line."""

    number: int
    in_editor: int
    """The choice holds until the editor selects another frame than this, or the program moves on from `stop`."""
    stop: Stop


class Evaluation:
    def __init__(self, connection: Connection, breakpoints: EditorBreakpoints, runner: Runner) -> None:
        self._connection = connection
        self._editor = connection.editor
        self._breakpoints = breakpoints
        self._runner = runner
        self._previous = ""
        """The console's last line, which an empty one may repeat."""
        self._chosen_frame: _ChosenFrame | None = None

    def evaluate(self, request: Request) -> Json:
        text, context = request.arguments.required("expression", str), request.arguments.text("context")
        session = self._connection.in_frame(request.arguments)
        # Helix sends no context, and has no other way to reach a command.
        if context == "repl" or not (context or _is_expression(session, text)):
            lines = self._run_typed(session, text, request)
            # It shows the answer in its status line.
            result = ("\n" if context else " | ").join(lines)
        else:
            value = session.value(session.parse(text))
            result = to_text(value) if context == "clipboard" else brief(value, VALUE_WIDTH)
        return {"result": harmless(result), "variablesReference": 0}

    def _run_typed(self, session: EditorSession, text: str, request: Request) -> list[str]:
        self._previous = text = text if text.strip() else repetition(self._previous)
        line, in_editor, chosen = _console_line(text), session.frame, self._chosen_frame
        if line is None:
            return []
        if chosen and chosen.stop is session.stop and chosen.in_editor == in_editor:
            session.select_frame(chosen.number)
        self._chosen_frame = None
        try:
            return self._execute(session, line, request)
        finally:
            if line.command.name not in _MOVES or session.frame:
                self._chosen_frame = _ChosenFrame(session.frame, in_editor, session.stop)

    def _execute(self, session: EditorSession, line: Line, request: Request) -> list[str]:
        if line.command.name == "quit":
            self._runner.terminate(request)
            return []
        request.afterwards.append(self._breakpoints.report_changes)
        if line.command.name in _MOVES:
            self._runner.require_stopped()
            # So that the editor offers its pause button.
            self._runner.announce_move()
            request.afterwards.append(self._runner.settle)
        edits = session.timeline.edits
        reply = execute(Context(session), line)
        session.send_output()
        if reply.stop is None and session.timeline.edits is not edits:
            request.afterwards.append(self._editor.invalidate_values)
        failure = [str(reply.stop.error)] if reply.stop and reply.stop.reason is StopReason.ERROR else []
        return [*reply.lines, *failure]

    def completions(self, request: Request) -> Json:
        arguments = request.arguments
        lines, line = arguments.required("text", str).split("\n"), arguments.optional("line", int)
        index = 0 if line is None else self._editor.our_line(line) - 1
        if not 0 <= index < len(lines):
            raise CommandError("'line' is out of range")
        typed = lines[index][: self._editor.our_column(lines[index], arguments.required("column", int)) - 1]
        found = completions(typed, self._connection.session.debuggee)
        # An editor's own idea of a word ends at a hyphen, so it is told what to replace.
        start = self._editor.column(typed, typed.rfind(" ") + 2)
        span = {"start": start, "length": self._editor.column(typed, len(typed) + 1) - start}
        if self._editor.is_nvim_dap:
            # It counts `start` from 0 though it asks for columns from 1, and finds the word by itself without one.
            span = {}
        return {"targets": [{"label": each.rpartition(" ")[2], "type": "keyword", **span} for each in found]}
