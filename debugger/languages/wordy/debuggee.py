"""A Wordy program with its input and its seed, for the debugger."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from debugger.core.debuggee import Debuggee, Options, RunRequest, StackFrame
from debugger.core.errors import CommandError
from debugger.core.run_loop import Poll, RunLoop
from debugger.core.timeline import Timeline
from debugger.languages.wordy import narration
from debugger.languages.wordy.input_reader import InputReader, open_input
from debugger.languages.wordy.reading import read_program
from engines import numbers
from engines.errors import SourceError, Spot, did_you_mean, quoted
from engines.limits import NEVER
from engines.machine import Place
from engines.textfile import Notify, file_name, normalised, read_text
from engines.wordy.alphabet import STANDARD, WITHOUT_SIGNS
from engines.wordy.events import Step
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.machine import WordyMachine
from engines.wordy.program import Program
from engines.wordy.runtime import Runtime
from engines.wordy.stop_conditions import JUMP
from engines.wordy.streams import Input, Output

if TYPE_CHECKING:
    from debugger.analysis.origins import Origin
    from debugger.analysis.profile import Counter
    from debugger.traces.encoder import TraceEncoder
    from debugger.traces.format import WordyTrace

WordyTimeline = Timeline[WordyMachine, Step]
_INPUT_WAIT_SECONDS = 0.02
_MOST_NOTICES = 100


def from_text(text: str, path: str, options: Options, notify: Notify) -> WordyDebuggee:
    if options.n is not None:
        raise SourceError(f"--n is for LODA, and {path} is read as Wordy", hint="give it input with --input")
    program = read_program(text, path, options, notify)
    if options.strict or options.against:
        notify(f"--strict and --against are for LODA, and {path} is read as Wordy")
    if program.is_prose and not program.code and text.strip():
        notify(f"{path} has no sentence, as no word ends in . ? or !; for pseudocode, add --language pseudocode")
    descriptor = open_input(options.input) if options.input else options.stdin
    reader = (
        None if descriptor is None else InputReader(descriptor, options.input or "the input", options.encoding, notify)
    )
    if options.seed is None:
        options = options._replace(seed=int.from_bytes(os.urandom(3), "big"))
        if "RAND" in program.code:
            notify(f"seed {options.seed}; repeat this run with --seed {options.seed}")
    return WordyDebuggee(program, Input(closed=False, source=reader), options, notify)


def from_trace(trace: WordyTrace, options: Options, notify: Notify) -> WordyDebuggee:
    language = "pseudocode" if trace.syntax == "pseudocode" else "wordy"
    options = options._replace(seed=numbers.from_text(trace.seed), language=language)
    alphabet = WITHOUT_SIGNS if trace.version == 1 else STANDARD
    program = read_program(trace.source.text, trace.source.name, options, notify, alphabet)
    return WordyDebuggee(program, Input(trace.input), options, notify)


class WordyDebuggee(Debuggee[WordyMachine, Step]):
    language = "wordy"
    title = "Wordy"
    cell_noun = "variable"
    stop_kinds = frozenset({JUMP})
    opcodes = tuple(INSTRUCTIONS)
    takes_input = True

    def __init__(self, program: Program, input: Input, options: Options, notify: Notify) -> None:
        super().__init__(file_name(program.path), program.path, options, notify)
        self.program = program
        self.input = input
        self.seed = options.seed or 0
        self.can_draw = "RAND" in program.code
        self._noticed: set[int] = set()
        self.runtime = self.new_runtime(input, Output())

    def new_runtime(self, input: Input, output: Output, counts: list[int] | None = None) -> Runtime:
        notify = self._notice if counts is None else lambda at, notice: None
        limits = self.options.limits
        return Runtime(
            self.program, limits=limits, input=input, output=output, seed=self.seed, notify=notify, counts=counts
        )

    def _notice(self, at: int, notice: str) -> None:
        """Once for a sentence, however often it is run or replayed."""
        if at not in self._noticed and len(self._noticed) < _MOST_NOTICES:
            self._noticed.add(at)
            self.notify(f"{self.program.spot(at)}: sentence {at + 1}: {notice}")

    def start(self) -> WordyMachine:
        return WordyMachine(self.runtime)

    def run(self, request: RunRequest, write: Callable[[bytes], object], poll: Poll) -> None:
        if request.terms or request.b_file:
            raise self.lacks("terms")
        self.input.keeps = False
        machine = WordyMachine(self.new_runtime(self.input, Output(len if request.steps else write)))

        def await_input() -> bool:
            # Polling shows the program's prompt. With nobody to ask, the input ends.
            poll(machine.position)
            self.input.closed = not self.await_input()
            return True

        last_step = self.options.limits.last_step if self.options.has_step_limit else NEVER
        RunLoop(machine, self.edits, poll, await_input).run_to_end(last_step)
        if request.steps:
            write(b"%d\n" % machine.position)

    def setting(self) -> str:
        return f"seed {numbers.brief(self.seed)}" if self.can_draw else "Wordy"

    def reloaded(self) -> WordyDebuggee:
        text = read_text(self.path, self.options.encoding, self.notify)
        program = read_program(text, self.path, self.options, self.notify)
        return WordyDebuggee(program, self.input, self.options, self.notify)

    def locate(self, text: str, program_name: str) -> Place:
        count = len(self.program.code)
        if not text.isdecimal() or len(text) > 18 or not 1 <= int(text) <= count:
            hint = f"sentences are numbered from 1 to {count}" if count else "the text has none"
            raise CommandError(f"there is no sentence {quoted(text)}", hint=hint)
        return Place(self.name, int(text) - 1)

    def location(self, place: Place) -> str:
        return str(place.at + 1)

    def place_at(self, program_name: str, line: int, column: int = 1) -> Place | None:
        """The sentence that holds the point; at the start of a line, the first that starts on it, if any."""
        program = self.program
        if not 1 <= line <= len(program.line_starts):
            return None
        offset = program.line_starts[line - 1] + column - 1
        at = bisect_right(program.ends, offset)
        has_next = at + 1 < len(program.code) and program.line_and_column(program.starts[at + 1])[0] == line
        if column == 1 and has_next and program.starts[at] < offset:
            at += 1
        return Place(self.name, at) if at < len(program.code) else None

    def source(self, program_name: str) -> tuple[str, str]:
        return self.path, self.program.text

    def files(self) -> list[str]:
        return super().files() + ([self.options.input] if self.options.input else [])

    def outline(self, program_name: str) -> Sequence[str]:
        sentences = map(self.program.sentence, range(len(self.program.code)))
        return [" ".join(sentence[:200].split()) for sentence in sentences]

    def spot(self, place: Place) -> Spot:
        return self.program.spot(place.at)

    def where(self, place: Place) -> str:
        return f"sentence {place.at + 1}"

    def code(self, place: Place) -> str:
        return self.program.word(place.at)

    def opcode(self, text: str) -> str:
        for name in (text.upper(), f"{text.upper()}?"):
            if name in INSTRUCTIONS:
                return name
        raise CommandError(f"unknown instruction {quoted(text)}", hint=did_you_mean(text.upper(), list(INSTRUCTIONS)))

    def describe(self, event: Step) -> str:
        return narration.describe(event)

    def stack(self, machine: WordyMachine) -> Iterator[StackFrame]:
        place = machine.place
        yield StackFrame(self.code(place) if place else "the end", place, self.name, 0)
        for pending in machine.pending_instructions():
            yield StackFrame(narration.waiting(pending), Place(self.name, pending.at), self.name, 0)

    def cells_in_use(self, machine: WordyMachine, frame: int) -> list[int]:
        return sorted(machine.variables)

    def scopes(self, machine: WordyMachine, frame: int) -> Mapping[str, Iterable[tuple[str, str]] | None]:
        from debugger.languages.wordy.scopes import label_rows

        return {"Variables": None, "Labels": label_rows(machine)}

    def topics(self) -> Mapping[str, Callable[[WordyTimeline], Iterable[str]]]:
        return {"labels": narration.label_lines, "output": narration.output_lines, "input": narration.input_lines}

    def explain(self, place: Place) -> Iterable[str]:
        from debugger.languages.wordy.explanation import explanation_lines

        return explanation_lines(self.program, place.at)

    def hint(self, place: Place, goal: str) -> Iterable[str]:
        from debugger.languages.wordy.explanation import hint_lines

        is_number = goal.lstrip("+-").isdecimal() and len(goal) < 18 and goal.count("-") + goal.count("+") < 2
        return hint_lines(self.program, place.at, int(goal) if is_number else self.opcode(goal))

    def give_input(self, text: str | None) -> None:
        if text is None:
            self.input.closed = True
        elif self.input.closed:
            raise CommandError("the input has ended", hint="a new session takes new input")
        else:
            self.input.feed(normalised(text.encode(errors="replace").decode()))

    def await_input(self) -> bool:
        if not isinstance(self.input.source, InputReader):
            return False
        self.input.source.wait(_INPUT_WAIT_SECONDS)
        return True

    def output(self, machine: WordyMachine, since: int = 0) -> tuple[str, int]:
        return machine.runtime.output.text(machine.written, since), machine.written

    def origin(self, timeline: WordyTimeline, cell: int, frame: int) -> Origin:
        from debugger.languages.wordy.origins import Tracer

        return Tracer(timeline).variable(cell, timeline.position)

    def output_origin(self, timeline: WordyTimeline, character: int | None) -> Origin:
        from debugger.languages.wordy.origins import Tracer

        return Tracer(timeline).output(character)

    def counter(self, may_read: bool) -> Counter:
        from debugger.analysis.profile import Count, Counter

        counts = [0] * len(self.program.code)
        input = self.input if may_read else Input(self.input.text, closed=self.input.closed)
        machine = WordyMachine(self.new_runtime(input, Output(len), counts))
        return Counter(machine, lambda: [Count(Place(self.name, at), runs) for at, runs in enumerate(counts)])

    def trace_encoder(self, echo: Callable[[bytes], object] | None = None) -> TraceEncoder:
        from debugger.languages.wordy.traces import WordyEncoder

        return WordyEncoder(self, WordyMachine(self.new_runtime(self.input, Output(echo or len))))
