"""The sentence numbers by which users name places in a Wordy program."""

from bisect import bisect_right
from collections.abc import Sequence

from debugger.core.errors import CommandError
from debugger.core.locations import Locations
from engines.errors import Spot, did_you_mean, quoted
from engines.machine import Place
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.program import Program


class WordyLocations(Locations):
    opcodes = tuple(INSTRUCTIONS)

    def __init__(self, name: str, program: Program) -> None:
        self._name = name
        self._program = program

    def locate(self, text: str, program_name: str) -> Place:
        count = len(self._program.code)
        if not text.isdecimal() or len(text) > 18 or not 1 <= int(text) <= count:
            hint = f"sentences are numbered from 1 to {count}" if count else "the text has none"
            raise CommandError(f"there is no sentence {quoted(text)}", hint=hint)
        return Place(self._name, int(text) - 1)

    def location(self, place: Place) -> str:
        return str(place.at + 1)

    def place_at(self, program_name: str, line: int, column: int = 1) -> Place | None:
        """The sentence that holds the point; at the start of a line, the first that starts on it, if any."""
        program = self._program
        if not 1 <= line <= len(program.line_starts):
            return None
        offset = program.line_starts[line - 1] + column - 1
        at = bisect_right(program.ends, offset)
        has_next = at + 1 < len(program.code) and program.line_and_column(program.starts[at + 1])[0] == line
        if column == 1 and has_next and program.starts[at] < offset:
            at += 1
        return Place(self._name, at) if at < len(program.code) else None

    def source(self, program_name: str) -> tuple[str, str]:
        return self._program.path, self._program.text

    def outline(self, program_name: str) -> Sequence[str]:
        sentences = map(self._program.sentence, range(len(self._program.code)))
        return [" ".join(sentence[:200].split()) for sentence in sentences]

    def spot(self, place: Place) -> Spot:
        return self._program.spot(place.at)

    def where(self, place: Place) -> str:
        return f"sentence {place.at + 1}"

    def code(self, place: Place) -> str:
        return self._program.word(place.at)

    def opcode(self, text: str) -> str:
        for name in (text.upper(), f"{text.upper()}?"):
            if name in INSTRUCTIONS:
                return name
        raise CommandError(f"unknown instruction {quoted(text)}", hint=did_you_mean(text.upper(), list(INSTRUCTIONS)))
