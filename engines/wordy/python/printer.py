"""Prints a block as a Python function, which returns the function of the next block, or None.

Products are checked for size as they are made, and all other numbers as they are stored. So a number grows unchecked
only within a block, by a bit for each sum. The source holds integers and names made here, never the user's text.
"""

from engines.wordy.flow import slots
from engines.wordy.flow.nodes import NOWHERE, Block, Commit, Compute, Fork, Opcode, Operand, Path
from engines.wordy.flow.setting import Setting

_TESTS = {
    Opcode.EQUAL: "{0} == {1}",
    Opcode.LESS: "{0} < {1}",
    Opcode.IS_NO_CHARACTER: "not (0 <= {0} < 0xD800 or 0xE000 <= {0} <= 0x10FFFF)",
    Opcode.VARIABLES_ARE_FULL: f"len(variables) + {{0}} > slots[{slots.ROOM}]",
    Opcode.LABELS_ARE_FULL: f"len(labels) + {{0}} > slots[{slots.ROOM}]",
}
_FORMULAS = {
    Opcode.ADD: "{0} + {1}",
    Opcode.SUBTRACT: "{0} - {1}",
    Opcode.MULTIPLY: "{0} * {1}",
    # Division by zero raises, and the generator gives its notice.
    Opcode.DIVIDE: "{0} // {1} if {0} >= 0 and {1} > 0 else quotient({0}, {1})",
    Opcode.MODULO: "{0} % {1}",
    Opcode.REMAINDER: "{0} % {1} if {0} >= 0 and {1} > 0 else remainder({0}, {1})",
    Opcode.POWER: "power({0}, {1})",
    Opcode.ABS: "abs({0})",
    Opcode.SLOT: "slots[{0}]",
    Opcode.VARIABLE: "get({0}, 0)",
    Opcode.TARGET: f"labels[{{0}}][0] if {{0}} in labels else {NOWHERE}",
    Opcode.LOOKUP: "lookups[{0}][{1}]",
    Opcode.CHARACTER: "read_character({0})",
    Opcode.NUMBER: "read_number({0})",
    Opcode.ITEM: "{0}[{1}]",
    Opcode.DRAW: "draw({0}, {1})",
}
_MAY_LEAP = (Opcode.MULTIPLY, Opcode.POWER, Opcode.ITEM)
"""Their results can be much longer than their operands."""


def print_block(block: Block, setting: Setting, commits: list[Commit] | None) -> str:
    """With `commits`, each commit is added to that list, and counts its runs in `runs`, by its place there."""
    printer = _Printer(block, setting, commits)
    printer.path(block.root, 2)
    head = f"  if slots[{slots.POSITION}] + {block.most_steps} > slots[{slots.LIMIT}]: return None"
    return "\n".join(["def run_block():", " while True:", head, *printer.lines])


class _Printer:
    def __init__(self, block: Block, setting: Setting, commits: list[Commit] | None) -> None:
        self.lines: list[str] = []
        self._block = block
        self._setting = setting
        self._commits = commits
        self._tests: dict[Operand, str] = {}
        """Comparisons are written where they are used, which is nearly always once, in an `if`."""
        self._small: set[Operand] = set()
        """Values that need no check when they are stored."""

    def path(self, path: Path, indent: int) -> None:
        lines: list[str] = []
        for statement in path.statements:
            if isinstance(statement, Compute):
                lines += self._compute(*statement)
            else:
                lines.append(f"if {self._test(statement.test)}: raise Handover")
        if isinstance(path.end, Fork):
            lines.append(f"if {self._test(path.end.test)}:")
        else:
            lines += self._commit(path.end) if path.end else ["raise Handover"]
        self.lines += [" " * indent + line for line in lines]
        if isinstance(path.end, Fork):
            self.path(path.end.if_true, indent + 1)
            self.path(path.end.if_false, indent)

    def _value(self, operand: Operand) -> str:
        if isinstance(operand, int):
            return f"({operand:#x})"
        return f"(1 if {self._tests[operand]} else 0)" if operand in self._tests else operand

    def _test(self, operand: Operand) -> str:
        return self._tests.get(operand) or f"{self._value(operand)} > 0"

    def _is_small(self, operand: Operand) -> bool:
        return operand.bit_length() <= self._setting.quick_bits if isinstance(operand, int) else operand in self._small

    def _compute(self, name: str, opcode: Opcode, operands: tuple[Operand, ...]) -> list[str]:
        # The two sides of a fork use the same names.
        self._tests.pop(name, None)
        self._small.discard(name)
        texts = [self._value(operand) for operand in operands]
        is_bounded = opcode in (Opcode.MODULO, Opcode.DRAW, Opcode.SELECT) and all(map(self._is_small, operands[1:]))
        if is_bounded or opcode in _TESTS or opcode in (Opcode.SLOT, Opcode.CHARACTER):
            self._small.add(name)
        if opcode is Opcode.SELECT:
            return [f"{name} = {texts[1]} if {self._test(operands[0])} else {texts[2]}"]
        if opcode not in _TESTS:
            line = f"{name} = {_FORMULAS[opcode].format(*texts)}"
            return [line, self._check_size(name, "grown")] if opcode in _MAY_LEAP else [line]
        if any(operand in self._tests for operand in operands):
            return [f"{name} = 1 if {_TESTS[opcode].format(*texts)} else 0"]
        self._tests[name] = _TESTS[opcode].format(*texts)
        return []

    def _check_size(self, name: Operand, function: str) -> str:
        return f"if {name}.bit_length() > {self._setting.quick_bits}: {name} = {function}({name})"

    def _commit(self, commit: Commit) -> list[str]:
        value = self._value
        firsts = [operand for slot, operand in commit.slots.items() if slot in slots.FIRSTS]
        stored = [*commit.variables, *commit.variables.values(), *commit.labels, *firsts]
        stored += [each.first for each in commit.buried if each.first is not None]
        lines = [self._check_size(operand, "kept") for operand in stored if not self._is_small(operand)]
        for place, (at, first, step) in enumerate(commit.buried, 1):
            fields = f"slots[{slots.BURIED}] + {place}, {at}, code[{at}], {None if first is None else value(first)}"
            lines.append(f"machine.pending = make(Pending, (machine.pending, {fields}, {value(step)}))")
        lines += [f"variables[{value(key)}] = {value(operand)}" for key, operand in commit.variables.items()]
        for key, (target, step, old) in commit.labels.items():
            overwrote = f"None if {value(old)} == {NOWHERE} else {value(old)}"
            lines.append(f"labels[{value(key)}] = make(Label, ({value(target)}, {value(step)}, {overwrote}))")
        lines += [f"jump_counts[{value(key)}] = jump_counts.get({value(key)}, 0) + 1" for key in commit.jumps]
        lines += [f"out({'to_text' if is_number else 'chr'}({value(each)}))" for each, is_number in commit.output]
        lines += [f"slots[{slot}] = {value(operand)}" for slot, operand in commit.slots.items()]
        if self._commits is not None:
            lines.append(f"runs[{len(self._commits)}] += 1")
            self._commits.append(commit)
        if commit.shape != self._block.shape:
            lines.append(f"slots[{slots.SHAPE}] = {commit.shape}")
        elif commit.jumps:
            lines.append(f"if {value(commit.next)} == {self._block.start}: continue")
        lines.append(f"slots[{slots.INDEX}] = {value(commit.next)}")
        return [*lines, f"return functions[{commit.shape}].get({value(commit.next)})"]
