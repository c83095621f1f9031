"""A LODA program and its n, for the debugger."""

from __future__ import annotations

import os
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from debugger.analysis.terms import DBG, TermSource, parse_b_file
from debugger.core.debuggee import Debuggee, Options, RunRequest, StackFrame
from debugger.core.errors import CommandError
from debugger.core.run_loop import Poll
from debugger.core.text import counted
from debugger.core.timeline import Timeline
from debugger.languages.loda import narration
from engines.errors import RunError, SourceError, Spot, did_you_mean, quoted
from engines.loda.events import Step
from engines.loda.library import Library, search_path
from engines.loda.machine import LodaMachine
from engines.loda.parser import OLD_NAMES, OPCODES, parse
from engines.loda.program import Program, a_number
from engines.loda.runtime import Runtime
from engines.loda.stop_conditions import ROLLBACK
from engines.machine import Place, StopCondition
from engines.numbers import brief, to_text
from engines.numbers import from_text as number_from_text
from engines.textfile import Notify, read_text

if TYPE_CHECKING:
    from debugger.analysis.origins import Origin
    from debugger.analysis.profile import Counter
    from debugger.traces.encoder import TraceEncoder
    from debugger.traces.format import LodaTrace

LodaTimeline = Timeline[LodaMachine, Step]
_DEFAULT_TERMS = 8
_LINE_LABEL = re.compile(r"(\d{1,18})(?:\.(\d{1,18}))?")


def from_text(text: str, path: str, options: Options, notify: Notify) -> LodaDebuggee:
    if options.input or options.seed:
        notify(f"--input and --seed are for Wordy, and {path} is LODA")
    folders = search_path(options.programs, path)
    library = Library(folders, strict=options.strict, limits=options.limits, encoding=options.encoding, notify=notify)
    return _debuggee(text, path, library, options, notify)


def from_trace(trace: LodaTrace, options: Options, notify: Notify) -> LodaDebuggee:
    options = options._replace(n=number_from_text(trace.n), strict=trace.strict)
    library = Library(strict=trace.strict, limits=options.limits, texts=trace.called)
    return _debuggee(trace.source.text, trace.source.name, library, options, notify)


def _debuggee(text: str, path: str, library: Library, options: Options, notify: Notify) -> LodaDebuggee:
    program = parse(text, path, strict=options.strict, limits=options.limits)
    for notice in program.notices:
        notify(notice)
    expected = None
    if options.against:
        expected = parse_b_file(read_text(options.against, options.encoding, notify), options.against, options.limits)
    return LodaDebuggee(program, Runtime(library), expected, options, notify)


