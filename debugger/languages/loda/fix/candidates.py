"""The edits that are worth a try at one place of a program, in tiers from the likeliest.

Of the places where an added or moved instruction would do the same, only the first is given: see `equivalents`.
"""

from collections.abc import Iterator
from enum import Enum, auto
from functools import cache

from debugger.languages.loda.fix.code import BRACKETS, Draft, Instruction, Liveness, commute, depths, written_cells
from debugger.languages.loda.fix.edits import Edit, Kind
from debugger.languages.loda.fix.style import CALLEES, counts, form_cost
from engines.loda.parser import OPCODES
from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS

_OPCODES = tuple(name for name in OPCODES if name not in (*BRACKETS, "seq", "dbg"))
_CONSTANTS = (*range(-2, 11), 12, 16)
_COMMON_FORM_COST, _USUAL_FORM_COST = 4.2, 6.6
_MOST_CELLS = 24
_MOST_CONSTANTS = 12
_NEAR, _FAR = 3, 40
"""How far an instruction is moved in the first tier, and at all."""


class Tier(Enum):
    SIMPLE = auto()
    """One word changed, operands swapped, a line removed or moved a little, the offset."""
    COMMON = auto()
    """A line of one of the commonest forms added, or a line moved far."""
    USUAL = auto()
    """A line of another usual form added, or a constant worked out from the terms."""
    RARE = auto()
    """Any other line added, or two words of a line changed."""


@cache
def _forms(tier: Tier) -> list[tuple[str, str]]:
    """Opcodes, each with a class of source."""
    forms = [(name, source) for name in _OPCODES for source in ("$", "self", *map(str, _CONSTANTS))]
    possible = [form for form in forms if form[1] == "$" or form[1] in counts().get(f"source {form[0]}", ())]
    return [form for form in possible if _tier_of(form_cost(*form)) is tier]


def _tier_of(cost: float) -> Tier:
    return Tier.COMMON if cost < _COMMON_FORM_COST else Tier.USUAL if cost < _USUAL_FORM_COST else Tier.RARE


