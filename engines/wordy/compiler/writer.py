"""Writes a *pass*, the whole expressions from one sentence up to the first jump taken, as a function.

The function takes and returns `steps, consumed, draws, taken, last`, and also returns the next
sentence. Its other effects go into `journal` and `out`, so that a pass can be undone as a whole.
The source holds integers and names made here, never the user's text.
"""

from typing import NamedTuple

from engines.expressions import to_source
from engines.machine import StopCondition, StopConditions, StopKind
from engines.wordy.program import Program
from engines.wordy.stop_conditions import JUMP

_MAX_SENTENCES = 600
_MAX_DEPTH = 40
_STATE = "consumed, draws, taken, last"
_FORMULAS = {
    "ADD": "{0} + {1}",
    "SUBTRACT": "{0} - {1}",
    "MULTIPLY": "{0} * {1}",
    # Division by zero raises, and the generator gives its notice.
    "DIVIDE": "{0} // {1} if {0} >= 0 and {1} > 0 else quotient({0}, {1})",
    "MODULO": "{0} % {1}",
    "ABS": "abs({0})",
    "EQUAL?": "1 if {0} == {1} else 0",
    "LESS?": "1 if {0} < {1} else 0",
    "GREATER?": "1 if {0} > {1} else 0",
    "NOT": "0 if {0} > 0 else 1",
    "VALUE": "get({0}, 0)",
}


class Pass(NamedTuple):
    source: str
    most_steps: int


class _UnusualError(Exception):
    """An expression that is left to the generator."""


