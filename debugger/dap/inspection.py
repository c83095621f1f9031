"""Threads, stack frames, scopes and variables."""

from collections.abc import Iterable, Iterator
from itertools import islice

from debugger.core.descriptions import StackFrame
from debugger.core.errors import CommandError
from debugger.core.session import Session
from debugger.core.text import plain
from debugger.dap.breakpoints import data_id
from debugger.dap.connection import Connection
from debugger.dap.editor import THREAD
from debugger.dap.requests import Request
from debugger.dap.session import VALUE_WIDTH
from debugger.dap.sources import Sources
from debugger.dap.transport import Json
from engines.numbers import brief, to_text

Rows = Iterable[tuple[str, str]]

_MOST_AT_ONCE = 1000
_SCOPES_PER_FRAME = 16
"""A reference to variables is made of a frame's number and a scope's, so none has to be remembered."""


def _run_rows(session: Session) -> Iterator[tuple[str, str]]:
    debuggee = session.debuggee
    yield "step", str(session.position)
    if event := session.last_event():
        yield "last", f"{debuggee.locations.where(event.place)}: {debuggee.descriptions.describe(event)}"
    yield "with", debuggee.descriptions.setting()


def _scopes(session: Session) -> list[tuple[str, Rows | None]]:
    """The scopes of the selected frame."""
    scopes = session.debuggee.descriptions.scopes(session.machine, session.selected_frame().memory)
    return [*scopes.items(), ("Run", _run_rows(session))]


def _cells(session: Session) -> list[int]:
    return session.debuggee.descriptions.cells_in_use(session.machine, session.selected_frame().memory)


def _row(name: str, value: str) -> Json:
    hint = {"attributes": ["readOnly"]}
    return {"name": plain(name), "value": plain(value), "variablesReference": 0, "presentationHint": hint}


def _cell(address: int, value: int) -> Json:
    name = f"${to_text(address)}"
    return {"name": name, "value": brief(value, VALUE_WIDTH), "evaluateName": name, "variablesReference": 0}


class Inspection:
    def __init__(self, connection: Connection, sources: Sources) -> None:
        self._connection = connection
        self._editor = connection.editor
        self._sources = sources

    def threads(self, request: Request) -> Json:
        session = self._connection.launched
        return {"threads": [{"id": THREAD, "name": plain(session.debuggee.name)}] if session else []}

    def stack_trace(self, request: Request) -> Json:
        session, start = self._connection.session, request.arguments.count("startFrame")
        levels = min(request.arguments.count("levels") or _MOST_AT_ONCE, _MOST_AT_ONCE)
        stack = enumerate(session.debuggee.descriptions.stack(session.machine))
        skipped = sum(1 for _ in islice(stack, start))
        frames = [self._frame(number, frame) for number, frame in islice(stack, levels)]
        # A million instructions may be pending. Editors ask again for as long as the total grows.
        further = sum(1 for _ in islice(stack, _MOST_AT_ONCE))
        return {"stackFrames": frames, "totalFrames": skipped + len(frames) + further}

    def _frame(self, number: int, frame: StackFrame) -> Json:
        debuggee = self._connection.session.debuggee
        spot = debuggee.locations.spot(frame.place) if frame.place else self._sources.end(frame.program)
        source = self._sources.describe(frame.program)
        return {"id": number + 1, "name": plain(frame.title), "source": source, **self._editor.point(spot)}

    def scopes(self, request: Request) -> Json:
        session, scopes = self._connection.in_frame(request.arguments), []
        for index, (title, rows) in enumerate(_scopes(session)):
            reference = session.frame * _SCOPES_PER_FRAME + index + 1
            scope: Json = {"name": title, "variablesReference": reference, "expensive": False}
            if rows is None:
                scope["presentationHint"] = "locals"
                if self._editor.can_page and (count := len(_cells(session))) > _MOST_AT_ONCE:
                    scope["indexedVariables"] = count
            scopes.append(scope)
        return {"scopes": scopes}

    def variables(self, request: Request) -> Json:
        arguments, session = request.arguments, self._connection.session
        rows = self._select_scope(arguments.required("variablesReference", int))
        start, count = arguments.count("start"), arguments.count("count")
        stop = start + (count or _MOST_AT_ONCE)
        if rows is None:
            cells, values = _cells(session), session.machine.cells(session.selected_frame().memory)
            is_indexed = self._editor.can_page and len(cells) > _MOST_AT_ONCE
            shown = [_cell(cell, values.get(cell, 0)) for cell in cells[start:stop]]
            left = len(cells) - stop
        else:
            rest, is_indexed = iter(rows), False
            shown = [_row(*row) for row in islice(rest, start, stop)]
            left = sum(1 for _ in rest)
        if arguments.text("filter") == ("named" if is_indexed else "indexed"):
            return {"variables": []}
        return {"variables": [*shown, _row("…", f"and {left:,} more")] if left > 0 and not count else shown}

    def set_variable(self, request: Request) -> Json:
        arguments, session = request.arguments, self._connection.session
        if self._select_scope(arguments.required("variablesReference", int)) is not None:
            raise CommandError(f"only a {session.debuggee.descriptions.cell_noun} can be set")
        value = session.value(session.parse(arguments.required("value", str)))
        session.set(session.cell(arguments.required("name", str)), value)
        request.afterwards.append(self._editor.invalidate_values)
        return {"value": brief(value, VALUE_WIDTH)}

    def data_breakpoint_info(self, request: Request) -> Json:
        arguments = request.arguments
        session, name = self._connection.in_frame(arguments), arguments.required("name", str)
        if (reference := arguments.count("variablesReference")) and self._select_scope(reference) is not None:
            return {"dataId": None, "description": f"only a {session.debuggee.descriptions.cell_noun} can be watched"}
        try:
            cell, program_name = session.cell(name), session.selected_frame().program
        except CommandError as error:
            return {"dataId": None, "description": plain(error.summary())}
        description = plain(f"${brief(cell)} of {program_name}")
        return {"dataId": data_id(program_name, cell), "description": description, "accessTypes": ["write"]}

    def _select_scope(self, reference: int) -> Rows | None:
        """Selects its frame, and gives its rows, or None for the cells."""
        session = self._connection.session
        frame, index = divmod(reference - 1, _SCOPES_PER_FRAME)
        session.select_frame(frame)
        scopes = _scopes(session)
        if index >= len(scopes):
            raise CommandError(f"there are no variables with the reference {reference}")
        return scopes[index][1]
