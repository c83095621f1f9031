"""Source for loops: their heads, their tests and their rollbacks."""

from collections.abc import Mapping

from engines.loda.compiler.emitter import Emitter, OpenLoop
from engines.loda.compiler.layout import fixed_region
from engines.loda.compiler.operations import address_of, operand, starts_block, write_operation
from engines.loda.compiler.unit import Driver, Point, Shape
from engines.loda.compiler.values import Block, Value, named
from engines.loda.program import Operation


def write_body(out: Emitter, index: int, end: int) -> None:
    while index < end:
        operation = out.operations[index]
        if starts_block(operation):
            out.cut(index)
        out.ahead -= 1
        if operation.name == "lpb":
            _enter_loop(out, operation)
            index = operation.partner
        else:
            write_operation(out, operation)
        index += 1


def _enter_loop(out: Emitter, lpb: Operation) -> None:
    out.guard(out.moment(lpb.index, lpb.index + 1)._replace(iteration="1"))
    if fixed_region(lpb) is None:
        length = operand(out, lpb.source_kind, lpb.source)
        counter = Value(f"near.counter(m, {{0}}, {{1}}, ({out.locals}))", address_of(out, lpb), length)
        out.block.pin(counter, f"f{lpb.index} = {{0}}")
    out.commit()
    write_loop(out, lpb)


def write_loop(out: Emitter, lpb: Operation) -> None:
    index, outside = lpb.index, out.ahead
    loop = OpenLoop(lpb, list(out.operations[index + 1 : lpb.partner + 1]))
    on_entry = out.block.nonnegative_cells()
    guess = out.guesses[index] = out.guesses.get(index, on_entry) & on_entry
    out.emit(f"e{index} = steps", *([] if loop.is_flat else [f"i{index} = 0"]))
    out.ahead += loop.size
    out.loops.append(loop)
    out.begin_block(index + 1, guess)
    head, head_at = out.point, len(out.lines)
    write_body(out, index + 1, lpb.partner)
    saves = _end_iteration(out, loop)
    if not guess <= (after := out.block.nonnegative_cells()):
        out.guesses[index], out.guessed_right = guess & after, False
    body, out.lines = out.lines[head_at:], out.lines[:head_at]
    out.point = head
    _wrap_loop(out, loop, saves, body)
    out.loops.pop()
    out.shapes[index] = Shape(
        loop.size, loop.is_flat, outside, saves, loop.has_journal, fixed_region(lpb) is not None, loop.driver
    )
    out.begin_block(lpb.partner + 1, out.guesses[index])
    if loop.is_flat and (tally := out.setting.tally):
        one = 1 << tally.shift(out.program, index)
        out.emit(f"ran += (steps - e{index}) // {loop.size} * {one:#x}", f"lost += {one:#x}")


def _wrap_loop(out: Emitter, loop: OpenLoop, saves: tuple[int, ...], body: list[tuple[str, Point]]) -> None:
    index = loop.lpb.index
    head = [f"s{cell}_{index} = c{cell}" for cell in saves]
    if loop.has_journal:
        head.append(f"k{index} = len(journal)")
    if not loop.is_flat:
        head += [f"i{index} += 1", f"b{index} = steps"]
        if tally := out.setting.tally:
            head += [f"r{index} = ran", f"l{index} = lost", f"ran += {1 << tally.shift(out.program, index):#x}"]
    if loop.driver:
        cell, stride = loop.driver
        values = f"range(d{index}, d{index} + (limit - steps) // {loop.size} * {stride}, {stride})"
        out.emit(f"d{index} = c{cell}", f"c{cell} -= {stride}", indent=-1)
        out.emit(f"for c{cell} in {values}:", indent=-1)
        out.lines += body
        out.emit("else:", f" c{cell} += {stride}", " raise Handover", indent=-1)
        out.emit(f"steps += (int(c{cell} - d{index}) // {stride} + 1) * {loop.size}", indent=-1)
    elif loop.is_flat and index == out.root:
        out.emit(f"for steps in range({loop.size}, limit + 1, {loop.size}):", indent=-1)
        out.emit(*head)
        out.lines += body
        out.emit(*head, f"steps += {loop.size}", "raise Handover", indent=-1)
    else:
        out.emit("while True:", indent=-1)
        out.emit(*head, f"if (steps := steps + {loop.size}) > limit: raise Handover")
        out.lines += body


