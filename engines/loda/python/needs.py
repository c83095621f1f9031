"""Whether a piece of a program can become a Python function, and what it and its callees then take of the limits."""

from collections.abc import Callable
from typing import NamedTuple

from engines.loda.calls import CallGraph
from engines.loda.flow.footprint import Footprint
from engines.loda.program import Program

_MAX_DEPTH = 17
"""CPython refuses more than 20 nested blocks."""
_MAX_OPERATIONS = 3000
_MAX_CELLS = 1000
_MAX_ADDRESS = 10**18


def is_compilable(footprint: Footprint) -> bool:
    is_small = len(footprint.operations) <= _MAX_OPERATIONS and len(footprint.cells) <= _MAX_CELLS
    return is_small and footprint.cells[-1] < _MAX_ADDRESS and footprint.depth <= _MAX_DEPTH


class Needs(NamedTuple):
    """What a piece of a program, and all that it can call, may use."""

    names: frozenset[str]
    """The names of the called programs."""
    height: int
    locals: int
    """Cells, in the one function that has most."""
    slots: int
    """Numbers held in locals, in all the functions together."""
    has_far_cells: bool


def needs_of(footprint: Footprint, graph: CallGraph, footprint_of: Callable[[Program], Footprint]) -> Needs:
    reaches = [reach for operation in footprint.operations if (reach := graph.reach_of_call(operation))]
    called = frozenset().union(*(reach.programs for reach in reaches))
    footprints = [footprint, *map(footprint_of, called)]
    return Needs(
        frozenset(callee.name for callee in called),
        max((reach.height for reach in reaches), default=0),
        max(len(each.cells) for each in footprints),
        sum((len(each.cells) + 1) * (each.depth + 2) for each in footprints),
        any(each.has_far_cells for each in footprints),
    )
