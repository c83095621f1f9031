"""One program as one Python function, and which operations each of its statements stands for."""

import re
import textwrap
from collections.abc import Mapping
from functools import cached_property

from engines.loda.flow.liveness import Liveness
from engines.loda.flow.nodes import Flow
from engines.loda.flow.values import Range
from engines.loda.program import TOP, Program
from engines.loda.reading.layout import COLUMNS, INDENT
from engines.loda.reading.lowering import Lowering
from engines.loda.reading.statements import Body
from engines.loda.reading.terms import literal

_MAX_TITLE = 2000


def heading(name: str, program: Program | None) -> list[str]:
    """The `def` line and the docstring."""
    if program is None:
        return [f"def {name}(n):"]
    domain = f"  # n >= {literal(int(program.offset))}" if program.offset else ""
    return [f"def {name}(n):{domain}", *_docstring(program.title)]


def _docstring(title: str) -> list[str]:
    """Whatever the title holds stays text: nothing in it ends the string or a line, or steers a terminal."""
    title = title if len(title) <= _MAX_TITLE else f"{title[:_MAX_TITLE]}..."
    lines = textwrap.wrap(title, COLUMNS - len(INDENT) - 6, break_long_words=False, break_on_hyphens=False)
    if not lines:
        return []
    text = "\n".join("".join(c if c.isprintable() and c != "\\" else ascii(c)[1:-1] for c in line) for line in lines)
    text = re.sub(r'\A"|"(?="|\Z)', r'\\"', text)
    return [INDENT + line for line in f'"""{text}"""'.split("\n")]


class Function:
    def __init__(self, flow: Flow, terms: Mapping[int, Range], *, strict: bool) -> None:
        self.program = flow.program
        liveness = Liveness(flow)
        lowering = Lowering(flow, liveness, terms, strict=strict)
        body = Body(lowering.body, lowering.graph)
        self.statements = body.statements
        self.size = sum(each.size for each in body.statements)
        """In Python statements."""
        self.loops = tuple(body.loops)
        self.helpers = body.printer.helpers
        self.callees = body.printer.callees
        self.computed_callees = [number.range for number in body.printer.computed_callees]
        self._readers = liveness.readers | lowering.tests
        self._live = liveness.operations
        for loop in lowering.never_kept:
            self._live.difference_update(range(loop.lpb.index, loop.lpb.partner + 1))

    def lines(self, name: str) -> list[str]:
        return [*heading(name, self.program), *(line for each in self.statements for line in each.lines)]

    @cached_property
    def _anchored(self) -> dict[int, int]:
        return {at: place for place, each in reversed(list(enumerate(self.statements))) for at in each.anchors}

    @cached_property
    def owners(self) -> list[int | None]:
        """For each operation, the place of its statement. One that completes none goes with the first that reads it."""
        owners: list[int | None] = [None] * len(self.program.operations)
        following = len(self.statements) - 1
        for index in sorted(self._live, reverse=True):
            reader = owners[self._readers[index]] if index in self._readers else None
            following = owners[index] = self._anchored.get(index, following if reader is None else reader)
        return owners

    @cached_property
    def stops(self) -> dict[int, int]:
        """The place of the statement that begins at an operation.

        That is its first operation since the last one that completed a statement, so stops are met in the order of
        the statements' ends, and in the loop that holds the statement.
        """
        stops: dict[int, int] = {}
        firsts: dict[int, int] = {}
        begun: set[int] = set()
        result, scope = len(self.statements) - 1, TOP
        for operation in self.program.operations:
            index, place = operation.index, self.owners[operation.index]
            if place is None:
                continue
            if operation.scope != scope:
                firsts, scope = {}, operation.scope
            firsts.setdefault(place, index)
            if index not in self._anchored:
                continue
            if operation.name in ("lpb", "lpe"):
                stops[index] = place
            elif place not in begun:
                stops[firsts[place]] = place
            firsts = {}
            begun.add(place)
        if result not in begun and scope == TOP and result in firsts:
            stops[firsts[result]] = result
        return stops
