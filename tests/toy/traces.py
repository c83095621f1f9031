"""Traces of the toy language."""

from debugger.traces import format
from debugger.traces.encoder import TraceEncoder, entry_writes
from debugger.traces.language import LanguageTraces
from tests.toy.debuggee import START, ToyDebuggee


class ToyStep(format.Record):
    step: int
    line: int
    op: str
    writes: list[format.Write]


class ToyTrace(format.Trace, tag="toy"):
    first: int
    steps: list[ToyStep]


class ToyEncoder(TraceEncoder):
    def fill(self, batch, target):
        for step, place, name, writes in self.machine.steps():
            batch.append(ToyStep(step, place.at + 1, name, entry_writes(writes)))
            if step >= target:
                return

    def document(self, common, has_failed):
        return ToyTrace(**common, first=self.debuggee.options[START], steps=[])


def _load(trace, options, notify):
    return ToyDebuggee(trace.source.text, trace.source.name, options.replace(start_value=trace.first), notify)


TRACES = LanguageTraces(ToyTrace, ToyStep, lambda debuggee, echo: ToyEncoder(debuggee, debuggee.start()), _load)
