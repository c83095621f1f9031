"""What an editor shows of a Wordy run beside its variables."""

from collections.abc import Iterator

from debugger.core.text import counted
from engines.numbers import brief
from engines.wordy.machine import WordyMachine


def label_rows(machine: WordyMachine) -> Iterator[tuple[str, str]]:
    for name in sorted(machine.labels):
        target = machine.labels[name].target
        where = f"sentence {target + 1}" if target < len(machine.program.code) else "the end"
        yield f"label {brief(name)}", f"{where}, {counted(machine.jump_counts.get(name, 0), 'jump')}"
