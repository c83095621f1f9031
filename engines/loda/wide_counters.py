"""Lets native code run a loop whose counter alone is too wide for 64 bits, as a search's often is.

If the counter feeds nothing but itself, native code can count down from a stand-in, and the difference is added back
afterwards. Sums keep that difference. `trn`, and a product with 0 or 1, keep it only while they leave the stand-in
positive. So nothing may raise the counter after them, and a run counts only if the stand-in ends up positive.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from engines.limits import Limits, Meter
from engines.loda.flow.footprint import Footprint, fixed_region
from engines.loda.program import CONSTANT, DIRECT, REGION_OPERATIONS, Operation
from engines.loda.state import Frame
from engines.native.warmup import LARGEST

_STAND_IN = 1 << 62
_COMPARISONS = ("equ", "neq", "leq", "geq")


class WideCounter(NamedTuple):
    level: int
    """Of its loop, among the frame's."""
    cell: int
    excess: int
    """The counter, less its stand-in."""

    def narrowed(self, frame: Frame) -> Frame:
        """A copy of the frame, with the stand-in."""
        copy = frame.copy()
        if self.level:
            # A rollback of the loop around must bring back the counter, and not the stand-in.
            copy.loops[self.level - 1].saved.setdefault(self.cell, _at_head(frame, self.level))
        self._shift(copy, lambda value: int(value - self.excess))
        return copy

    def widen(self, frame: Frame, meter: Meter) -> bool:
        """Put the counter back into a narrowed frame that has run. False if it can no longer be told."""
        if min(frame.memory.get(self.cell, 0), _at_head(frame, self.level)) <= 0:
            return False
        self._shift(frame, lambda value: meter.note(value + self.excess))
        return True

    def _shift(self, frame: Frame, shifted: Callable[[int], int]) -> None:
        saved = frame.loops[self.level].saved
        if self.cell in saved:
            saved[self.cell] = shifted(saved[self.cell])
        frame.put(self.cell, shifted(frame.memory.get(self.cell, 0)))


def find_wide_counter(
    frame: Frame, least_level: int, limits: Limits, footprint_of: Callable[[int], Footprint]
) -> WideCounter | None:
    """Of the innermost open loop that has one. It is too short to bring a limit on size or memory near."""
    for level in reversed(range(least_level, len(frame.loops))):
        loop, value = frame.loops[level], _at_head(frame, level)
        if value > LARGEST:
            is_short = value.bit_length() < min(limits.safe_bits - 1, limits.max_memory // 2)
            stays_positive = value - frame.memory.get(loop.start, 0) < _STAND_IN
            if is_short and stays_positive and not frame.edited and _only_counts(footprint_of(loop.index)):
                return WideCounter(level, loop.start, int(value) - _STAND_IN)
            return None
    return None


def _at_head(frame: Frame, level: int) -> int:
    loop = frame.loops[level]
    return loop.saved.get(loop.start, frame.memory.get(loop.start, 0))


def _only_counts(footprint: Footprint) -> bool:
    lpb, *body, _ = footprint.operations
    cell, may_be_lost = lpb.target, False
    if footprint.has_far_cells or not lpb.has_single_counter or cell in footprint.watched:
        return False
    for at, operation in enumerate(body):
        name, is_constant = operation.name, operation.source_kind == CONSTANT
        is_region = name == "lpb" or name in REGION_OPERATIONS
        if (is_region and cell in (fixed_region(operation) or ())) or (not is_constant and operation.source == cell):
            return False
        if (operation.target_kind, operation.target) != (DIRECT, cell):
            continue
        is_product = name == "mul" and not is_constant and _is_flag(operation.source, body[:at])
        never_raises = is_product or (name in ("sub", "trn") and is_constant and operation.source >= 0)
        if operation.scope != lpb.index or not (never_raises or (name in ("add", "sub", "trn") and not may_be_lost)):
            return False
        may_be_lost |= name in ("mul", "trn")
    return True


def _is_flag(cell: int, before: Sequence[Operation]) -> bool:
    for operation in reversed(before):
        if operation.name == "lpe" or operation.name in REGION_OPERATIONS:
            return False
        if (operation.target_kind, operation.target) == (DIRECT, cell):
            return operation.name in _COMPARISONS
    return False
