"""Prints one block for 64-bit values: first all that can hand over, then all that changes the state."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from engines.loda.flow.nodes import Block, Flow, Loop, Rearrangement, Store
from engines.loda.flow.values import TESTS, Opcode, Value, count_uses
from engines.loda.native import layout as words
from engines.loda.native.arithmetic import FORMS, PREDICATES, extra_work
from engines.loda.native.counting import FunctionCounts
from engines.loda.native.layout import Layout
from engines.loda.native.memory import Memory
from engines.loda.program import Operation
from engines.native.code import Code

FROM_START = NO_ROOT = -1
_CALL_WORK = 10
_CELLS_PER_CHARGE = 16


class Callee(NamedTuple):
    name: str
    frame: int
    """The address of its frame."""
    layout: Layout
    offset: int
    is_cached: bool
    counts: FunctionCounts | None


class Setting(NamedTuple):
    """What all the blocks of one function are printed in."""

    code: Code
    flow: Flow
    layout: Layout
    callee: Callable[[Operation], Callee | None]
    """Gives None if only the generator can make the call."""
    strict: bool
    counts: FunctionCounts | None
    """For a profile."""


class BlockPrinter:
    """Making one prints the block's values and guards. Its methods print the changes."""

    def __init__(self, setting: Setting, block: Block, test: Value | None = None) -> None:
        self._setting, self._block = setting, block
        self._code = code = setting.code
        self._memory = Memory(code, setting.layout)
        self._integers: dict[Value, str] = {}
        self._tests: dict[Value, str] = {}
        self._counters: dict[int, tuple[str, str]] = {}
        self._call_steps = ""
        self._count_call: Callable[[], None] | None = None
        code.on_failure = f"exit{block.exit.number}"
        self._left, self._limit = code.load("%clock", words.LEFT), code.load("%clock", words.LIMIT)
        self._position = code.binary("sub", self._limit, self._left)
        if block.size:
            code.fail_if(code.compare("slt", self._left, block.size))
        needed = count_uses([*block.needed(), *filter(None, [test])])
        self._extra_work: int | str = sum(map(extra_work, needed)) + self._copying_work()
        for value in filter(needed.__contains__, block.values):
            self._compute(value)
        for guard in block.guards:
            code.fail_if(self.test(guard))
        code.check()

    def _copying_work(self) -> int:
        """One step can move hundreds of cells: a rotation does, and so does saving them for a rollback."""
        exit = self._block.exit
        saves = self._setting.flow.loops[exit.at - 1].saves if exit.at - 1 in exit.loops else ()
        return (len(self._block.changes) + len(saves)) // _CELLS_PER_CHARGE * _CELLS_PER_CHARGE

    def test(self, value: Value) -> str:
        return self._tests.get(value) or self._code.compare("ne", self._integers[value], 0)

    def apply_effect(self) -> None:
        effect, is_in_loop, integers = self._block.effect, bool(self._block.exit.loops), self._integers
        if isinstance(effect, Store):
            self._memory.store(integers[effect.address], integers[effect.new], is_in_loop)
        elif isinstance(effect, Rearrangement):
            count = self._memory.rearrange(effect.name, integers[effect.start], integers[effect.length], is_in_loop)
            self._extra_work = self._code.binary("add", self._code.binary("shl", count, 2), self._extra_work)

    def assign(self) -> None:
        layout = self._setting.layout
        for cell, value in self._block.changes.items():
            self._code.store("%frame", layout.cells[cell], self._integers[value])
        for index, (start, length) in self._counters.items():
            self._memory.save_counter(layout.loops[index], start, length)

    def count_steps(self) -> None:
        code = self._code
        if self._count_call:
            self._count_call()
        if self._block.size and not self._call_steps:
            left = code.binary("sub", self._left, self._block.size)
            code.store("%clock", words.LEFT, code.binary("sub", left, self._extra_work))
            if self._extra_work:
                code.store("%clock", words.LIMIT, code.binary("sub", self._limit, self._extra_work))

    def _compute(self, value: Value) -> None:
        code, opcode = self._code, value.opcode
        inputs = [self._integers[each] for each in value.inputs]
        if opcode in TESTS or opcode is Opcode.FALLEN:
            self._tests[value] = self._test(value, inputs)
            self._integers[value] = code.as_integer(self._tests[value])
        elif opcode in FORMS:
            if opcode is Opcode.POW and self._setting.strict:
                code.fail_if(code.compare("slt", inputs[1], 0))
            self._integers[value] = FORMS[opcode](code, value, *inputs)
        else:
            self._integers[value] = self._from_state(value, inputs)

    def _test(self, value: Value, inputs: list[str]) -> str:
        if value.opcode in PREDICATES:
            return self._code.compare(PREDICATES[value.opcode], *inputs)
        if value.opcode is not Opcode.FALLEN:
            return self._code.compute(f"{value.opcode} i1 {', '.join(map(self.test, value.inputs))}")
        loop = self._setting.layout.loops[value.number]
        start, length = inputs[0], self._code.least(inputs[1], self._code.load("%frame", loop.counter + 1))
        self._open_counter(value, start, length)
        return self._memory.has_fallen(loop, start, length, strict=self._setting.strict)

    def _open_counter(self, value: Value, start: str, length: str) -> None:
        self._memory.check_counter(start, length)
        self._counters[value.number] = start, length

    def _from_state(self, value: Value, inputs: list[str]) -> str:
        code, layout = self._code, self._setting.layout
        match value.opcode:
            case Opcode.CONSTANT:
                return code.constant(value.number)
            case Opcode.CELL:
                return code.load("%frame", layout.cells[value.number])
            case Opcode.SAVED:
                return code.load("%frame", layout.loops[self._block.exit.loops[-1]].saves[value.number])
            case Opcode.LOAD:
                return self._memory.load(*inputs)
            case Opcode.CALL:
                return self._call(self._setting.flow.program.operations[value.at], inputs[0])
            case Opcode.COUNTER:
                self._open_counter(value, *inputs)
                return "1"
            case Opcode.ARGUMENT:
                return code.load("%frame", words.ARGUMENT)
            case Opcode.POSITION:
                return self._position
            case Opcode.CALL_STEPS:
                return self._call_steps or "0"
        return self._iteration(self._setting.flow.loops[value.number])

    def _iteration(self, loop: Loop) -> str:
        code, at = self._code, self._setting.layout.loops[loop.lpb.index]
        if not loop.is_flat:
            return code.load("%frame", at.iteration)
        steps = code.binary("sub", self._position, code.load("%frame", at.entered))
        return code.binary("add", code.binary("udiv", steps, loop.size), 1)

    def _call(self, operation: Operation, argument: str) -> str:
        """The call moves the clock, so what fails after it goes through an exit that sets the clock back."""
        code, number, callee = self._code, self._block.exit.number, self._setting.callee(operation)
        code.fail_if(code.compare("slt", argument, callee.offset) if callee else "true")
        code.check()
        if callee is None:
            return "0"
        frame = code.compute(f"inttoptr i64 {callee.frame} to ptr")
        began = code.binary("add", self._position, 1)
        slot = code.binary("mul", code.binary("and", argument, words.CACHE_ENTRIES - 1), 3)
        entry = code.word(code.word(frame, callee.layout.cache), slot)
        known, undone = code.new_label(), code.new_label()
        if callee.is_cached:
            self._skip_if_cached(entry, argument, known)
        room = code.binary("sub", code.load("%clock", words.TARGET), self._limit)
        grace = code.least(room, code.load("%clock", words.GRACE))
        limit = code.binary("add", self._limit, grace)
        code.store("%clock", words.LIMIT, limit)
        code.store("%clock", words.LEFT, code.binary("sub", limit, began))
        code.store(frame, words.ARGUMENT, argument)
        code.store(frame, words.BEGAN, began)
        done = code.compute(f"call i64 @{callee.name}(ptr {frame}, ptr %clock, i64 {FROM_START}, i64 {NO_ROOT})")
        code.jump_if(code.compare("eq", done, 0), f"exit{~number}")
        limit, left = code.load("%clock", words.LIMIT), code.load("%clock", words.LEFT)
        position, charge = code.binary("sub", limit, left), code.binary("add", grace, _CALL_WORK)
        code.store("%clock", words.LIMIT, code.binary("sub", limit, charge))
        code.store("%clock", words.LEFT, code.binary("sub", left, charge))
        code.store(entry, 0, argument)
        code.store(entry, 1, code.load(frame, callee.layout.cells[0]))
        code.store(entry, 2, code.binary("sub", position, self._position))
        if callee.counts:
            callee.counts.cache_call(code, argument)
        code.jump(known)
        code.begin(undone)
        code.store("%clock", words.LEFT, self._left)
        code.store("%clock", words.LIMIT, self._limit)
        code.jump(code.on_failure)
        code.begin(known)
        code.on_failure, self._call_steps = undone, code.binary("sub", code.load(entry, 2), 1)
        if (counts := self._setting.counts) and callee.counts:
            self._count_call = partial(counts.count_call, code, operation, callee.counts, argument, self._call_steps)
        return code.load(entry, 1)

    def _skip_if_cached(self, entry: str, argument: str, known: str) -> None:
        code, missed = self._code, self._code.new_label()
        steps, target = code.load(entry, 2), code.load("%clock", words.TARGET)
        after = code.binary("add", self._position, steps)
        code.jump_if(code.compare("ne", code.load(entry, 0), argument), missed)
        code.jump_if(
            code.compute(f"or i1 {code.compare('eq', steps, 0)}, {code.compare('sgt', after, target)}"), missed
        )
        limit = code.least(target, code.binary("add", self._limit, code.binary("sub", steps, 1 + _CALL_WORK)))
        code.store("%clock", words.LIMIT, limit)
        code.store("%clock", words.LEFT, code.binary("sub", limit, after))
        code.jump(known)
        code.begin(missed)
