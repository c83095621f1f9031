"""The memory of the interpreter, and the closures that do plain arithmetic on it."""

from collections.abc import Callable
from typing import Any

from debugger.languages.loda.fix.code import Code, Instruction
from engines.errors import RunError
from engines.loda import arithmetic
from engines.loda.program import CONSTANT, DIRECT

Memory = Any
"""A list, or a `SparseMemory`."""
Action = Callable[[Memory], None]

_MOST_LISTED_CELLS = 500
_SPARE_CELLS = 3


class SparseMemory(dict[int, int]):
    """For a program that names a cell far from $0."""

    def __missing__(self, cell: int) -> int:
        return 0

    def copy(self) -> "SparseMemory":
        return SparseMemory(self)


def memory_size(code: Code) -> int:
    """With room for the cells that an edit may name."""
    return max((cell for each in code for cell in each.cells), default=0) + 1 + _SPARE_CELLS


def new_memory(size: int, n: int) -> Memory:
    return [n] + [0] * (size - 1) if size <= _MOST_LISTED_CELLS else SparseMemory({0: n})


def read(memory: Memory, address: int) -> int:
    if address < 0:
        raise RunError("negative address")
    value: int = memory[address] if address < len(memory) or type(memory) is not list else 0
    return value


def restore(memory: Memory, saved: Memory) -> None:
    if type(memory) is list:
        memory[:] = saved
    else:
        memory.clear()
        memory.update(saved)


def operands(each: Instruction, memory: Memory) -> tuple[int, int]:
    """The target's address and the source's value."""
    _, target_kind, target, source_kind, source = each
    if source_kind != CONSTANT:
        source = memory[source] if source_kind == DIRECT else read(memory, memory[source])
    return target if target_kind == DIRECT else memory[target], source


def with_constant(name: str, function: arithmetic.Function, target: int, constant: int) -> Action:
    def move(memory: Memory) -> None:
        memory[target] = constant

    def add(memory: Memory) -> None:
        memory[target] += constant

    def subtract(memory: Memory) -> None:
        memory[target] -= constant

    def other(memory: Memory) -> None:
        memory[target] = function(memory[target], constant)

    return {"mov": move, "add": add, "sub": subtract}.get(name, other)


def with_cell(name: str, function: arithmetic.Function, target: int, source: int) -> Action:
    def move(memory: Memory) -> None:
        memory[target] = memory[source]

    def add(memory: Memory) -> None:
        memory[target] += memory[source]

    def subtract(memory: Memory) -> None:
        memory[target] -= memory[source]

    def other(memory: Memory) -> None:
        memory[target] = function(memory[target], memory[source])

    return {"mov": move, "add": add, "sub": subtract}.get(name, other)
