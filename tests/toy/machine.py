"""The toy engine."""

from typing import NamedTuple

from engines.expressions import Scope
from engines.machine import Machine, Place, Snapshot, StopKind, Write

ZERO = StopKind("zero")
"""A `dec` brought a register to 0; register `cell`, if that is given."""


class Step(NamedTuple):
    step: int
    place: Place
    name: str
    writes: list[Write]


class ToyMachine(Machine):
    def __init__(self, name, code, start, limits):
        super().__init__(limits)
        self.name, self.code = name, code
        self.index, self.registers = 0, {0: start}
        self.runs = [0] * len(code)

    def steps(self):
        while not self.finished:
            place, (name, register, *line) = self.place, self.code[self.index]
            old, writes = self.registers.get(register, 0), []
            self.runs[self.index] += 1
            self.index = line[0] - 1 if name == "jnz" and old else self.index + 1
            if name != "jnz":
                self.registers[register] = old + (1 if name == "inc" else -1)
                writes = [Write(register, old, self.registers[register])]
            self.position += 1
            self.finished = self.index == len(self.code)
            yield Step(self.position, place, name, writes)

    def snapshot(self):
        return Snapshot(self.position, 100, (self.index, self.finished, dict(self.registers)))

    def restore(self, snapshot):
        self.index, self.finished, registers = snapshot.state
        self.position, self.registers = snapshot.position, dict(registers)

    @property
    def place(self):
        return None if self.finished else Place(self.name, self.index)

    @property
    def depth(self):
        return 0

    def cells(self, frame=-1):
        return self.registers

    def scope(self, frame=-1):
        names = {"step": self.position, "n": 0, "iteration": 0}
        return Scope(lambda register: self.registers.get(register, 0), names, self.limits)

    def edit(self, cell, value):
        self.registers[cell] = value

    def _bytes_held(self):
        return 0

    def _met(self, condition, event):
        if condition.kind is StopKind.BEFORE:
            is_met = self.place == condition.place
        elif condition.kind is StopKind.OPCODE:
            is_met = not self.finished and self.code[self.index][0] == condition.opcode
        elif condition.kind is ZERO:
            is_met = event.name == "dec" and not event.writes[0].new and condition.cell in (None, event.writes[0].cell)
        else:
            is_met = any(write.cell == condition.cell for write in event.writes)
        return 0 if is_met else None
