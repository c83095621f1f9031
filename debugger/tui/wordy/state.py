"""The pending instructions, the variables and the label table."""

from itertools import islice

from debugger.core.replies import Reply, ShowPlace
from debugger.core.text import counted
from debugger.tui.rows import Action, Line, Listing, Rows, note
from debugger.tui.wordy.scene import WordyScene
from engines.machine import Place
from engines.numbers import brief
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.machine import WordyMachine

_MOST_PENDING = 60
_MAX_INDENT = 8


def _go_to(place: Place) -> Action:
    return lambda context: Reply([], answer=ShowPlace(place))


def expression_rows(machine: WordyMachine) -> Rows:
    """Each instruction is the operand that the one above it waits for."""
    shown = list(islice(machine.pending_instructions(), _MOST_PENDING))[::-1]
    if not shown:
        return note("Nothing is pending.")
    hidden = machine.depth - len(shown)
    lines = [Line([(f" ⋮ {counted(hidden, 'more')[:-1]}", "dim")])] if hidden else []
    actions: list[Action | None] = [None] * len(lines)
    for level, pending in enumerate(shown):
        names = INSTRUCTIONS[pending.name].operands
        known = [] if pending.first is None else [(f" {brief(pending.first, 20)}", "number")]
        wanted = names[len(known)]
        branch = " " * min(level, _MAX_INDENT) + ("└" if level else " ")
        lines.append(
            Line(
                [
                    (branch, "faint"),
                    (pending.name, "keyword"),
                    *known,
                    (f" ‹{wanted}?›", "next" if pending is shown[-1] else "dim"),
                    (f" #{pending.at + 1}", "faint"),
                ]
            )
        )
        actions.append(_go_to(Place(machine.runtime.name, pending.at)))
    return Listing(lines, actions, len(lines) - 1)


class LabelRows(Rows):
    heading = True

    def __init__(self, machine: WordyMachine) -> None:
        self._program_name = machine.runtime.name
        self._count = len(machine.program.code)
        self._labels, self._jumps, self._jump = (machine.labels.copy(), machine.jump_counts.copy(), machine.last_jump)
        self._names = sorted({*self._labels, *([self._jump.label] if self._jump else [])})
        self.focus = self._names.index(self._jump.label) if self._jump else None

    def layout(self, width: int, height: int) -> int:
        return len(self._names)

    def line(self, row: int, width: int) -> Line:
        is_wide = width >= 46
        sizes = (3, 9, 8, 8) if is_wide else (3, 4, 5, 6)

        def columns(*cells: str) -> str:
            return "".join(f"{' ' + cell:>{size}}" for cell, size in zip(cells, sizes, strict=False))

        if row < 0:
            wide = columns("id", "sentence", "step", "jumps") + "  overwritten"
            return Line([(f"  {wide if is_wide else ' id│ to│step│jumps│redef.'}", "dim")])
        name = self._names[row]
        label, jump = self._labels.get(name), self._jump if self._jump and self._jump.label == name else None
        if label is None:
            return Line(
                [(f" ✗{columns(brief(name, 12))} undefined", "error"), (f" at {jump.at + 1}" if jump else "", "dim")]
            )
        has_jumped = jump is not None and jump.target is not None
        target = str(label.target + 1) if label.target < self._count else "end"
        text = columns(brief(name, 12), target, str(label.step), str(self._jumps.get(name, 0)))
        overwritten = "no" if label.overwrote is None else "yes"
        if is_wide and label.overwrote is not None:
            overwritten += ", same place" if label.overwrote == label.target else f", was {label.overwrote + 1}"
        parts = [
            (" ↳" if has_jumped else "  ", "written"),
            (text, ""),
            (f"  {overwritten}", "dim" if label.overwrote is None else "warning"),
        ]
        return Line(parts, "on-jump" if has_jumped else "")

    def activate(self, row: int, column: int | None) -> Action | None:
        label = self._labels.get(self._names[row])
        at = label.target if label else self._jump.at if self._jump else 0
        return _go_to(Place(self._program_name, min(at, self._count - 1)))


def variable_rows(scene: WordyScene) -> Rows:
    return scene.variables if scene.machine.variables or scene.session.displays else note("None is set yet.")


def label_rows(scene: WordyScene) -> Rows:
    machine = scene.machine
    return LabelRows(machine) if machine.labels or machine.last_jump else note("None is defined yet.")
