"""A flow whose ranges hold in the passes that can be kept, for a back end that never runs the others.

A pass is kept only if its counter falls and stays at 0 or more, so it began at 1 or more. Whoever prints this flow
must test that before it runs a loop's body.
"""

from collections.abc import Mapping
from math import inf

from engines.loda.flow.algebra import Algebra
from engines.loda.flow.builder import Builder, Ranges
from engines.loda.flow.footprint import Footprint, fixed_region
from engines.loda.flow.nodes import Flow, Store
from engines.loda.flow.ranges import NONNEGATIVE, bounded
from engines.loda.flow.values import ANY, Range, Value
from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS, Operation, Program

_ATTEMPTS = 8
_MAX_STEP = 1 << 32


def build_kept_flow(program: Program, terms: Mapping[int, Range], *, strict: bool = False) -> tuple[Flow, Range]:
    """The flow, and the range of the program's terms. `terms` has those of called programs, by their numbers."""
    footprint = Footprint(program)
    ranges = dict.fromkeys(footprint.cells, Range(0, 0)) | {0: bounded(program.offset, inf)}
    least = {each.index: least_counter(program, each) for each in program.operations if each.name == "lpb"}
    guesses: dict[int, Ranges] = {}
    far = NONNEGATIVE
    for attempt in range(_ATTEMPTS + 1):
        is_cautious = attempt == _ATTEMPTS
        builder = _KeptBuilder(program, footprint, dict(ranges), guesses, strict=strict, is_cautious=is_cautious)
        builder.terms, builder.least, builder.far = terms, least, ANY if is_cautious else far
        flow = builder.build()
        effects = [block.effect for block in flow.blocks if block.effect]
        if builder.far != ANY and not all(isinstance(each, Store) and each.new.low >= 0 for each in effects):
            far = ANY
        elif builder.guessed_right:
            break
    return flow, builder.result


def least_counter(program: Program, lpb: Operation) -> int:
    """The least value of a one-cell counter with which a pass can be kept; 0 for any other counter."""
    if not lpb.has_single_counter or lpb.target_kind != DIRECT:
        return 0
    fall = _fall(_counter_writes(program, lpb))
    return fall if 1 < fall < _MAX_STEP else 1


def _counter_writes(program: Program, lpb: Operation) -> list[Operation]:
    """The operations of a loop that write its counter, if each runs once in a pass with a constant; else none."""
    writes = []
    for each in program.operations[lpb.index + 1 : lpb.partner]:
        if each.name in ("lpb", "lpe", "dbg"):
            continue
        if each.name in REGION_OPERATIONS:
            if (cells := fixed_region(each)) is None or lpb.target in cells:
                return []
        elif each.target_kind == INDIRECT:
            return []
        elif each.target == lpb.target:
            if each.source_kind != CONSTANT or each.scope != lpb.index:
                return []
            writes.append(each)
    return writes


def _fall(writes: list[Operation]) -> int:
    """What the operations take away in all, if they only add and subtract; else 0."""
    if any(each.name not in ("add", "sub") for each in writes):
        return 0
    return int(sum(each.source if each.name == "sub" else -each.source for each in writes))


def in_kept_pass(head: Range, least: int) -> Range:
    """The range of a counter when a pass begins that can be kept."""
    return Range(max(head.low, least), max(head.high, least))


class _KeptBuilder(Builder):
    terms: Mapping[int, Range]
    least: Mapping[int, int]
    far: Range
    """A guess at the range of the cells that the program does not name."""
    _at_end: Ranges
    """At the end of a pass of the latest loop."""

    @property
    def result(self) -> Range:
        return self._ranges[0]

    def _begin_block(self, at: int) -> None:
        if self._open and self._open[-1] == at - 1 and (least := self.least[at - 1]):
            counter = self._program.operations[at - 1].target
            self._ranges[counter] = in_kept_pass(self._ranges[counter], least)
        super()._begin_block(at)
        self._graph = Algebra(self._ranges, self.terms)
        self._graph.at = at

    def _loop(self, lpb: Operation, counter: range | Value) -> None:
        least = self.least[lpb.index]
        is_entered = least > 0 and self._ranges[lpb.target].low >= least
        super()._loop(lpb, counter)
        if is_entered and self._keeps_every_pass(lpb):
            # The loop leaves the cells as some pass did, and not as it found them.
            self._ranges = self._at_end | {lpb.target: self._ranges[lpb.target]}

    def _keeps_every_pass(self, lpb: Operation) -> bool:
        """Of those whose counter is large enough."""
        writes = _counter_writes(self._program, lpb)
        is_clamped = len(writes) == 1 and writes[0].name == "trn" and writes[0].source > 0
        return is_clamped or _fall(writes) == self.least[lpb.index] or self._loops[lpb.index].repeats.constant == 1

    def _check_guess(self, lpb: Operation, counter: range | Value, head: Ranges) -> None:
        super()._check_guess(lpb, counter, head)
        self._at_end = self._ranges

    def _operand(self, kind: int, number: int) -> Value:
        if kind != INDIRECT:
            return super()._operand(kind, number)
        address = self._read(number)
        named = self._named_within(address.range)
        is_natural = self.far.low >= 0 and all(self._ranges[cell].low >= 0 for cell in named)
        assert isinstance(self._graph, Algebra)
        return self._graph.read(address, is_natural=is_natural)
