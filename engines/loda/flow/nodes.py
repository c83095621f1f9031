"""The shape of a program: blocks of straight-line code, loops of them, and the exits that leave them.

A block computes values from the cells as they were when it began, and only then changes anything. So whatever fails
in it, the state is exactly that at its start. A loop's last block changes cells only if the loop repeats.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from engines.loda.flow.footprint import Footprint
from engines.loda.flow.values import Range, Value
from engines.loda.program import Operation, Program


class Exit(NamedTuple):
    """Where compiled code hands over to the generator: the start of a block."""

    number: int
    """The block's place in `Flow.blocks`."""
    at: int
    """The index of the operation that runs next."""
    loops: tuple[int, ...]
    """The `lpb` of each loop that is open there, outermost first."""


class Store(NamedTuple):
    """A write to a computed address."""

    address: Value
    old: Value
    new: Value


class Rearrangement(NamedTuple):
    """`clr`, `fil`, `rol` or `ror` on a region that is long or computed."""

    name: str
    start: Value
    length: Value


class Block:
    """Straight-line code."""

    def __init__(self, exit: Exit) -> None:
        self.exit = exit
        self.size = 0
        """Its operations. An `lpb` is the last of the block before its loop, and an `lpe` the last of its loop's."""
        self.values: list[Value] = []
        """Each after its inputs. Not all are needed."""
        self.results: dict[int, Value] = {}
        """What each arithmetic operation or `seq` gives, by its index."""
        self.guards: list[Value] = []
        """If one of these is 1, a stop condition may be met within the block."""
        self.writes: dict[int, Value] = {}
        """The final value of each cell that it writes by name."""
        self.changes: dict[int, Value] = {}
        """Those writes that may change their cell."""
        self.effect: Store | Rearrangement | None = None
        """It never touches a cell in `writes`."""
        self.reached: tuple[int, ...] = ()
        """The named cells that `effect` may write."""

    @property
    def effect_inputs(self) -> tuple[Value, ...]:
        return tuple(part for part in self.effect or () if isinstance(part, Value))

    def needed(self) -> list[Value]:
        """The values that an exact run must compute, apart from their inputs and a loop's test."""
        required = [value for value in self.values if value.is_required]
        return [*required, *self.guards, *self.effect_inputs, *self.changes.values()]


class Loop:
    """From an `lpb` to its `lpe`."""

    def __init__(
        self,
        lpb: Operation,
        counter: range | Value,
        head: Mapping[int, Range],
        body: Sequence["Block | Loop"],
        repeats: Value,
        rollback: Block,
        writes: frozenset[int],
        has_effects: bool,
        is_flat: bool,
    ) -> None:
        self.lpb = lpb
        self.counter = counter
        """Its cells, or if they are many or computed, a `COUNTER` value of the block before the loop."""
        self.head = head
        """The ranges of the cells whenever an iteration begins, and so after the loop as well."""
        self.body = body
        """It starts and ends with a block."""
        self.repeats = repeats
        """A value of the last block: 1 if the iteration is kept."""
        self.rollback = rollback
        """What runs in place of the last block's changes when it is not: the saved cells are put back."""
        self.writes = writes
        """The named cells that an iteration may write."""
        self.has_effects = has_effects
        """Whether it writes to computed addresses, which a rollback undoes from a journal."""
        self.is_flat = is_flat
        """Whether it has no inner loop and no call, so that all its iterations take the same steps."""

    @property
    def saves(self) -> tuple[int, ...]:
        """The cells that it may write before its last block, which must be saved when an iteration begins."""
        return tuple(self.rollback.writes)

    @property
    def first(self) -> Block:
        assert isinstance(self.body[0], Block)
        return self.body[0]

    @property
    def last(self) -> Block:
        assert isinstance(self.body[-1], Block)
        return self.body[-1]

    @property
    def size(self) -> int:
        return own_steps(self.body)


Node = Block | Loop


class Flow(NamedTuple):
    """A whole program, or one loop of it."""

    program: Program
    footprint: Footprint
    body: Sequence[Node]
    blocks: Sequence[Block]
    loops: Mapping[int, Loop]
    """By the index of their `lpb`."""


def own_steps(nodes: Sequence[Node]) -> int:
    """The steps that one run through the nodes takes outside their loops and calls."""
    return sum(node.size for node in nodes if isinstance(node, Block))


def walk(nodes: Sequence[Node]) -> Iterator[Node]:
    """In the order of the source, each loop before its body."""
    for node in nodes:
        yield node
        if isinstance(node, Loop):
            yield from walk(node.body)
