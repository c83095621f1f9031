"""A Wordy program with its input and its seed, for the debugger."""

from __future__ import annotations

import os
from functools import cached_property
from typing import TYPE_CHECKING

from debugger.core.debuggee import Debuggee
from debugger.core.options import Options
from debugger.languages.wordy.breakpoint_kinds import BREAKPOINT_KINDS
from debugger.languages.wordy.input_reader import InputReader, open_input
from debugger.languages.wordy.options import INPUT, SEED
from debugger.languages.wordy.reading import read_program
from debugger.languages.wordy.streams import WordyStreams
from engines.native.warmup import WarmUp
from engines.textfile import Notify, file_name, read_text
from engines.wordy.events import Step
from engines.wordy.machine import WordyMachine
from engines.wordy.program import Program
from engines.wordy.runtime import Runtime
from engines.wordy.streams import Input, Output

if TYPE_CHECKING:
    from debugger.languages.wordy.descriptions import WordyDescriptions
    from debugger.languages.wordy.locations import WordyLocations

_MOST_NOTICES = 100


class WordyDebuggee(Debuggee[WordyMachine, Step]):
    language = "wordy"
    breakpoint_kinds = BREAKPOINT_KINDS
    streams: WordyStreams

    def __init__(self, program: Program, input: Input, options: Options, notify: Notify) -> None:
        super().__init__(file_name(program.path), program.path, options, notify)
        self.program = program
        self.input = input
        self.streams = WordyStreams(input)
        self.seed = options[SEED] or 0
        self.can_draw = "RAND" in program.code
        self._noticed: set[int] = set()
        self.runtime = self.new_runtime(input, Output())

    def new_runtime(self, input: Input, output: Output, counts: list[int] | None = None) -> Runtime:
        notify = self._notice if counts is None else lambda at, notice: None
        limits = self.options.limits
        runtime = Runtime(
            self.program, limits=limits, input=input, output=output, seed=self.seed, notify=notify, counts=counts
        )
        runtime.warmup = WarmUp(self.notify)
        return runtime

    def _notice(self, at: int, notice: str) -> None:
        """Pass on a sentence's notice once, however often the sentence is run or replayed."""
        if at not in self._noticed and len(self._noticed) < _MOST_NOTICES:
            self._noticed.add(at)
            self.notify(f"{self.program.spot(at)}: sentence {at + 1}: {notice}")

    def start(self) -> WordyMachine:
        return WordyMachine(self.runtime)

    def reloaded(self) -> WordyDebuggee:
        text = read_text(self.path, self.options.encoding, self.notify)
        program = read_program(text, self.path, self.options, self.notify)
        return WordyDebuggee(program, self.input, self.options, self.notify)

    @cached_property
    def locations(self) -> WordyLocations:
        from debugger.languages.wordy.locations import WordyLocations

        return WordyLocations(self.name, self.program)

    @cached_property
    def descriptions(self) -> WordyDescriptions:
        from debugger.languages.wordy.descriptions import WordyDescriptions

        return WordyDescriptions(self.seed if self.can_draw else None)

    def files(self) -> list[str]:
        file = self.options[INPUT]
        return self.sources() + ([file] if file else [])

    def sources(self) -> list[str]:
        return super().files()


def from_text(text: str, path: str, options: Options, notify: Notify) -> WordyDebuggee:
    program = read_program(text, path, options, notify)
    if program.is_prose and not program.code and text.strip():
        notify(f"{path} has no sentence, as no word ends in . ? or !; for pseudocode, add --language pseudocode")
    file = options[INPUT]
    descriptor = open_input(file) if file else options.stdin
    reader = None if descriptor is None else InputReader(descriptor, file or "the input", options.encoding, notify)
    if options[SEED] is None:
        options = options.replace(seed=int.from_bytes(os.urandom(3), "big"))
        if "RAND" in program.code:
            notify(f"seed {options[SEED]}; repeat this run with --seed {options[SEED]}")
    return WordyDebuggee(program, Input(closed=False, source=reader), options, notify)
