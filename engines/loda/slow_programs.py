"""Which programs are slow enough that their loops should go on from earlier runs. Those run on machines."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from engines.limits import Limits
from engines.loda.program import Program
from engines.native.warmup import all_fit

if TYPE_CHECKING:
    from engines.loda.flow.nodes import Flow
    from engines.loda.resumption import Resumer

_MOST_RESUMERS = 8
"""Each may hold some tens of megabytes."""


class SlowPrograms:
    def __init__(
        self, limits: Limits, flow_of: Callable[[Program], Flow | None], on_change: Callable[[Program], None]
    ) -> None:
        """`on_change` is told when a program comes into `resumers`, and when it leaves."""
        self._limits = limits
        self._flow_of = flow_of
        self._on_change = on_change
        self._noted: set[Program] = set()
        self.resumers: dict[Program, Resumer] = {}

    def note(self, program: Program) -> None:
        if program in self._noted:
            return
        from engines.loda.resumption import Resumer

        self._noted.add(program)
        if (flow := self._flow_of(program)) and (resumer := Resumer(flow, self._limits)).is_worthwhile:
            if len(self.resumers) == _MOST_RESUMERS:
                self._noted.discard(oldest := next(iter(self.resumers)))
                self._drop(oldest)
            self.resumers[program] = resumer
            self._on_change(program)

    def note_call(self, program: Program, values: Collection[int]) -> None:
        """A call on small numbers will get native code, which is quicker than going by way of a machine."""
        if program not in self._noted and not all_fit(values):
            self.note(program)

    def charge_run(self, program: Program) -> None:
        """To be told of each run that begins on a machine. A program that has not gained by that is dropped."""
        if resumer := self.resumers.get(program):
            resumer.charge()
            if not resumer.is_worthwhile:
                self._drop(program)

    def _drop(self, program: Program) -> None:
        del self.resumers[program]
        self._on_change(program)

    def forget(self, program: Program) -> None:
        self._noted.discard(program)
        self.resumers.pop(program, None)
