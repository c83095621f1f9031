"""Between the editor's sources and the run's programs. Those of a trace go by reference, never by path."""

import os
from pathlib import Path

from debugger.core.errors import CommandError
from debugger.core.text import plain
from debugger.dap.connection import Connection
from debugger.dap.editor import harmless
from debugger.dap.paths import local_path
from debugger.dap.requests import Arguments, Request
from debugger.dap.transport import Json
from engines.errors import Spot
from engines.machine import Place

_MOST_LOCATIONS = 1000


def _is_same_file(one: str, other: str) -> bool:
    try:
        return os.path.samefile(one, other)
    except (OSError, ValueError):
        return False


class Sources:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._editor = connection.editor
        self._embedded: list[tuple[str, str]] = []
        """A program and its text for each reference, from 1. Editors cache the text by its reference."""

    def describe(self, program_name: str) -> Json:
        debuggee = self._connection.session.debuggee
        path, text = debuggee.locations.source(program_name)
        name = plain(os.path.basename(path))
        if debuggee.is_embedded:
            if (program_name, text) not in self._embedded:
                self._embedded.append((program_name, text))
            reference = self._embedded.index((program_name, text)) + 1
            return {"name": name, "sourceReference": reference, "origin": "from the trace"}
        path = os.path.abspath(path)
        return {"name": name, "path": Path(path).as_uri() if self._editor.uses_uris else path}

    def identify(self, source: Arguments) -> int | str:
        """A reference, or else a path."""
        if reference := source.count("sourceReference"):
            return reference
        return local_path(source.required("path", str), any_scheme=self._editor.uses_uris)

    def program(self, source: int | str) -> str:
        """Raises `CommandError` if it is no part of the run."""
        debuggee = self._connection.session.debuggee
        if isinstance(source, int):
            return self._referred(source)[0]
        if debuggee.is_embedded:
            raise CommandError("a trace holds its own sources", hint="open them from the call stack")
        if _is_same_file(source, debuggee.path):
            return debuggee.name
        name = os.path.basename(source)
        try:
            used = debuggee.locations.source(name)[0]
        except CommandError:
            used = ""
        if _is_same_file(source, used):
            return name
        hint = f"it uses {os.path.abspath(used)}" if os.path.basename(used) == name else ""
        raise CommandError(f"this {name} is no part of the run", hint=hint)

    def place(self, program_name: str, point: Arguments) -> Place | None:
        """The first place at or after the editor's line and column."""
        debuggee = self._connection.session.debuggee
        line, column = self._editor.our_line(point.required("line", int)), point.optional("column", int)
        if line < 1:
            return None
        if column is None:
            return debuggee.locations.place_at(program_name, line)
        text = "".join(debuggee.locations.source(program_name)[1].split("\n")[line - 1 : line])
        return debuggee.locations.place_at(program_name, line, self._editor.our_column(text, column))

    def end(self, program_name: str) -> Spot:
        path, text = self._connection.session.debuggee.locations.source(program_name)
        text = text.rstrip()
        last = text.rpartition("\n")[2]
        return Spot(path, text.count("\n") + 1, len(last) + 1, last)

    def content(self, request: Request) -> Json:
        source = Arguments(request.arguments.optional("source", dict) or {})
        reference = source.count("sourceReference") or request.arguments.count("sourceReference")
        return {"content": harmless(self._referred(reference)[1])}

    def breakpoint_locations(self, request: Request) -> Json:
        arguments, debuggee = request.arguments, self._connection.session.debuggee
        source, line = (
            self.identify(Arguments(arguments.required("source", dict))),
            arguments.required("line", int),
        )
        start = (line, arguments.count("column"))
        end = (arguments.count("endLine") or line, arguments.count("endColumn") or float("inf"))
        try:
            program_name = self.program(source)
        except CommandError:
            return {"breakpoints": []}
        first, points = self.place(program_name, arguments), list[Json]()
        if first:
            for at in range(first.at, len(debuggee.locations.outline(program_name)))[:_MOST_LOCATIONS]:
                point = self._editor.point(debuggee.locations.spot(first._replace(at=at)))
                if (point["line"], point["column"]) > end:
                    break
                if (point["line"], point["column"]) >= start:
                    points.append(point)
        return {"breakpoints": points}

    def _referred(self, reference: int) -> tuple[str, str]:
        if not 1 <= reference <= len(self._embedded):
            raise CommandError(f"there is no source with the reference {reference}")
        return self._embedded[reference - 1]
