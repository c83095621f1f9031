"""The values of one path: folds constants, computes nothing twice, and lets a read see the writes before it."""

from collections.abc import Callable, Iterable

from engines.expressions import remainder
from engines.wordy.arithmetic import PURE
from engines.wordy.flow.nodes import Compute, Guard, Opcode, Operand
from engines.wordy.streams import character

_DIVISIONS = (Opcode.DIVIDE, Opcode.MODULO, Opcode.REMAINDER)
_FOLDS: dict[Opcode, Callable[..., int]] = {
    **{Opcode[name]: PURE[name] for name in ("ADD", "SUBTRACT", "MULTIPLY", "DIVIDE", "MODULO", "ABS")},
    Opcode.REMAINDER: remainder,
    Opcode.EQUAL: PURE["EQUAL?"],
    Opcode.LESS: PURE["LESS?"],
    Opcode.IS_NO_CHARACTER: lambda code: character(code) is None,
}


class HandoverError(Exception):
    """The path always hands over."""


class Values:
    def __init__(self, quick_bits: int) -> None:
        """No constant that is folded has more than `quick_bits`."""
        self.quick_bits = quick_bits
        self.statements: list[Compute | Guard] = []
        self.truths: dict[Operand, bool] = {}
        """What the forks and guards so far have shown."""
        self.variables: dict[Operand, Operand] = {}
        self.labels: dict[Operand, tuple[Operand, Operand, Operand]] = {}
        self._names: dict[tuple[Opcode, tuple[Operand, ...]], str] = {}

    def compute(self, opcode: Opcode, *operands: Operand) -> Operand:
        if opcode in _DIVISIONS and operands[1] == 0:
            raise HandoverError
        if opcode in _FOLDS and not any(isinstance(operand, str) for operand in operands):
            folded = int(_FOLDS[opcode](*operands))
            if folded.bit_length() <= self.quick_bits:
                return folded
        if opcode is Opcode.EQUAL and operands[0] == operands[1]:
            return 1
        if (opcode, operands) not in self._names:
            name = self._names[opcode, operands] = f"v{len(self._names)}"
            self.statements.append(Compute(name, opcode, operands))
        return self._names[opcode, operands]

    def truth(self, test: Operand) -> bool | None:
        """None if only running can tell."""
        return self.truths.get(test) if isinstance(test, str) else test > 0

    def guard(self, test: Operand) -> None:
        if self.truth(test):
            raise HandoverError
        if isinstance(test, str) and test not in self.truths:
            self.statements.append(Guard(test))
            self.truths[test] = False

    def select(self, test: Operand, if_true: Operand, if_false: Operand) -> Operand:
        truth = self.truth(test)
        if truth is None and if_true != if_false:
            return self.compute(Opcode.SELECT, test, if_true, if_false)
        return if_true if truth else if_false

    def slot(self, slot: int) -> Operand:
        return self.compute(Opcode.SLOT, slot)

    def variable(self, key: Operand) -> Operand:
        return self._read(Opcode.VARIABLE, key, self.variables.items())

    def target(self, key: Operand) -> Operand:
        return self._read(Opcode.TARGET, key, ((name, fields[0]) for name, fields in self.labels.items()))

    def assign(self, key: Operand, value: Operand) -> None:
        self.variables.pop(key, None)
        self.variables[key] = value

    def define(self, key: Operand, target: Operand, step: Operand) -> None:
        fields = (target, step, self.target(key))
        self.labels.pop(key, None)
        self.labels[key] = fields

    def _read(self, opcode: Opcode, key: Operand, writes: Iterable[tuple[Operand, Operand]]) -> Operand:
        value: Operand | None = None
        later: list[tuple[Operand, Operand]] = []
        for written_key, written in writes:
            if written_key == key:
                value, later = written, []
            else:
                later.append((written_key, written))
        if value is None:
            value = self.compute(opcode, key)
        for written_key, written in later:
            value = self.select(self.compute(Opcode.EQUAL, key, written_key), written, value)
        return value
