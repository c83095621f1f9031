"""LODA steps as trace entries, and the way back from a trace to a debuggee."""

from typing import Any

from debugger.core.options import Options
from debugger.languages.loda.debuggee import LodaDebuggee, debuggee_for
from debugger.languages.loda.options import N
from debugger.languages.loda.trace_format import LodaStep, LodaTrace, Rollback
from debugger.traces import format
from debugger.traces.encoder import BATCH_WEIGHT, TraceEncoder, entry_writes, weight
from debugger.traces.language import LanguageTraces
from engines.loda.events import Step
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.program import CONSTANT, sequence_name
from engines.machine import Write
from engines.numbers import from_text, to_text
from engines.textfile import Notify


class LodaEncoder(TraceEncoder):
    debuggee: LodaDebuggee
    machine: LodaMachine
    late_fields = ("called",)

    def fill(self, batch: list[Any], target: int) -> None:
        add, entry_type, write_type = batch.append, LodaStep, format.Write
        frames = self.machine.frames
        shown, heavy = frames[-1].memory, 0
        for event in self.machine.steps():
            operation, cell, before, after = event.operation, event.target, event.before, event.after
            # The first two branches are `_entry` for the commonest steps, without its cost.
            if type(after) is int and type(before) is int and type(cell) is int and not event.returns:
                writes = [write_type(f"{cell}", f"{before}", f"{after}")]
                entry = entry_type(event.step, operation.line, operation.name, writes)
            elif event.verdict and not event.rolled_back:
                entry = entry_type(event.step, operation.line, operation.name, [])
            else:
                entry = self._entry(event, shown)
                shown = frames[-1].memory
                if (heavy := heavy + weight(entry.writes)) > BATCH_WEIGHT:
                    target = event.step
            if len(frames) > 1 or event.returns:
                self._place_in_call(entry, event)
            add(entry)
            if event.step >= target:
                return

    @staticmethod
    def _place_in_call(entry: LodaStep, event: Step) -> None:
        if event.call.level:
            entry.program, entry.depth = event.call.program.name, event.call.level

    def _entry(self, event: Step, shown: dict[int, int]) -> LodaStep:
        writes, memory = list(event.writes), self.machine.frames[-1].memory
        if memory is not shown:
            both = sorted(shown.keys() | memory.keys())
            swapped = (Write(cell, shown.get(cell, 0), memory.get(cell, 0)) for cell in both)
            writes += [write for write in swapped if write.old != write.new]
        entry = LodaStep(event.step, event.operation.line, event.name, entry_writes(writes))
        if event.verdict and event.rolled_back:
            reason: Any = event.verdict.reason.value
            numbers = (to_text(number) for number in (event.verdict.cell, event.verdict.before, event.verdict.after))
            cell, before, after = numbers
            entry.rollback = Rollback(reason, cell, before, after, event.verdict.iteration, event.verdict.began)
        if event.name == "seq":
            entry.call = sequence_name(event.operand)
        entry.returns = tuple(done.callee.call.program.name for done in event.returns)
        return entry

    def result(self) -> str:
        return to_text(self.machine.result)

    def document(self, common: dict[str, Any], has_failed: bool) -> LodaTrace:
        library = self.debuggee.library
        # All that any n can call, so that the trace can also be restarted and show its terms.
        waiting, seen = [self.debuggee.program, *library.programs()], set[int]()
        while waiting:
            calls = (each for each in waiting.pop().operations if each.name == "seq" and each.source_kind == CONSTANT)
            numbers = {operation.source for operation in calls} - seen
            seen |= numbers
            waiting += filter(None, map(library.find, numbers))
        called = dict(sorted(library.sources.items()))
        return LodaTrace(**common, n=to_text(self.debuggee.n), strict=library.strict, called=called, steps=[])


def _load(trace: LodaTrace, options: Options, notify: Notify) -> LodaDebuggee:
    options = options.replace(n=from_text(trace.n), strict=trace.strict)
    library = Library(strict=trace.strict, limits=options.limits, texts=trace.called)
    return debuggee_for(trace.source.text, trace.source.name, library, options, notify)


def _with_options(debuggee: LodaDebuggee, options: Options) -> LodaDebuggee:
    n = options[N]
    return debuggee if n is None else debuggee.with_n(n)


TRACES = LanguageTraces(
    LodaTrace, LodaStep, lambda debuggee, echo: LodaEncoder(debuggee, debuggee.start()), _load, _with_options
)
