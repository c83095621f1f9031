"""A LODA run in words and lists."""

from collections.abc import Iterable, Iterator, Mapping

from debugger.core.descriptions import Descriptions, StackFrame
from debugger.languages.loda import narration
from engines.loda.events import Step
from engines.loda.machine import LodaMachine
from engines.loda.state import Frame
from engines.machine import Place
from engines.numbers import brief


class LodaDescriptions(Descriptions[LodaMachine, Step]):
    cell_noun = "cell"

    def __init__(self, n: int, expected: int | None, has_b_file: bool) -> None:
        self._n = n
        self._expected = expected
        self._has_b_file = has_b_file

    def setting(self) -> str:
        return f"n = {brief(self._n)}"

    def describe(self, event: Step) -> str:
        return narration.describe(event)

    def outcome(self, machine: LodaMachine) -> str:
        known = "the b-file" if self._has_b_file else "the header"
        return f": {narration.outcome(self._n, machine.result, self._expected, known)}"

    def stack(self, machine: LodaMachine) -> Iterator[StackFrame]:
        for frame in reversed(machine.frames):
            name = frame.call.program.name
            place = Place(name, frame.index) if frame.index < len(frame.operations) else None
            yield StackFrame(f"{name}({brief(frame.call.argument)})", place, name, frame.call.level)

    def cells_in_use(self, machine: LodaMachine, frame: int) -> list[int]:
        """The cells that the program names, that are not zero, or that a rollback would change."""
        used = machine.frames[frame]
        return sorted(used.call.program.named_cells | used.memory.keys() | used.changed_since(0).keys())

    def scopes(self, machine: LodaMachine, frame: int) -> Mapping[str, Iterable[tuple[str, str]] | None]:
        return {"Memory": None, "Loops": _loop_rows(machine.frames[frame])}


def _loop_rows(frame: Frame) -> Iterator[tuple[str, str]]:
    """The open loops as an editor shows them, innermost first."""
    for level, loop in reversed(list(enumerate(frame.loops))):
        counter = narration.region(loop.start, max(0, loop.length))
        if loop.length == 1:
            now = frame.memory.get(loop.start, 0)
            began = frame.changed_since(level).get(loop.start, now)
            counter += f" = {brief(now)}" + ("" if began == now else f", was {brief(began)}")
        yield f"line {frame.operations[loop.index].line_label}", f"iteration {loop.iteration:,}, counter {counter}"
