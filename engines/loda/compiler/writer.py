"""Writes a LODA loop, or a whole called program, as one Python function.

The source holds integers and names made here, never the user's text. Its locals:

    cN     cell N                     sN_J   cell N when the iteration of loop J began
    steps  steps since the start      eJ, bJ `steps` when loop J, and its iteration, began
    limit  the most `steps` may be    iJ     iterations of loop J
    m      far cells                  kJ     length of the journal when the iteration began
    dJ     its `Driver` on entry
    ran, lost, rJ, lJ  see `Tally`    fJ     the counter of loop J, unless it is a few fixed cells
"""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from engines.loda.compiler.formulas import Formulas
from engines.loda.compiler.guards import Guards, Moment
from engines.loda.compiler.layout import Layout, fixed_region
from engines.loda.compiler.unit import Driver, Point, Shape, Unit
from engines.loda.compiler.values import Block, Value, literal, named
from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS, TOP, Operation, Program
from engines.loda.regions import origin
from engines.loda.tally import Tally

_MAX_PASSES = 5
_WORTH_CACHING = 30


class Callee(NamedTuple):
    offset: int
    is_cached: bool


class Setting(NamedTuple):
    """What all the functions of one `Linker` are written for."""

    formulas: Formulas
    callee: Callable[[Operation], Callee | None]
    """Makes `callN` and `knownN` available, or gives None if only the generator can make the call."""
    strict: bool
    tally: Tally | None
    long_loops: set[Operation]
    """Those seen to run long enough for a `for`, which is slower to start and faster to repeat."""


class _OpenLoop:
    def __init__(self, lpb: Operation, body: list[Operation]) -> None:
        self.lpb = lpb
        self.size = sum(operation.scope == lpb.index for operation in body)
        self.is_flat = not any(operation.name in ("lpb", "seq") for operation in body)
        self.written: set[int] = set()
        self.has_journal = False
        self.driver: Driver | None = None


def write_unit(program: Program, root: int, layout: Layout, setting: Setting, nonnegative: frozenset[int]) -> Unit:
    """Knowing signs makes division cheap, so guess them for each loop and weaken until they hold."""
    guesses: dict[int, frozenset[int]] = {}
    for _ in range(_MAX_PASSES):
        writer = _Writer(program, root, layout, setting, guesses)
        unit = writer.write(nonnegative)
        if writer.guessed_right:
            return unit
    return _Writer(program, root, layout, setting, dict.fromkeys(guesses, frozenset())).write(nonnegative)


