"""A toy program for the debugger."""

from debugger.core.breakpoint_kinds import BreakpointKind
from debugger.core.debuggee import Debuggee
from debugger.core.descriptions import Descriptions, StackFrame
from debugger.core.errors import CommandError
from debugger.core.locations import Locations
from debugger.core.options import Option
from engines.errors import Spot
from engines.machine import Place, StopCondition
from engines.textfile import file_name, read_text
from tests.toy.machine import ZERO, ToyMachine

START = Option("start_value", "integer", 0, "the first value of register 0.", "N")

BREAK_ZERO = BreakpointKind(
    ZERO,
    "zero",
    "[REGISTER]",
    lambda argument: StopCondition(ZERO, cell=argument.integer(argument.text) if argument.text else None),
    lambda condition, where: f"after {'a register' if condition.cell is None else f'${condition.cell}'} runs out",
)


class ToyLocations(Locations):
    opcodes = ("inc", "dec", "jnz")

    def __init__(self, path, text):
        self._name, self._path, self._text, self._lines = file_name(path), path, text, text.splitlines()

    def locate(self, text, program_name):
        if not text.isdecimal() or (place := self.place_at(program_name, int(text))) is None:
            raise CommandError(f"there is no line {text}")
        return place

    def location(self, place):
        return str(place.at + 1)

    def place_at(self, program_name, line, column=1):
        return Place(self._name, line - 1) if 1 <= line <= len(self._lines) else None

    def source(self, program_name):
        return self._path, self._text

    def outline(self, program_name):
        return self._lines

    def spot(self, place):
        return Spot(self._path, place.at + 1, 1, self._lines[place.at])

    def where(self, place):
        return f"line {place.at + 1}"

    def code(self, place):
        return self._lines[place.at]

    def opcode(self, text):
        if text not in self.opcodes:
            raise CommandError(f"unknown instruction {text}")
        return text


class ToyDescriptions(Descriptions):
    cell_noun = "register"

    def __init__(self, start):
        self._start = start

    def setting(self):
        return f"from {self._start}"

    def describe(self, event):
        return "".join(f"${cell} becomes {new}" for cell, _, new in event.writes) or "tests a register"

    def stack(self, machine):
        yield StackFrame("main", machine.place, machine.name, 0)

    def cells_in_use(self, machine, frame):
        return sorted(machine.registers)


class ToyDebuggee(Debuggee):
    language = "toy"
    breakpoint_kinds = (BREAK_ZERO,)
    locations = descriptions = None

    def __init__(self, text, path, options, notify):
        super().__init__(file_name(path), path, options, notify)
        self.code = [(name, *map(int, numbers)) for name, *numbers in map(str.split, text.splitlines())]
        self.locations, self.descriptions = ToyLocations(path, text), ToyDescriptions(options[START])

    def start(self):
        return ToyMachine(self.name, self.code, self.options[START], self.options.limits)

    def reloaded(self):
        return ToyDebuggee(read_text(self.path), self.path, self.options, self.notify)
