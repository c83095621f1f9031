"""The state of a LODA run: frames, their memory, and their open loops."""

from typing import NamedTuple, Protocol

from engines.limits import Meter, large_bytes
from engines.loda.program import Program


class Call(NamedTuple):
    """One activation of a program."""

    program: Program
    level: int
    """How many calls are open around it; 0 for the main program."""
    began: int
    """The position before its first operation: the step of its `seq`, or 0."""
    argument: int


class Loop:
    __slots__ = ("began", "entered", "index", "iteration", "length", "saved", "start")

    def __init__(self, index: int, entered: int, start: int, length: int) -> None:
        self.index = index
        """The index of the loop's `lpb`."""
        self.entered = entered
        """The step that ran the `lpb`."""
        self.start = start
        """The counter's address when this iteration began."""
        self.length = length
        self.iteration = 1
        self.began = entered
        """The position at which this iteration began."""
        self.saved: dict[int, int] = {}
        """Cells' values when this iteration began: at least the cells it wrote outside open inner loops."""

    def copy(self) -> "Loop":
        loop = Loop(self.index, self.entered, self.start, self.length)
        loop.iteration, loop.began, loop.saved = self.iteration, self.began, self.saved.copy()
        return loop


class LoopStart(NamedTuple):
    """How a loop began."""

    lpb: int
    cells: list[int]
    time: float


class Frame:
    __slots__ = ("call", "edited", "index", "loop_start", "loops", "memory", "operations")

    def __init__(self, call: Call) -> None:
        self.call = call
        self.operations = call.program.operations
        self.index = 0
        """The next operation, or in a caller, its `seq`."""
        self.memory = {0: call.argument} if call.argument else {}
        """Holds no zeros."""
        self.loops: list[Loop] = []
        self.edited = False
        self.loop_start: LoopStart | None = None
        """Of the outermost open loop, if a later run may go on from where it ends. It is no part of the state."""

    def copy(self) -> "Frame":
        frame = Frame(self.call)
        frame.index, frame.memory, frame.edited = self.index, self.memory.copy(), self.edited
        frame.loops = [loop.copy() for loop in self.loops]
        return frame

    def take_state(self, other: "Frame") -> "Frame":
        """Become what `other`, a copy of this frame, is."""
        self.index, self.memory, self.loops, self.edited = other.index, other.memory, other.loops, other.edited
        return self

    def store(self, cell: int, value: int) -> None:
        """Write a cell so that a rollback can undo it."""
        if self.loops:
            self.loops[-1].saved.setdefault(cell, self.memory.get(cell, 0))
        self.put(cell, value)

    def put(self, cell: int, value: int) -> None:
        if value:
            self.memory[cell] = value
        else:
            self.memory.pop(cell, None)

    def changed_since(self, level: int) -> dict[int, int]:
        """The cells that differ from when the iteration of loop `level` began, with their values then."""
        values: dict[int, int] = {}
        for loop in reversed(self.loops[level:]):
            values |= loop.saved
        return {cell: value for cell, value in values.items() if value != self.memory.get(cell, 0)}

    def bytes_held(self) -> int:
        """Each value that a cell has or may be rolled back to counts once."""
        earlier: dict[int, list[int]] = {}
        for loop in self.loops:
            for cell, value in loop.saved.items():
                if value != self.memory.get(cell, 0) and value not in earlier.setdefault(cell, []):
                    earlier[cell].append(value)
        return large_bytes(self.memory.values()) + sum(map(large_bytes, earlier.values()))


class RunState(Protocol):
    """The part of a machine that compiled code starts from, and brings up to date when it hands over."""

    frames: list[Frame]
    position: int
    meter: Meter
