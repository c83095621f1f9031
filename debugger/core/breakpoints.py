"""Numbered breakpoints and watches, over the engine's conditions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from debugger.core.errors import CommandError
from debugger.core.watches import ValueChange
from engines.errors import quoted
from engines.machine import Place, StopCondition, StopConditions, StopKind

_ANCHOR_CONTEXT = 4


class Suspension(NamedTuple):
    """What a breakpoint keeps while its program is missing or does not parse."""

    anchor: "Anchor"
    where: str
    cause: str


class Breakpoint:
    """A stop condition that the user has set, a watch too."""

    def __init__(self, number: int, condition: StopCondition, expression_text: str = "") -> None:
        self.number = number
        self.condition = condition
        self.expression_text = expression_text
        """The stop condition's expression as the user wrote it."""
        self.enabled = True
        self.ignore = 0
        """How many more hits are to be passed."""
        self.is_temporary = False
        """Whether its first stop deletes it."""
        self.suspension: Suspension | None = None
        """While it is set, `place` is where the breakpoint was, and the debuggee knows no such place."""
        self._passed: list[range] = []
        self._passed_count = 0
        self._is_passing = False

    @property
    def place(self) -> Place | None:
        return self.condition.place

    @property
    def noun(self) -> str:
        kind = self.condition.kind
        return "watch" if kind is StopKind.CHANGE or isinstance(kind, ValueChange) else "breakpoint"

    @property
    def ignore_in_all(self) -> int:
        """The count that was given, passed hits included."""
        return self.ignore + self._passed_count

    def stops_at(self, position: int) -> bool:
        """A hit that was passed once is passed again, so that both directions stop at the same positions."""
        if any(position in passed for passed in self._passed):
            return False
        if not self.ignore:
            return True
        # Hits passed in one move are adjacent, so one range holds any number of them.
        last = self._passed.pop() if self._is_passing else range(position, position + 1)
        self._passed.append(range(min(last.start, position), max(last.stop, position + 1)))
        self.ignore -= 1
        self._passed_count += 1
        self._is_passing = True
        return False

    def begin_move(self) -> None:
        self._is_passing = False

    def ignore_next(self, count: int) -> None:
        self.ignore, self._passed, self._passed_count, self._is_passing = count, [], 0, False

    def forget_from(self, position: int) -> None:
        """The run has other states from there on."""
        self._passed = [range(each.start, min(each.stop, position)) for each in self._passed if each.start < position]

    def rearm(self) -> None:
        """Begin the ignore count anew, for another run from its start."""
        self.ignore_next(self.ignore_in_all)


class Breakpoints:
    def __init__(self) -> None:
        self._all: dict[int, Breakpoint] = {}
        self._last_number = 0

    def __iter__(self) -> Iterator[Breakpoint]:
        return iter(list(self._all.values()))

    def __len__(self) -> int:
        return len(self._all)

    def add(self, condition: StopCondition, expression_text: str = "") -> Breakpoint:
        self._last_number += 1
        self._all[self._last_number] = added = Breakpoint(self._last_number, condition, expression_text)
        return added

    def remove(self, breakpoint: Breakpoint) -> None:
        del self._all[breakpoint.number]

    def begin_move(self) -> None:
        for breakpoint in self._all.values():
            breakpoint.begin_move()

    def remove_temporary(self, stopped_by: Sequence[Breakpoint]) -> None:
        for breakpoint in stopped_by:
            if breakpoint.is_temporary:
                self._all.pop(breakpoint.number, None)

    def numbered(self, text: str) -> Breakpoint:
        found = next((each for each in self._all.values() if str(each.number) == text), None)
        if found is None:
            raise CommandError(f"there is no breakpoint {quoted(text)}", hint="'info breakpoints' lists them")
        return found

    def before(self, place: Place) -> list[Breakpoint]:
        return [each for each in self._all.values() if each.condition.kind is StopKind.BEFORE and each.place == place]

    def conditions(self) -> StopConditions:
        return tuple(
            dict.fromkeys(each.condition for each in self._all.values() if each.enabled and not each.suspension)
        )

    def hit(self, met: StopConditions, position: int) -> tuple[Breakpoint, ...]:
        hit = [each for each in self._all.values() if each.enabled and each.condition in met]
        return tuple(each for each in hit if each.stops_at(position))


class Anchor(NamedTuple):
    """A place known by its code and its neighbours', so that it can be found again after an edit."""

    at: int
    before: list[str]
    code: str
    after: list[str]

    @classmethod
    def of(cls, outline: Sequence[str], at: int) -> "Anchor":
        before, after = outline[max(0, at - _ANCHOR_CONTEXT) : at], outline[at + 1 : at + 1 + _ANCHOR_CONTEXT]
        return cls(at, list(before), outline[at], list(after))

    def find(self, outline: Sequence[str]) -> int | None:
        """The same code with the most of the same neighbours; failing that, what now stands among them."""
        context = [(-1 - distance, code) for distance, code in enumerate(reversed(self.before))]
        context += [(1 + distance, code) for distance, code in enumerate(self.after)]

        def likeness(at: int) -> float:
            return sum(1 / abs(by) for by, code in context if 0 <= at + by < len(outline) and outline[at + by] == code)

        scores = [(likeness(at) + 2.1 * (code == self.code), -abs(at - self.at), at) for at, code in enumerate(outline)]
        score, _, at = max(scores, default=(0, 0, 0))
        return at if score >= 1 else None
