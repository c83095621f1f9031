"""Runs candidates, thousands a second, and only to reject them: the engine has the last word on a mend.

The engine's generator makes an event for each step, and its compiler takes longer than a candidate runs. Here each
distinct instruction becomes a closure once, a candidate is a list of those, and memory is a list that a loop copies.
A run that ends gives what the engine would give. Any other raises `RunError`: a `LimitError` if it ran out of fuel, or
its numbers or addresses grew too large, so that a more patient evaluator might finish it.
"""

from collections.abc import Callable
from typing import Any

from debugger.languages.loda.fix.code import Code, Instruction, draft_of
from engines.errors import LimitError, RunError
from engines.limits import MAX_NESTING, Limits
from engines.loda import arithmetic, regions
from engines.loda.library import Library
from engines.loda.program import CONSTANT, DIRECT, REGION_OPERATIONS

Memory = Any
"""A list, or a `SparseMemory`."""
Action = Callable[[Memory], None]

_MOST_LISTED_CELLS = 500
_SPARE_CELLS = 3
_GROWING = ("mul", "pow", "bin", "fac")
_COSTLY = ("pow", "bin", "fac", "dgs", "log", "nrt", "lex", "dir")
_MOST_CACHED = 200_000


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


def _read(memory: Memory, address: int) -> int:
    if address < 0:
        raise RunError("negative address")
    value: int = memory[address] if address < len(memory) or type(memory) is not list else 0
    return value


