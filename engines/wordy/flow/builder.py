"""Builds a block by taking the machine's steps on values that are not yet known.

Each path is walked from the block's start, with a list of the ways to go at its forks. A walk that comes to one more
fork than it has ways for stops there, and two longer walks take its place.
"""

from collections.abc import Container

from engines.machine import StopKind
from engines.wordy.flow import slots
from engines.wordy.flow.guards import Moment, guard
from engines.wordy.flow.nodes import END_OF_INPUT, NOWHERE, Block, Commit, Fork, Opcode, Operand, Path, Waiting
from engines.wordy.flow.setting import EXPRESSION_ENDS, Setting
from engines.wordy.flow.values import HandoverError, Values
from engines.wordy.instructions import ARITY

# Each fork copies the rest of the block, and each computed key adds a test to every later read. So a path that has
# had enough of something ends with its expression, and one that has had the most ends with its step.
_ENOUGH_STEPS, MOST_STEPS = 80, 160
_ENOUGH_FORKS, _MOST_FORKS = 2, 5
_ENOUGH_COMPUTED_KEYS = 3
_FORKS_BEFORE_GIVING_UP = 7
_MAX_CONSTANT_BITS = 4096
_ARITHMETIC = {name: Opcode[name] for name in ("ADD", "SUBTRACT", "MULTIPLY", "DIVIDE", "MODULO", "ABS")}
_ARITHMETIC |= {"EQUAL?": Opcode.EQUAL, "LESS?": Opcode.LESS}


def build_block(setting: Setting, start: int, shape: int, defined: Container[int], ceiling_bits: int) -> Block:
    """The labels in `defined` are taken to stay so. No number in a condition may be longer than `ceiling_bits`."""

    def path(ways: list[bool]) -> Path:
        walk = _Walk(setting, start, shape, ways, defined, min(ceiling_bits, _MAX_CONSTANT_BITS))
        try:
            commit = walk.run()
        except HandoverError:
            return Path([], None)
        except _ForkError as fork:
            return Path(walk.values.statements, Fork(fork.args[0], path([*ways, True]), path([*ways, False])))
        return Path(walk.values.statements, commit)

    return Block(start, shape, path([]))


class _ForkError(Exception):
    """The walk does not know which way to go. The argument is the test."""


