"""A LODA program and its n, for the debugger."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from debugger.core.debuggee import Debuggee
from debugger.core.options import Options
from debugger.languages.loda.breakpoint_kinds import BREAKPOINT_KINDS
from debugger.languages.loda.options import AGAINST, PROGRAMS, STRICT, N
from engines.errors import RunError, SourceError
from engines.loda.events import Step
from engines.loda.library import Library, search_path
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.program import Program
from engines.loda.runtime import Runtime
from engines.loda.stop_conditions import DBG
from engines.machine import StopCondition
from engines.numbers import brief
from engines.textfile import Notify, read_text

if TYPE_CHECKING:
    from debugger.languages.loda.descriptions import LodaDescriptions
    from debugger.languages.loda.locations import LodaLocations
    from debugger.languages.loda.terms import TermSource


class LodaDebuggee(Debuggee[LodaMachine, Step]):
    language = "loda"
    breakpoint_kinds = BREAKPOINT_KINDS
    standing_conditions = (DBG,)

    def __init__(
        self, program: Program, runtime: Runtime, b_file: Mapping[int, int] | None, options: Options, notify: Notify
    ) -> None:
        super().__init__(program.name, program.path, options, notify)
        self.program = program
        self.runtime = runtime
        self.library = runtime.library
        self._b_file = b_file
        n = options[N]
        self.n = program.offset if n is None else n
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

    def with_n(self, n: int) -> LodaDebuggee:
        """The same program for another term."""
        debuggee = LodaDebuggee(self.program, self.runtime, self._b_file, self.options.replace(n=n), self.notify)
        debuggee.recording = self.recording if n == self.n else None
        return debuggee

    def reloaded(self) -> LodaDebuggee:
        return from_text(read_text(self.path, self.options.encoding, self.notify), self.path, self.options, self.notify)

    @cached_property
    def locations(self) -> LodaLocations:
        from debugger.languages.loda.locations import LodaLocations

        return LodaLocations(self.program, self.library)

    @cached_property
    def descriptions(self) -> LodaDescriptions:
        from debugger.languages.loda.descriptions import LodaDescriptions

        return LodaDescriptions(self.n, self.expected.get(self.n), bool(self._b_file))

    def may_have_met(self, condition: StopCondition) -> bool:
        programs = (self.program, *self.library.programs())
        return condition.opcode is None or any(condition.opcode in program.opcodes for program in programs)

    def files(self) -> list[str]:
        against = self.options[AGAINST]
        return super().files() + self.library.files() + ([against] if against else [])

    def terms(self) -> TermSource:
        """The program's terms, with caches of their own, so that another thread may compute them."""
        from debugger.languages.loda.terms import TermSource

        return TermSource(self.program, Runtime(self.library), self.expected)


def from_text(text: str, path: str, options: Options, notify: Notify) -> LodaDebuggee:
    folders = search_path(options[PROGRAMS], path)
    library = Library(folders, strict=options[STRICT], limits=options.limits, encoding=options.encoding, notify=notify)
    return debuggee_for(text, path, library, options, notify)


def debuggee_for(text: str, path: str, library: Library, options: Options, notify: Notify) -> LodaDebuggee:
    """Raises `SourceError`."""
    program = parse(text, path, strict=options[STRICT], limits=options.limits)
    for notice in program.notices:
        notify(notice)
    expected = None
    if against := options[AGAINST]:
        from debugger.languages.loda.terms import parse_b_file

        expected = parse_b_file(read_text(against, options.encoding, notify), against, options.limits)
    return LodaDebuggee(program, Runtime(library), expected, options, notify)