def _end_iteration(out: Emitter, loop: OpenLoop) -> tuple[int, ...]:
    """Write the last block, which is assigned only if the loop goes on. Returns the cells to save."""
    lpb = loop.lpb
    cells = fixed_region(lpb)
    if cells is None:
        out.cut(lpb.partner)
    out.ahead -= 1
    saves = tuple(sorted(loop.written))
    block = out.block
    saved = {cell: named(f"s{cell}_{lpb.index}") for cell in saves}
    if cells is None:
        length = operand(out, lpb.source_kind, lpb.source)
        call = f"near.fallen(f{lpb.index}, m, {{0}}, {{1}}, ({out.locals}))"
        falls = block.pin(Value(call, address_of(out, lpb), length))
    else:
        falls = _falls(out, [(saved.get(cell) or block.at_start(cell), block.read(cell)) for cell in cells])
    moment = out.moment(lpb.partner, lpb.index + 1)
    for condition in out.guards.conditions(block, moment._replace(iteration=f"({moment.iteration} + 1)")):
        block.hand_over_if(Value("{0} and {1}", condition, falls))
    if loop.is_flat and out.point.at == lpb.index + 1 and cells and not saves and not out.layout.counts_time:
        loop.driver = _driver(out, lpb)
    first, (test,), assignments = block.compile(falls)
    out.emit(*first, f"if not {test}:")
    out.emit(*_rollback(out, loop, saved), indent=1)
    out.emit(*assignments, *([f"f{lpb.index} = {test}"] if cells is None else []))
    out.note_writes(block.written_cells())
    out.block = Block(block.nonnegative_cells() | set((cells or ())[:1]))
    return saves


def _driver(out: Emitter, lpb: Operation) -> Driver | None:
    """In a long loop of one block, a cell that moves by a constant can count the iterations as well."""
    if lpb.index == out.root or lpb in out.setting.long_loops:
        for cell in out.block.written_cells():
            if stride := out.block.stride(cell):
                out.block.leave_unassigned(cell)
                return Driver(cell, stride)
    return None


def _falls(out: Emitter, pairs: list[tuple[Value, Value]]) -> Value:
    """Whether a counter went from its first values to lesser second ones."""
    (old, new), rest = pairs[0], pairs[1:]
    if not rest:
        if new.base is old.base and new.shift < old.shift:
            return Value(f"{{0}} >= {-new.shift}", new.base)
        if new.difference_of and new.difference_of[0] is old:
            return Value("0 < {0} <= {1}", new.difference_of[1], old)
        return Value("{0} < {1}" if new.low >= 0 else "0 <= {0} < {1}", new, old)
    falls = Value("0 <= {0} < {1} or 0 <= {0} == {1} and {2}", new, old, _falls(out, rest))
    if out.setting.strict:
        for _, later in rest:
            falls = Value("{0} and {1} >= 0", falls, later)
    return falls


def _rollback(out: Emitter, loop: OpenLoop, saved: Mapping[int, Value]) -> list[str]:
    lpb = loop.lpb
    if lpb.index == out.root:
        return ["raise Handover"]
    restored = Block()
    for cell, value in saved.items():
        restored.write(cell, value)
    moment = out.moment(lpb.partner, lpb.partner + 1)._replace(
        iteration=out.iteration(-2),
        restored=frozenset({*saved, *out.block.written_cells()}),
        far_cells_are_stale=loop.has_journal,
    )
    for condition in out.guards.conditions(restored, moment):
        restored.hand_over_if(condition)
    checks, _, lines = restored.compile()
    if loop.has_journal:
        lines.append(f"if len(journal) > k{lpb.index}: undo(m, journal, k{lpb.index})")
    if out.setting.tally and not loop.is_flat:
        lines.append(f"lost = l{lpb.index} + ran - r{lpb.index}")
    return [*checks, *lines, "break"]
