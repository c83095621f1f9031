"""The lines and A-numbers by which users name places in LODA programs."""

import os
import re
from bisect import bisect_right
from collections.abc import Sequence

from debugger.core.errors import CommandError
from debugger.core.locations import Locations
from debugger.core.text import counted
from engines.errors import RunError, Spot, did_you_mean, quoted
from engines.loda.library import Library
from engines.loda.parser import OLD_NAMES, OPCODES
from engines.loda.program import Program, a_number
from engines.machine import Place

_LINE_LABEL = re.compile(r"(\d{1,18})(?:\.(\d{1,18}))?")


class LodaLocations(Locations):
    opcodes = OPCODES

    def __init__(self, main: Program, library: Library) -> None:
        self._main = main
        self._library = library

    def program_named(self, program_name: str) -> Program:
        if program_name in (self._main.name, os.path.basename(self._main.path), self._main.path):
            return self._main
        number = a_number(program_name.removesuffix(".asm"))
        if number is None:
            hint = "give a line (7), A000045:7 or A000045"
            if program_name.startswith("$"):
                hint += "; for a cell, use 'history' or 'watch'"
            raise CommandError(f"{quoted(program_name)} is no location", hint=hint)
        if number == a_number(self._main.name):
            return self._main
        try:
            return self._library.get(number)
        except RunError as error:
            raise CommandError(error.message, hint=error.hint) from None

    def locate(self, text: str, program_name: str) -> Place:
        name, colon, label = text.rpartition(":")
        if not colon and not label.isdecimal() and (text == self._main.name or not _LINE_LABEL.fullmatch(label)):
            name, label = text, "1"
        program = self.program_named(name or program_name)
        match = _LINE_LABEL.fullmatch(label)
        if not match or not 1 <= (line := int(match[1])) <= len(program.lines):
            raise CommandError(f"{program.name} has no line {quoted(label)}", hint=f"it has {len(program.lines):,}")
        if match[2]:
            indexes = program.starting_on(line)
            if not 1 <= int(match[2]) <= len(indexes):
                hint = f"line {line} has {counted(len(indexes), 'operation')}"
                raise CommandError(f"{program.name} has no operation {label}", hint=hint)
            return Place(program.name, indexes[int(match[2]) - 1])
        place = self.place_at(program.name, line)
        if place is None:
            raise CommandError(f"{program.name} has no operation on line {line} or below it")
        return place

    def location(self, place: Place) -> str:
        return f"{place.program}:{self.line_label(place)}"

    def line_label(self, place: Place) -> str:
        """`7`, or `7.2` for the second of several operations on line 7."""
        return self.program_named(place.program).operations[place.at].line_label

    def place_at(self, program_name: str, line: int, column: int = 1) -> Place | None:
        program = self.program_named(program_name)
        operations, indexes = program.operations, program.starting_on(line)
        at = indexes.start
        if indexes:
            # A column past the line's last operation still means that one.
            at = bisect_right(operations, (line, column), at, indexes[-1], key=lambda op: (op.end_line, op.end_column))
        elif at and operations[at - 1].end_line >= line:
            at -= 1
        return Place(program.name, at) if at < len(operations) else None

    def loop_end(self, text: str, program_name: str) -> Place:
        """The end of the loop that opens, closes or is innermost at that line."""
        place = self.locate(text, program_name)
        operations = self.program_named(place.program).operations
        lpb = place.at if operations[place.at].name == "lpb" else operations[place.at].scope
        if lpb < 0:
            raise CommandError(f"{self.where(place)} is in no loop")
        return Place(place.program, operations[lpb].partner)

    def source(self, program_name: str) -> tuple[str, str]:
        program = self.program_named(program_name)
        return program.path, program.text

    def outline(self, program_name: str) -> Sequence[str]:
        return [str(operation) for operation in self.program_named(program_name).operations]

    def spot(self, place: Place) -> Spot:
        return self.program_named(place.program).spot(place.at)

    def where(self, place: Place) -> str:
        return f"line {self.line_label(place)}" if place.program == self._main.name else self.location(place)

    def code(self, place: Place) -> str:
        return str(self.program_named(place.program).operations[place.at])

    def opcode(self, text: str) -> str:
        name = OLD_NAMES.get(text.lower(), text.lower())
        if name not in OPCODES:
            raise CommandError(f"unknown operation {quoted(text)}", hint=did_you_mean(name, list(OPCODES)))
        return name
