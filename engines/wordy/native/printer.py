"""Prints a block as a function in LLVM's text form, which returns the address of the next block's function, or 0."""

from engines.native.code import Code
from engines.native.jit import pointer
from engines.wordy.flow import slots
from engines.wordy.flow.nodes import Block, Commit, Compute, Fork, Opcode, Operand, Path
from engines.wordy.native import draws
from engines.wordy.native.memory import INPUT_LENGTH, INPUT_START, NUMBER_READ, STREAM_LENGTH, WORK, WRITTEN, Memory
from engines.wordy.native.tables import TOO_LARGE

_CHECKED = {Opcode.ADD: "add", Opcode.SUBTRACT: "sub", Opcode.MULTIPLY: "mul"}
_DIVISIONS = {Opcode.DIVIDE: "sdiv", Opcode.REMAINDER: "srem"}
_PREDICATES = {Opcode.EQUAL: "eq", Opcode.LESS: "slt"}
# About how many plain operations take as long as one of these does.
_WORK = dict.fromkeys((Opcode.DIVIDE, Opcode.MODULO, Opcode.REMAINDER, Opcode.NUMBER), 20)
_WORK[Opcode.DRAW] = draws.WORK
_WORK_PER_BLOCK = 10
_LONGEST_NUMBER = 20


def print_block(name: str, block: Block, memory: Memory) -> str:
    code = Code()
    code.on_failure = "handover"
    code.fall_into("start")
    printer = _Printer(code, block, memory)
    printer.check_budget()
    printer.path(block.root, _WORK_PER_BLOCK)
    return "\n".join([f"define i64 @{name}() {{", *code.lines, "handover:", "  ret i64 0", "}"])


