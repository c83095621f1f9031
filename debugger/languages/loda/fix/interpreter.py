"""Runs candidates, thousands a second, and only to reject them: the engine has the last word on a mend.

The engine's generator makes an event for each step, and its compiler takes longer than a candidate runs. Here each
distinct instruction becomes a closure once, a candidate is a list of those, and memory is a list that a loop copies.
A run that ends gives what the engine would give. Any other raises `RunError`: a `LimitError` if it ran out of fuel, or
its numbers or addresses grew too large, so that a more patient interpreter might finish it.
"""

from debugger.languages.loda.fix.code import Code, Instruction, draft_of
from debugger.languages.loda.fix.memory import (
    Action,
    Memory,
    memory_size,
    new_memory,
    operands,
    read,
    restore,
    with_cell,
    with_constant,
)
from engines.errors import LimitError, RunError
from engines.limits import MAX_NESTING, Limits
from engines.loda import arithmetic, regions
from engines.loda.library import Library
from engines.loda.program import CONSTANT, DIRECT, REGION_OPERATIONS

_GROWING = ("mul", "pow", "bin", "fac")
_COSTLY = ("pow", "bin", "fac", "dgs", "log", "nrt", "lex", "dir")
_MOST_CACHED = 200_000


class Interpreter:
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
            restore(memory, saved)

        return loop

    def _region_loop(self, lpb: Instruction, body: list[Action]) -> Action:
        def counter(memory: Memory, longest: int | None) -> tuple[int, dict[int, int]]:
            start, length = operands(lpb, memory)
            length = length if longest is None else min(length, longest)
            self._spend(len(body) + 10 + max(length, 0))
            return length, {distance: read(memory, start + distance) for distance in range(length)}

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
            restore(memory, saved)

        return loop

    def _action(self, each: Instruction) -> Action:
        name, _, target, source_kind, source = each
        if name in REGION_OPERATIONS:
            return self._rearrangement(each)
        function = self._call if name == "seq" else self._checked(name) if name in _GROWING else self._functions[name]
        if name == "add" and (source_kind, source) == (DIRECT, target):
            name, function = "double", self._checked(name)
        if name in _COSTLY:
            function = self._charged(function)
        if not each.is_plain:
            return self._indirect(each, function)
        return (with_constant if source_kind == CONSTANT else with_cell)(name, function, target, source)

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
            address, operand = operands(each, memory)
            result = function(read(memory, address), operand)
            self._reach(memory, address)
            memory[address] = result

        return action

    def _rearrangement(self, each: Instruction) -> Action:
        name, region = each.name, each.region
        first, stop = (region.start, region.stop) if region and len(region) == each.source else (0, 0)

        def rotate(memory: Memory) -> None:
            """The quick way, for the rotation that most recurrences have."""
            if type(memory) is not list or stop > len(memory):
                action(memory)
            elif name == "rol":
                memory.insert(stop - 1, memory.pop(first))
            else:
                memory.insert(first, memory.pop(stop - 1))

        def action(memory: Memory) -> None:
            start, length = operands(each, memory)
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

        return rotate if stop and name in ("rol", "ror") else action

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
        except RecursionError:
            raise LimitError("the calls and loops are too deep") from None
        finally:
            self._callers.pop()
        if len(results) < _MOST_CACHED:
            results[argument] = result
        return result
