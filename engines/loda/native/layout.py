"""Where native code keeps its state: all of it is in arrays, so that it can start at any loop and stop at any block.

There is no recursion, so each program has one frame of its own. If the program can reach far cells, its frame holds
every cell up to a capacity, each at its address, and a journal of the writes to computed addresses.
"""

from typing import NamedTuple

from engines.limits import Limits
from engines.loda.flow.nodes import Flow

# The words of the clock, which all frames share.
LEFT = 0
"""The position is `LIMIT` less `LEFT`, so a block counts its steps and tests the limit with one subtraction."""
LIMIT = 1
"""Where the run stops for breath. Slow operations bring it nearer, and cached calls move it away."""
TARGET = 2
"""The position that the run must not pass."""
GRACE = 3
"""How much further a call may go than its caller, as only a run that stops between calls is quick to take up again."""
CLOCK_WORDS = 4

# The first words of a frame.
EXIT = 0
"""The number of the exit taken, or if that was within a call from the exit's block, its bitwise complement."""
ARGUMENT = 1
BEGAN = 2
JOURNAL_TOP = 3
EXTENT = 4
"""All cells from this address on are 0."""
_HEADER_WORDS = 5

MAX_COUNTER_LENGTH = 256
JOURNAL_WORDS = 1 << 19
"""Each entry takes two: an address and its old value."""
CACHE_ENTRIES = 1 << 17
"""Each takes three words: an argument, its result, and its steps plus one. The argument's low bits choose the entry."""
_MAX_CAPACITY = 1 << 18


class LoopWords(NamedTuple):
    """A flat loop's iteration follows from the position, so it uses neither `iteration` nor `began`."""

    entered: int
    iteration: int
    began: int
    mark: int
    """The journal's top when the iteration began."""
    saves: dict[int, int]
    counter: int
    """For a computed counter: its start, its length, and its cells when the iteration began."""


class Layout:
    def __init__(self, flow: Flow, limits: Limits) -> None:
        self.loops: dict[int, LoopWords] = {}
        at = _HEADER_WORDS
        for index, loop in flow.loops.items():
            saves = {cell: at + 4 + order for order, cell in enumerate(loop.saves)}
            words = self.loops[index] = LoopWords(at, at + 1, at + 2, at + 3, saves, at + 4 + len(saves))
            at = words.counter + (0 if isinstance(loop.counter, range) else 2 + MAX_COUNTER_LENGTH)
        named = flow.footprint.cells
        self.has_far_cells = flow.footprint.has_far_cells
        self.capacity = min(_MAX_CAPACITY, limits.max_cells - 1) if self.has_far_cells else len(named)
        """Below the cell limit, so that native code need not count cells."""
        self.fits = named[-1] < self.capacity if self.has_far_cells else len(named) < limits.max_cells
        self.first_cell = at
        self.cells = {cell: at + (cell if self.has_far_cells else order) for order, cell in enumerate(named)}
        self.journal = at + self.capacity
        self.cache = self.journal + (JOURNAL_WORDS if self.has_far_cells else 0)
        self.size = self.cache + 3 * CACHE_ENTRIES
