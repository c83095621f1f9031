"""`ldbg run` for Wordy, which keeps neither the input nor the output."""

from collections.abc import Callable

from debugger.core.run_loop import Poll, RunLoop
from debugger.languages.wordy.debuggee import WordyDebuggee
from engines.limits import NEVER
from engines.wordy.machine import WordyMachine
from engines.wordy.streams import Output


def run_program(debuggee: WordyDebuggee, write: Callable[[bytes], object], poll: Poll, counts_steps: bool) -> None:
    debuggee.input.keeps = False
    machine = WordyMachine(debuggee.new_runtime(debuggee.input, Output(len if counts_steps else write)))

    def await_input() -> bool:
        # Polling shows the program's prompt. With nobody to ask, the input ends.
        poll(machine.position)
        debuggee.input.closed = not debuggee.await_input()
        return True

    last_step = debuggee.options.limits.last_step if debuggee.options.has_step_limit else NEVER
    RunLoop(machine, debuggee.edits, poll, await_input).run_to_end(last_step)
    if counts_steps:
        write(b"%d\n" % machine.position)