class _Printer:
    def __init__(self, code: Code, block: Block, memory: Memory) -> None:
        self._code = code
        self._block = block
        self._memory = memory
        self._slots = pointer(memory.slots)
        self._registers: dict[str, str] = {}
        self._numbers_read: dict[str, str] = {}
        """The first half of each pair, by the register of its second."""

    def check_budget(self) -> None:
        code = self._code
        furthest = code.binary("add", code.load(self._slots, slots.POSITION), self._block.most_steps)
        code.fail_if(code.compare("sgt", furthest, code.load(self._slots, slots.LIMIT)))
        code.fail_if(code.compare("slt", code.load(self._slots, WORK), 0))

    def path(self, path: Path, work: int) -> None:
        code = self._code
        for statement in path.statements:
            if isinstance(statement, Compute):
                self._registers[statement.name] = self._compute(statement.opcode, statement.operands)
                work += _WORK.get(statement.opcode, 1)
            else:
                code.fail_if(self._test(statement.test))
        if isinstance(path.end, Commit) and not path.end.buried:
            self._commit(path.end, work)
            return
        code.check()
        if isinstance(path.end, Fork):
            if_true, if_false = code.new_label(), code.new_label()
            code.branch(self._test(path.end.test), if_true, if_false)
            for label, side in ((if_true, path.end.if_true), (if_false, path.end.if_false)):
                code.begin(label)
                self.path(side, work)
        else:
            code.jump(code.on_failure)

    def _value(self, operand: Operand) -> str:
        return self._registers[operand] if isinstance(operand, str) else self._code.constant(operand)

    def _key(self, operand: Operand) -> int | str:
        return self._registers[operand] if isinstance(operand, str) else operand

    def _test(self, operand: Operand) -> str:
        return self._code.compare("sgt", self._value(operand), 0)

    def _check_index(self, index: str, length: int | str) -> str:
        self._code.fail_if(self._code.compare("uge", index, length))
        self._code.check()
        return index

    def _compute(self, opcode: Opcode, operands: tuple[Operand, ...]) -> str:
        code, memory = self._code, self._memory
        if opcode is Opcode.VARIABLE:
            value = memory.variables.read(code, memory.variables.row(code, self._key(operands[0])))
            code.fail_if(code.compare("eq", value, TOO_LARGE))
            return value
        if opcode is Opcode.TARGET:
            return code.binary("sub", memory.labels.read(code, memory.labels.row(code, self._key(operands[0]))), 1)
        a, *rest = map(self._value, operands)
        if opcode in _CHECKED:
            return code.checked(_CHECKED[opcode], a, *rest)
        if opcode in _DIVISIONS:
            return code.divide(_DIVISIONS[opcode], a, *rest)
        if opcode in _PREDICATES:
            return code.as_integer(code.compare(_PREDICATES[opcode], a, *rest))
        match opcode:
            case Opcode.MODULO:
                left = code.divide("srem", a, rest[0])
                signs_differ = code.compare("slt", code.binary("xor", left, rest[0]), 0)
                is_off = code.compute(f"and i1 {signs_differ}, {code.compare('ne', left, 0)}")
                return code.binary("add", left, code.select(is_off, rest[0], 0))
            case Opcode.ABS:
                return code.greatest(a, code.checked("sub", 0, a))
            case Opcode.SELECT:
                return code.select(code.compare("sgt", a, 0), *rest)
            case Opcode.IS_NO_CHARACTER:
                is_surrogate = code.compare("ult", code.binary("sub", a, 0xD800), 0x800)
                return code.as_integer(code.compute(f"or i1 {is_surrogate}, {code.compare('ugt', a, 0x10FFFF)}"))
            case Opcode.SLOT:
                return code.load(self._slots, a)
            case Opcode.LOOKUP:
                return code.load(pointer(memory.lookup(int(a))), self._check_index(rest[0], memory.sentences))
            case Opcode.VARIABLES_ARE_FULL:
                return code.as_integer(memory.variables.is_full(code, a))
            case Opcode.LABELS_ARE_FULL:
                return code.as_integer(memory.labels.is_full(code, a))
            case Opcode.CHARACTER:
                memory.reads_input = True
                place = code.binary("sub", a, code.load(self._slots, INPUT_START))
                self._check_index(place, code.load(self._slots, INPUT_LENGTH))
                address = code.compute(f"getelementptr i32, ptr {pointer(memory.input)}, i64 {place}")
                return code.compute(f"zext i32 {code.compute(f'load i32, ptr {address}')} to i64")
            case Opcode.NUMBER:
                return self._read_number(a)
            case Opcode.ITEM:
                return a if operands[1] else self._numbers_read[a]
            case Opcode.DRAW if memory.can_draw:
                return self._draw(a, *rest)
        # Powers are left to the Python tier.
        code.fail_if("true")
        return code.binary("add", 0, 0)

    def _read_number(self, position: str) -> str:
        code, self._memory.reads_input = self._code, True
        start, length = code.load(self._slots, INPUT_START), code.load(self._slots, INPUT_LENGTH)
        text, result = pointer(self._memory.input), code.word(self._slots, NUMBER_READ)
        at = code.binary("sub", position, start)
        end = code.compute(f"call i64 @read_number(ptr {text}, i64 {at}, i64 {length}, ptr {result})")
        code.fail_if(code.compare("slt", end, 0))
        after = code.binary("add", start, end)
        self._numbers_read[after] = code.load(self._slots, NUMBER_READ)
        return after

    def _draw(self, count: str, bound: str) -> str:
        code, self._memory.draws = self._code, True
        size = code.greatest(bound, code.checked("sub", 0, bound))
        code.check()
        drawn = code.compute(f"call i64 @draw(i64 {count}, i64 {size})")
        return code.select(code.compare("slt", bound, 0), code.binary("sub", 0, drawn), drawn)

    def _commit(self, commit: Commit, work: int) -> None:
        code, memory, value = self._code, self._memory, self._value
        # First comes all that can fail, which includes every constant and every row.
        writes = [(memory.variables, key, [value(operand)]) for key, operand in commit.variables.items()]
        for key, (target, step, old) in commit.labels.items():
            fields = [code.binary("add", value(target), 1), value(step), code.binary("add", value(old), 1)]
            writes.append((memory.labels, key, fields))
        rows = [table.row(code, self._key(key)) for table, key, _ in writes]
        counts = [(self._key(key), memory.jump_counts.row(code, self._key(key))) for key in commit.jumps]
        if any(isinstance(key, str) for key in commit.jumps):
            code.fail_if(memory.jump_counts.is_full(code, len(counts)))
        output = [(value(operand), is_number) for operand, is_number in commit.output]
        if output:
            most = STREAM_LENGTH - _LONGEST_NUMBER * len(output)
            code.fail_if(code.compare("sgt", code.load(self._slots, WRITTEN), most))
        changes = {slot: value(operand) for slot, operand in commit.slots.items()}
        if memory.runs and len(memory.commits) >= len(memory.runs.view):
            code.fail_if("true")
        following = self._check_index(value(commit.next), memory.sentences)

        for (table, key, fields), row in zip(writes, rows, strict=True):
            table.write(code, self._key(key), row, fields)
        for key, row in counts:
            memory.jump_counts.write(code, key, row, [code.binary("add", memory.jump_counts.read(code, row), 1)])
        if output:
            self._write(output)
        if memory.runs:
            runs, number = pointer(memory.runs), len(memory.commits)
            code.store(runs, number, code.binary("add", code.load(runs, number), 1))
            memory.commits.append(commit)
        changes[WORK] = code.binary("sub", code.load(self._slots, WORK), work + 2 * len(writes))
        for slot, register in changes.items():
            code.store(self._slots, slot, register)
        if commit.shape != self._block.shape:
            code.store(self._slots, slots.SHAPE, commit.shape)
        elif commit.jumps:
            code.jump_if(code.compare("eq", following, self._block.start), "start")
        code.store(self._slots, slots.INDEX, following)
        code.emit(f"ret i64 {code.load(pointer(memory.functions[commit.shape]), following)}")

    def _write(self, output: list[tuple[str, bool]]) -> None:
        code, buffer = self._code, pointer(self._memory.output)
        place = code.load(self._slots, WRITTEN)
        for value, is_number in output:
            if is_number:
                place = code.compute(f"call i64 @write_number(ptr {buffer}, i64 {place}, i64 {value})")
            else:
                address = code.compute(f"getelementptr i32, ptr {buffer}, i64 {place}")
                code.emit(f"store i32 {code.compute(f'trunc i64 {value} to i32')}, ptr {address}")
                place = code.binary("add", place, 1)
        code.store(self._slots, WRITTEN, place)
