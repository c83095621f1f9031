"""A Wordy run in words and lists."""

from collections.abc import Iterable, Iterator, Mapping

from debugger.core.descriptions import Descriptions, StackFrame
from debugger.core.text import counted
from debugger.languages.wordy import narration
from engines.machine import Place
from engines.numbers import brief
from engines.wordy.events import Step
from engines.wordy.machine import WordyMachine


class WordyDescriptions(Descriptions[WordyMachine, Step]):
    cell_noun = "variable"

    def __init__(self, seed: int | None) -> None:
        """`seed` is None for a program that draws no random number."""
        self._seed = seed

    def setting(self) -> str:
        return "Wordy" if self._seed is None else f"seed {brief(self._seed)}"

    def describe(self, event: Step) -> str:
        return narration.describe(event)

    def stack(self, machine: WordyMachine) -> Iterator[StackFrame]:
        place, name = machine.place, machine.runtime.name
        yield StackFrame(machine.program.word(place.at) if place else "the end", place, name, 0)
        for pending in machine.pending_instructions():
            yield StackFrame(narration.waiting(pending), Place(name, pending.at), name, 0)

    def cells_in_use(self, machine: WordyMachine, frame: int) -> list[int]:
        return sorted(machine.variables)

    def scopes(self, machine: WordyMachine, frame: int) -> Mapping[str, Iterable[tuple[str, str]] | None]:
        return {"Variables": None, "Labels": _label_rows(machine)}


def _label_rows(machine: WordyMachine) -> Iterator[tuple[str, str]]:
    for name in sorted(machine.labels):
        target = machine.labels[name].target
        where = f"sentence {target + 1}" if target < len(machine.program.code) else "the end"
        yield f"label {brief(name)}", f"{where}, {counted(machine.jump_counts.get(name, 0), 'jump')}"