class Candidates:
    def __init__(self, draft: Draft, *, may_change_offset: bool) -> None:
        self._code, self._offset = draft
        self._may_change_offset = may_change_offset
        self._liveness = Liveness(draft.code)
        self._written = written_cells(draft.code)
        self._depths = depths(draft.code)
        self._has_pointers = any(INDIRECT in (each.target_kind, each.source_kind) for each in draft.code)

    def at(self, index: int, tier: Tier) -> list[Edit]:
        """`index` may be that of the program's end."""
        exists = index < len(self._code)
        edits: list[Edit] = []
        if tier is Tier.SIMPLE and not exists and self._may_change_offset:
            offsets = dict.fromkeys((*(self._offset + step for step in (1, -1, 2, -2, 3, -3)), *range(11)))
            edits += [Edit(Kind.OFFSET, 0, to=offset) for offset in offsets if offset != self._offset]
        if tier is not Tier.SIMPLE:
            new = self._instructions(index, self.live_cells(index), tier)
            previous = self._code[index - 1] if index else None
            edits += [Edit(Kind.ADD, index, each) for each in new if not (previous and commute(previous, each))]
        if not exists:
            return edits
        old = self._code[index]
        if tier is Tier.SIMPLE and old.name not in BRACKETS:
            edits.append(Edit(Kind.REMOVE, index))
        if tier in (Tier.SIMPLE, Tier.COMMON):
            edits += [move for move in self._moves(index) if (abs(move.to - index) <= _NEAR) == (tier is Tier.SIMPLE)]
        if tier in (Tier.SIMPLE, Tier.RARE) and old.target_kind != CONSTANT:
            changes = self._one_word(index) if tier is Tier.SIMPLE else self._two_words(index)
            edits += [Edit(Kind.CHANGE, index, each) for each in dict.fromkeys(changes) if each != old]
        return edits

    def with_free_constant(self, index: int) -> Iterator[Edit]:
        """Edits whose constant could be anything, and so is to be worked out from the terms, from this start."""
        old = self._code[index] if index < len(self._code) else None
        if old and old.name in ("mov", "add", "sub", "mul", "div") and old.source_kind == CONSTANT:
            yield from (Edit(Kind.CHANGE, index, old._replace(source=start)) for start in {old.source, 1})
        for cell in self.live_cells(index):
            for name in ("mov", "add", "sub", "mul", "div"):
                new = Instruction(name, DIRECT, cell, CONSTANT, 1)
                if not (index and commute(self._code[index - 1], new)):
                    yield Edit(Kind.ADD, index, new)

    def live_cells(self, index: int) -> list[int]:
        return [cell for cell in self._cells(index) if self._liveness.is_live(index, cell)]

    def _nearest(self, index: int) -> list[Instruction]:
        nearby = range(max(index - _FAR, 0), min(index + _FAR, len(self._code)))
        return [self._code[at] for at in sorted(nearby, key=lambda at: abs(at - index))]

    def _cells(self, index: int) -> list[int]:
        named = dict.fromkeys((0, *(cell for each in self._nearest(index) for cell in each.cells)))
        cells = list(named)[:_MOST_CELLS]
        return [*cells, max(cells) + 1] if self._written is None else cells

    def _sources(self, index: int) -> list[int]:
        return [cell for cell in self._cells(index) if self._written is None or cell in self._written]

    def _instructions(self, index: int, targets: list[int], tier: Tier) -> Iterator[Instruction]:
        sources = self._sources(index)
        for target in targets:
            for name, source in _forms(tier):
                if source == "$":
                    yield from (Instruction(name, DIRECT, target, DIRECT, cell) for cell in sources if cell != target)
                elif source == "self":
                    yield Instruction(name, DIRECT, target, DIRECT, target)
                else:
                    yield Instruction(name, DIRECT, target, CONSTANT, int(source))
            if tier is not Tier.RARE:
                continue
            yield from (Instruction("seq", DIRECT, target, CONSTANT, int(number)) for number in counts()[CALLEES])
            for name in REGION_OPERATIONS if len(sources) > 10 else ():
                yield from (Instruction(name, DIRECT, target, CONSTANT, size) for size in range(11, len(sources) + 1))
            for name in ("mov", "add", "sub", "mul") if self._has_pointers else ():
                for cell in sources:
                    yield Instruction(name, DIRECT, target, INDIRECT, cell)
                    yield Instruction(name, INDIRECT, cell, DIRECT, target)
                yield Instruction(name, INDIRECT, target, CONSTANT, 1)

    def _moves(self, index: int) -> Iterator[Edit]:
        code, moved = self._code, self._code[index]
        rest = code[:index] + code[index + 1 :]
        for to in range(max(index - _FAR, 0), min(index + _FAR, len(rest)) + 1):
            passed = rest[min(to, index) : max(to, index)]
            if (to and commute(rest[to - 1], moved)) or all(commute(moved, each) for each in passed):
                continue
            edit = Edit(Kind.MOVE, index, to=to)
            if moved.name not in BRACKETS or min(depths(edit.on(code, moved))) == 0:
                yield edit

    def _one_word(self, index: int) -> Iterator[Instruction]:
        old = self._code[index]
        name, target_kind, target, source_kind, source = old
        cells = self._cells(index)
        if name != "lpb":
            yield from (Instruction(other, *old[1:]) for other in _OPCODES)
            if source_kind == CONSTANT and source > 3:
                yield old._replace(name="seq")
        if source_kind != CONSTANT:
            yield Instruction(name, source_kind, source, target_kind, target)
            yield old._replace(source_kind=DIRECT + INDIRECT - source_kind)
            yield old._replace(source_kind=CONSTANT)
        yield old._replace(target_kind=DIRECT + INDIRECT - target_kind)
        yield from (Instruction(name, target_kind, cell, source_kind, source) for cell in cells)
        if name != "seq":
            yield from (Instruction(name, target_kind, target, source_kind or DIRECT, cell) for cell in cells)
        for constant in self._constants(index):
            yield Instruction(name, target_kind, target, CONSTANT, constant)

    def _constants(self, index: int) -> Iterator[int]:
        old = self._code[index]
        if old.name == "lpb":
            yield from range(1, 5)
        elif old.name != "seq":
            yield from _CONSTANTS
            others = (each.source for each in self._nearest(index) if not each.source_kind and each.name != "seq")
            yield from list(dict.fromkeys(others))[:_MOST_CONSTANTS]
        if old.source_kind == CONSTANT and old.source.bit_length() < 100:
            yield from _misread(int(old.source), is_thorough=old.name != "seq")

    def _two_words(self, index: int) -> Iterator[Instruction]:
        old = self._code[index]
        if old.name == "seq" and old.source_kind == CONSTANT and old.source.bit_length() < 32:
            numbers = (*_misread(int(old.source), is_thorough=True), *map(int, counts()[CALLEES]))
            yield from (old._replace(source=number) for number in numbers)
        if old.name != "lpb":
            yield from self._instructions(index, self.live_cells(index + 1), Tier.COMMON)
            yield from self._instructions(index, [old.target], Tier.USUAL)
            yield from self._instructions(index, [old.target], Tier.RARE)


def _misread(value: int, *, is_thorough: bool) -> Iterator[int]:
    """The numbers that may have been meant by one that was miscounted or mistyped."""
    yield from (value + step for step in (1, -1, 2, -2, 3, -3))
    yield from (-value, value * 2, value // 2, value * 10, value // 10)
    sign, digits = -1 if value < 0 else 1, str(abs(value))
    for at in range(len(digits)) if len(digits) > 1 else ():
        head, digit, tail = digits[:at], digits[at], digits[at + 1 :]
        yield sign * int(head + tail)
        yield sign * int(head + tail[:1] + digit + tail[1:])
        if is_thorough:
            yield from (sign * int(f"{head}{other}{tail}") for other in range(10))
