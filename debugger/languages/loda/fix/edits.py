"""An edit, what it does to a program, and how likely the slip is that it would undo."""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from math import log
from typing import NamedTuple, TypeVar

from debugger.languages.loda.fix.code import BRACKETS, Code, Draft, Instruction, commute
from debugger.languages.loda.fix.style import choice_cost, form_cost, source_class
from engines.loda.program import CONSTANT

Item = TypeVar("Item")
NOTHING = Instruction("nop", CONSTANT, 0, CONSTANT, 0)


class Kind(Enum):
    CHANGE = auto()
    ADD = auto()
    REMOVE = auto()
    MOVE = auto()
    OFFSET = auto()


class Edit(NamedTuple):
    kind: Kind
    at: int
    """The index of the instruction; for `ADD`, of the one that the new one goes before."""
    instruction: Instruction = NOTHING
    """What `CHANGE` and `ADD` write."""
    to: int = 0
    """For `MOVE`, the instruction's index afterwards; for `OFFSET`, the new offset."""

    def on(self, items: tuple[Item, ...], new: Item) -> tuple[Item, ...]:
        """Edits anything that has an item for each instruction."""
        kind, at, _, to = self
        if kind is Kind.CHANGE:
            return (*items[:at], new, *items[at + 1 :])
        if kind is Kind.ADD:
            return (*items[:at], new, *items[at:])
        if kind is Kind.OFFSET:
            return items
        rest = items[:at] + items[at + 1 :]
        return rest if kind is Kind.REMOVE else (*rest[:to], items[at], *rest[to:])

    @property
    def extent(self) -> tuple[int, int]:
        """The start and stop of the instructions that it touches."""
        if self.kind is Kind.MOVE:
            return min(self.at, self.to), max(self.at, self.to) + 1
        return self.at, self.at + (self.kind in (Kind.CHANGE, Kind.REMOVE))


Edits = tuple[Edit, ...]
"""Each applies to the result of the one before."""


def edited(draft: Draft, edits: Iterable[Edit]) -> Draft:
    for edit in edits:
        draft = Draft(edit.on(draft.code, edit.instruction), edit.to if edit.kind is Kind.OFFSET else draft.offset)
    return draft


def equivalents(code: Code, edit: Edit) -> Iterator[Edit]:
    """The edit, and those that put the same instruction further down, past others that it has nothing to do with."""
    yield edit
    if edit.kind is Kind.ADD:
        for at in range(edit.at, len(code)):
            if not commute(edit.instruction, code[at]):
                break
            yield edit._replace(at=at + 1)
    elif edit.kind is Kind.MOVE:
        rest = code[: edit.at] + code[edit.at + 1 :]
        for to in range(edit.to, len(rest)):
            if not commute(code[edit.at], rest[to]):
                break
            yield edit._replace(to=to + 1)


def slip_cost(draft: Draft, edit: Edit) -> float:
    """The negative logarithm of the chance that someone who meant the edited program wrote `draft`.

    The figures are judgements. Each is the cost of the kind of slip, plus that of the very thing that was written.
    """
    if edit.kind is Kind.OFFSET:
        return 2.5 if abs(edit.to - draft.offset) == 1 or not draft.offset else 5
    if edit.kind is Kind.ADD:
        return 2
    old = draft.code[edit.at]
    if edit.kind is Kind.MOVE:
        return (2.5 if old.name in BRACKETS else 3) + 1.5 * log(abs(edit.to - edit.at))
    if edit.kind is Kind.REMOVE:
        is_repeated = draft.code[max(edit.at - 1, 0) : edit.at + 2].count(old) > 1
        return 3.5 if is_repeated else 3 + min(form_cost(old.name, source_class(old)), 7)
    return _change_cost(old, edit.instruction)


def _change_cost(old: Instruction, new: Instruction) -> float:
    if old.name == new.name and old[1:3] == new[3:] and old[3:] == new[1:3]:
        return 2
    costs = []
    if old.name != new.name:
        costs.append(2 + min(choice_cost(("opcode",), old.name), 3))
    if old[1:3] != new[1:3]:
        costs.append(3.5)
    if old.source_kind != new.source_kind:
        costs.append(3.5 if old.source == new.source else 6)
    elif old.source != new.source:
        costs.append(_constant_cost(old.source, new.source) if old.source_kind == CONSTANT else 3)
    return sum(costs) + 2 * (len(costs) - 1)


def _constant_cost(old: int, new: int) -> float:
    if abs(old - new) == 1:
        return 2.5
    if abs(old - new) == 2 or old in (-new, 2 * new, 10 * new):
        return 4
    return 4 + log(abs(int(old - new))) / 2
