"""What a Wordy run takes from outside its machine: the program, its streams, its seed and its limits."""

from collections.abc import Callable

from engines.compiled import HOT_AFTER
from engines.limits import Limits
from engines.textfile import file_name
from engines.wordy.program import Program
from engines.wordy.streams import Input, Output


class Environment:
    def __init__(
        self,
        program: Program,
        *,
        limits: Limits | None = None,
        input: Input | None = None,
        output: Output | None = None,
        seed: int = 0,
        notify: Callable[[int, str], None] = lambda at, notice: None,
        counts: list[int] | None = None,
        hot_after: int = HOT_AFTER,
    ) -> None:
        """`notify` gets a sentence's index and a notice. `counts` gets how often each sentence is read."""
        self.program = program
        self.name = file_name(program.path)
        self.limits = limits or Limits()
        self.input = input or Input()
        self.output = output or Output()
        self.seed = seed
        self.notify = notify
        self.counts = counts
        self.hot_after = hot_after
