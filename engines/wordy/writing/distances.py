"""How far a draft is from a goal: the fewest words to add and remove, told by their lengths.

For each rounded average that the edited sentence might have, its words fall into three groups: below, at and above.
The goal says how many words each group must end with, which gives a first plan. If that plan cannot bring the average
to where it was assumed to be, words are swapped or added until it can. The plan that changes the fewest words wins.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, product
from typing import NamedTuple

from engines.wordy.instructions import INSTRUCTIONS, instruction_for
from engines.wordy.sentences import word_lengths
from engines.wordy.writing.goals import Goal, meets, reachable

_MOST_WORDS_TO_EDIT = 10_000
_MOST_REPAIRS = 120
_FEW_WORDS = 2
"""An edit of more words than this keeps to everyday lengths, even if odd ones would make it smaller."""
_NUMBER_NAMES = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")

_Counts = tuple[int, int, int]
"""A number of words for each group: below, at and above the rounded average."""


class _Lengths(NamedTuple):
    """The rounded averages that an edit may aim for, and the lengths of the words that it may add."""

    averages: range
    added: range


_ANY_LENGTHS = _Lengths(range(1, 15), range(1, 15))
_EVERYDAY_LENGTHS = _Lengths(range(4, 7), range(2, 10))


class Distance(NamedTuple):
    words: int
    """Words to add plus words to remove; 0 at the goal."""
    advice: str
    """Any words of the lengths that it names will do."""


class _Addition(NamedTuple):
    """Words to add. Each may have any length from `shortest` to `longest`."""

    words: int
    shortest: int
    longest: int


class _Edit(NamedTuple):
    removed_lengths: list[int]
    additions: list[_Addition]

    @property
    def added_words(self) -> int:
        return sum(addition.words for addition in self.additions)

    @property
    def words(self) -> int:
        return len(self.removed_lengths) + self.added_words


class _Plan(NamedTuple):
    removed: _Counts
    added: _Counts

    @property
    def cost(self) -> tuple[int, int]:
        """Words changed. Between equals, the plan that keeps more of the author's words is better."""
        return sum(self.removed) + sum(self.added), sum(self.removed)


def distance(draft: str, goal: Goal) -> Distance | None:
    """The draft may be empty or lack its ending mark. None for a goal that no sentence can have."""
    if (wanted := reachable(goal)) is None:
        return None
    lengths = word_lengths(draft)
    if meets(lengths, wanted):
        return Distance(0, f"it reads as {wanted}")
    if len(lengths) <= _MOST_WORDS_TO_EDIT and (edit := _practical_edit(lengths, wanted)):
        return Distance(edit.words, _advice(edit))
    if edit := _practical_edit([], wanted):
        return Distance(len(lengths) + edit.words, f"remove every word, then {_advice(edit)}")
    return None


