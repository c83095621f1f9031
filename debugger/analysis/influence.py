"""The places that fed a value and those that steered it, from one forward pass over the steps before it.

A language's `Tracker` keeps beside each value a taint: the set of places behind it, as the bits of one integer. Each
place has two bits, one for feeding and one for steering, so that joining two taints is a single `|`. The pass covers a
fixed amount of work and never reads a clock, so the same question always gets the same answer.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterator
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

from debugger.core.debuggee import AnyDebuggee
from debugger.core.run_loop import RunLoop
from debugger.core.session import Session
from engines.machine import E, M, Place

MOST_STEPS = 30_000
_BITS_PER_STEP = 2000
"""A number of this many bits makes a step count twice."""
_SHRINKING = 8
_MOST_LISTED = 40
_MOST_LISTED_OF_CALLEE = 3


class Influence(NamedTuple):
    fed: frozenset[Place]
    """The places that computed the value, or something that it was computed from."""
    steered: frozenset[Place]
    """The other places that decided which of those ran, and how often."""
    since: int = 0
    """If not 0, the answer is partial: the value depends on steps up to this one, which were not followed."""
    earlier: frozenset[Place] = frozenset()
    """Further places that may have had a part in those steps, to judge by the source."""
    wasted: frozenset[Place] = frozenset()
    """If the value is a program's result, the places that can never affect it. One may have been meant to."""


class Taints:
    """Gives out the bits. A key is a place, or stands for something that was there before the pass began."""

    def __init__(self) -> None:
        self._bits: dict[Hashable, int] = {}
        self._feeding = 0

    def fed_by(self, key: Hashable) -> int:
        if key not in self._bits:
            self._bits[key] = bit = 1 << 2 * len(self._bits)
            self._feeding |= bit
        return self._bits[key]

    def as_steering(self, taint: int) -> int:
        """The taint of a decision, as it passes to the values that the decision affects."""
        fed = taint & self._feeding
        return taint ^ fed | fed << 1

    def unfollowed(self, taint: int) -> list[Hashable]:
        """The keys in a taint that are not places."""
        return [key for key, bit in self._bits.items() if taint & 3 * bit and not isinstance(key, Place)]

    def influence(self, taint: int, start: int, earlier: Collection[Place] = ()) -> Influence:
        places = [(key, bit) for key, bit in self._bits.items() if isinstance(key, Place)]
        fed = frozenset(place for place, bit in places if taint & bit)
        steered = frozenset(place for place, bit in places if taint & 2 * bit) - fed
        return Influence(fed, steered, start if self.unfollowed(taint) else 0, frozenset(earlier) - fed - steered)


class Tracker(ABC, Generic[M, E]):
    def __init__(self, machine: M) -> None:
        self.machine = machine
        self.start = machine.position
        self.taints = Taints()

    @abstractmethod
    def follow(self, event: E) -> int:
        """Update the taints after a step. Returns the bits of the number that the step made."""

    @abstractmethod
    def forget(self, cell: int) -> None:
        """The user has set a cell of the innermost frame, so nothing is behind its value."""


T = TypeVar("T", bound=Tracker)  # type: ignore[type-arg]  # a bound cannot name the machine and event of each use


def track(session: Session, position: int, new_tracker: Callable[..., T]) -> T:
    """A tracker that has followed the steps up to `position`: all of them, or as many of the last as it can afford."""
    timeline, length = session.timeline, MOST_STEPS
    while True:
        machine = session.debuggee.start()
        machine.restore(timeline.peek(max(0, position - length)).snapshot())
        tracker = new_tracker(machine)
        edited, bits_left = {edit.position for edit in timeline.edits}, MOST_STEPS * _BITS_PER_STEP
        for event in RunLoop(machine, timeline.edits, timeline.poll).steps() if machine.position < position else ():
            bits_left -= tracker.follow(event)
            if event.step in edited:
                for edit in timeline.edits:
                    if edit.position == event.step:
                        tracker.forget(edit.cell)
            if event.step == position or bits_left < 0:
                break
        if machine.position == position:
            return tracker
        length = max(1, min(length, position) // _SHRINKING)


def place_list(places: Collection[Place], debuggee: AnyDebuggee) -> str:
    """The main program's places first. Many places of a called program are only counted."""
    where, words = debuggee.locations.where, []
    ordered = sorted(places, key=lambda place: (place.program != debuggee.name, place))
    for program, group in groupby(ordered, key=lambda place: place.program):
        own = list(group)
        if program != debuggee.name and len(own) > _MOST_LISTED_OF_CALLEE:
            words.append(f"{len(own)} places in {program}")
        elif len(own) > _MOST_LISTED:
            runs = (list(run) for _, run in groupby(enumerate(own), key=lambda pair: pair[1].at - pair[0]))
            words += [" to ".join(dict.fromkeys((where(run[0][1]), where(run[-1][1])))) for run in runs]
        else:
            words += map(where, own)
    return ", ".join(words)


def influence_lines(influence: Influence, debuggee: AnyDebuggee) -> Iterator[str]:
    for verb, places in (("fed", influence.fed), ("steered", influence.steered)):
        if places:
            yield f"{verb} by {place_list(places, debuggee)}"
    if influence.wasted:
        yield f"wasted: {place_list(influence.wasted, debuggee)} can never affect the result"
    if influence.since:
        more = f"; in them, {place_list(influence.earlier, debuggee)} may have had a part" * bool(influence.earlier)
        yield f"partial: the steps up to {influence.since:,} were not followed{more}"