class PassWriter:
    def __init__(
        self, program: Program, conditions: StopConditions, quick_bits: int, trails: list[list[int]] | None
    ) -> None:
        """With `trails`, a pass notes in `trail` the index of each stretch of sentences that it reads."""
        self._code = program.code
        self._ends = program.expression_ends
        self._conditions = conditions
        self._quick_bits = quick_bits
        self._trails = trails
        self._lines: list[str] = []
        self._indent = 1
        self._read = 0
        """Sentences read on the way here that are not yet in `steps`."""
        self._stretch: list[int] = []
        self._due: set[int] = set()
        """Watches whose variable may have changed in the current step."""
        self._start = 0

    def write(self, start: int) -> Pass | None:
        self._start = at = start
        while at < len(self._code) and self._ends[at] <= min(len(self._code), start + _MAX_SENTENCES):
            undo = (len(self._lines), self._read, self._stretch.copy(), self._due.copy())
            try:
                self._expression(at, 0, is_tail=True)
            except _UnusualError:
                self._lines[undo[0] :], self._read, self._stretch, self._due = [], *undo[1:]
                self._indent = 1
                break
            at = self._ends[at]
        if at == start:
            return None
        self._leave(str(at))
        flags = [
            f" w{number} = False"
            for number, condition in enumerate(self._conditions)
            if condition.kind is StopKind.CHANGE
        ]
        return Pass("\n".join([f"def run_pass(steps, {_STATE}):", *flags, *self._lines]), at - start)

    def _emit(self, *lines: str) -> None:
        self._lines += [" " * self._indent + line for line in lines]

    def _condition(self, condition: StopCondition) -> str:
        names = {"step": self._position, "iteration": "taken", "n": "0"}
        if condition.expression is None:
            return "True"
        return to_source(condition.expression, lambda _, address: f"get({address}, 0)", names.__getitem__)

    @property
    def _position(self) -> str:
        return f"(base + steps + {self._read})"

    def _check_position(self, at: str) -> None:
        """A step has ended, and sentence `at` is next."""
        for number, condition in enumerate(self._conditions):
            if number in self._due:
                self._emit(f"if w{number} and {self._condition(condition)}: raise Handover", f"w{number} = False")
            elif condition.kind is StopKind.BEFORE and (not at.isdigit() or int(at) == condition.at):
                self._emit(f"if {at} == {condition.at} and {self._condition(condition)}: raise Handover")
            elif condition.kind is StopKind.OPCODE and (not at.isdigit() or self._code[int(at)] == condition.opcode):
                self._emit(f"if code[{at}] == opcode{number} and {self._condition(condition)}: raise Handover")

    def _note_stretch(self) -> None:
        if self._trails is not None and self._stretch:
            self._emit(f"trail({len(self._trails)})")
            self._trails.append(self._stretch.copy())

    def _leave(self, at: str) -> None:
        if at == str(len(self._code)):
            self._emit("raise Handover")
            return
        self._check_position(at)
        self._note_stretch()
        self._emit(f"return {at}, steps + {self._read}, {_STATE}")

    def _expression(self, at: int, depth: int, *, is_tail: bool) -> str:
        """Write the statements, and return the result's name. In tail position nothing uses the result."""
        word = self._code[at]
        if depth > _MAX_DEPTH:
            raise _UnusualError
        if at != self._start:
            self._check_position(str(at))
        self._due = set()
        self._read += 1
        self._stretch.append(at)
        if not isinstance(word, str):
            if word.bit_length() > self._quick_bits:
                raise _UnusualError
            return f"({int(word)})"
        if word in ("AND", "OR"):
            return self._short_circuit(at, word, depth, is_tail)
        operands, operand_at = [], at + 1
        while operand_at < self._ends[at]:
            operands.append(self._expression(operand_at, depth + 1, is_tail=False))
            operand_at = self._ends[operand_at]
        result = f"t{at}"
        if word in _FORMULAS:
            self._emit(f"{result} = {_FORMULAS[word].format(*operands)}")
            if word == "MULTIPLY":
                self._check_size(result, "grown")
            return result
        if word == "GOTO":
            return self._goto(at, operands[0], is_tail)
        return self._effect(at, word, operands, result)

    def _check_size(self, name: str, function: str) -> None:
        if name.startswith("t"):
            self._emit(f"if {name}.bit_length() > {self._quick_bits}: {name} = {function}({name})")

    def _short_circuit(self, at: int, word: str, depth: int, is_tail: bool) -> str:
        result = f"t{at}"
        self._emit(f"{result} = {self._expression(at + 1, depth + 1, is_tail=False)}")
        self._note_stretch()
        self._emit(f"if {result} {'>' if word == 'AND' else '<='} 0:")
        read, due, self._stretch = self._read, self._due.copy(), []
        self._indent += 1
        self._emit(f"{result} = {self._expression(self._ends[at + 1], depth + 1, is_tail=is_tail)}")
        self._note_stretch()
        self._emit(f"steps += {self._read - read}")
        self._indent -= 1
        self._read, self._due, self._stretch = read, self._due | due, []
        return result

    def _goto(self, at: int, name: str, is_tail: bool) -> str:
        self._emit(f"if {name} in labels:")
        self._indent += 1
        if is_tail:
            self._emit(f"at = labels[{name}][0]", f"if at == {len(self._code)}: raise Handover", "taken += 1")
            for condition in self._conditions:
                if condition.kind is JUMP:
                    is_label = "True" if condition.cell is None else f"{name} == {condition.cell:#x}"
                    self._emit(f"if {is_label} and {self._condition(condition)}: raise Handover")
            self._check_position("at")
            self._note_stretch()
            # Nothing can fail from here on, so the count needs no journal.
            self._emit(f"jump_counts[{name}] = jump_counts.get({name}, 0) + 1")
            self._emit(f"return at, steps + {self._read}, consumed, draws, taken, ({name}, {at}, at, {self._position})")
        else:
            self._emit("raise Handover")
        self._indent -= 1
        self._emit(f"last = ({name}, {at}, None, {self._position})")
        return "0"

    def _effect(self, at: int, word: str, operands: list[str], result: str) -> str:
        if word == "ASSIGN":
            self._assign(*operands)
        elif word == "LABEL":
            self._check_size(operands[0], "kept")
            self._emit(f"old = labels.get({operands[0]})", f"note((labels, {operands[0]}, old))")
            self._emit(f"labels[{operands[0]}] = Label({self._ends[at]}, {self._position}, old and old[0])")
            return "1"
        elif word == "OUTNUM":
            self._emit(f"out(to_text({operands[0]}))")
        elif word == "OUTCHAR":
            self._emit(f"out(character({operands[0]}) or hand_over())")
        elif word == "INCHAR":
            self._emit("text = read_character(consumed, may_wait=False)", "consumed += len(text)")
            self._emit(f"{result} = ord(text) if text else 0")
        elif word == "INNUM":
            self._emit(f"{result}, text = read_number(consumed, limits, may_wait=False)", "consumed += len(text)")
            self._check_size(result, "grown")
        elif word == "RAND":
            self._emit("draws += 1", f"{result} = draw(seed, draws, {operands[0]})")
            return result
        elif word != "LITERAL":
            self._emit(*(["raise Handover"] if word == "EXIT" else []))
            return "0"
        return operands[-1] if operands else result

    def _assign(self, variable: str, value: str) -> None:
        self._check_size(variable, "kept")
        self._check_size(value, "kept")
        self._emit(
            f"old = get({variable})",
            f"note((variables, {variable}, old))",
            f"variables[{variable}] = {value}",
        )
        for number, condition in enumerate(self._conditions):
            if condition.cell is None or condition.kind not in (StopKind.CHANGE, StopKind.WRITE):
                continue
            if variable.startswith("(") and int(variable[1:-1]) != condition.cell:
                continue
            if condition.kind is StopKind.WRITE:
                self._emit(f"if {variable} == {condition.cell:#x}: raise Handover")
            else:
                self._emit(f"if {variable} == {condition.cell:#x} and (old or 0) != {value}: w{number} = True")
                self._due.add(number)
