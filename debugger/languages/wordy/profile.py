"""Counts how often each Wordy sentence is read."""

from debugger.analysis.profile import Count, Profiler
from debugger.core.run_loop import never_wait
from debugger.languages.wordy.debuggee import WordyDebuggee
from engines.machine import Place
from engines.wordy.machine import WordyMachine
from engines.wordy.streams import Input, Output


def profiler(debuggee: WordyDebuggee, may_read: bool) -> Profiler:
    counts = [0] * len(debuggee.program.code)
    input = debuggee.input if may_read else Input(debuggee.input.text, closed=debuggee.input.closed)
    machine = WordyMachine(debuggee.new_runtime(input, Output(len), counts))

    def read() -> list[Count]:
        return [Count(Place(debuggee.name, at), runs) for at, runs in enumerate(counts)]

    return Profiler(machine, read, debuggee.await_input if may_read else never_wait)
