"""Wordy steps as trace entries, and the way back from a trace to a debuggee."""

from typing import Any

from debugger.core.options import Options
from debugger.languages.wordy.debuggee import WordyDebuggee
from debugger.languages.wordy.reading import read_program
from debugger.languages.wordy.trace_format import Label, WordyStep, WordyTrace
from debugger.traces import format
from debugger.traces.encoder import BATCH_WEIGHT, Echo, TraceEncoder, weight
from debugger.traces.language import LanguageTraces
from engines.numbers import from_text, to_text
from engines.textfile import Notify
from engines.wordy.alphabet import STANDARD, WITHOUT_SIGNS, alphabets_differ
from engines.wordy.events import Completion, Step
from engines.wordy.machine import WordyMachine
from engines.wordy.streams import Input, Output

_WITH_EFFECTS = frozenset({"ASSIGN", "GOTO", "LABEL", "RAND", "INNUM", "INCHAR", "OUTNUM", "OUTCHAR", "AND", "OR"})


def _label(done: Completion) -> Label:
    return Label(to_text(done.operands[0]), None if done.target is None else done.target + 1)


def _add_effects(entry: WordyStep, event: Step) -> int:
    """Returns their weight."""
    for done in event.completed:
        name = done.name
        if name not in _WITH_EFFECTS:
            continue
        if name == "ASSIGN":
            entry.writes.append(format.Write(to_text(done.operands[0]), to_text(done.old), to_text(done.result)))
        elif name == "GOTO":
            entry.jump += (_label(done),)
        elif name == "LABEL":
            entry.label += (_label(done),)
        elif name == "RAND":
            entry.random += (to_text(done.result),)
        elif name.startswith("IN"):
            entry.input += done.text
        elif name.startswith("OUT"):
            entry.output += done.text
        elif done.skipped:
            entry.skipped += tuple(range(done.skipped.start + 1, done.skipped.stop + 1))
    if event.cut_short:
        entry.skipped += tuple(range(event.cut_short.start + 1, event.cut_short.stop + 1))
    return (weight(entry.writes) if entry.writes else 0) + len(entry.output) + 8 * len(entry.skipped)


class WordyEncoder(TraceEncoder):
    debuggee: WordyDebuggee
    machine: WordyMachine
    late_fields = ("seed", "input")

    def fill(self, batch: list[Any], target: int) -> None:
        heavy = 0
        for event in self.machine.steps():
            step, _, at, word, completed, _ = event
            if isinstance(word, str):
                entry = WordyStep(step, at + 1, word, [])
            else:
                entry = WordyStep(step, at + 1, event.name, [], text := to_text(word))
                heavy += len(text)
            if completed:
                heavy += _add_effects(entry, event)
            batch.append(entry)
            if step >= target or heavy > BATCH_WEIGHT:
                return

    def version(self) -> format.Version:
        program = self.debuggee.program
        return 2 if program.is_prose and program.alphabet is STANDARD and alphabets_differ(program.text) else 1

    def document(self, common: dict[str, Any], has_failed: bool) -> WordyTrace:
        debuggee = self.debuggee
        # A step that failed may have failed on input that it did not get to consume.
        text = debuggee.input.text if has_failed else debuggee.input.text[: self.machine.consumed]
        # A seed that was picked and never used would only make equal runs look different.
        seed = debuggee.seed if self.machine.draws or (debuggee.can_draw and not self.machine.finished) else 0
        return WordyTrace(
            **common,
            syntax="prose" if debuggee.program.is_prose else "pseudocode",
            seed=to_text(seed),
            input=text,
            steps=[],
        )


def _load(trace: WordyTrace, options: Options, notify: Notify) -> WordyDebuggee:
    language = "pseudocode" if trace.syntax == "pseudocode" else "wordy"
    options = options.replace(seed=from_text(trace.seed), language=language, input=None)
    alphabet = WITHOUT_SIGNS if trace.version == 1 else STANDARD
    program = read_program(trace.source.text, trace.source.name, options, notify, alphabet)
    return WordyDebuggee(program, Input(trace.input), options, notify)


def _encoder(debuggee: WordyDebuggee, echo: Echo | None) -> WordyEncoder:
    return WordyEncoder(debuggee, WordyMachine(debuggee.new_runtime(debuggee.input, Output(echo or len))))


TRACES = LanguageTraces(WordyTrace, WordyStep, _encoder, _load)
