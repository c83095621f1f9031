"""Decides which values of a segment get a name, and so what its statements are and what each one reads.

A value is named if a variable ends up holding it, if it is used twice, or if it is too long to be part of another.
"""

from collections.abc import Collection
from dataclasses import dataclass, field

from engines.loda.flow.algebra import Algebra, inputs_first
from engines.loda.flow.values import COMPARISONS, TESTS, Opcode, Value, count_uses
from engines.loda.reading.outline import MEMORY, Segment, Variable, is_cheap, is_fixed

MAX_WIDTH = 84
"""Of an expression, by estimate."""
_MAX_SUM_WIDTH = 700
"""A sum reads well over several lines, up to where it would nest too deep for Python."""
_MAX_REPEATED_WIDTH = 9
_SUMS = frozenset({Opcode.ADD, Opcode.SUB})
_INFIX = _SUMS | {Opcode.MUL, Opcode.POW, Opcode.DIV, Opcode.MOD, *COMPARISONS}
_BEFORE_GUARD, _GUARD, _AFTER_GUARD = range(3)


@dataclass(eq=False)
class Task:
    """A statement that is still to be printed."""

    value: Value
    target: str | None
    """None for a value that may take any name."""
    at: int | None
    defines: bool
    """Whether the value goes by this name from here on."""
    rank: tuple[int, float, int] = (0, 0, 0)
    reads: set[Value | str] = field(default_factory=set)
    """Named values, and the names whose values from before the segment it reads."""
    missing: int = 0
    """How many of those named values are still to be computed."""
    is_done: bool = False

    def __lt__(self, other: "Task") -> bool:
        return self.rank < other.rank


class Naming:
    def __init__(self, segment: Segment, graph: Algebra, unnamed: Collection[Value]) -> None:
        """The `unnamed` values are written out again, even if a variable holds them."""
        self._segment = segment
        self._graph = graph
        self._stored = {each.name: each.cell for each in segment.assignments if each.name.startswith(f"{MEMORY}[")}
        self._widths: dict[Value, int] = {}
        self._definers: dict[Value, Task] = {}
        self.guard = Task(segment.guard, None, None, False) if segment.guard else None
        self.ending = list(segment.ending.inputs) if segment.ending else []
        """The ending's inputs, as they can be printed after all the tasks."""
        self.last = Task(graph.constant(0), None, None, False, missing=1)
        """Stands for the ending, and is never ready."""
        guards = [segment.guard] if segment.guard else []
        early = set(inputs_first(guards))
        self.tasks: list[Task] = []
        for each in sorted(segment.assignments, key=lambda each: -1 if each.at is None else each.at):
            value = each.inputs[0]
            is_written_out = not value.inputs or value in unnamed or is_fixed(graph, value)
            defines = not (is_written_out or value in self._definers or value in early)
            self.tasks.append(Task(value, each.name, each.at, defines))
            if defines:
                self._definers[value] = self.tasks[-1]
        self._name_temporaries([*guards, *(task.value for task in self.tasks), *self.ending])
        self._protect_ending()
        self.tasks += [task for task in self._definers.values() if task.target is None]
        self.tasks += [self.guard] if self.guard else []
        self._rank(early)

    def _rank(self, early: set[Value]) -> None:
        """In the order of the source. A cell's first 0 goes with the other constants, or else last."""
        constants = [task.at for task in self.tasks if task.at is not None and task.value.opcode is Opcode.CONSTANT]
        zeros = min(constants, default=float("inf"))
        for number, task in enumerate(self.tasks):
            is_early = task.target is None and task.value in early
            stage = _GUARD if task is self.guard else _BEFORE_GUARD if is_early else _AFTER_GUARD
            at = task.at if task.at is not None else zeros if task.value.opcode is Opcode.CONSTANT else -1
            task.rank = stage, at, number
            task.reads = self._reads(task.value, is_own=task.defines)
            task.missing = sum(isinstance(read, Value) for read in task.reads)

    def _protect_ending(self) -> None:
        """An input that reads what the segment overwrites is computed beforehand."""
        targets, origins = {each.name for each in self._segment.assignments}, self._segment.origins
        for place, value in enumerate(self.ending):
            if not targets.isdisjoint(self._reads(value)):
                twin = self.ending[place] = self._graph.unfolded(value)
                if origin := origins.get(value) or origins.get(value.split()[0]):
                    origins[twin] = origin
                self._define(twin)
            self.last.reads |= self._reads(self.ending[place])

    def _name_temporaries(self, roots: list[Value]) -> None:
        uses, widths = count_uses(roots), self._widths
        for value in inputs_first(roots):
            while (width := self._width(value)) > (_MAX_SUM_WIDTH if value.opcode in _SUMS else MAX_WIDTH):
                parts = [each for each in value.inputs if self._can_be_split_off(each, value)]
                widest = max(parts, key=widths.__getitem__, default=None)
                if widest is None or widths[widest] < MAX_WIDTH // 4:
                    break
                self._define(widest)
            widths[value] = width
            is_shared = uses[value] > 1 and value not in self._definers and not isinstance(value, Variable)
            if is_shared and not is_cheap(self._graph, value) and not self._is_short(value):
                self._define(value)

    def _can_be_split_off(self, part: Value, whole: Value) -> bool:
        """A test of divisibility stays whole, as the test before its `and` is what makes it safe."""
        is_guarded = whole.opcode is Opcode.AND or (whole.opcode in TESTS and part.opcode is Opcode.MOD)
        return bool(part.inputs) and part not in self._definers and not is_guarded

    def _is_short(self, value: Value) -> bool:
        """Whether it is a shift of a named value, or a test of two variables."""
        base, _ = value.split()
        is_flat = value.opcode in COMPARISONS and not any(each.inputs for each in value.inputs)
        is_shift = base is not value and base in self._definers
        return is_shift or (is_flat and self._widths[value] <= _MAX_REPEATED_WIDTH)

    def _width(self, value: Value) -> int:
        if not value.inputs:
            return len(value.name) if isinstance(value, Variable) else 1 + value.number.bit_length() * 3 // 10
        if form := self._graph.affine(value):
            return sum(5 if abs(k) == 1 else 9 for k in form.terms.values()) + 2 * bool(form.constant)
        own = 3 if value.opcode in _INFIX else 7
        return own + sum(3 if each in self._definers else self._widths[each] for each in value.inputs)

    def _define(self, value: Value) -> None:
        origin = self._segment.origins.get(value)
        self._definers[value] = Task(value, None, origin.index if origin else None, True)

    def _reads(self, value: Value, *, is_own: bool = False) -> set[Value | str]:
        reads: set[Value | str] = set()
        waiting = [value]
        while waiting:
            each = waiting.pop()
            if each in self._definers and not (is_own and each is value):
                reads.add(each)
            elif isinstance(each, Variable):
                reads.update(self._stored if each.name == MEMORY else [each.name])
            elif each.opcode is Opcode.LOAD:
                address = each.inputs[0]
                reads.update(name for name, cell in self._stored.items() if address.range.holds(cell))
                waiting.append(address)
            else:
                waiting += each.inputs
        return reads