class _Walk:
    def __init__(
        self, setting: Setting, start: int, shape: int, ways: list[bool], defined: Container[int], most_bits: int
    ) -> None:
        self.values = Values(setting.quick_bits)
        self._setting = setting
        self._code = setting.program.code
        self._ways = ways
        self._defined = defined
        self._most_bits = most_bits
        self._forks = 0
        self._index: Operand = start
        """Only a jump can make it a name."""
        held, self._has_buried = setting.shapes[shape]
        self._pending = [
            Waiting(at, self.values.slot(first), self.values.slot(step)) if has_first else Waiting(at)
            for (at, has_first), first, step in zip(held, slots.FIRSTS, slots.FIRST_STEPS, strict=False)
        ]
        """A `first_step` that is a constant counts from the block's start."""
        self._deepest = 0
        self._sentences: list[int] = []
        self._slots: dict[int, Operand] = {}
        self._jumps: list[Operand] = []
        self._output: list[tuple[Operand, bool]] = []
        self._writes: list[tuple[Operand, Operand, Operand]] = []
        """Those of the current step."""
        self._needs_old_values = any(condition.kind is StopKind.CHANGE for condition in setting.conditions)

    def run(self) -> Commit:
        while isinstance(self._index, int) and not self._jumps and not self._is_long_enough():
            self._step(self._index)
            self.values.guard(self.values.compute(Opcode.LESS, len(self._code) - 1, self._index))
            moment = Moment(self.values, self._index, self._writes, self._jumps, self._name, self._is_next)
            for condition in self._setting.conditions:
                guard(condition, moment, self._most_bits)
        return self._commit()

    def _is_long_enough(self) -> bool:
        if self._pending:
            return len(self._sentences) >= MOST_STEPS or self._forks >= _MOST_FORKS
        computed = sum(isinstance(key, str) for key in (*self.values.variables, *self.values.labels))
        return (
            len(self._sentences) >= _ENOUGH_STEPS or self._forks >= _ENOUGH_FORKS or computed >= _ENOUGH_COMPUTED_KEYS
        )

    def _decide(self, test: Operand) -> bool:
        truth = self.values.truth(test)
        if truth is None:
            if self._forks == len(self._ways):
                raise HandoverError if self._forks == _FORKS_BEFORE_GIVING_UP else _ForkError(test)
            truth = self.values.truths[test] = self._ways[self._forks]
            self._forks += 1
            # What came before belongs to the path that forked.
            self.values.statements.clear()
        return truth

    # The state

    def _slot(self, slot: int) -> Operand:
        return self._slots[slot] if slot in self._slots else self.values.slot(slot)

    def _increase(self, slot: int, amount: Operand) -> Operand:
        self._slots[slot] = self.values.compute(Opcode.ADD, self._slot(slot), amount)
        return self._slots[slot]

    def _position(self, steps: int | None = None) -> Operand:
        return self.values.compute(Opcode.ADD, self.values.slot(slots.POSITION), steps or len(self._sentences))

    def _name(self, name: str) -> Operand:
        return self._position() if name == "step" else self._slot(slots.JUMPS_TAKEN) if name == "iteration" else 0

    def _look_up(self, lookup: int) -> Operand:
        if isinstance(self._index, int):
            return self._setting.lookups[lookup][self._index]
        return self.values.compute(Opcode.LOOKUP, lookup, self._index)

    def _is_next(self, opcode: str | None) -> Operand:
        return self._look_up(self._setting.opcode_lookup(opcode))

    def _commit(self) -> Commit:
        values = self.values
        spare = self._setting.max_cells - self._deepest
        values.guard(values.compute(Opcode.LESS, spare, self._slot(slots.BURIED) if self._has_buried else 0))
        for is_full, keys in ((Opcode.VARIABLES_ARE_FULL, values.variables), (Opcode.LABELS_ARE_FULL, values.labels)):
            if computed := sum(isinstance(key, str) for key in keys):
                values.guard(values.compute(is_full, computed))
        pending = [
            each._replace(first_step=self._position(step))
            if isinstance(step := each.first_step, int) and step
            else each
            for each in self._pending
        ]
        cut = len(pending) - slots.count_held(len(pending), has_buried=self._has_buried)
        buried, held = pending[:cut], pending[cut:]
        if buried:
            self._increase(slots.BURIED, len(buried))
        for each, first, step in zip(held, slots.FIRSTS, slots.FIRST_STEPS, strict=False):
            if each.first is not None:
                self._slots |= {first: each.first, step: each.first_step}
        self._slots[slots.POSITION] = self._position()
        shape = self._setting.shapes.number(held, has_buried=self._has_buried or bool(buried))
        effects = (values.variables, values.labels, self._jumps, self._output)
        return Commit(self._sentences, *effects, buried, self._slots, self._index, shape)

    # The steps

    def _step(self, at: int) -> None:
        word = self._code[at]
        self._sentences.append(at)
        self._index, self._writes = at + 1, []
        if not isinstance(word, str):
            if word.bit_length() > self._setting.quick_bits:
                raise HandoverError
            self._give(int(word))
        elif ARITY[word]:
            self._pending.append(Waiting(at))
            self._deepest = max(self._deepest, len(self._pending))
        else:
            self._give(self._complete(at, word))

    def _give(self, value: Operand) -> None:
        """Complete pending instructions, until one needs another operand."""
        while self._pending:
            at, first, _ = self._pending.pop()
            name = self._setting.program.word(at)
            if first is not None or ARITY[name] == 1:
                value = self._complete(at, name, *(() if first is None else (first,)), value)
            elif name in ("AND", "OR") and self._decide(value) == (name == "OR"):
                self._index = self._look_up(EXPRESSION_ENDS)
                self.values.guard(self.values.compute(Opcode.LESS, len(self._code) - 1, self._index))
            else:
                self._pending.append(Waiting(at, value, len(self._sentences)))
                return
        if self._has_buried:
            raise HandoverError

    def _complete(self, at: int, name: str, *operands: Operand) -> Operand:
        values = self.values
        if name in _ARITHMETIC:
            return values.compute(_ARITHMETIC[name], *operands)
        match name, operands:
            case (("LITERAL" | "AND" | "OR"), (*_, last)):
                return last
            case "GREATER?", (a, b):
                return values.compute(Opcode.LESS, b, a)
            case "NOT", (a,):
                return values.compute(Opcode.LESS, a, 1)
            case "VALUE", (key,):
                return values.variable(key)
            case "ASSIGN", (key, value):
                self._writes.append((key, values.variable(key) if self._needs_old_values else 0, value))
                values.assign(key, value)
                return value
            case "LABEL", (key,):
                values.define(key, self._index, self._position())
                return 1
            case "GOTO", (key,):
                return self._goto(at, key)
            case (("OUTNUM" | "OUTCHAR"), (value,)):
                if name == "OUTCHAR":
                    values.guard(values.compute(Opcode.IS_NO_CHARACTER, value))
                self._output.append((value, name == "OUTNUM"))
                return value
            case "INCHAR", ():
                code = values.compute(Opcode.CHARACTER, self._slot(slots.CONSUMED))
                is_read = values.compute(Opcode.LESS, END_OF_INPUT, code)
                self._increase(slots.CONSUMED, is_read)
                return values.select(is_read, code, 0)
            case "INNUM", ():
                pair = values.compute(Opcode.NUMBER, self._slot(slots.CONSUMED))
                self._slots[slots.CONSUMED] = values.compute(Opcode.ITEM, pair, 1)
                return values.compute(Opcode.ITEM, pair, 0)
            case "RAND", (bound,):
                return values.compute(Opcode.DRAW, self._increase(slots.DRAWS, 1), bound)
            case "NOP", ():
                return 0
        raise HandoverError

    def _goto(self, at: int, key: Operand) -> Operand:
        values = self.values
        target = values.target(key)
        is_undefined = values.compute(Opcode.EQUAL, target, NOWHERE)
        if isinstance(key, int) and key in self._defined:
            values.guard(is_undefined)
        self._slots |= {slots.JUMP_LABEL: key, slots.JUMP_AT: at, slots.JUMP_TARGET: target}
        self._slots[slots.JUMP_STEP] = self._position()
        if self._decide(is_undefined):
            return 0
        self._increase(slots.JUMPS_TAKEN, 1)
        self._jumps.append(key)
        self._index = target
        return 1
