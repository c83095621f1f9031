"""A Wordy program's input and output, for the debugger."""

from debugger.core.errors import CommandError
from debugger.core.streams import Streams
from debugger.languages.wordy.input_reader import InputReader
from engines.textfile import normalised
from engines.wordy.machine import WordyMachine
from engines.wordy.streams import Input

_INPUT_WAIT_SECONDS = 0.02


class WordyStreams(Streams[WordyMachine]):
    def __init__(self, input: Input) -> None:
        self._input = input

    def give_input(self, text: str | None) -> None:
        if text is None:
            self._input.closed = True
        elif self._input.closed:
            raise CommandError("the input has ended", hint="a new session takes new input")
        else:
            self._input.feed(normalised(text.encode(errors="replace").decode()))

    def await_input(self) -> bool:
        if not isinstance(self._input.source, InputReader):
            return False
        self._input.source.wait(_INPUT_WAIT_SECONDS)
        return True

    def output(self, machine: WordyMachine, since: int = 0) -> tuple[str, int]:
        return machine.runtime.output.text(machine.written, since), machine.written
