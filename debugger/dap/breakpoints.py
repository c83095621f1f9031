"""The editor's breakpoints. They outlive a session, and are bound to the session's where they can be."""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from debugger.core.breakpoints import Breakpoint
from debugger.core.errors import CommandError
from debugger.core.session import Session
from debugger.core.text import plain
from debugger.dap.debuggee import Debuggee
from debugger.dap.hits import parse_hit_condition
from debugger.dap.requests import Arguments, Request
from debugger.dap.session import LOG_FIELD, EditorSession
from debugger.dap.sources import Sources
from debugger.dap.transport import Json
from engines.errors import quoted
from engines.machine import Place, Trap, When
from engines.numbers import from_text, to_text

ROLLBACK, ERROR = "rollback", "error"
FILTERS = [
    {
        "filter": ERROR,
        "label": "Runtime error",
        "description": "Stop before a step that fails",
        "default": True,
    },
    {
        "filter": ROLLBACK,
        "label": "Rollback",
        "description": "Stop after a loop's iteration is undone",
        "supportsCondition": True,
        "conditionDescription": "An expression, such as $0 > 5",
    },
]
_DATA_ID = re.compile(r"(-?[0-9]+) of (.+)", re.DOTALL)


def data_id(unit: str, cell: int) -> str:
    return f"{to_text(cell)} of {unit}"


@dataclass(eq=False)
class _Wish:
    """A breakpoint as the editor asked for it."""

    find_trap: Callable[[], Trap | None]
    """Gives None for what needs no trap."""
    terms: tuple[str, str, str]
    """Condition, hit count and log message."""
    point: dict[str, int]
    """The line and column, as far as they were given."""
    id: int = 0
    bound: Breakpoint | None = None
    problem: str = ""
    told: Json = field(default_factory=dict)


def _wish(find_trap: Callable[[], Trap | None], given: Arguments) -> _Wish:
    terms = given.text("condition").strip(), given.text("hitCondition").strip(), given.text("logMessage")
    point = {name: n for name in ("line", "column") if (n := given.optional(name, int)) is not None and n >= 0}
    return _Wish(find_trap, terms, point)


