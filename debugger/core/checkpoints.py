"""The snapshots from which any position can be replayed, in bounded memory."""

from bisect import bisect_left, bisect_right
from collections import deque
from operator import attrgetter
from time import perf_counter
from typing import Any

from engines.machine import Machine, Snapshot

_MOST_SPREAD = 4096
_SPREAD_BYTES = 48_000_000
_MOST_NEAR = 24
_NEAR_BYTES = 16_000_000
_FIRST_INTERVAL = 0.008
_WORK_PER_SNAPSHOT = 10

_position = attrgetter("position")


class Checkpoints:
    """Some are spread over the run at even intervals of work; a few are near where the user has been."""

    def __init__(self, first: Snapshot) -> None:
        self._spread = [first]
        self._weight = first.weight
        self._near: deque[Snapshot] = deque(maxlen=_MOST_NEAR)
        self._interval = _FIRST_INTERVAL
        self._work = 0.0

    def __len__(self) -> int:
        return len(self._spread) + len(self._near)

    def spread_before(self, position: int) -> Snapshot:
        return self._spread[bisect_right(self._spread, position, key=_position) - 1]

    def nearest_before(self, position: int) -> Snapshot:
        """The last at or before `position`."""
        near = (snapshot for snapshot in self._near if snapshot.position <= position)
        return max(self.spread_before(position), *near, self._spread[0], key=_position)

    def offer(self, machine: Machine[Any], seconds: float) -> None:
        """Tell of work done. A snapshot is taken when enough of it lies beyond the last one."""
        if machine.position <= self._spread[-1].position:
            return
        self._work += seconds
        if self._work >= self._interval:
            began = perf_counter()
            self._add(machine.snapshot())
            # Large states are slow to copy, and must not take over the run.
            self._work = min(0.0, self._interval - _WORK_PER_SNAPSHOT * (perf_counter() - began))

    def _add(self, snapshot: Snapshot) -> None:
        self._spread.append(snapshot)
        self._weight += snapshot.weight
        while len(self._spread) > 1 and (len(self._spread) > _MOST_SPREAD or self._weight > _SPREAD_BYTES):
            self._spread = self._spread[::2]
            self._weight = sum(kept.weight for kept in self._spread[1:])
            self._interval *= 2

    def keep_near(self, machine: Machine[Any]) -> None:
        self._near.append(machine.snapshot())
        while len(self._near) > 1 and sum(snapshot.weight for snapshot in self._near) > _NEAR_BYTES:
            self._near.popleft()

    def rewrite_from(self, machine: Machine[Any]) -> None:
        """The machine was edited, so all that was known from its position on is void."""
        del self._spread[bisect_left(self._spread, machine.position, key=_position) :]
        self._weight = sum(kept.weight for kept in self._spread[1:])
        self._near.clear()
        self._add(machine.snapshot())
