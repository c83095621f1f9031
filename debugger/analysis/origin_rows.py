"""The tree of origins as it is shown: a chain of steps that only hand a value on is folded into one row."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from debugger.analysis.influence import place_list
from debugger.analysis.origins import STEERED, UNDONE, Origin, Relay
from debugger.core.debuggee import AnyDebuggee
from engines.machine import Place

_STEPS_PER_LINK = 12
"""Following a link takes about as long as replaying this many steps."""
_MOST_FOLDED_STEPS = 25_000
_LEAST_STEPS_OF_ROW = 600
_FEWEST_FOLDED = 2
"""A single link is as quick to read in a row of its own."""


@dataclass
class Budget:
    """The work, in steps, that one request may still spend on folding. A chain that outlasts it takes another row."""

    steps: int = _MOST_FOLDED_STEPS


class Label(NamedTuple):
    subject: str
    detail: str
    when: str

    def __str__(self) -> str:
        return f"{self.subject} ← {self.detail}" + (f"  ({self.when})" if self.when else "")


class Row:
    """One origin, with the earlier links of its chain. Only `work_out` and `unfold` touch the timeline."""

    def __init__(self, origin: Origin, *, folds: bool = True) -> None:
        self.origin = origin
        self.folded: list[Origin] = []
        self.children: list[Row] | None = None
        """None until it has been worked out."""
        self.is_aside = origin.role in (STEERED, UNDONE)
        """Whether it stays closed unless a depth is asked for. So does the rest of a chain that was cut short."""
        self._folds = folds

    def work_out(self, budget: Budget) -> list["Row"]:
        if self.children is None:
            folded, source = _chain(self.origin, budget) if self._folds else ([], None)
            operands = [source, *_side_operands(self.origin, folded)] if source else self.origin.operands
            self.folded, self.children = folded, [Row(operand, folds=self._folds) for operand in operands]
            if source and _joins(self.origin, source):
                self.children[0].is_aside = True
        return self.children

    def unfold(self) -> None:
        """Give the next link a row of its own, into which the rest of the chain folds."""
        children = [Row(operand) for operand in self.origin.operands]
        children[0].work_out(Budget())
        self.folded, self.children = [], children

    def label(self, debuggee: AnyDebuggee) -> Label:
        detail, folded = self.origin.detail, self.folded
        if folded:
            counts = Counter(each.link.relay for each in folded if each.link)
            kinds = " and ".join(f"{counts[kind]:,} {kind.value[counts[kind] > 1]}" for kind in Relay if counts[kind])
            detail += f", after {kinds} at {place_list({each.place for each in folded if each.place}, debuggee)}"
        return Label(self.origin.subject(), detail, self.origin.when(debuggee))


def _chain(head: Origin, budget: Budget) -> tuple[list[Origin], Origin | None]:
    """The links that fold into the head's row, latest first, and the origin that they lead to."""
    folded: list[Origin] = []
    last, source = head, None
    budget.steps = max(budget.steps, _LEAST_STEPS_OF_ROW)
    while head.link and last.link:
        source = last.link.source()
        budget.steps -= _STEPS_PER_LINK + (last.step or 0) - (source.step or last.step or 0)
        if not _joins(head, source) or (len(folded) >= _FEWEST_FOLDED and budget.steps < 0):
            break
        folded.append(last := source)
    return (folded, source) if len(folded) >= _FEWEST_FOLDED else ([], None)


def _joins(head: Origin, origin: Origin) -> bool:
    """A write that changed nothing, or a rollback, may be the very answer, so the latest of them heads a row."""
    if head.link is None or origin.link is None:
        return False
    if origin.link.relay is Relay.ROLLBACK:
        return origin.place == head.place
    return origin.link.relay is Relay.COPY or head.link.relay is not Relay.COPY


def _side_operands(head: Origin, folded: list[Origin]) -> list[Origin]:
    """What else the chain read: all that its head did, and for each other place, what the latest step there did."""
    latest: dict[Place | None, Origin] = {each.place: each for each in reversed(folded) if each.place != head.place}
    others = (operand for each in reversed(latest.values()) for operand in each.operands[1:] if not operand.is_leaf)
    operands = (*head.operands[1:], *others)
    return list({(each.role, each.name, each.step, each.place): each for each in operands}.values())


def opened_rows(root: Row, depth: int, *, opens_asides: bool) -> set[Row]:
    """Works out the rows of the first `depth` levels, nearest first."""
    budget, opened, level = Budget(), set[Row](), [root]
    for _ in range(depth):
        level = [row for row in level if not row.origin.is_leaf and (opens_asides or not row.is_aside)]
        opened.update(level)
        level = [child for row in level for child in row.work_out(budget)]
    return opened


def visible_rows(root: Row, opened: set[Row]) -> Iterator[tuple[Row, str]]:
    """From the top, each with the guide lines that stand before it."""
    stack = [(root, "", "")]
    while stack:
        row, guides, margin = stack.pop()
        yield row, guides
        for index, child in enumerate(reversed(row.children or ()) if row in opened else ()):
            marks = ("├ ", "│ ") if index else ("└ ", "  ")
            stack.append((child, margin + marks[0], margin + marks[1]))


def tree_lines(root: Row, opened: set[Row], debuggee: AnyDebuggee) -> Iterator[str]:
    for row, guides in visible_rows(root, opened):
        yield f"{guides}{row.label(debuggee)}{'' if row in opened or row.origin.is_leaf else ' …'}"
