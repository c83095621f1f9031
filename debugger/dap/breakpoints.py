"""The editor's breakpoints. They outlive a session, and are bound to the session's where they can be."""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from debugger.commands.breakpoints import BREAKPOINT_KINDS
from debugger.core.breakpoints import Breakpoint
from debugger.core.errors import CommandError
from debugger.core.following import anchor_of, reanchor
from debugger.core.session import Session
from debugger.core.text import plain
from debugger.dap.connection import Connection
from debugger.dap.hits import parse_hit_condition
from debugger.dap.requests import Arguments, Request
from debugger.dap.session import LOG_FIELD, EditorSession
from debugger.dap.sources import Sources
from debugger.dap.transport import Json
from debugger.languages.registry import not_in_language
from engines.errors import quoted
from engines.machine import Place, StopCondition, StopKind
from engines.numbers import from_text, to_text

ERROR = "error"
_FILTER_KINDS = [kind for kind in BREAKPOINT_KINDS if kind.editor_filter]
FILTERS = [
    {
        "filter": ERROR,
        "label": "Runtime error",
        "description": "Stop before a step that fails",
        "default": True,
    },
    *(
        {
            "filter": kind.name,
            "label": kind.name.capitalize(),
            "description": kind.editor_filter,
            "supportsCondition": True,
            "conditionDescription": "An expression, such as $0 > 5",
        }
        for kind in _FILTER_KINDS
    ),
]
_DATA_ID = re.compile(r"(-?[0-9]+) of (.+)", re.DOTALL)


def data_id(program_name: str, cell: int) -> str:
    return f"{to_text(cell)} of {program_name}"


@dataclass(eq=False)
class _Requested:
    """A breakpoint as the editor asked for it."""

    find_condition: Callable[[], StopCondition | None]
    """Gives None for what needs no condition."""
    terms: tuple[str, str, str]
    """Condition, hit count and log message."""
    point: dict[str, int]
    """The line and column, as far as they were given."""
    id: int = 0
    bound: Breakpoint | None = None
    problem: str = ""
    told: Json = field(default_factory=dict)


def _requested(find_condition: Callable[[], StopCondition | None], given: Arguments) -> _Requested:
    terms = given.text("condition").strip(), given.text("hitCondition").strip(), given.text("logMessage")
    point = {name: n for name in ("line", "column") if (n := given.optional(name, int)) is not None and n >= 0}
    return _Requested(find_condition, terms, point)


