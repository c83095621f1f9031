"""Orders a segment's simultaneous assignments into statements.

A name is overwritten only once every statement that reads its old value has been printed. Where statements wait for
each other they become one tuple assignment, or one of them is computed into a new name first.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

from engines.loda.flow.algebra import Algebra
from engines.loda.flow.values import Value
from engines.loda.reading.bindings import variable_name
from engines.loda.reading.expressions import Printer
from engines.loda.reading.layout import Assign, assign
from engines.loda.reading.naming import MAX_WIDTH, Naming, Task
from engines.loda.reading.outline import Segment, Variable, is_cheap


class Break(NamedTuple):
    condition: str


def schedule(segment: Segment, graph: Algebra, printer: Printer) -> "Schedule":
    """Afterward, the printer has the names with which the schedule's `ending` can be printed."""
    first = Schedule(segment, graph, printer)
    # Saying `v1 + 1` twice is better than a new name for it.
    cheap = {value for value in first.postponed if is_cheap(graph, value)}
    return Schedule(segment, graph, printer, cheap) if cheap else first


class Schedule:
    def __init__(self, segment: Segment, graph: Algebra, printer: Printer, unnamed: Collection[Value] = ()) -> None:
        naming = Naming(segment, graph, unnamed)
        self._segment = segment
        self._printer = printer
        self._names: dict[Value, str] = {}
        printer.names = self._names
        self._guard, self._last = naming.guard, naming.last
        self._writers = {task.target: task for task in naming.tasks if task.target}
        self._readers: defaultdict[Value | str, set[Task]] = defaultdict(set)
        self._holds: dict[str, Value | str] = {}
        """What each name holds that has been assigned in this segment."""
        self._spare: defaultdict[str, list[str]] = defaultdict(list)
        self._counts: Counter[str] = Counter()
        self._ready: list[Task] = []
        self._blocked: list[Task] = []
        self._rotation = _rotation(naming.tasks)
        self.ending = naming.ending
        self.statements: list[Assign | Break] = []
        self.postponed: list[Value] = []
        """The values that had to wait in a new name for their variables."""
        for task in (*naming.tasks, self._last):
            self._register(task)
        self._run()

    def _register(self, task: Task) -> None:
        for read in task.reads:
            self._readers[read].add(task)
        if not task.missing:
            heapq.heappush(self._ready, task)

    def _blockers(self, name: str, task: Task) -> set[Task]:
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
            elif task.target is None or not (task in self._rotation or self._blockers(task.target, task)):
                self._emit([task])
            else:
                heapq.heappush(self._blocked, task)
                if is_stuck:
                    self._untangle(task)

    def _untangle(self, first: Task) -> None:
        """Print the tasks that `first` waits for along with it, or else give one of them a new name."""
        group, waiting = {first}, [first]
        while waiting:
            task = waiting.pop()
            found = self._blockers(task.target, task) if task.target and not task.missing else set()
            if task in self._rotation and not self._rotation <= group:
                found |= self._rotation
            waiting += found - group
            group |= found
        definers = sorted(task for task in group if task.defines and not task.missing)
        if not any(task.missing for task in group):
            width = sum(len(self._printer.text(task.value).text) for task in definers) + 9 * min(len(group), 5)
            if width <= MAX_WIDTH or not definers:
                self._emit(sorted(group, key=lambda task: (len(task.target or ""), task.target)))
                return
        task = definers[0] if definers else min(each for each in self._blocked if each.defines and not each.is_done)
        assert task.target is not None
        copy = self._writers[task.target] = Task(task.value, task.target, task.at, False, task.rank, {task.value}, 1)
        if moves := {
            each for each in self._blockers(task.target, task) if each.target and isinstance(each.value, Variable)
        }:
            self._rotation |= {copy, *moves}
        self._register(copy)
        self.postponed.append(task.value)
        task.target = None
        self._emit([task])

    def _emit(self, tasks: list[Task]) -> None:
        targets = tuple(task.target or self._free_name(task) for task in tasks)
        anchors = tuple(task.at for task in tasks if task.at is not None)
        statement = assign(self._printer, targets, [task.value for task in tasks], anchors)
        if len(tasks) == 1 and self._is_last_use(tasks[0], statement.plain[0]):
            statement = statement._replace(is_move=True)
        if targets != statement.plain:
            self.statements.append(statement)
        for task, target in zip(tasks, targets, strict=True):
            self._holds[target] = task.value if task.defines else ""
            if task.defines:
                self._names[task.value] = target
        self._finish(tasks)

    def _is_last_use(self, task: Task, name: str) -> bool:
        return name.isidentifier() and name not in self._segment.live and not self._blockers(name, task)

    def _finish(self, tasks: list[Task]) -> None:
        for task in tasks:
            task.is_done = True
            self._rotation.discard(task)
            for read in task.reads:
                self._release(read, task)
            for reader in self._readers[task.value] if task.defines else ():
                reader.missing -= 1
                if not reader.missing and reader is not self._last:
                    heapq.heappush(self._ready, reader)

    def _release(self, read: Value | str, reader: Task) -> None:
        self._readers[read].discard(reader)
        name = read if isinstance(read, str) else self._names[read]
        writer = self._writers.get(name)
        if writer and not writer.missing and not writer.is_done and len(self._readers[read]) <= 1:
            heapq.heappush(self._ready, writer)
        if not self._readers[read] and "_" in name and name.startswith("t") and self._holds[name] is read:
            self._spare[name.partition("_")[0]].append(name)

    def _free_name(self, task: Task) -> str:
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
        if not self._blockers(stem, task):
            return stem
        if self._spare[stem]:
            return self._spare[stem].pop()
        self._counts[stem] += 1
        return f"{stem}_{self._counts[stem] + 1}"


def _rotation(tasks: list[Task]) -> set[Task]:
    """The copies that pass values along a row of variables. They are printed as one statement."""
    copies = {task: task.value.name for task in tasks if task.target and isinstance(task.value, Variable)}
    sources, targets = set(copies.values()), {task.target for task in copies}
    return {task for task, source in copies.items() if source in targets or task.target in sources}
