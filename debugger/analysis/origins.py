"""Why a value is what it is: a tree of the steps that produced it, worked out as it is opened."""

from collections.abc import Callable, Sequence
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from debugger.analysis.influence import Influence
from debugger.core.debuggee import AnyDebuggee
from engines.machine import Place
from engines.numbers import brief

STEERED = "steered"
"""The role of an operand that decided whether, or how often, a step ran."""
UNDONE = "undone"
"""The role of a write that a rollback took back."""
_MOST_EXPLORED = 400


class Relay(Enum):
    """The ways in which a step hands on a value that it did not make, each with its singular and plural."""

    COPY = ("copy", "copies")
    IDLE = ("write that changed nothing", "writes that changed nothing")
    ROLLBACK = ("rollback", "rollbacks")


class Link(NamedTuple):
    """Where a value that was only handed on came from."""

    relay: Relay
    source: Callable[[], "Origin"]


class Origin:
    def __init__(
        self,
        name: str,
        value: int | None,
        rule: str,
        detail: str,
        step: int | None = None,
        place: Place | None = None,
        operands: Callable[[], Sequence["Origin"]] | None = None,
    ) -> None:
        self.name = name
        """What holds the value, such as `$1`; empty if nothing does. With no value, what happened."""
        self.value = value
        self.rule = rule
        """The operation that gives the value from the operands', or for a leaf, what kind it is."""
        self.detail = detail
        self.step = step
        self.place = place
        self.role = ""
        """The role of an operand that is not itself computed with, such as an address."""
        self.link: Link | None = None
        """If it is set, the first operand is the one that the value came through."""
        self.steering: list[Callable[[], Sequence[Origin]]] = []
        """Each gives further operands: the decisions that let the step run, or let its write stand."""
        self.influence: Callable[[], Influence] | None = None
        """A language sets it on a root, if it knows better than a walk through the tree."""
        self._operands = operands

    @property
    def is_leaf(self) -> bool:
        return self._operands is None and not self.steering

    @cached_property
    def operands(self) -> Sequence["Origin"]:
        own = self._operands() if self._operands else ()
        return [*own, *(each.in_role(STEERED) for decisions in self.steering for each in decisions())]

    def in_role(self, role: str) -> "Origin":
        self.role = role
        return self

    def subject(self) -> str:
        """What the label says before the arrow."""
        value = "" if self.value is None else brief(self.value)
        held = " = ".join(filter(None, (self.name, value)))
        return f"{self.role}: {held}" if self.role else held

    def when(self, debuggee: AnyDebuggee) -> str:
        step = [f"step {self.step:,}"] if self.step is not None else []
        return ", ".join(step + ([debuggee.locations.where(self.place)] if self.place else []))


def influence_on(root: Origin) -> Influence:
    """The places behind a value, by the language's own means or else from the nearest nodes of the tree."""
    if root.influence:
        return root.influence()
    queue, seen = [root], set[tuple[int | None, str, Place | None]]()
    for node in queue:
        if (key := (node.step, node.name, node.place)) not in seen:
            seen.add(key)
            queue += node.operands if len(seen) < _MOST_EXPLORED else ()
    fed = frozenset(place for _, _, place in seen if place)
    earliest = min((step for step, _, _ in seen if step is not None), default=0)
    return Influence(fed, frozenset(), earliest if len(seen) >= _MOST_EXPLORED else 0)
