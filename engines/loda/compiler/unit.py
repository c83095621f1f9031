"""A compiled function, and how to rebuild the machine's state from wherever it handed over."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from engines.limits import Meter
from engines.loda.compiler.layout import Layout
from engines.loda.compiler.memory import Journal
from engines.loda.program import Program
from engines.loda.state import Frame, Loop
from engines.loda.tally import Counts, Tally


class Driver(NamedTuple):
    """The variable of a loop's `for`. While the loop runs, `steps` stays as it was on entry."""

    cell: int
    stride: int


class Shape(NamedTuple):
    """A compiled loop. Its locals end in the index of its `lpb`."""

    size: int
    """Steps in an iteration, not counting inner loops' iterations and called programs."""
    is_flat: bool
    """With no inner loops or calls, the iteration follows from the step count and is not kept."""
    outside: int
    """Steps that the scopes around it have counted in advance."""
    saves: tuple[int, ...]
    has_journal: bool
    has_fixed_counter: bool
    driver: Driver | None


class Point(NamedTuple):
    """The start of a block."""

    at: int
    ahead: int
    """Steps counted in advance: an iteration adds all its own when it begins."""
    loops: tuple[int, ...]


class Unit(NamedTuple):
    program: Program
    layout: Layout
    source: str
    points: list[Point]
    """By line of `source`, from 0."""
    shapes: dict[int, Shape]
    written: frozenset[int]
    nonnegative: frozenset[int]
    """Cells that it takes for granted to be non-negative when it starts."""

    def rebuild(
        self, frame: Frame, point: Point, names: Mapping[str, Any], base: int, meter: Meter, tally: Tally | None
    ) -> int:
        """Bring `frame` to `point` from the function's locals, and return the position.

        `base` is the position at which the function started. For a loop's function, `frame` is the
        one it started from, and no longer has that loop.
        """
        if point.loops and (driver := (shape := self.shapes[point.loops[-1]]).driver):
            moved = int(names[f"c{driver.cell}"] - names[f"d{point.loops[-1]}"])
            names = {**names, "steps": names["steps"] + (moved // driver.stride + 1) * shape.size}
        journal: Journal = names.get("journal", [])
        marks = [names[f"k{index}"] if self.shapes[index].has_journal else len(journal) for index in point.loops]
        if frame.loops:
            saved = frame.loops[-1].saved
            for cell in self.written:
                saved.setdefault(cell, frame.memory.get(cell, 0))
            for cell, value in dict(reversed(journal[: marks[0]])).items():
                saved.setdefault(int(cell), value)
        frame.memory = names.get("m", frame.memory) if self.layout.has_far_cells else frame.memory
        for cell in self.layout.cells:
            frame.put(cell, meter.note(names[f"c{cell}"]))
        for index, mark, end in zip(point.loops, marks, [*marks[1:], len(journal)], strict=False):
            loop = self._loop(index, names, base, meter)
            loop.saved = dict(reversed(journal[mark:end])) | loop.saved
            frame.loops.append(loop)
        frame.index = point.at
        if tally:
            self._count(point, names, tally)
        position: int = base + names["steps"] - point.ahead
        return position

    def _loop(self, index: int, names: Mapping[str, Any], base: int, meter: Meter) -> Loop:
        shape, lpb = self.shapes[index], self.program.operations[index]
        start, length = (lpb.target, lpb.source) if shape.has_fixed_counter else names[f"f{index}"][:2]
        loop = Loop(index, base + names[f"e{index}"] - shape.outside, start, length)
        if shape.is_flat:
            loop.iteration = (names["steps"] - names[f"e{index}"]) // shape.size
            loop.began = loop.entered + (loop.iteration - 1) * shape.size
        else:
            loop.iteration = names[f"i{index}"]
            loop.began = base + names[f"b{index}"] - shape.outside
        loop.saved = {cell: meter.note(names[f"s{cell}_{index}"]) for cell in shape.saves}
        return loop

    def _count(self, point: Point, names: Mapping[str, Any], tally: Tally) -> None:
        ran, lost = tally.ran, tally.lost
        tally.ran, tally.lost = ran + names["ran"], lost + names["lost"]
        for index in point.loops:
            shape = self.shapes[index]
            if shape.is_flat:
                one = 1 << tally.shift(self.program, index)
                tally.ran += (names["steps"] - names[f"e{index}"]) // shape.size * one
                tally.marks.append(Counts(tally.ran - one, tally.lost))
            else:
                tally.marks.append(Counts(ran + names[f"r{index}"], lost + names[f"l{index}"]))
