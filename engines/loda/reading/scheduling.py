"""Orders a segment's simultaneous assignments into statements, and names the values that need a name.

A value is named if a variable ends up holding it, if it is used twice, or if it is too long to be part of another.
A name is overwritten only once every statement that reads its old value has been printed. Where statements wait for
each other they become one tuple assignment, or one of them is computed into a new name first.
"""

import heapq
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from engines.loda.flow.algebra import Algebra, inputs_first
from engines.loda.flow.values import COMPARISONS, Opcode, Value, count_uses
from engines.loda.reading.bindings import variable_name
from engines.loda.reading.expressions import Printer
from engines.loda.reading.outline import MEMORY, Segment, Variable, is_cheap

_MAX_WIDTH = 84
"""Of an expression, by estimate."""
_MAX_REPEATED_WIDTH = 9
_INFIX = {Opcode.ADD, Opcode.SUB, Opcode.MUL, Opcode.POW, *COMPARISONS}


class Assign(NamedTuple):
    targets: tuple[str, ...]
    operator: str
    values: tuple[str, ...]
    """One for each target, or one for them all."""
    anchors: tuple[int, ...]
    """The operations that complete it."""
    plain: tuple[str, ...] = ()
    """The values as they would be after `=`."""


class Break(NamedTuple):
    condition: str


@dataclass(eq=False)
class _Task:
    value: Value
    target: str | None
    """None for a value that may take any name."""
    at: int | None
    defines: bool
    """Whether the value goes by this name from here on."""
    rank: tuple[int, int, int] = (0, 0, 0)
    reads: set[Value | str] = field(default_factory=set)
    """Named values, and the names whose values from before the segment it reads."""
    missing: int = 0
    is_done: bool = False

    def __lt__(self, other: "_Task") -> bool:
        return self.rank < other.rank


