"""Rebuilds the machine's state from the locals of a compiled function that has handed over at one of its exits."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from engines.limits import Meter
from engines.loda.counters import Counts, ProfileCounters
from engines.loda.flow.nodes import Exit, Flow
from engines.loda.python.memory import Journal, stretches
from engines.loda.python.tape import Tape
from engines.loda.state import Frame, Loop

Locals = Mapping[str, Any]


class Induction(NamedTuple):
    """The cell that is the variable of a loop's `for`. While the loop runs, `steps` stays as it was on entry."""

    cell: int
    stride: int


class Listing(NamedTuple):
    """A printed function, with what it takes to read its locals."""

    flow: Flow
    source: str
    ahead: Mapping[int, int]
    """By exit, the steps that `steps` has counted in advance there."""
    outside: Mapping[int, int]
    """By loop, the steps that the scopes around it have counted in advance."""
    inductions: Mapping[int, Induction]

    def exit(self, names: Locals) -> Exit:
        exit: Exit = self.flow.blocks[names["at"]].exit
        return exit

    def rebuild(self, frame: Frame, names: Locals, base: int, meter: Meter, counters: ProfileCounters | None) -> int:
        """Bring `frame` to the exit that the function took, and return the position.

        `base` is the position at which the function started. For a loop's function, `frame` is the one that it
        started from, and no longer has that loop.
        """
        exit, loops, footprint = self.exit(names), self.flow.loops, self.flow.footprint
        if exit.loops and (induction := self.inductions.get(innermost := exit.loops[-1])):
            moved = int(names[f"c{induction.cell}"] - names[f"d{innermost}"])
            names = {**names, "steps": names["steps"] + (moved // induction.stride + 1) * loops[innermost].size}
        journal: Journal | Tape = names.get("journal", [])
        marks = [names[f"k{index}"] if loops[index].has_effects else len(journal) for index in exit.loops]
        before, *within = journal.settle(marks) if isinstance(journal, Tape) else stretches(journal, marks)
        if frame.loops:
            saved = frame.loops[-1].saved
            for cell in loops[footprint.root].writes:
                saved.setdefault(cell, frame.memory.get(cell, 0))
            for cell, value in before.items():
                saved.setdefault(int(cell), value)
        frame.memory = names["m"] if footprint.has_far_cells else frame.memory
        for cell in footprint.cells:
            frame.put(cell, meter.note(names[f"c{cell}"]))
        for index, earlier in zip(exit.loops, within, strict=True):
            loop = self._loop(index, names, base, meter)
            loop.saved = earlier | loop.saved
            frame.loops.append(loop)
        frame.index = exit.at
        if counters:
            self._count(exit, names, counters)
        position: int = base + names["steps"] - self.ahead[exit.number]
        return position

    def _loop(self, index: int, names: Locals, base: int, meter: Meter) -> Loop:
        shape, outside = self.flow.loops[index], self.outside[index]
        counter = shape.counter
        start, length = (counter.start, len(counter)) if isinstance(counter, range) else names[f"f{index}"][:2]
        loop = Loop(index, base + names[f"e{index}"] - outside, start, length)
        if shape.is_flat:
            loop.iteration = (names["steps"] - names[f"e{index}"]) // shape.size
            loop.began = loop.entered + (loop.iteration - 1) * shape.size
        else:
            loop.iteration = names[f"i{index}"]
            loop.began = base + names[f"b{index}"] - outside
        loop.saved = {cell: meter.note(names[f"s{cell}_{index}"]) for cell in shape.saves}
        return loop

    def _count(self, exit: Exit, names: Locals, counters: ProfileCounters) -> None:
        ran, lost = counters.ran, counters.lost
        counters.ran, counters.lost = ran + names["ran"], lost + names["lost"]
        for index in exit.loops:
            shape = self.flow.loops[index]
            if shape.is_flat:
                one = 1 << counters.shift(self.flow.program, index)
                counters.ran += (names["steps"] - names[f"e{index}"]) // shape.size * one
                counters.marks.append(Counts(counters.ran - one, counters.lost))
            else:
                counters.marks.append(Counts(ran + names[f"r{index}"], lost + names[f"l{index}"]))
