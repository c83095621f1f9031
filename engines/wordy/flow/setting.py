"""What the blocks of one program have in common, for one set of stop conditions."""

from collections.abc import Sequence

from engines.machine import StopConditions
from engines.wordy.flow.slots import Shapes
from engines.wordy.program import Program

EXPRESSION_ENDS = 0
"""The number of the lookup that gives the end of the expression at each sentence."""


class Setting:
    def __init__(self, program: Program, conditions: StopConditions, max_cells: int, quick_bits: int) -> None:
        """A number of at most `quick_bits` can meet no limit."""
        self.program = program
        self.conditions = conditions
        self.max_cells = max_cells
        self.quick_bits = quick_bits
        self.shapes = Shapes()
        self.lookups: list[Sequence[int]] = [program.expression_ends]
        self._opcode_lookups: dict[str | None, int] = {}

    def opcode_lookup(self, opcode: str | None) -> int:
        """The number of the lookup that tells whether each sentence is this instruction."""
        if opcode not in self._opcode_lookups:
            self._opcode_lookups[opcode] = len(self.lookups)
            self.lookups.append(bytes(word == opcode for word in self.program.code))
        return self._opcode_lookups[opcode]