class Evaluator:
    def __init__(self, library: Library, digits: int, caller: int | None, *, trusts_headers: bool) -> None:
        """`caller` is the A-number of the main program. With `trusts_headers`, a callee's header stands in for runs."""
        self.fuel = 0
        """About the steps that are left."""
        self.calls: dict[int, dict[int, int]] = {}
        """Results by callee and argument."""
        self.failed_calls: dict[tuple[int, int], int | None] = {}
        """By callee and argument, the fuel that was too little, or None for an error."""
        self._library = library
        self._limits = Limits(max_digits=digits, max_cells=10 * digits)
        self._functions = arithmetic.functions(self._limits, library.strict)
        self._trusts_headers = trusts_headers
        self._actions: dict[Instruction, Action] = {}
        self._callees: dict[int, tuple[list[Action], int]] = {}
        self._callers = [caller]

    def run(self, actions: list[Action], memory: Memory) -> int:
        for action in actions:
            action(memory)
        result: int = memory[0]
        return result

    def build(self, code: Code) -> list[Action]:
        """One action for each instruction or loop at the top level."""
        known = self._actions
        actions: list[Action] = []
        outer: list[tuple[list[Action], Instruction]] = []
        for each in code:
            if action := known.get(each):
                actions.append(action)
            elif each.name == "lpb":
                outer.append((actions, each))
                actions = []
            elif each.name == "lpe":
                body, (actions, lpb) = actions, outer.pop()
                is_simple = lpb.target_kind == DIRECT and lpb.source_kind == CONSTANT and lpb.source == 1
                actions.append(self._loop(lpb.target, body) if is_simple else self._region_loop(lpb, body))
            elif each.name != "dbg":
                if len(known) > _MOST_CACHED:
                    known.clear()
                known[each] = self._action(each)
                actions.append(known[each])
        return actions

    def _spend(self, fuel: int) -> None:
        self.fuel -= fuel
        if self.fuel < 0:
            raise LimitError("out of fuel")

    def _loop(self, counter: int, body: list[Action]) -> Action:
        cost = len(body) + 2

        def loop(memory: Memory) -> None:
            while True:
                saved = memory.copy()
                self.fuel -= cost
                if self.fuel < 0:
                    raise LimitError("out of fuel")
                for action in body:
                    action(memory)
                if not 0 <= memory[counter] < saved[counter]:
                    break
            _restore(memory, saved)

        return loop

    def _region_loop(self, lpb: Instruction, body: list[Action]) -> Action:
        def counter(memory: Memory, longest: int | None) -> tuple[int, dict[int, int]]:
            start, length = _operands(lpb, memory)
            length = length if longest is None else min(length, longest)
            self._spend(len(body) + 10 + max(length, 0))
            return length, {distance: _read(memory, start + distance) for distance in range(length)}

        def loop(memory: Memory) -> None:
            length, old = counter(memory, None)
            while True:
                saved = memory.copy()
                for action in body:
                    action(memory)
                length, new = counter(memory, length)
                if regions.compare(old, new, length, self._library.strict)[0] is not regions.FELL:
                    break
                old = new
            _restore(memory, saved)

        return loop

    def _action(self, each: Instruction) -> Action:
        name, _, target, source_kind, source = each
        if name in REGION_OPERATIONS:
            return self._rearrangement(each)
        function = self._call if name == "seq" else self._checked(name) if name in _GROWING else self._functions[name]
        if name in _COSTLY:
            function = self._charged(function)
        if not each.is_plain:
            return self._indirect(each, function)
        return (_with_constant if source_kind == CONSTANT else _with_cell)(name, function, target, source)

    def _checked(self, name: str) -> arithmetic.Function:
        function, bits = self._functions[name], self._limits.safe_bits

        def checked(a: int, b: int) -> int:
            result = function(a, b)
            if result.bit_length() > bits:
                raise LimitError("too many digits")
            return result

        return checked

    def _charged(self, function: arithmetic.Function) -> arithmetic.Function:
        def charged(a: int, b: int) -> int:
            self.fuel -= 3 + a.bit_length() // 8
            return function(a, b)

        return charged

    def _reach(self, memory: Memory, address: int) -> None:
        """Makes room for a write."""
        if address >= len(memory) and type(memory) is list:
            self._limits.check_region(address)
            memory += [0] * (address + 1 - len(memory))
        # Each pass of a loop copies the memory.
        self.fuel -= 3 + len(memory) // 16

    def _indirect(self, each: Instruction, function: arithmetic.Function) -> Action:
        def action(memory: Memory) -> None:
            address, operand = _operands(each, memory)
            result = function(_read(memory, address), operand)
            self._reach(memory, address)
            memory[address] = result

        return action

    def _rearrangement(self, each: Instruction) -> Action:
        def action(memory: Memory) -> None:
            start, length = _operands(each, memory)
            self._limits.check_region(length)
            if cells := regions.touched_cells(each.name, start, length):
                self._spend(5 + len(cells) // 4)
                self._reach(memory, cells[-1])
                if type(memory) is list:
                    part = slice(cells.start, cells.stop)
                    memory[part] = regions.rearranged(each.name, memory[part], memory[start])
                else:
                    values = regions.rearranged(each.name, [memory[cell] for cell in cells], memory[start])
                    memory.update(zip(cells, values, strict=True))

        return action

    def _call(self, argument: int, number: int) -> int:
        try:
            return self.calls[number][argument]
        except KeyError:
            pass
        if number in self._callers or len(self._callers) > MAX_NESTING:
            raise RunError("recursion")
        self._spend(10)
        program = self._library.get(number)
        if number not in self._callees:
            code = draft_of(program).code
            self._callees[number] = self.build(code), memory_size(code)
            self.calls[number] = dict(program.terms) if self._trusts_headers else {}
        results, fuel = self.calls[number], self.fuel
        if argument in results:
            return results[argument]
        too_little = self.failed_calls.get((number, argument), -1)
        if too_little is None or argument < program.offset:
            raise RunError("the call fails")
        if fuel <= 2 * too_little:
            raise LimitError("out of fuel")
        actions, size = self._callees[number]
        self._callers.append(number)
        try:
            result = self.run(actions, new_memory(size, argument))
        except RunError as error:
            if len(self.failed_calls) < _MOST_CACHED:
                self.failed_calls[number, argument] = fuel if isinstance(error, LimitError) else None
            raise
        finally:
            self._callers.pop()
        if len(results) < _MOST_CACHED:
            results[argument] = result
        return result


def _restore(memory: Memory, saved: Memory) -> None:
    if type(memory) is list:
        memory[:] = saved
    else:
        memory.clear()
        memory.update(saved)


def _operands(each: Instruction, memory: Memory) -> tuple[int, int]:
    """The target's address and the source's value."""
    _, target_kind, target, source_kind, source = each
    if source_kind != CONSTANT:
        source = memory[source] if source_kind == DIRECT else _read(memory, memory[source])
    return target if target_kind == DIRECT else memory[target], source


def _with_constant(name: str, function: arithmetic.Function, target: int, constant: int) -> Action:
    def move(memory: Memory) -> None:
        memory[target] = constant

    def add(memory: Memory) -> None:
        memory[target] += constant

    def subtract(memory: Memory) -> None:
        memory[target] -= constant

    def other(memory: Memory) -> None:
        memory[target] = function(memory[target], constant)

    return {"mov": move, "add": add, "sub": subtract}.get(name, other)


def _with_cell(name: str, function: arithmetic.Function, target: int, source: int) -> Action:
    def move(memory: Memory) -> None:
        memory[target] = memory[source]

    def add(memory: Memory) -> None:
        memory[target] += memory[source]

    def subtract(memory: Memory) -> None:
        memory[target] -= memory[source]

    def other(memory: Memory) -> None:
        memory[target] = function(memory[target], memory[source])

    return {"mov": move, "add": add, "sub": subtract}.get(name, other)
