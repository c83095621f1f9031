"""The outline of a reading: which variables are assigned where, before statements are ordered and printed.

A body is a list of segments. A segment assigns its variables all at once, from values over the variables as they were
when it began, and may end in one store, loop or `return`, whose inputs are values of that same kind.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from engines.loda.flow.algebra import Algebra, inputs_first
from engines.loda.flow.values import Opcode, Range, Value
from engines.loda.program import Operation

MEMORY = "m"
_MAX_CHEAP_TERMS = 3


class Form(StrEnum):
    """How a loop is printed, from the plainest to the last resort."""

    IF = "if"
    FOR = "for"
    WHILE = "while"
    BREAK = "break"
    RESTORE = "restore"


class Variable(Value):
    """What a name holds for a stretch of the reading. The opcode is `CELL` if the name is ever assigned to."""

    __slots__ = ("is_used", "name", "sources")

    def __init__(self, name: str, bounds: Range, *sources: "Value | Part", opcode: Opcode = Opcode.CELL) -> None:
        super().__init__(opcode, (), 0, bounds, 0)
        self.name = name
        self.sources = list(sources)
        """What must be printed for the name to hold this value."""
        self.is_used = False

    @property
    def is_in_memory(self) -> bool:
        return self.name.startswith(f"{MEMORY}[")


@dataclass(eq=False)
class Part:
    """Something that is printed only if the result needs it."""

    inputs: list[Value]
    at: int | None
    """The operation that completes it."""
    parent: "Repeat | None"
    is_needed: bool = field(default=False, kw_only=True)


@dataclass(eq=False)
class Assignment(Part):
    name: str
    cell: int = -1
    """Negative for a variable that is no cell."""


@dataclass(eq=False)
class Action(Part):
    name: str
    """`return`, `store`, a region operation, or `break`, which leaves the loop unless its input holds."""


@dataclass(eq=False)
class Repeat(Part):
    """A loop. Its inputs are the start and stop of a `for`."""

    lpb: Operation
    form: Form = Form.WHILE
    test: Value | None = None
    """Of an `if` or a `while`, over the variables at its head."""
    index: Variable | None = None
    step: int = 1
    saved: Variable | None = None
    """The copy of memory that a pass makes, if it may have to be put back."""
    body: list["Segment"] = field(default_factory=list)


@dataclass(eq=False)
class Segment:
    assignments: list[Assignment]
    origins: dict[Value, Operation]
    """The operation that first gave a value, whose target names it if it needs a name."""
    guard: Value | None = None
    """Unless it holds, the loop is left before anything is assigned."""
    ending: Action | Repeat | None = None
    live: frozenset[str] = frozenset()
    """The names that are read after its assignments, other than by the ending's inputs."""
    live_at_break: frozenset[str] = frozenset()


def variables(values: list[Value]) -> Iterator[Variable]:
    return (value for value in inputs_first(values) if isinstance(value, Variable))


def is_cheap(graph: Algebra, value: Value) -> bool:
    """Whether repeating the value reads better than naming it: a short sum with at most one assigned variable."""
    form = graph.affine(value)
    if form is None or len(form.terms) > _MAX_CHEAP_TERMS:
        return False
    return sum(term.opcode is Opcode.CELL for term in form.terms) <= 1


def is_fixed(graph: Algebra, value: Value) -> bool:
    """Whether it is a short sum of `n` and indices, which no assignment changes."""
    form = graph.affine(value)
    return form is not None and all(term.opcode is not Opcode.CELL for term in form.terms)


def prune(body: list[Segment], result: Action) -> None:
    """Drop what the result does not need, and note which names are live where."""
    waiting: list[Value | Part | None] = [result]
    seen: set[Value | Part | None] = {None}
    while waiting:
        if (each := waiting.pop()) in seen or each is None:
            continue
        seen.add(each)
        waiting += each.inputs
        if isinstance(each, Variable):
            each.is_used = True
            waiting += each.sources
        elif isinstance(each, Part):
            each.is_needed = True
            waiting.append(each.parent)
            if isinstance(each, Repeat):
                waiting += (each.test, each.body[-1].guard, each.body[-1].ending)
    reads: dict[Segment | Repeat, set[str]] = {}
    _drop(body, reads)
    _note_live(body, frozenset(), frozenset(), reads)


def _drop(body: list[Segment], reads: dict[Segment | Repeat, set[str]]) -> set[str]:
    """The names that the body may read before it assigns them. `reads` gets those of each segment and loop."""
    exposed: set[str] = set()
    for segment in reversed(body):
        segment.assignments = [each for each in segment.assignments if each.is_needed]
        ending = segment.ending = segment.ending if segment.ending and segment.ending.is_needed else None
        if isinstance(ending, Repeat):
            tested = {each.name for each in variables([ending.test] if ending.test else [])}
            reads[ending] = _drop(ending.body, reads) | tested
            exposed |= reads[ending]
        roots = [each.inputs[0] for each in segment.assignments] + (ending.inputs if ending else [])
        reads[segment] = {each.name for each in variables([*roots, segment.guard] if segment.guard else roots)}
        exposed.difference_update(each.name for each in segment.assignments)
        exposed |= reads[segment]
    return exposed


def _note_live(
    body: list[Segment], live: frozenset[str], at_break: frozenset[str], reads: dict[Segment | Repeat, set[str]]
) -> None:
    for segment in reversed(body):
        if isinstance(loop := segment.ending, Repeat):
            after, live = live, live | reads[loop]
            _note_live(loop.body, live, after, reads)
        segment.live, segment.live_at_break = live, at_break
        live = live.difference(each.name for each in segment.assignments) | reads[segment]
        if segment.guard:
            live |= at_break