class EditorBreakpoints:
    def __init__(self, connection: Connection, sources: Sources) -> None:
        self._connection = connection
        self._editor = connection.editor
        self._sources = sources
        self._groups: dict[Hashable, list[_Requested]] = {}
        """Each request replaces one group."""
        self._ids = count(1)
        self.stops_on_error = True

    # Requests

    def set_in_source(self, request: Request) -> Json:
        arguments = request.arguments
        source = self._sources.identify(Arguments(arguments.required("source", dict)))
        points = arguments.objects("breakpoints")
        points = points or [Arguments({"line": line}) for line in arguments.items("lines", int)]
        for point in points:
            point.required("line", int)
        return self._replace(
            source, [_requested(partial(self._source_condition, source, each), each) for each in points]
        )

    def set_on_data(self, request: Request) -> Json:
        all_requested = [
            _requested(partial(self._data_condition, each.required("dataId", str), each.text("accessType")), each)
            for each in request.arguments.objects("breakpoints")
        ]
        return self._replace(StopKind.CHANGE, all_requested)

    def set_filters(self, request: Request) -> Json:
        chosen = [(name, Arguments({})) for name in request.arguments.items("filters", str)]
        chosen += [(each.required("filterId", str), each) for each in request.arguments.objects("filterOptions")]
        all_requested = [_requested(partial(self._filter_condition, name), given) for name, given in chosen]
        self.stops_on_error = any(name == ERROR for name, _ in chosen)
        return self._replace(("filters",), all_requested)

    def _source_condition(self, source: int | str, point: Arguments) -> StopCondition:
        place = self._sources.place(self._sources.program(source), point)
        if place is None:
            raise CommandError("there is no code on this line or below it")
        return StopCondition(StopKind.BEFORE, *place)

    def _data_condition(self, identifier: str, access: str) -> StopCondition:
        debuggee, match = self._connection.session.debuggee, _DATA_ID.fullmatch(identifier)
        if match is None:
            raise CommandError(f"{quoted(identifier)} names no {debuggee.descriptions.cell_noun}")
        if access not in ("", "write"):
            raise CommandError("only changes can be watched")
        debuggee.locations.source(match[2])
        return StopCondition(StopKind.CHANGE, match[2], cell=from_text(match[1]))

    def _filter_condition(self, name: str) -> StopCondition | None:
        if name == ERROR:
            return None
        if all(kind.name != name for kind in _FILTER_KINDS):
            raise CommandError(f"unknown filter {quoted(name)}")
        debuggee = self._connection.session.debuggee
        for kind in debuggee.breakpoint_kinds:
            if kind.name == name:
                return StopCondition(kind.stop_kind)
        raise not_in_language(debuggee, f"{name}s")

    # Sessions

    def ids(self, hit: tuple[Breakpoint, ...]) -> list[int]:
        return [requested.id for requested in self._all_requested() if any(requested.bound is each for each in hit)]

    def move_over(self, old: EditorSession | None) -> None:
        """Bind them to a new session. Those made in the console stay too, if the program is the same."""
        if old and old.program_path == self._connection.session.program_path:
            self._keep_console_breakpoints(old)
        for requested in self._all_requested():
            self._bind(requested, [])

    def _keep_console_breakpoints(self, old: Session) -> None:
        session = self._connection.session
        for each in old.breakpoints:
            if self.ids((each,)):
                continue
            condition = reanchor(session.debuggee, each.condition, anchor_of(old.debuggee, each))
            if condition:
                kept = session.breakpoints.add(condition, each.expression_text)
                kept.enabled, kept.ignore, kept.is_temporary = each.enabled, each.ignore_in_all, each.is_temporary

    def report_changes(self) -> None:
        """Tell the editor what a launch, or a console command such as `delete`, did to its breakpoints."""
        existing = {each.number for each in self._connection.session.breakpoints}
        for group in self._groups.values():
            for requested in list(group):
                if requested.bound and requested.bound.number not in existing:
                    group.remove(requested)
                    self._editor.event("breakpoint", {"reason": "removed", "breakpoint": requested.told})
                elif (state := self._describe(requested)) != requested.told:
                    requested.told = state
                    self._editor.event("breakpoint", {"reason": "changed", "breakpoint": state})

    def _all_requested(self) -> Iterator[_Requested]:
        return (requested for group in self._groups.values() for requested in group)

    def _replace(self, group: Hashable, all_requested: list[_Requested]) -> Json:
        earlier = self._groups.get(group, [])
        for requested in all_requested:
            self._bind(requested, earlier)
            requested.id = requested.id or next(self._ids)
            requested.told = self._describe(requested)
        for dropped in earlier:
            if dropped.bound and dropped.bound in self._connection.session.breakpoints:
                self._connection.session.breakpoints.remove(dropped.bound)
        self._groups[group] = all_requested
        return {"breakpoints": [requested.told for requested in all_requested]}

    def _bind(self, requested: _Requested, earlier: list[_Requested]) -> None:
        """Editors send a whole file's breakpoints when one changes. Those in `earlier` keep their hits."""
        requested.bound, requested.problem = None, ""
        try:
            condition = requested.find_condition()
            if condition is None:
                return
            for old in earlier:
                if (
                    old.bound
                    and old.bound.condition._replace(expression=None) == condition
                    and old.terms == requested.terms
                ):
                    requested.id, requested.bound, old.bound.enabled = old.id, old.bound, True
                    earlier.remove(old)
                    return
            requested.bound = self._add(condition, *requested.terms)
        except CommandError as error:
            requested.problem = error.summary()

    def _add(self, condition: StopCondition, expression_text: str, hit_count: str, log_message: str) -> Breakpoint:
        session, hits = self._connection.session, parse_hit_condition(hit_count)
        for expression in LOG_FIELD.findall(log_message):
            session.parse(expression)
        added = session.add_breakpoint(condition, expression_text)
        added.ignore_next(hits.passes)
        if hits.only or hits.every:
            session.hit_conditions[added.number] = hits
        if log_message:
            session.log_messages[added.number] = log_message
        return added

    def _describe(self, requested: _Requested) -> Json:
        # Without a line, nvim-dap rejects the whole answer and Helix moves the breakpoint to line 1.
        state: Json = {"id": requested.id, **requested.point}
        problem = "disabled in the console" if requested.bound and not requested.bound.enabled else requested.problem
        if requested.bound and (place := requested.bound.place):
            try:
                state |= self._locate(place, requested.point.get("line"))
            except CommandError as error:
                # A called program that does not parse after a reload has no places.
                state |= {name: requested.told[name] for name in ("line", "column") if name in requested.told}
                problem = error.summary()
        if problem:
            state |= {"message": plain(problem), "reason": "failed" if self._connection.launched else "pending"}
        return state | {"verified": not problem}

    def _locate(self, place: Place, asked_line: int | None) -> Json:
        debuggee = self._connection.session.debuggee
        spot = debuggee.locations.spot(place)
        state: Json = {"source": self._sources.describe(place.program), **self._editor.point(spot)}
        if state["line"] != asked_line:
            state["message"] = f"moved to line {spot.line}, before {debuggee.locations.code(place)}"
        return state
