"""Moves a frame's state between the machine and the arrays of native code."""

from array import array
from collections.abc import Mapping, Sequence
from itertools import chain, compress, repeat

from engines.loda.flow.footprint import Footprint
from engines.loda.flow.nodes import Flow
from engines.loda.native import layout as words
from engines.loda.native.layout import JOURNAL_WORDS, MAX_COUNTER_LENGTH, Layout
from engines.loda.state import Frame, Loop
from engines.native.jit import Words
from engines.native.warmup import all_fit


class NativeFrame:
    """The arrays of one compiled function."""

    def __init__(self, flow: Flow, layout: Layout) -> None:
        self.flow = flow
        self.layout = layout
        memory = Words(layout.size)
        self.words, self.address = memory.view, memory.address
        self._cells = self.words[layout.first_cell : layout.journal]
        self._footprints: dict[int, Footprint] = {}

    def footprint(self, lpb: int) -> Footprint:
        if lpb not in self._footprints:
            self._footprints[lpb] = Footprint(self.flow.program, lpb, self.flow.footprint.conditions)
        return self._footprints[lpb]

    def put_cells(self, cells: Sequence[int]) -> None:
        """All the named cells in order, for a program without far ones."""
        self._cells[:] = array("q", cells)

    def get_cells(self) -> list[int]:
        return self._cells.tolist()

    # From the machine

    def take_argument(self, argument: int) -> bool:
        """False if a stop condition may read it, and it does not fit."""
        fits = all_fit([argument])
        self.words[words.ARGUMENT] = argument if fits else 0
        return fits or not self.flow.footprint.conditions

    def outermost_level(self, frame: Frame, least: int) -> int:
        """The outermost of the frame's loops, from level `least` on, that native code can take over with all inside it.

        If there is none, it is the number of open loops.
        """
        level, earlier, journal = len(frame.loops), dict[int, int](), 0
        while level > least:
            loop = frame.loops[level - 1]
            earlier |= loop.saved
            journal += 2 * len(loop.saved)
            if 2 * journal > JOURNAL_WORDS or not self._can_take(frame, level - 1, earlier):
                break
            level -= 1
        return level

    def _can_take(self, frame: Frame, level: int, earlier: Mapping[int, int]) -> bool:
        """`earlier` holds the cells that were different, or may have been, when the loop's iteration began."""
        loop, memory = frame.loops[level], frame.memory
        shape, footprint = self.flow.loops[loop.index], self.footprint(loop.index)
        named = {cell: memory.get(cell, 0) for cell in footprint.cells}
        if not (all_fit((memory if footprint.has_far_cells else named).values()) and all_fit(earlier.values())):
            return False
        if footprint.has_far_cells and max(chain(memory, earlier), default=0) >= self.layout.capacity:
            return False
        if not isinstance(shape.counter, range) and not (
            0 <= loop.length <= MAX_COUNTER_LENGTH and 0 <= loop.start < self.layout.capacity
        ):
            return False
        # The user's edits can break what the flow takes for granted.
        changed = {cell for cell, value in earlier.items() if value != memory.get(cell, 0)}
        if not shape.has_effects and not changed.issubset(shape.saves):
            return False
        return all(shape.head[cell].holds(earlier.get(cell, value)) for cell, value in named.items())

    def load(self, frame: Frame, level: int) -> None:
        """Take on the frame's loops from that level on. The innermost is at the start of an iteration."""
        memory, array_, layout = frame.memory, self.words, self.layout
        footprint = self.footprint(frame.loops[level].index)
        if footprint.has_far_cells:
            addresses = chain(layout.cells, memory, *(loop.saved for loop in frame.loops[level:]))
            first, extent = layout.first_cell, int(max(addresses)) + 1
            cells = array("q", bytes(8 * max(extent, array_[words.EXTENT])))
            for cell, value in memory.items():
                cells[cell] = value
            array_[first : first + len(cells)], array_[words.EXTENT] = cells, extent
        else:
            for cell in footprint.cells:
                array_[layout.cells[cell]] = memory.get(cell, 0)
            array_[words.EXTENT] = max(array_[words.EXTENT], footprint.cells[-1] + 1) if layout.has_far_cells else 0
        top = 0
        for inner, loop in enumerate(frame.loops[level:], level):
            top = self._load_loop(loop, frame.changed_since(inner), memory, top)
        array_[words.JOURNAL_TOP] = top

    def _load_loop(self, loop: Loop, earlier: Mapping[int, int], memory: Mapping[int, int], top: int) -> int:
        """Returns the journal's new top."""
        array_, at, shape = self.words, self.layout.loops[loop.index], self.flow.loops[loop.index]
        array_[at.entered], array_[at.iteration], array_[at.began] = loop.entered, loop.iteration, loop.began
        for cell, word in at.saves.items():
            array_[word] = earlier.get(cell, memory.get(cell, 0))
        if not isinstance(shape.counter, range):
            cells = range(loop.start, loop.start + loop.length)
            counter = [loop.start, loop.length, *(earlier.get(cell, memory.get(cell, 0)) for cell in cells)]
            array_[at.counter : at.counter + len(counter)] = array("q", counter)
        if not shape.has_effects:
            return top
        array_[at.mark], start = top, self.layout.journal + top
        array_[start : start + 2 * len(loop.saved)] = array("q", chain.from_iterable(loop.saved.items()))
        return top + 2 * len(loop.saved)

    # Back to the machine

    def rebuild(self, frame: Frame, level: int, footprint: Footprint, position: int) -> None:
        """Bring the frame to the exit that was taken, at that position. Its loops before `level` were not run."""
        array_, layout = self.words, self.layout
        number = array_[words.EXIT]
        exit = self.flow.blocks[max(number, ~number)].exit
        if footprint.has_far_cells:
            values = self._cells[: array_[words.EXTENT]].tolist()
            addresses: Sequence[int] = range(len(values))
        else:
            addresses, values = footprint.cells, [array_[layout.cells[cell]] for cell in footprint.cells]
        if level:
            # The loop around must be able to undo it all, also what was written before native code took over.
            shape, outer = self.flow.loops[footprint.root], frame.loops[level - 1]
            written = addresses if shape.has_effects else shape.writes
            before = dict(zip(written, map(frame.memory.get, written, repeat(0)), strict=True))
            outer.saved = before | frame.changed_since(level) | outer.saved
        del frame.loops[level:]
        if footprint.has_far_cells:
            frame.memory = dict(compress(enumerate(values), values))
        else:
            for cell, value in zip(addresses, values, strict=True):
                frame.put(cell, value)
        end, loops = array_[words.JOURNAL_TOP], []
        for index in reversed(exit.loops[level:]):
            loops.append(self._loop(index, position, end))
            end = array_[layout.loops[index].mark] if self.flow.loops[index].has_effects else end
        frame.loops += reversed(loops)
        frame.index = exit.at

    def _loop(self, index: int, position: int, journal_end: int) -> Loop:
        array_, at, shape = self.words, self.layout.loops[index], self.flow.loops[index]
        counter = shape.counter
        start, length = (counter.start, len(counter)) if isinstance(counter, range) else array_[at.counter :][:2]
        loop = Loop(index, array_[at.entered], start, length)
        if shape.is_flat:
            loop.iteration = (position - loop.entered) // shape.size + 1
            loop.began = loop.entered + (loop.iteration - 1) * shape.size
        else:
            loop.iteration, loop.began = array_[at.iteration], array_[at.began]
        if shape.has_effects:
            # Read backward, so that the first entry for a cell is the one that stays.
            entries = array_[self.layout.journal + array_[at.mark] : self.layout.journal + journal_end].tolist()
            loop.saved = dict(zip(entries[-2::-2], entries[::-2], strict=True))
        loop.saved |= {cell: array_[word] for cell, word in at.saves.items()}
        return loop