class Schedule:
    """Afterward, the printer has the names with which `ending` can be printed."""

    def __init__(self, segment: Segment, graph: Algebra, printer: Printer) -> None:
        self._segment = segment
        self._graph = graph
        self._printer = printer
        self._names: dict[Value, str] = {}
        printer.names = self._names
        self._targets = {each.name for each in segment.assignments}
        self._stored = [name for name in self._targets if name.startswith(f"{MEMORY}[")]
        self._widths: dict[Value, int] = {}
        self._definers: dict[Value, _Task] = {}
        self._readers: defaultdict[Value | str, set[_Task]] = defaultdict(set)
        self._holds: dict[str, Value | str] = {}
        self._writers: dict[str, _Task] = {}
        self._spare: defaultdict[str, list[str]] = defaultdict(list)
        self._counts: Counter[str] = Counter()
        self._ready: list[_Task] = []
        self._blocked: list[_Task] = []
        self._guard = _Task(segment.guard, None, None, False) if segment.guard else None
        self._last = _Task(graph.constant(0), None, None, False, missing=1)
        self.ending = list(segment.ending.inputs) if segment.ending else []
        self.statements: list[Assign | Break] = []
        self._plan()
        self._run()

    # Which values are named

    def _plan(self) -> None:
        segment, guards = self._segment, [self._guard.value] if self._guard else []
        early = set(inputs_first(guards))
        roots = [*guards, *(each.inputs[0] for each in segment.assignments), *self.ending]
        tasks = []
        for each in sorted(segment.assignments, key=lambda each: -1 if each.at is None else each.at):
            value = each.inputs[0]
            defines = not (value in self._definers or value in early or self._is_fixed(value))
            tasks.append(_Task(value, each.name, each.at, defines))
            self._writers[each.name] = tasks[-1]
            if defines:
                self._definers[value] = tasks[-1]
        self._name_temporaries(roots)
        for place, value in enumerate(self.ending):
            if not self._targets.isdisjoint(self._reads(value)):
                self.ending[place] = self._define(self._graph.unfolded(value), value.split()[0])
            self._last.reads |= self._reads(self.ending[place])
        tasks += [task for task in self._definers.values() if task.target is None]
        for number, task in enumerate([*tasks, *filter(None, [self._guard])]):
            stage = 1 if task is self._guard else 0 if task.target is None and task.value in early else 2
            task.rank = stage, -1 if task.at is None else task.at, number
            task.reads = self._reads(task.value, is_own=task.defines)
            task.missing = sum(isinstance(read, Value) for read in task.reads)
            self._register(task)
        self._register(self._last)

    def _is_fixed(self, value: Value) -> bool:
        """Whether it is better written out than called by the name of a variable that holds it."""
        form = self._graph.affine(value)
        return not value.inputs or (form is not None and all(term.opcode is not Opcode.CELL for term in form.terms))

    def _name_temporaries(self, roots: list[Value]) -> None:
        uses, widths = count_uses(roots), self._widths
        for value in inputs_first(roots):
            while (width := self._width(value)) > _MAX_WIDTH:
                parts = [each for each in value.inputs if each.inputs and each not in self._definers]
                widest = max(parts, key=widths.__getitem__, default=None)
                if widest is None or widths[widest] < _MAX_WIDTH // 4 or self._may_be_skipped(value, widest):
                    break
                self._define(widest)
            widths[value] = width
            is_shared = uses[value] > 1 and value not in self._definers and not isinstance(value, Variable)
            if is_shared and not is_cheap(self._graph, value) and not self._is_short(value):
                self._define(value)

    def _may_be_skipped(self, test: Value, part: Value) -> bool:
        """Whether `part` is a division that the first half of the test makes safe."""
        return test.opcode is Opcode.AND and part is test.inputs[1] and self._widths[part] <= 2 * _MAX_WIDTH

    def _is_short(self, value: Value) -> bool:
        """Whether it is a shift of a named value, or a test of two variables."""
        base, _ = value.split()
        is_flat = value.opcode in COMPARISONS and not any(each.inputs for each in value.inputs)
        is_shift = base is not value and base in self._definers
        return is_shift or (is_flat and self._widths[value] <= _MAX_REPEATED_WIDTH)

    def _width(self, value: Value) -> int:
        if not value.inputs:
            return len(value.name) if isinstance(value, Variable) else 1 + value.number.bit_length() * 3 // 10
        own = 3 if value.opcode in _INFIX else 7
        return own + sum(3 if each in self._definers else self._widths[each] for each in value.inputs)

    def _define(self, value: Value, like: Value | None = None) -> Value:
        origins = self._segment.origins
        if like in origins:
            origins[value] = origins[like]
        at = origins[value].index if value in origins else None
        self._definers[value] = _Task(value, None, at, True)
        return value

    def _reads(self, value: Value, *, is_own: bool = False) -> set[Value | str]:
        reads: set[Value | str] = set()
        waiting = [value]
        while waiting:
            each = waiting.pop()
            if each in self._definers and not (is_own and each is value):
                reads.add(each)
            elif isinstance(each, Variable):
                reads.update(self._stored if each.name == MEMORY else [each.name])
            else:
                waiting += each.inputs
        return reads

    # The order

    def _register(self, task: _Task) -> None:
        for read in task.reads:
            self._readers[read].add(task)
        if not task.missing:
            heapq.heappush(self._ready, task)

    def _blockers(self, name: str, task: _Task) -> set[_Task]:
        return self._readers[self._holds.get(name, name)] - {task}

    def _run(self) -> None:
        while self._ready or self._blocked:
            is_stuck = not self._ready
            task = heapq.heappop(self._blocked if is_stuck else self._ready)
            if task.is_done:
                continue
            if task is self._guard:
                self.statements.append(Break(self._printer.condition(task.value, holds=False).text))
                self._finish([task])
            elif task.target is None or not self._blockers(task.target, task):
                self._emit([task])
            else:
                heapq.heappush(self._blocked, task)
                if is_stuck:
                    self._untangle(task)

    def _untangle(self, first: _Task) -> None:
        group, waiting = {first}, [first]
        while waiting:
            task = waiting.pop()
            found = self._blockers(task.target, task) - group if task.target and not task.missing else set()
            group |= found
            waiting += found
        definers = sorted(task for task in group if task.defines and not task.missing)
        is_complete = not any(task.missing for task in group)
        width = sum(self._widths.get(task.value, 0) + 6 for task in group)
        if is_complete and (width <= _MAX_WIDTH or not definers):
            self._emit(sorted(group, key=lambda task: (len(task.target or ""), task.target)))
            return
        task = definers[0] if definers else min(each for each in self._blocked if each.defines and not each.is_done)
        assert task.target is not None
        copy = self._writers[task.target] = _Task(task.value, task.target, task.at, False, task.rank, {task.value}, 1)
        self._register(copy)
        task.target = None
        self._emit([task])

    def _emit(self, tasks: list[_Task]) -> None:
        targets = tuple(task.target or self._free_name(task) for task in tasks)
        plain = tuple(self._printer.text(task.value).text for task in tasks)
        operator, values = "=", plain
        if len(tasks) == 1:
            operator, text = self._printer.assignment(targets[0], tasks[0].value)
            values = (text,)
        if targets != plain:
            anchors = tuple(task.at for task in tasks if task.at is not None)
            self.statements.append(Assign(targets, operator, values, anchors, plain))
        for task, target in zip(tasks, targets, strict=True):
            self._holds[target] = task.value if task.defines else ""
            if task.defines:
                self._names[task.value] = target
        self._finish(tasks)

    def _finish(self, tasks: list[_Task]) -> None:
        for task in tasks:
            task.is_done = True
            for read in task.reads:
                self._readers[read].discard(task)
                name = read if isinstance(read, str) else self._names[read]
                writer = self._writers.get(name)
                if writer and not writer.missing and not writer.is_done and len(self._readers[read]) <= 1:
                    heapq.heappush(self._ready, writer)
                if not self._readers[read] and name.startswith("t") and self._holds.get(name) is read:
                    self._spare[name.partition("_")[0]].append(name)
            for reader in self._readers[task.value] if task.defines else ():
                reader.missing -= 1
                if not reader.missing and reader is not self._last:
                    heapq.heappush(self._ready, reader)

    def _free_name(self, task: _Task) -> str:
        """The variable of the cell that held the value, if nothing needs what that holds; else a new name."""
        segment, origin = self._segment, self._segment.origins.get(task.value)
        if origin:
            name = variable_name(origin.target)
            if writer := self._writers.get(name):
                is_free = not writer.is_done and self._last not in self._readers[task.value]
            else:
                is_free = name not in segment.live
            is_undone = self._guard is not None and not self._guard.is_done and name in segment.live_at_break
            if is_free and not is_undone and not self._blockers(name, task):
                return name
        stem = variable_name(origin.target, "t") if origin else "t"
        if stem not in self._holds or not self._blockers(stem, task):
            self._spare[stem] = [name for name in self._spare[stem] if name != stem]
            return stem
        if self._spare[stem]:
            return self._spare[stem].pop()
        self._counts[stem] += 1
        return f"{stem}_{self._counts[stem] + 1}"