class _Grouping:
    """A sentence's word lengths, grouped about the rounded average that it should have after the edit."""

    def __init__(self, lengths: list[int], rounded: int, goal: Goal, added: range) -> None:
        self.rounded = rounded
        self.goal = goal
        self.total = sum(lengths)
        self.groups = (
            sorted(length for length in lengths if length < rounded),
            [rounded] * lengths.count(rounded),
            sorted(length for length in lengths if length > rounded),
        )
        self.sizes = [len(group) for group in self.groups]
        self.running_totals = [[0, *accumulate(group)] for group in self.groups]
        self.addable = (
            range(added.start, rounded),
            range(rounded, rounded + 1),
            range(rounded + 1, added.stop),
        )

    def first_plans(self) -> Iterator[_Plan]:
        """Plans that get the counts right with few changes, whatever they do to the average."""
        for counts in self._nearby_counts():
            below, at, above = (count - size for count, size in zip(counts, self.sizes, strict=True))
            removed = (max(-below, 0), max(-at, 0), max(-above, 0))
            plan = _Plan(removed, (max(below, 0), max(at, 0), max(above, 0)))
            if self._has_right_counts(plan):
                yield plan

    def repaired(self, plan: _Plan, most_changes: float) -> _Plan | None:
        """The plan, extended greedily until the average can come out right."""
        first_changes = plan.cost[0]
        for _ in range(_MOST_REPAIRS):
            miss, changes = self._miss(plan), plan.cost[0]
            if miss == 0:
                return plan
            if changes >= most_changes:
                return None
            # Strides grow so that a very long sentence needs few of them.
            options = self._extensions(plan, stride=1 + (changes - first_changes) // 16)
            gains = {option: (miss - self._miss(option)) / (option.cost[0] - changes) for option in options}
            if not gains or max(gains.values()) <= 0:
                return None
            plan = max(gains, key=gains.__getitem__)
        return None

    def edit_for(self, plan: _Plan) -> _Edit | None:
        """Actual lengths for a plan's words. Added ones stay as near the average as they can."""
        least, most = self._allowed_totals(plan)
        choices = [
            sorted(lengths, key=lambda length: abs(length - self.rounded)) if count else [0]
            for lengths, count in zip(self.addable, plan.added, strict=True)
        ]
        removals = [
            (removed, sum(map(sum, removed))) for removed in product(*map(_runs_to_remove, self.groups, plan.removed))
        ]
        for lengths in product(*choices):
            grown = self.total + sum(count * length for count, length in zip(plan.added, lengths, strict=True))
            for removed, lost in removals:
                if least <= grown - lost <= most:
                    additions = self._additions(plan, lengths, grown - lost - least, most - grown + lost)
                    return _Edit([length for run in removed for length in run], additions)
        return None

    def _additions(self, plan: _Plan, lengths: tuple[int, ...], spare: int, room: int) -> list[_Addition]:
        """Each length widened to a range. The ranges share the letters that the total may lose and gain."""
        additions = []
        for count, length, addable in zip(plan.added, lengths, self.addable, strict=True):
            if count:
                shortest = max(addable[0], length - spare // count)
                longest = min(addable[-1], length + room // count)
                spare -= count * (length - shortest)
                room -= count * (longest - length)
                additions.append(_Addition(count, shortest, longest))
        return additions

    def _nearby_counts(self) -> Iterator[_Counts]:
        below, at, above = self.sizes
        if isinstance(self.goal, int):
            yield below, self.goal, above
            if self.goal == 0:
                # With no word at the average, there must be words on both sides of it.
                yield max(below, 1), 0, max(above, 1)
        elif ratio := INSTRUCTIONS[self.goal].ratio:
            # The cheapest multiples of the ratio are those that leave one side nearly as it is.
            fitting = [size // share for size, share in zip((above, below), ratio, strict=True) if share]
            for times in sorted({max(1, fit + step) for fit in fitting for step in (-1, 0, 1, 2)}):
                yield times * ratio[1], at, times * ratio[0]
            if self.goal == "RAND":
                yield 0, max(at, 1), above
        else:
            for more_below, more_above in product(range(-2, 4), repeat=2):
                yield below + more_below, at, above + more_above

    def _extensions(self, plan: _Plan, stride: int) -> Iterator[_Plan]:
        """The plan with words added to, removed from or swapped within one group."""
        for (removed, added), group in product(((0, stride), (stride, 0), (stride, stride)), range(3)):
            option = _Plan(_increased(plan.removed, group, removed), _increased(plan.added, group, added))
            if self._has_right_counts(option):
                yield option

    def _has_right_counts(self, plan: _Plan) -> bool:
        counts = []
        for size, addable, removed, added in zip(self.sizes, self.addable, *plan, strict=True):
            if removed > size or (added and not addable):
                return False
            counts.append(size - removed + added)
        below, at, above = counts
        return any(counts) and self.goal == (at if isinstance(self.goal, int) else instruction_for(above, below))

    def _word_count(self, plan: _Plan) -> int:
        return sum(self.sizes) - sum(plan.removed) + sum(plan.added)

    def _allowed_totals(self, plan: _Plan) -> tuple[int, int]:
        """The least and most letters that give the rounded average. An odd one loses both its ties."""
        words = self._word_count(plan)
        slack = (words - self.rounded % 2) // 2
        return words * self.rounded - slack, words * self.rounded + slack

    def _miss(self, plan: _Plan) -> int:
        """How far the plan at its best stays from an allowed total, in half letters.

        Halves, because that is what one more word of average length gains.
        """
        words = self._word_count(plan)
        least = most = -words * self.rounded
        for totals, addable, removed, added in zip(self.running_totals, self.addable, *plan, strict=True):
            least += totals[-1 - removed] + added * addable.start
            most += totals[-1] - totals[removed] + added * (addable.stop - 1)
        return max(0, 2 * max(least, -most) - (words - self.rounded % 2))


def _practical_edit(lengths: list[int], goal: Goal) -> _Edit | None:
    smallest = _smallest_edit(lengths, goal, _ANY_LENGTHS)
    everyday = _smallest_edit(lengths, goal, _EVERYDAY_LENGTHS)
    if smallest and everyday and smallest.words <= _FEW_WORDS and smallest.words < everyday.words:
        return smallest
    return everyday or smallest


def _smallest_edit(lengths: list[int], goal: Goal, allowed: _Lengths) -> _Edit | None:
    # Among equally small edits, the one that moves the average least reads most naturally.
    usual = sum(lengths) / len(lengths) if lengths else 4
    averages = sorted(allowed.averages, key=lambda rounded: abs(rounded - usual))
    groupings = [_Grouping(lengths, rounded, goal, allowed.added) for rounded in averages]
    starts = [(plan, grouping) for grouping in groupings for plan in grouping.first_plans()]
    best, best_cost = None, (float("inf"), 0)
    for start, grouping in sorted(starts, key=lambda start: start[0].cost):
        if start.cost >= best_cost:
            break
        plan = grouping.repaired(start, most_changes=best_cost[0])
        if plan and plan.cost < best_cost and (edit := grouping.edit_for(plan)):
            best, best_cost = edit, plan.cost
    return best


def _runs_to_remove(lengths: list[int], count: int) -> list[tuple[int, ...]]:
    """Ways to take `count` of the sorted lengths, from the shortest ones to the longest."""
    last = len(lengths) - count
    starts = [*range(0, last, 1 + last // 16), last]
    return list(dict.fromkeys(tuple(lengths[start : start + count]) for start in starts))


def _increased(counts: _Counts, group: int, amount: int) -> _Counts:
    below, at, above = (count + amount * (index == group) for index, count in enumerate(counts))
    return below, at, above


def _advice(edit: _Edit) -> str:
    removed = [_words_of(count, length, length) for length, count in sorted(Counter(edit.removed_lengths).items())]
    added = [_words_of(*addition) for addition in edit.additions]
    if not removed or not added:
        return f"remove {_listed(removed)}" if removed else f"add {_listed(added)}"
    if len(edit.removed_lengths) == edit.added_words:
        return f"swap {_listed(removed)} for {_listed(added)}"
    return f"remove {_listed(removed)}, then add {_listed(added)}"


def _words_of(count: int, shortest: int, longest: int) -> str:
    number = _NUMBER_NAMES[count] if count < len(_NUMBER_NAMES) else f"{count:,}"
    if shortest == longest:
        size = "1 letter" if longest == 1 else f"{longest} letters"
    elif shortest == 1:
        size = f"{longest} letters or fewer"
    else:
        size = f"{shortest} {'or' if longest == shortest + 1 else 'to'} {longest} letters"
    return f"{number} {'word' if count == 1 else 'words'} of {size}"


def _listed(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"