class _Writer:
    def __init__(
        self,
        program: Program,
        root: int,
        layout: Layout,
        setting: Setting,
        guesses: dict[int, frozenset[int]],
    ) -> None:
        self._program = program
        self._operations = program.operations
        self._root = root
        self._layout = layout
        self._setting = setting
        self._formulas = setting.formulas
        self._guards = Guards(program, layout)
        self._guesses = guesses
        self.guessed_right = True
        self._locals = "".join(f"c{cell}, " for cell in layout.cells)
        self._lines: list[tuple[str, Point]] = []
        self._loops: list[_OpenLoop] = []
        self._shapes: dict[int, Shape] = {}
        self._written: set[int] = set()
        self._ahead = 0
        self._block = Block()
        self._point = Point(0, 0, ())

    def write(self, nonnegative: frozenset[int]) -> Unit:
        self._block = Block(nonnegative)
        if self._root == TOP:
            self._program_function()
        else:
            self._loop_function()
        source = "\n".join(line for line, _ in self._lines)
        points = [point for _, point in self._lines]
        needed = self._guesses.get(self._root, frozenset())
        return Unit(self._program, self._layout, source, points, self._shapes, frozenset(self._written), needed)

    def _loop_function(self) -> None:
        self._lines.append(("def unit(m, limit, base, n, done, counter, near):", self._point))
        self._emit("get = m.get", *(f"c{cell} = get({cell}, 0)" for cell in self._layout.cells))
        self._emit("steps = ran = lost = 0", f"f{self._root} = counter")
        self._open_journal()
        self._loop(self._operations[self._root])

    def _program_function(self) -> None:
        self._ahead = sum(operation.scope == TOP for operation in self._operations)
        self._point = Point(0, self._ahead, ())
        self._lines.append(("def unit(n, limit, base, known=known, near=near):", self._point))
        self._emit(f"steps = {self._ahead}", "if steps > limit: raise Handover", "c0 = n")
        if self._layout.has_far_cells:
            self._emit("m = {}", "get = m.get")
            self._open_journal()
        if tally := self._setting.tally:
            self._emit(f"ran = {1 << tally.shift(self._program, TOP):#x}", "lost = 0")
        for cell in self._layout.cells[1:]:
            self._block.write(cell, literal(0))
        self._guard(self._moment(None, 0))
        self._body(0, len(self._operations))
        self._commit()
        self._emit(f"result = (c0, steps{', ran, lost' if tally else ''})")
        self._emit(f"if steps > {_WORTH_CACHING}: remember(known, n, result)", "return result")

    def _open_journal(self) -> None:
        if self._layout.has_far_cells:
            self._emit("journal = []", "note = journal.append", "slots = near.slots")

    def _emit(self, *lines: str, indent: int = 0) -> None:
        margin = " " * (1 + len(self._loops) + indent)
        self._lines += [(margin + line, self._point) for line in lines]

    # Blocks

    def _commit(self) -> None:
        first, _, assignments = self._block.compile()
        self._emit(*first, *assignments)
        self._note_writes(self._block.written_cells())
        self._block = Block(self._block.nonnegative_cells())

    def _begin_block(self, at: int, nonnegative: Iterable[int]) -> None:
        self._block = Block(nonnegative)
        self._point = Point(at, self._ahead, tuple(loop.lpb.index for loop in self._loops))

    def _cut(self, at: int) -> None:
        """End the block before operation `at`, which needs every local to be current."""
        self._commit()
        self._begin_block(at, self._block.nonnegative_cells())

    def _note_writes(self, cells: Iterable[int], *, far: bool = False) -> None:
        self._written.update(cells)
        for loop in self._loops:
            loop.written.update(cells)
            loop.has_journal |= far

    def _iteration(self, level: int = -1) -> str:
        if len(self._loops) < -level:
            return "0"
        loop = self._loops[level]
        index = loop.lpb.index
        count = f"(steps - e{index}) // {loop.size}" if loop.is_flat else f"i{index}"
        return f"({count} + done)" if index == self._root else count

    def _moment(self, ran: int | None, following: int) -> Moment:
        return Moment(ran, following, f"(base + steps - {self._ahead})", self._iteration())

    def _guard(self, moment: Moment) -> None:
        for condition in self._guards.conditions(self._block, moment):
            self._block.hand_over_if(condition)

    # Operations

    @staticmethod
    def _starts_block(operation: Operation) -> bool:
        if operation.name == "seq" or INDIRECT in (operation.target_kind, operation.source_kind):
            return True
        return (operation.name == "lpb" or operation.name in REGION_OPERATIONS) and fixed_region(operation) is None

    def _body(self, index: int, end: int) -> None:
        while index < end:
            operation = self._operations[index]
            if self._starts_block(operation):
                self._cut(index)
            self._ahead -= 1
            if operation.name == "lpb":
                self._enter_loop(operation)
                index = operation.partner
            elif operation.name == "seq":
                self._call(operation)
            elif operation.name in REGION_OPERATIONS:
                self._region(operation)
            elif operation.name == "dbg":
                self._guard(self._moment(index, index + 1))
            else:
                source = self._operand(operation.source_kind, operation.source)
                old = self._operand(operation.target_kind, operation.target)
                new = self._formulas.apply(self._block, operation.name, old, source)
                self._store(operation, old, new, self._moment(index, index + 1))
            index += 1

    def _is_far(self, address: str) -> str:
        cells = self._layout.cells
        return f"{address} > {cells[-1]}" if self._layout.is_dense else f"{address} not in slots and {address} >= 0"

    def _operand(self, kind: int, number: int) -> Value:
        if kind == CONSTANT:
            return self._formulas.constant(self._block, number)
        if kind == DIRECT:
            return self._block.read(number)
        # A negative address is in no slot, and the KeyError hands over.
        address = f"c{number}"
        return self._block.pin(
            Value(f"get({address}, 0) if {self._is_far(address)} else ({self._locals})[slots[{address}]]")
        )

    def _address(self, operation: Operation) -> Value:
        return self._block.read(operation.target) if operation.target_kind == INDIRECT else literal(operation.target)

    def _store(self, operation: Operation, old: Value, new: Value, moment: Moment) -> None:
        if operation.target_kind == DIRECT:
            self._block.write(operation.target, new)
            self._guard(moment._replace(changes={operation.target: (old, new)}))
            return
        address = f"c{operation.target}"
        if sensitive := self._guards.sensitive_cells(moment):
            self._block.hand_over_if(Value(" or ".join(f"{address} == {cell:#x}" for cell in sensitive)))
        self._guard(moment._replace(far_cells_are_stale=True))
        stored = self._block.pin(Value("{0}", new), self._formulas.size_check("kept"))
        nonnegative = self._block.nonnegative_cells() if new.low >= 0 else frozenset()
        self._commit()
        self._emit(f"if {self._is_far(address)}:")
        self._emit(f"note(({address}, {old.name}))", f"if {stored.name}: m[{address}] = {stored.name}", indent=1)
        self._emit(f"elif {old.name}: del m[{address}]", indent=1)
        self._emit("else:")
        self._emit(f"values = [{self._locals}]", f"values[slots[{address}]] = {stored.name}", indent=1)
        self._emit(f"{self._locals} = values", indent=1)
        self._note_writes(self._layout.cells, far=True)
        self._begin_block(operation.index + 1, nonnegative)

    def _region(self, operation: Operation) -> None:
        name, moment = operation.name, self._moment(operation.index, operation.index + 1)
        if (cells := fixed_region(operation)) is not None:
            old = {cell: self._block.read(cell) for cell in cells}
            sources = {cell: origin(name, operation.target, cells, cell) for cell in cells}
            new = {cell: literal(0) if source is None else old[source] for cell, source in sources.items()}
            for cell, value in new.items():
                self._block.write(cell, value)
            self._guard(moment._replace(changes={cell: (old[cell], new[cell]) for cell in cells}))
            return
        length = self._operand(operation.source_kind, operation.source)
        self._guard(moment._replace(far_cells_are_stale=True))
        sensitive = "".join(f"{cell:#x}, " for cell in self._guards.sensitive_cells(moment))
        call = f"near.rearrange({name!r}, m, journal, {{0}}, {{1}}, [{self._locals}], ({sensitive}))"
        values = self._block.pin(Value(call, self._address(operation), length))
        self._commit()
        self._emit(f"{self._locals} = {values.name}")
        self._note_writes(self._layout.cells, far=True)
        self._begin_block(operation.index + 1, ())

    def _call(self, operation: Operation) -> None:
        callee = self._setting.callee(operation)
        index, number = operation.index, operation.source
        argument = self._operand(operation.target_kind, operation.target)
        if callee is None:
            self._emit("raise Handover")
            self._begin_block(index + 1, ())
            return
        if argument.low < callee.offset:
            self._block.hand_over_if(Value(f"{{0}} < {callee.offset}", argument))
        moment = self._moment(index, index + 1)
        call = f"call{number}({{0}}, limit - steps, {moment.step if self._layout.counts_steps else 0})"
        known = self._block.pin(
            Value(f"known{number}.get({{0}}) or {call}" if callee.is_cached else call, argument),
            "hit = {0}; cost = hit[1]",
        )
        # A cached call takes no time, so it may run past `limit`, though never past the target.
        self._block.hand_over_if(Value("steps + cost > limit and steps + cost > limit + slack"))
        result = self._block.pin(Value("{0}[0]", known), self._formulas.size_check("grown"))
        self._store(operation, argument, result, moment._replace(step=f"({moment.step} + cost)"))
        self._commit()
        self._emit("steps += cost")
        if tally := self._setting.tally:
            self._emit(f"ran += hit[2] + (cost << {tally.shift(self._program, index)})", "lost += hit[3]")
        self._begin_block(index + 1, self._block.nonnegative_cells())

    # Loops

    def _enter_loop(self, lpb: Operation) -> None:
        self._guard(self._moment(lpb.index, lpb.index + 1)._replace(iteration="1"))
        if fixed_region(lpb) is None:
            length = self._operand(lpb.source_kind, lpb.source)
            counter = Value(f"near.counter(m, {{0}}, {{1}}, ({self._locals}))", self._address(lpb), length)
            self._block.pin(counter, f"f{lpb.index} = {{0}}")
        self._commit()
        self._loop(lpb)

    def _loop(self, lpb: Operation) -> None:
        index, outside = lpb.index, self._ahead
        loop = _OpenLoop(lpb, list(self._operations[index + 1 : lpb.partner + 1]))
        on_entry = self._block.nonnegative_cells()
        guess = self._guesses[index] = self._guesses.get(index, on_entry) & on_entry
        self._emit(f"e{index} = steps", *([] if loop.is_flat else [f"i{index} = 0"]))
        self._ahead += loop.size
        self._loops.append(loop)
        self._begin_block(index + 1, guess)
        head, head_at = self._point, len(self._lines)
        self._body(index + 1, lpb.partner)
        saves = self._end_iteration(loop)
        if not guess <= (after := self._block.nonnegative_cells()):
            self._guesses[index], self.guessed_right = guess & after, False
        body, self._lines = self._lines[head_at:], self._lines[:head_at]
        self._point = head
        self._wrap_loop(loop, saves, body)
        self._loops.pop()
        self._shapes[index] = Shape(
            loop.size, loop.is_flat, outside, saves, loop.has_journal, fixed_region(lpb) is not None, loop.driver
        )
        self._begin_block(lpb.partner + 1, self._guesses[index])
        if loop.is_flat and (tally := self._setting.tally):
            one = 1 << tally.shift(self._program, index)
            self._emit(f"ran += (steps - e{index}) // {loop.size} * {one:#x}", f"lost += {one:#x}")

    def _wrap_loop(self, loop: _OpenLoop, saves: tuple[int, ...], body: list[tuple[str, Point]]) -> None:
        index = loop.lpb.index
        head = [f"s{cell}_{index} = c{cell}" for cell in saves]
        if loop.has_journal:
            head.append(f"k{index} = len(journal)")
        if not loop.is_flat:
            head += [f"i{index} += 1", f"b{index} = steps"]
            if tally := self._setting.tally:
                head += [
                    f"r{index} = ran",
                    f"l{index} = lost",
                    f"ran += {1 << tally.shift(self._program, index):#x}",
                ]
        if loop.driver:
            cell, stride = loop.driver
            values = f"range(d{index}, d{index} + (limit - steps) // {loop.size} * {stride}, {stride})"
            self._emit(f"d{index} = c{cell}", f"c{cell} -= {stride}", indent=-1)
            self._emit(f"for c{cell} in {values}:", indent=-1)
            self._lines += body
            self._emit("else:", f" c{cell} += {stride}", " raise Handover", indent=-1)
            self._emit(f"steps += (int(c{cell} - d{index}) // {stride} + 1) * {loop.size}", indent=-1)
        elif loop.is_flat and index == self._root:
            self._emit(f"for steps in range({loop.size}, limit + 1, {loop.size}):", indent=-1)
            self._emit(*head)
            self._lines += body
            self._emit(*head, f"steps += {loop.size}", "raise Handover", indent=-1)
        else:
            self._emit("while True:", indent=-1)
            self._emit(*head, f"if (steps := steps + {loop.size}) > limit: raise Handover")
            self._lines += body

    def _end_iteration(self, loop: _OpenLoop) -> tuple[int, ...]:
        """Write the last block, which is assigned only if the loop goes on. Returns the cells to save."""
        lpb = loop.lpb
        cells = fixed_region(lpb)
        if cells is None:
            self._cut(lpb.partner)
        self._ahead -= 1
        saves = tuple(sorted(loop.written))
        block = self._block
        saved = {cell: named(f"s{cell}_{lpb.index}") for cell in saves}
        if cells is None:
            length = self._operand(lpb.source_kind, lpb.source)
            call = f"near.fallen(f{lpb.index}, m, {{0}}, {{1}}, ({self._locals}))"
            falls = block.pin(Value(call, self._address(lpb), length))
        else:
            falls = self._falls([(saved.get(cell) or block.at_start(cell), block.read(cell)) for cell in cells])
        moment = self._moment(lpb.partner, lpb.index + 1)
        for condition in self._guards.conditions(block, moment._replace(iteration=f"({moment.iteration} + 1)")):
            block.hand_over_if(Value("{0} and {1}", condition, falls))
        if loop.is_flat and self._point.at == lpb.index + 1 and cells and not saves and not self._layout.counts_time:
            loop.driver = self._driver(lpb)
        first, (test,), assignments = block.compile(falls)
        self._emit(*first, f"if not {test}:")
        self._emit(*self._rollback(loop, saved), indent=1)
        self._emit(*assignments, *([f"f{lpb.index} = {test}"] if cells is None else []))
        self._note_writes(block.written_cells())
        self._block = Block(block.nonnegative_cells() | set((cells or ())[:1]))
        return saves

    def _driver(self, lpb: Operation) -> Driver | None:
        """In a long loop of one block, a cell that moves by a constant can count the iterations as well."""
        if lpb.index == self._root or lpb in self._setting.long_loops:
            for cell in self._block.written_cells():
                if stride := self._block.stride(cell):
                    self._block.leave_unassigned(cell)
                    return Driver(cell, stride)
        return None

    def _falls(self, pairs: list[tuple[Value, Value]]) -> Value:
        """Whether a counter went from its first values to lesser second ones."""
        (old, new), rest = pairs[0], pairs[1:]
        if not rest:
            if new.base is old.base and new.shift < old.shift:
                return Value(f"{{0}} >= {-new.shift}", new.base)
            if new.difference_of and new.difference_of[0] is old:
                return Value("0 < {0} <= {1}", new.difference_of[1], old)
            return Value("{0} < {1}" if new.low >= 0 else "0 <= {0} < {1}", new, old)
        falls = Value("0 <= {0} < {1} or 0 <= {0} == {1} and {2}", new, old, self._falls(rest))
        if self._setting.strict:
            for _, later in rest:
                falls = Value("{0} and {1} >= 0", falls, later)
        return falls

    def _rollback(self, loop: _OpenLoop, saved: Mapping[int, Value]) -> list[str]:
        lpb = loop.lpb
        if lpb.index == self._root:
            return ["raise Handover"]
        restored = Block()
        for cell, value in saved.items():
            restored.write(cell, value)
        moment = self._moment(lpb.partner, lpb.partner + 1)._replace(
            iteration=self._iteration(-2),
            restored=frozenset({*saved, *self._block.written_cells()}),
            far_cells_are_stale=loop.has_journal,
        )
        for condition in self._guards.conditions(restored, moment):
            restored.hand_over_if(condition)
        checks, _, lines = restored.compile()
        if loop.has_journal:
            lines.append(f"if len(journal) > k{lpb.index}: undo(m, journal, k{lpb.index})")
        if self._setting.tally and not loop.is_flat:
            lines.append(f"lost = l{lpb.index} + ran - r{lpb.index}")
        return [*checks, *lines, "break"]
