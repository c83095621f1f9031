"""What the compiled tiers of both languages share: when to run, for how long, and on how large numbers.

Compiled code does not check sums. Instead no unchecked operation adds more than `GROWTH_BITS` to a
number, a run takes a bounded number of steps, and it starts from numbers far enough below the limits.
"""

from collections.abc import Callable
from math import inf
from time import perf_counter
from typing import NoReturn, TypeVar

from engines.limits import Limits, Meter
from engines.machine import StopConditions
from engines.numbers import SMALL_BITS, large

GROWTH_BITS = 8
HOT_AFTER = 60
"""Iterations in the generator that cost about as much as compiling the loop."""

_STEPS_PER_ITERATION = 15
"""An iteration of a usual loop. Longer ones count as several."""
_FIRST_BUDGET = 2048
_MAX_BUDGET = 1 << 18
_SECONDS_PER_RUN = 0.008
_MAX_CEILING_BITS = 1 << 17
"""Above this, arithmetic takes so long that the generator is as fast."""
_MIN_CEILING_BITS = 64
_SLOW_BITS = 4096
_WORTHWHILE_STEPS = 40
_MAX_PATIENCE = 4096
_SETS_KEPT = 8

L = TypeVar("L")


class Handover(Exception):
    """Compiled code cannot be sure of what comes next, so the generator takes over."""


def hand_over(*_: object) -> NoReturn:
    raise Handover


class ByConditions(dict[StopConditions, L]):
    """Compiled code is for one set of conditions. That of the latest few sets is kept."""

    def __init__(self, make: Callable[[StopConditions], L]) -> None:
        self._make = make

    def __missing__(self, conditions: StopConditions) -> L:
        if len(self) == _SETS_KEPT:
            del self[next(iter(self))]
        return self.setdefault(conditions, self._make(conditions))


class Backoff:
    """Spaces out the tries of something that has not been worth it: each failure doubles the wait."""

    __slots__ = ("patience", "wait")

    def __init__(self, wait: int = 0) -> None:
        self.wait = wait
        """The chances to pass up before the next try."""
        self.patience = 0

    def is_due(self) -> bool:
        if self.wait:
            self.wait -= 1
            return False
        return True

    def record_try(self, *, is_worthwhile: bool) -> None:
        if is_worthwhile:
            self.patience = 0
        else:
            self.wait = self.patience
            self.patience = min(_MAX_PATIENCE, 2 * self.patience + 1)


class Hotspot(Backoff):
    """The history of one place at which the Python tier may start."""

    __slots__ = ("budget",)

    def __init__(self, wait: int) -> None:
        super().__init__(wait)
        self.budget = _FIRST_BUDGET

    def count_iteration(self, steps: int) -> None:
        """A loop around others may take all the time in a few iterations. That is no reason to retry a failure."""
        if not self.patience:
            self.wait = max(0, self.wait - steps // _STEPS_PER_ITERATION)

    def record(self, steps: int, seconds: float, had_room: bool = True) -> None:
        """Keep runs short enough to pause promptly, and back off where they get nowhere."""
        if seconds > _SECONDS_PER_RUN:
            self.budget = max(64, int(min(self.budget, steps) * _SECONDS_PER_RUN / seconds / 2))
        elif 2 * steps > self.budget and 2 * seconds < _SECONDS_PER_RUN:
            self.budget = min(_MAX_BUDGET, 2 * self.budget)
        if had_room or steps >= _WORTHWHILE_STEPS:
            self.record_try(is_worthwhile=steps >= _WORTHWHILE_STEPS)


class Headroom:
    """The checks that compiled code calls on a number that is no longer small."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self.quick_bits = min(SMALL_BITS, limits.safe_bits // 2)
        """Results this short need no check."""
        self.ceiling_bits = 0
        self._purse = 0
        self._deadline = inf
        self._meter: Meter

    def open(self, meter: Meter, slots: int, deadline: float) -> int:
        """Prepare a run that keeps `slots` numbers in locals. Returns the most steps it may take."""
        # The locals may fill an eighth of the memory limit: as many bits as it has bytes.
        bits = min(self._limits.safe_bits, self._limits.max_memory // max(1, slots))
        self.ceiling_bits = min(_MAX_CEILING_BITS, bits // 2)
        if self.ceiling_bits < max(_MIN_CEILING_BITS, self.quick_bits) or not meter.has_room():
            return 0
        self.reopen(meter, self.ceiling_bits, min(deadline, perf_counter()))
        return (bits - self.ceiling_bits) // GROWTH_BITS - 16

    def reopen(self, meter: Meter, ceiling_bits: int, now: float) -> None:
        """Prepare another run like one that `open` has allowed."""
        self._meter, self._purse, self.ceiling_bits = meter, self._limits.max_memory // 8, ceiling_bits
        self._deadline = now + 4 * _SECONDS_PER_RUN

    def grown(self, value: int) -> int:
        """For a local."""
        bits = value.bit_length()
        if bits > _SLOW_BITS and perf_counter() > self._deadline:
            raise Handover
        if bits > self.ceiling_bits:
            raise Handover
        return large(value) if type(value) is int else value

    def kept(self, value: int) -> int:
        """For a cell in memory."""
        value = self.grown(value)
        self.spend(value.bit_length() // 8)
        self._meter.largest_bits = max(self._meter.largest_bits, value.bit_length())
        return value

    @property
    def largest_bytes(self) -> int:
        """Of a number in memory."""
        return self._meter.largest_bits // 8

    def spend_on_copies(self, count: int) -> None:
        """Account for so many copies of numbers that are in memory."""
        self.spend(count * self.largest_bytes)

    def spend(self, size: int) -> None:
        self._purse -= size
        if self._purse < 0:
            raise Handover
        self._meter.held += size