class LodaDebuggee(Debuggee[LodaMachine, Step]):
    language = "loda"
    title = "LODA"
    cell_noun = "cell"
    stop_kinds = frozenset({ROLLBACK})
    opcodes = OPCODES
    standing_conditions = (DBG,)

    def __init__(
        self, program: Program, runtime: Runtime, b_file: Mapping[int, int] | None, options: Options, notify: Notify
    ) -> None:
        super().__init__(program.name, program.path, options, notify)
        self.program = program
        self.runtime = runtime
        self.library = runtime.library
        self._b_file = b_file
        self.n = program.offset if options.n is None else options.n
        try:
            options.limits.check_digits(self.n, "n")
        except RunError as error:
            raise SourceError(error.message, hint=error.hint) from None
        if self.n < program.offset:
            notify(
                f"n = {brief(self.n)} is below the offset of {program.name}, whose terms start at n = {program.offset}"
            )

    @property
    def expected(self) -> Mapping[int, int]:
        return self._b_file or self.program.terms

    def start(self) -> LodaMachine:
        return LodaMachine(self.program, self.n, self.runtime)

    def run(self, request: RunRequest, write: Callable[[bytes], object], poll: Poll) -> None:
        source = TermSource(self.program, self.runtime, {})
        one = self.options.n is not None and request.terms is None
        separator = ""
        try:
            for n in [self.n] if one else source.first(request.terms or _DEFAULT_TERMS):
                edits = self.edits if n == self.n else ()
                term = source.term(n, poll, lambda machine, event: self.notify(narration.dump(machine, event)), edits)
                if term.error:
                    term.error.message += f" (n = {brief(n)})"
                    raise term.error
                value = to_text(term.steps if request.steps else term.value or 0)
                write((f"{to_text(n)} {value}\n" if request.b_file else separator + value).encode())
                separator = "" if request.b_file else ","
        finally:
            write(b"\n" if separator else b"")

    def setting(self) -> str:
        return f"n = {brief(self.n)}"

    def with_n(self, n: int) -> LodaDebuggee:
        debuggee = LodaDebuggee(self.program, self.runtime, self._b_file, self.options._replace(n=n), self.notify)
        debuggee.recording = self.recording if n == self.n else None
        return debuggee

    def reloaded(self) -> LodaDebuggee:
        return from_text(read_text(self.path, self.options.encoding, self.notify), self.path, self.options, self.notify)

    def may_have_met(self, condition: StopCondition) -> bool:
        programs = (self.program, *self.library.programs())
        return condition.opcode is None or any(condition.opcode in program.opcodes for program in programs)

    def program_named(self, program_name: str) -> Program:
        if program_name in (self.name, os.path.basename(self.path), self.path):
            return self.program
        number = a_number(program_name.removesuffix(".asm"))
        if number is None:
            raise CommandError(f"{quoted(program_name)} is no location", hint="give a line (7), A000045:7 or A000045")
        if number == a_number(self.name):
            return self.program
        try:
            return self.library.get(number)
        except RunError as error:
            raise CommandError(error.message, hint=error.hint) from None

    def locate(self, text: str, program_name: str) -> Place:
        name, colon, label = text.rpartition(":")
        if not colon and not label.isdecimal() and (text == self.name or not _LINE_LABEL.fullmatch(label)):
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
        return f"{place.program}:{self._line_label(place)}"

    def _line_label(self, place: Place) -> str:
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

    def rollback_place(self, text: str, program_name: str) -> Place:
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

    def files(self) -> list[str]:
        against = [self.options.against] if self.options.against else []
        return super().files() + self.library.files() + against

    def outline(self, program_name: str) -> Sequence[str]:
        return [str(operation) for operation in self.program_named(program_name).operations]

    def spot(self, place: Place) -> Spot:
        return self.program_named(place.program).spot(place.at)

    def where(self, place: Place) -> str:
        return f"line {self._line_label(place)}" if place.program == self.name else self.location(place)

    def code(self, place: Place) -> str:
        return str(self.program_named(place.program).operations[place.at])

    def opcode(self, text: str) -> str:
        name = OLD_NAMES.get(text.lower(), text.lower())
        if name not in OPCODES:
            raise CommandError(f"unknown operation {quoted(text)}", hint=did_you_mean(name, list(OPCODES)))
        return name

    def describe(self, event: Step) -> str:
        return narration.describe(event)

    def outcome(self, machine: LodaMachine) -> str:
        known = "the b-file" if self._b_file else "the header"
        return f": {narration.outcome(self.n, machine.result, self.expected.get(self.n), known)}"

    def stack(self, machine: LodaMachine) -> Iterator[StackFrame]:
        for frame in reversed(machine.frames):
            name = frame.call.program.name
            place = Place(name, frame.index) if frame.index < len(frame.operations) else None
            yield StackFrame(f"{name}({brief(frame.call.argument)})", place, name, frame.call.level)

    def cells_in_use(self, machine: LodaMachine, frame: int) -> list[int]:
        """Those that the program names, those that are not zero, and those that a rollback would change."""
        used = machine.frames[frame]
        return sorted(used.call.program.named_cells | used.memory.keys() | used.changed_since(0).keys())

    def scopes(self, machine: LodaMachine, frame: int) -> Mapping[str, Iterable[tuple[str, str]] | None]:
        from debugger.languages.loda.scopes import loop_rows

        return {"Memory": None, "Loops": loop_rows(machine.frames[frame])}

    def topics(self) -> Mapping[str, Callable[[LodaTimeline], Iterable[str]]]:
        from debugger.languages.loda.history import loop_lines

        return {"loops": loop_lines}

    def origin(self, timeline: LodaTimeline, cell: int, frame: int) -> Origin:
        from debugger.languages.loda.origins import cell_origin

        return cell_origin(timeline, cell, frame)

    def counter(self, may_read: bool) -> Counter:
        from debugger.languages.loda.profile import counter

        return counter(self.program, self.n, self.library)

    def terms(self) -> TermSource:
        return TermSource(self.program, Runtime(self.library), self.expected)

    def trace_encoder(self, echo: Callable[[bytes], object] | None = None) -> TraceEncoder:
        from debugger.languages.loda.traces import LodaEncoder

        return LodaEncoder(self, self.start())
