"""Writes one function in LLVM's text form, with 64-bit arithmetic that notices whatever it cannot do exactly.

An operand is a string: a register such as `%r1`, or an integer. Reasons to fail are gathered, and `check` branches on
all of them at once, which keeps basic blocks few and compilation quick. It must come before anything that could do harm
with a wrong value, and before any change to the state.
"""

from engines.native.warmup import LARGEST, SMALLEST

DECLARATIONS = "\n".join(
    f"declare {{i64, i1}} @llvm.s{name}.with.overflow.i64(i64, i64)" for name in ("add", "sub", "mul")
)


class Code:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.on_failure = ""
        """The label that `check` branches to."""
        self._count = 0
        self._failures: list[str] = []

    def emit(self, line: str) -> None:
        self.lines.append(f"  {line}")

    def compute(self, instruction: str) -> str:
        self._count += 1
        self.lines.append(f"  %r{self._count} = {instruction}")
        return f"%r{self._count}"

    # Control

    def new_label(self) -> str:
        self._count += 1
        return f"l{self._count}"

    def begin(self, label: str) -> None:
        self.lines.append(f"{label}:")

    def jump(self, label: str) -> None:
        self.emit(f"br label %{label}")

    def fall_into(self, label: str) -> None:
        self.jump(label)
        self.begin(label)

    def branch(self, test: str, if_true: str, if_false: str) -> None:
        self.emit(f"br i1 {test}, label %{if_true}, label %{if_false}")

    def jump_if(self, test: str, label: str) -> None:
        otherwise = self.new_label()
        self.branch(test, label, otherwise)
        self.begin(otherwise)

    def fail_if(self, test: str) -> None:
        self._failures.append(test)

    def check(self) -> None:
        if self._failures:
            failed, *others = self._failures
            for test in others:
                failed = self.compute(f"or i1 {failed}, {test}")
            self._failures = []
            self.jump_if(failed, self.on_failure)

    # Memory

    def word(self, base: str, index: int | str) -> str:
        """The address of an element in an array of 64-bit integers."""
        return self.compute(f"getelementptr i64, ptr {base}, i64 {index}")

    def load(self, base: str, index: int | str) -> str:
        return self.compute(f"load i64, ptr {self.word(base, index)}")

    def store(self, base: str, index: int | str, value: int | str) -> None:
        self.emit(f"store i64 {value}, ptr {self.word(base, index)}")

    # Arithmetic

    def constant(self, number: int) -> str:
        if SMALLEST <= number <= LARGEST:
            return str(number)
        self.fail_if("true")
        return "1"

    def binary(self, instruction: str, a: int | str, b: int | str) -> str:
        """Unchecked, for results that are known to fit."""
        return self.compute(f"{instruction} i64 {a}, {b}")

    def compare(self, predicate: str, a: int | str, b: int | str) -> str:
        return self.compute(f"icmp {predicate} i64 {a}, {b}")

    def select(self, test: str, if_true: int | str, if_false: int | str) -> str:
        return self.compute(f"select i1 {test}, i64 {if_true}, i64 {if_false}")

    def least(self, a: int | str, b: int | str) -> str:
        return self.select(self.compare("slt", a, b), a, b)

    def greatest(self, a: int | str, b: int | str) -> str:
        return self.select(self.compare("sgt", a, b), a, b)

    def as_integer(self, test: str) -> str:
        return self.compute(f"zext i1 {test} to i64")

    def checked(self, name: str, a: int | str, b: int | str) -> str:
        """`add`, `sub` or `mul`."""
        pair = self.compute(f"call {{i64, i1}} @llvm.s{name}.with.overflow.i64(i64 {a}, i64 {b})")
        self.fail_if(self.compute(f"extractvalue {{i64, i1}} {pair}, 1"))
        return self.compute(f"extractvalue {{i64, i1}} {pair}, 0")

    def check_divisor(self, a: str, b: str, *, is_signed: bool) -> None:
        """The processor would end the process for a divisor that this refuses."""
        if b.startswith("%") or b in ("0", "-1"):
            self.fail_if(self.compare("eq", b, 0))
            if is_signed:
                self.fail_if(self.compute(f"and i1 {self.compare('eq', b, -1)}, {self.compare('eq', a, SMALLEST)}"))
            self.check()

    def divide(self, instruction: str, a: str, b: str) -> str:
        """`sdiv`, `srem`, `udiv` or `urem`."""
        self.check_divisor(a, b, is_signed=instruction.startswith("s"))
        return self.binary(instruction, a, b)
