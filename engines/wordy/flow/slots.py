"""A machine's state, but for its tables, as a list of integers that compiled code works on.

The innermost pending instructions are in the slots too. Any others are *buried*: they stay on the machine's own stack,
and compiled code hands over when one of them is due an operand.
"""

from collections.abc import Iterable
from typing import NamedTuple

from engines.wordy.events import Jump, Pending
from engines.wordy.flow.nodes import NOWHERE, Waiting
from engines.wordy.program import Program
from engines.wordy.state import State

_MOST_HELD = 16
_MOST_HELD_OF_A_PILE = 3
"""Where pending instructions pile up, those that are held move along at each jump, so they are few."""

POSITION, INDEX, SHAPE, CONSUMED, DRAWS, JUMPS_TAKEN, BURIED = range(7)
JUMP_LABEL, JUMP_AT, JUMP_TARGET, JUMP_STEP = range(7, 11)
"""The last jump. Its step is 0 until compiled code makes one."""
LIMIT = 11
"""The position that compiled code must not pass."""
ROOM = 12
"""The most entries that a table may have, so that every constant key can still be added."""
FIRSTS = range(13, 13 + _MOST_HELD)
FIRST_STEPS = range(FIRSTS.stop, FIRSTS.stop + _MOST_HELD)
COUNT = FIRST_STEPS.stop


class Shape(NamedTuple):
    held: tuple[tuple[int, bool], ...]
    """For each pending instruction in the slots, outermost first: its sentence, and whether it has a first operand."""
    has_buried: bool


class Shapes(list[Shape]):
    """Gives each shape a number."""

    def __init__(self) -> None:
        self._numbers: dict[Shape, int] = {}

    def number(self, held: Iterable[Waiting | Pending], *, has_buried: bool) -> int:
        shape = Shape(tuple((each.at, each.first is not None) for each in held), has_buried)
        if shape not in self._numbers:
            self._numbers[shape] = len(self)
            self.append(shape)
        return self._numbers[shape]


def count_held(depth: int, *, has_buried: bool) -> int:
    """How many of `depth` pending instructions go in the slots."""
    return min(depth, _MOST_HELD_OF_A_PILE) if has_buried or depth > _MOST_HELD else depth


def unpack(machine: State, shapes: Shapes, least_buried: int) -> list[int]:
    """Takes the pending instructions that are held off the machine's stack, so `pack` must follow."""
    slots = [0] * COUNT
    depth = machine.pending.depth if machine.pending else 0
    held: list[Pending] = []
    for place in reversed(range(count_held(depth - least_buried, has_buried=least_buried > 0))):
        assert machine.pending is not None
        held.append(machine.pending)
        slots[FIRSTS[place]], slots[FIRST_STEPS[place]] = machine.pending.first or 0, machine.pending.first_step
        machine.pending = machine.pending.outer
    slots[POSITION], slots[INDEX], slots[BURIED] = machine.position, machine.index, depth - len(held)
    slots[CONSUMED], slots[DRAWS], slots[JUMPS_TAKEN] = machine.consumed, machine.draws, machine.jumps_taken
    slots[SHAPE] = shapes.number(reversed(held), has_buried=machine.pending is not None)
    return slots


def pack(machine: State, slots: list[int], shapes: Shapes, program: Program) -> None:
    machine.position, machine.index = slots[POSITION], slots[INDEX]
    machine.consumed, machine.draws, machine.jumps_taken = slots[CONSUMED], slots[DRAWS], slots[JUMPS_TAKEN]
    if slots[JUMP_STEP]:
        target = None if slots[JUMP_TARGET] == NOWHERE else slots[JUMP_TARGET]
        machine.last_jump = Jump(slots[JUMP_LABEL], slots[JUMP_AT], target, slots[JUMP_STEP])
    for place, (at, has_first) in enumerate(shapes[slots[SHAPE]].held):
        first, step = (slots[FIRSTS[place]], slots[FIRST_STEPS[place]]) if has_first else (None, 0)
        machine.pending = Pending(machine.pending, slots[BURIED] + place + 1, at, program.word(at), first, step)
