"""Why a value is what it is: a tree of the steps that produced it, worked out as it is opened."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from time import perf_counter
from typing import NamedTuple

from debugger.core.debuggee import AnyDebuggee
from engines.machine import Place
from engines.numbers import brief

_MOST_EXPLORED = 400
_EXPLORE_SECONDS = 0.1


class Origin:
    def __init__(
        self,
        name: str,
        value: int,
        rule: str,
        detail: str,
        step: int | None = None,
        place: Place | None = None,
        operands: Callable[[], Sequence["Origin"]] | None = None,
    ) -> None:
        self.name = name
        """What holds the value, such as `$1`; empty if nothing does."""
        self.value = value
        self.rule = rule
        """The operation that gives the value from the operands', or for a leaf, what kind it is."""
        self.detail = detail
        self.step = step
        self.place = place
        self.role = ""
        """The role of an operand that chooses a cell and is not itself computed with, such as an address."""
        self._operands = operands

    @property
    def is_leaf(self) -> bool:
        return self._operands is None

    @property
    def is_explored(self) -> bool:
        """Whether `operands` has been worked out, so that reading it costs nothing."""
        return "operands" in self.__dict__

    @cached_property
    def operands(self) -> Sequence["Origin"]:
        return self._operands() if self._operands else ()

    def in_role(self, role: str) -> "Origin":
        self.role = role
        return self

    def label(self, debuggee: AnyDebuggee) -> str:
        value = f"{self.name} = {brief(self.value)}" if self.name else brief(self.value)
        when = [f"step {self.step:,}"] if self.step is not None else []
        when += [debuggee.locations.where(self.place)] if self.place else []
        label = f"{self.role}: {value} ← {self.detail}" if self.role else f"{value} ← {self.detail}"
        return f"{label}  ({', '.join(when)})" if when else label


class Explanation(NamedTuple):
    origin: Origin
    depth: int
    """How many levels to show at first."""
    places: frozenset[Place]


def explain(origin: Origin, depth: int) -> Explanation:
    return Explanation(origin, depth, frozenset(_feeding_places(origin)))


def tree_lines(origin: Origin, debuggee: AnyDebuggee, depth: int) -> Iterator[str]:
    stack = [(origin, "", "", depth)]
    while stack:
        node, branch, margin, levels = stack.pop()
        yield f"{branch}{node.label(debuggee)}{'' if levels or node.is_leaf else ' …'}"
        for index, operand in enumerate(reversed(node.operands) if levels else ()):
            marks = ("├ ", "│ ") if index else ("└ ", "  ")
            stack.append((operand, margin + marks[0], margin + marks[1], levels - 1))


def _feeding_places(origin: Origin) -> set[Place]:
    """The places in the tree, as far back as a moment's search gets, nearest first."""
    deadline = perf_counter() + _EXPLORE_SECONDS
    queue, seen = deque([origin]), set[tuple[int | None, str, Place | None]]()
    while queue:
        node = queue.popleft()
        if (key := (node.step, node.name, node.place)) not in seen:
            seen.add(key)
            if len(seen) < _MOST_EXPLORED and perf_counter() < deadline:
                queue.extend(node.operands)
    return {place for _, _, place in seen if place}
