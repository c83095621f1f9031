"""Between the editor's sources and the program's units. Those of a trace go by reference, never by path."""

import os
from pathlib import Path

from debugger.core.errors import CommandError
from debugger.core.text import plain
from debugger.dap.debuggee import Debuggee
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
    def __init__(self, debuggee: Debuggee) -> None:
        self._debuggee = debuggee
        self._editor = debuggee.editor
        self._embedded: list[tuple[str, str]] = []
        """A unit and its text for each reference, from 1. Editors cache the text by its reference."""

    def describe(self, unit: str) -> Json:
        subject = self._debuggee.session.subject
        path, text = subject.source(unit)
        name = plain(os.path.basename(path))
        if subject.is_embedded:
            if (unit, text) not in self._embedded:
                self._embedded.append((unit, text))
            reference = self._embedded.index((unit, text)) + 1
            return {"name": name, "sourceReference": reference, "origin": "from the trace"}
        path = os.path.abspath(path)
        return {"name": name, "path": Path(path).as_uri() if self._editor.uses_uris else path}

    def identify(self, source: Arguments) -> int | str:
        """A reference, or else a path."""
        if reference := source.count("sourceReference"):
            return reference
        return local_path(source.required("path", str), any_scheme=self._editor.uses_uris)

    def unit(self, source: int | str) -> str:
        """Raises `CommandError` if it is no part of the run."""
        subject = self._debuggee.session.subject
        if isinstance(source, int):
            return self._referred(source)[0]
        if subject.is_embedded:
            raise CommandError("a trace holds its own sources", hint="open them from the call stack")
        if _is_same_file(source, subject.path):
            return subject.name
        name = os.path.basename(source)
        try:
            used = subject.source(name)[0]
        except CommandError:
            used = ""
        if _is_same_file(source, used):
            return name
        hint = f"it uses {os.path.abspath(used)}" if os.path.basename(used) == name else ""
        raise CommandError(f"this {name} is no part of the run", hint=hint)

    def place(self, unit: str, point: Arguments) -> Place | None:
        """The first place at or after the editor's line and column."""
        subject = self._debuggee.session.subject
        line, column = self._editor.our_line(point.required("line", int)), point.optional("column", int)
        if line < 1:
            return None
        if column is None:
            return subject.place_at(unit, line)
        text = "".join(subject.source(unit)[1].split("\n")[line - 1 : line])
        return subject.place_at(unit, line, self._editor.our_column(text, column))

    def end(self, unit: str) -> Spot:
        path, text = self._debuggee.session.subject.source(unit)
        text = text.rstrip()
        last = text.rpartition("\n")[2]
        return Spot(path, text.count("\n") + 1, len(last) + 1, last)

    def content(self, request: Request) -> Json:
        source = Arguments(request.arguments.optional("source", dict) or {})
        reference = source.count("sourceReference") or request.arguments.count("sourceReference")
        return {"content": harmless(self._referred(reference)[1])}

    def breakpoint_locations(self, request: Request) -> Json:
        arguments, subject = request.arguments, self._debuggee.session.subject
        source, line = (
            self.identify(Arguments(arguments.required("source", dict))),
            arguments.required("line", int),
        )
        start = (line, arguments.count("column"))
        end = (arguments.count("endLine") or line, arguments.count("endColumn") or float("inf"))
        try:
            unit = self.unit(source)
        except CommandError:
            return {"breakpoints": []}
        first, points = self.place(unit, arguments), list[Json]()
        if first:
            for at in range(first.at, len(subject.outline(unit)))[:_MOST_LOCATIONS]:
                point = self._editor.point(subject.spot(first._replace(at=at)))
                if (point["line"], point["column"]) > end:
                    break
                if (point["line"], point["column"]) >= start:
                    points.append(point)
        return {"breakpoints": points}

    def _referred(self, reference: int) -> tuple[str, str]:
        if not 1 <= reference <= len(self._embedded):
            raise CommandError(f"there is no source with the reference {reference}")
        return self._embedded[reference - 1]