class EditorBreakpoints:
    def __init__(self, debuggee: Debuggee, sources: Sources) -> None:
        self._debuggee = debuggee
        self._editor = debuggee.editor
        self._sources = sources
        self._groups: dict[Hashable, list[_Wish]] = {}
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
        return self._replace(source, [_wish(partial(self._source_trap, source, each), each) for each in points])

    def set_on_data(self, request: Request) -> Json:
        wishes = [
            _wish(partial(self._data_trap, each.required("dataId", str), each.text("accessType")), each)
            for each in request.arguments.objects("breakpoints")
        ]
        return self._replace(When.CHANGE, wishes)

    def set_filters(self, request: Request) -> Json:
        chosen = [(name, Arguments({})) for name in request.arguments.items("filters", str)]
        chosen += [(each.required("filterId", str), each) for each in request.arguments.objects("filterOptions")]
        wishes = [_wish(partial(self._filter_trap, name), given) for name, given in chosen]
        self.stops_on_error = any(name == ERROR for name, _ in chosen)
        return self._replace(When.ROLLBACK, wishes)

    def _source_trap(self, source: int | str, point: Arguments) -> Trap:
        place = self._sources.place(self._sources.unit(source), point)
        if place is None:
            raise CommandError("there is no code on this line or below it")
        return Trap(When.BEFORE, *place)

    def _data_trap(self, identifier: str, access: str) -> Trap:
        subject, match = self._debuggee.session.subject, _DATA_ID.fullmatch(identifier)
        if match is None:
            raise CommandError(f"{quoted(identifier)} names no {subject.cell_noun}")
        if access not in ("", "write"):
            raise CommandError("only changes can be watched")
        subject.source(match[2])
        return Trap(When.CHANGE, match[2], cell=from_text(match[1]))

    def _filter_trap(self, name: str) -> Trap | None:
        if name == ERROR:
            return None
        if name != ROLLBACK:
            raise CommandError(f"unknown filter {quoted(name)}")
        subject = self._debuggee.session.subject
        if When.ROLLBACK not in subject.trap_kinds:
            raise subject.lacks("rollbacks")
        return Trap(When.ROLLBACK)

    # Sessions

    def ids(self, hit: tuple[Breakpoint, ...]) -> list[int]:
        return [wish.id for wish in self._wishes() if any(wish.bound is each for each in hit)]

    def move_over(self, old: EditorSession | None) -> None:
        """To a session just launched. Those made in the console stay too, if the program is the same."""
        if old and old.program_path == self._debuggee.session.program_path:
            self._keep_console_breakpoints(old)
        for wish in self._wishes():
            self._bind(wish, [])

    def _keep_console_breakpoints(self, old: Session) -> None:
        session = self._debuggee.session
        for each in old.breakpoints:
            if self.ids((each,)):
                continue
            trap = session.reanchor(each.trap, old.anchor(each.place)) if each.place else each.trap
            if trap:
                kept = session.breakpoints.add(trap, each.condition)
                kept.enabled, kept.ignore = each.enabled, each.ignore_in_all

    def report_changes(self) -> None:
        """After a launch, or a console command such as `delete` or `reload`."""
        existing = {each.number for each in self._debuggee.session.breakpoints}
        for group in self._groups.values():
            for wish in list(group):
                if wish.bound and wish.bound.number not in existing:
                    group.remove(wish)
                    self._editor.event("breakpoint", {"reason": "removed", "breakpoint": wish.told})
                elif (state := self._describe(wish)) != wish.told:
                    wish.told = state
                    self._editor.event("breakpoint", {"reason": "changed", "breakpoint": state})

    def _wishes(self) -> Iterator[_Wish]:
        return (wish for group in self._groups.values() for wish in group)

    def _replace(self, group: Hashable, wishes: list[_Wish]) -> Json:
        earlier = self._groups.get(group, [])
        for wish in wishes:
            self._bind(wish, earlier)
            wish.id = wish.id or next(self._ids)
            wish.told = self._describe(wish)
        for dropped in earlier:
            if dropped.bound and dropped.bound in self._debuggee.session.breakpoints:
                self._debuggee.session.breakpoints.remove(dropped.bound)
        self._groups[group] = wishes
        return {"breakpoints": [wish.told for wish in wishes]}

    def _bind(self, wish: _Wish, earlier: list[_Wish]) -> None:
        """Editors send a whole file's breakpoints when one changes. Those in `earlier` keep their hits."""
        wish.bound, wish.problem = None, ""
        try:
            trap = wish.find_trap()
            if trap is None:
                return
            for old in earlier:
                if old.bound and old.bound.trap._replace(condition=None) == trap and old.terms == wish.terms:
                    wish.id, wish.bound, old.bound.enabled = old.id, old.bound, True
                    earlier.remove(old)
                    return
            wish.bound = self._add(trap, *wish.terms)
        except CommandError as error:
            wish.problem = error.summary()

    def _add(self, trap: Trap, condition: str, hit_count: str, log_message: str) -> Breakpoint:
        session, hits = self._debuggee.session, parse_hit_condition(hit_count)
        for expression in LOG_FIELD.findall(log_message):
            session.parse(expression)
        added = session.add_breakpoint(trap, condition)
        added.ignore_next(hits.passes)
        if hits.only or hits.every:
            session.hit_conditions[added.number] = hits
        if log_message:
            session.log_messages[added.number] = log_message
        return added

    def _describe(self, wish: _Wish) -> Json:
        # Without a line, nvim-dap rejects the whole answer and Helix moves the breakpoint to line 1.
        state: Json = {"id": wish.id, **wish.point}
        problem = "disabled in the console" if wish.bound and not wish.bound.enabled else wish.problem
        if wish.bound and (place := wish.bound.place):
            try:
                state |= self._locate(place, wish.point.get("line"))
            except CommandError as error:
                # A called program that does not parse after a reload has no places.
                state |= {name: wish.told[name] for name in ("line", "column") if name in wish.told}
                problem = error.summary()
        if problem:
            state |= {"message": plain(problem), "reason": "failed" if self._debuggee.launched else "pending"}
        return state | {"verified": not problem}

    def _locate(self, place: Place, asked_line: int | None) -> Json:
        subject = self._debuggee.session.subject
        spot = subject.spot(place)
        state: Json = {"source": self._sources.describe(place.unit), **self._editor.point(spot)}
        if state["line"] != asked_line:
            state["message"] = f"moved to line {spot.line}, before {subject.code(place)}"
        return state
