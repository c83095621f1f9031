"""Source for the operations within a loop's body."""

from engines.loda.compiler.emitter import Emitter
from engines.loda.compiler.guards import Moment
from engines.loda.compiler.layout import fixed_region
from engines.loda.compiler.values import Value, literal
from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS, Operation
from engines.loda.regions import origin


def starts_block(operation: Operation) -> bool:
    if operation.name == "seq" or INDIRECT in (operation.target_kind, operation.source_kind):
        return True
    return (operation.name == "lpb" or operation.name in REGION_OPERATIONS) and fixed_region(operation) is None


def _is_far(out: Emitter, address: str) -> str:
    cells = out.layout.cells
    return f"{address} > {cells[-1]}" if out.layout.is_dense else f"{address} not in slots and {address} >= 0"


def operand(out: Emitter, kind: int, number: int) -> Value:
    if kind == CONSTANT:
        return out.formulas.constant(out.block, number)
    if kind == DIRECT:
        return out.block.read(number)
    # A negative address is in no slot, and the KeyError hands over.
    address = f"c{number}"
    return out.block.pin(Value(f"get({address}, 0) if {_is_far(out, address)} else ({out.locals})[slots[{address}]]"))


def address_of(out: Emitter, operation: Operation) -> Value:
    return out.block.read(operation.target) if operation.target_kind == INDIRECT else literal(operation.target)


def _store(out: Emitter, operation: Operation, old: Value, new: Value, moment: Moment) -> None:
    if operation.target_kind == DIRECT:
        out.block.write(operation.target, new)
        out.guard(moment._replace(changes={operation.target: (old, new)}))
        return
    address = f"c{operation.target}"
    if sensitive := out.guards.sensitive_cells(moment):
        out.block.hand_over_if(Value(" or ".join(f"{address} == {cell:#x}" for cell in sensitive)))
    out.guard(moment._replace(far_cells_are_stale=True))
    stored = out.block.pin(Value("{0}", new), out.formulas.size_check("kept"))
    nonnegative = out.block.nonnegative_cells() if new.low >= 0 else frozenset()
    out.commit()
    out.emit(f"if {_is_far(out, address)}:")
    out.emit(f"note(({address}, {old.name}))", f"if {stored.name}: m[{address}] = {stored.name}", indent=1)
    out.emit(f"elif {old.name}: del m[{address}]", indent=1)
    out.emit("else:")
    out.emit(f"values = [{out.locals}]", f"values[slots[{address}]] = {stored.name}", indent=1)
    out.emit(f"{out.locals} = values", indent=1)
    out.note_writes(out.layout.cells, far=True)
    out.begin_block(operation.index + 1, nonnegative)


def _region(out: Emitter, operation: Operation) -> None:
    name, moment = operation.name, out.moment(operation.index, operation.index + 1)
    if (cells := fixed_region(operation)) is not None:
        old = {cell: out.block.read(cell) for cell in cells}
        sources = {cell: origin(name, operation.target, cells, cell) for cell in cells}
        new = {cell: literal(0) if source is None else old[source] for cell, source in sources.items()}
        for cell, value in new.items():
            out.block.write(cell, value)
        out.guard(moment._replace(changes={cell: (old[cell], new[cell]) for cell in cells}))
        return
    length = operand(out, operation.source_kind, operation.source)
    out.guard(moment._replace(far_cells_are_stale=True))
    sensitive = "".join(f"{cell:#x}, " for cell in out.guards.sensitive_cells(moment))
    call = f"near.rearrange({name!r}, m, journal, {{0}}, {{1}}, [{out.locals}], ({sensitive}))"
    values = out.block.pin(Value(call, address_of(out, operation), length))
    out.commit()
    out.emit(f"{out.locals} = {values.name}")
    out.note_writes(out.layout.cells, far=True)
    out.begin_block(operation.index + 1, ())


def _call(out: Emitter, operation: Operation) -> None:
    callee = out.setting.callee(operation)
    index, number = operation.index, operation.source
    argument = operand(out, operation.target_kind, operation.target)
    if callee is None:
        out.emit("raise Handover")
        out.begin_block(index + 1, ())
        return
    if argument.low < callee.offset:
        out.block.hand_over_if(Value(f"{{0}} < {callee.offset}", argument))
    moment = out.moment(index, index + 1)
    call = f"call{number}({{0}}, limit - steps, {moment.step if out.layout.counts_steps else 0})"
    known = out.block.pin(
        Value(f"known{number}.get({{0}}) or {call}" if callee.is_cached else call, argument), "hit = {0}; cost = hit[1]"
    )
    # A cached call takes no time, so it may run past `limit`, though never past the target.
    out.block.hand_over_if(Value("steps + cost > limit and steps + cost > limit + slack"))
    result = out.block.pin(Value("{0}[0]", known), out.formulas.size_check("grown"))
    _store(out, operation, argument, result, moment._replace(step=f"({moment.step} + cost)"))
    out.commit()
    out.emit("steps += cost")
    if tally := out.setting.tally:
        out.emit(f"ran += hit[2] + (cost << {tally.shift(out.program, index)})", "lost += hit[3]")
    out.begin_block(index + 1, out.block.nonnegative_cells())


def write_operation(out: Emitter, operation: Operation) -> None:
    """Any but `lpb` and `lpe`."""
    moment = out.moment(operation.index, operation.index + 1)
    if operation.name == "seq":
        _call(out, operation)
    elif operation.name in REGION_OPERATIONS:
        _region(out, operation)
    elif operation.name == "dbg":
        out.guard(moment)
    else:
        source = operand(out, operation.source_kind, operation.source)
        old = operand(out, operation.target_kind, operation.target)
        _store(out, operation, old, out.formulas.apply(out.block, operation.name, old, source), moment)
