"""What one cell did over a run: its least and greatest value in each of many equal stretches of steps.

The stretches depend on the length of the run and on the values alone, never on timing or on where checkpoints lie.
"""

from itertools import islice
from typing import NamedTuple

from debugger.analysis.plot import Axis, Mark, Range, Series, overall
from debugger.core.run_loop import RunLoop
from debugger.core.session import Session
from engines.numbers import brief

EXACT_STEPS = 5_000_000
_STRETCHES = 1000
_SAMPLED_STRETCHES = 250
_SAMPLE_STEPS = 1000
"""A sample is of consecutive steps, since single ones can all fall on the same line of a loop."""
_FEWEST_STRETCHES = 16
_MOST_BITS = 8 * 64_000_000


class History(NamedTuple):
    cell: int
    last: int
    """The position at which it ends."""
    ranges: Series
    """The least and greatest value in each stretch; None where the cell's program is not running."""
    length: int
    """The steps in a stretch."""
    is_sampled: bool
    log: bool = False
    """Whether it is to be plotted on a logarithmic scale."""

    def caption(self) -> str:
        sampled = ", sampled: may miss peaks" if self.is_sampled else ""
        return f"${brief(self.cell)} over steps 0 to {self.last:,}{sampled}"

    def mark(self, position: int) -> Mark | None:
        """Where a position lies in the plot, if it does."""
        return Mark(position // self.length, f"step {position:,}") if position <= self.last else None


def cell_history(session: Session, cell: int, last: int) -> History:
    """The history of a cell of the selected frame's program, up to a position that has been reached."""
    reader, is_sampled = _CellReader(session, cell), last > EXACT_STEPS
    length = last // (_SAMPLED_STRETCHES if is_sampled else _STRETCHES) + 1
    ranges: list[Range | None] = []
    start = bits = 0
    while start <= last:
        positions = range(start, min(start + length, last + 1))
        start = positions.stop
        if is_sampled:
            positions = positions[-_SAMPLE_STEPS:] if start > last else positions[:_SAMPLE_STEPS]
        ranges.append(reader.range_over(positions))
        bits += _bits(ranges[-1])
        if bits > _MOST_BITS and len(ranges) > _FEWEST_STRETCHES and len(ranges) % 2 == 0:
            # The values are too long to keep so many.
            ranges = [overall(ranges[index : index + 2]) for index in range(0, len(ranges), 2)]
            length, bits = 2 * length, sum(map(_bits, ranges))
    history = History(cell, last, Series(ranges, Axis("step", "0", f"{last:,}")), length, is_sampled)
    history.ranges.current = history.mark(session.position)
    return history


def _bits(values: Range | None) -> int:
    return sum(value.bit_length() for value in values or ())


class _CellReader:
    """Replays the run on a machine of its own, one step at a time."""

    def __init__(self, session: Session, cell: int) -> None:
        self._debuggee, self._timeline = session.debuggee, session.timeline
        self._program_name, self._cell = session.selected_frame().program, cell
        self._machine = session.debuggee.start()
        self._loop = RunLoop(self._machine, self._timeline.edits, self._timeline.poll)
        self._loop.apply_edits()

    def _frame(self) -> int | None:
        return next(
            (
                frame.memory
                for frame in self._debuggee.descriptions.stack(self._machine)
                if frame.program == self._program_name
            ),
            None,
        )

    def range_over(self, positions: range) -> Range | None:
        machine, timeline, cell = self._machine, self._timeline, self._cell
        if machine.position not in (positions.start, positions.start - 1):
            machine.restore(timeline.peek(positions.start).snapshot())
        steps = islice(self._loop.steps(), positions[-1] - machine.position)
        least = greatest = innermost = memory = None
        if machine.position == positions.start and (frame := self._frame()) is not None:
            least = greatest = machine.cells(frame).get(cell, 0)
        for _ in steps:
            # The stack is slow to list, and changes only when the innermost memory is another.
            if machine.cells() is not innermost:
                innermost, frame = machine.cells(), self._frame()
                memory = None if frame is None else machine.cells(frame)
            if memory is not None:
                value = memory.get(cell, 0)
                if least is None or value < least:
                    least = value
                if greatest is None or value > greatest:
                    greatest = value
        return None if least is None or greatest is None else Range(least, greatest)
