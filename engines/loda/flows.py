"""The footprint and the flow of each whole program, built once for all the tiers of one set of stop conditions."""

from engines.loda.flow.builder import build_flow
from engines.loda.flow.footprint import Footprint
from engines.loda.flow.nodes import Flow
from engines.loda.program import TOP, Program
from engines.machine import StopConditions


class Flows:
    def __init__(self, conditions: StopConditions = (), *, strict: bool = False) -> None:
        self.conditions = conditions
        self._strict = strict
        self._footprints: dict[Program, Footprint] = {}
        self._flows: dict[Program, Flow] = {}

    def footprint(self, program: Program) -> Footprint:
        if program not in self._footprints:
            self._footprints[program] = Footprint(program, TOP, self.conditions)
        return self._footprints[program]

    def flow(self, program: Program) -> Flow:
        if program not in self._flows:
            self._flows[program] = build_flow(program, self.footprint(program), strict=self._strict)
        return self._flows[program]

    def forget(self, program: Program) -> None:
        self._footprints.pop(program, None)
        self._flows.pop(program, None)
