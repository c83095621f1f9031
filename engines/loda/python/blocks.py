"""Prints one block as Python statements: first all that can hand over, then all that changes the state."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from engines.loda.counters import ProfileCounters
from engines.loda.flow.nodes import Block, Flow, Loop, Rearrangement, Store
from engines.loda.flow.values import Opcode, Value
from engines.loda.program import Operation
from engines.loda.python.expressions import Expressions, literal
from engines.loda.python.tape import only_rotates


class Callee(NamedTuple):
    offset: int
    is_cached: bool


class Settings(NamedTuple):
    """What all the functions of one tier are printed for."""

    quick_bits: int
    """Results this short need no size check."""
    callee: Callable[[Operation], Callee | None]
    """Makes `callN` and `knownN` available, or gives None if only the generator can make the call."""
    counters: ProfileCounters | None
    long_loops: set[Operation]
    """Those seen to run long enough for a `for`, which is slower to start and faster to repeat."""


class Statements(NamedTuple):
    checks: list[str]
    """They change nothing, and may hand over."""
    test: str
    changes: list[str]
    can_exit: bool


class BlockPrinter:
    def __init__(self, flow: Flow, settings: Settings) -> None:
        self._flow = flow
        self._settings = settings
        self._locals = "".join(f"c{cell}, " for cell in flow.footprint.cells)
        self.has_tape = only_rotates(flow)
        self._block: Block
        self._ahead = 0

    def print(
        self, block: Block, ahead: int, test: Value | None = None, changes: Mapping[int, Value] | None = None
    ) -> Statements:
        """`ahead` is what `steps` has counted in advance at the block's start. `changes` replace the block's own."""
        self._block, self._ahead = block, ahead
        changes = block.changes if changes is None else changes
        required = [value for value in block.values if value.is_required]
        roots = [*required, *block.guards, *block.effect_inputs, *changes.values(), *filter(None, [test])]
        out = Expressions(block, roots, self._settings.quick_bits, self._surroundings)
        out.compute_first()
        for guard in block.guards:
            out.lines.append(f"if {out.test(guard)}: raise Handover")
        repeats = out.test(test) if test else ""
        effect = self._effect(out) if block.effect else []
        checks, out.lines = out.lines, []
        assignments = _assignments(out, changes)
        afterwards = [line for value in required for line in self._afterwards(out, value)]
        can_exit = bool(required or block.guards or block.effect)
        return Statements(checks, repeats, [*effect, *assignments, *afterwards], can_exit)

    def _surroundings(self, out: Expressions, value: Value) -> str:
        match value.opcode:
            case Opcode.SAVED:
                return f"s{value.number}_{self._block.exit.loops[-1]}"
            case Opcode.ARGUMENT:
                return "n"
            case Opcode.POSITION:
                return f"base + steps - {self._ahead}"
            case Opcode.ITERATION:
                return self._iteration(self._flow.loops[value.number])
            case Opcode.CALL_STEPS:
                return "cost"
            case Opcode.CALL:
                return self._call(out, value)
            case Opcode.LOAD:
                (address,) = value.inputs
                name = out.name(address)
                if not (is_far := self._far_test(address, name)):
                    return f"get({name}, 0)"
                # A negative address is in no slot, and the KeyError hands over.
                return f"get({name}, 0) if {is_far} else ({self._locals})[slots[{name}]]"
        old = f"f{value.number}, " if value.opcode is Opcode.FALLEN else ""
        return f"near.{value.opcode}({old}m, {', '.join(map(out.text, value.inputs))}, ({self._locals}))"

    def _far_test(self, address: Value, name: str) -> str:
        """Whether an address is that of no local; empty for always."""
        top = self._flow.footprint.cells[-1]
        return "" if address.low > top else f"({name} > {top} or {name} not in slots and {name} >= 0)"

    def _iteration(self, loop: Loop) -> str:
        index = loop.lpb.index
        count = f"(steps - e{index}) // {loop.size}" if loop.is_flat else f"i{index}"
        return f"{count} + done" if index == self._flow.footprint.root else count

    def _call(self, out: Expressions, value: Value) -> str:
        operation = self._flow.program.operations[value.at]
        callee = self._settings.callee(operation)
        if callee is None:
            return "hand_over()"
        number, argument = operation.source, out.name(value.inputs[0])
        if value.inputs[0].low < callee.offset:
            out.lines.append(f"if {argument} < {literal(callee.offset)}: raise Handover")
        base = f"base + steps - {self._ahead - 1}" if self._flow.footprint.counts_steps else "0"
        call = f"call{number}({argument}, limit - steps, room - steps, {base})"
        made = [f"hit = {call}", "cost = hit[1]", "if clock() < deadline: limit += cost"]
        if callee.is_cached:
            out.lines += [f"if hit := known{number}.get({argument}):", " limit += (cost := hit[1])", "else:"]
        out.lines += indented(made) if callee.is_cached else made
        out.lines += ["if limit > room: limit = room", "if steps + cost > room: raise Handover"]
        return "hit[0]"

    def _afterwards(self, out: Expressions, value: Value) -> list[str]:
        if value.opcode in (Opcode.COUNTER, Opcode.FALLEN):
            return [f"f{value.number} = {out.name(value)}"]
        if value.opcode is not Opcode.CALL:
            return []
        if counters := self._settings.counters:
            inside = f"cost << {counters.shift(self._flow.program, value.at)}"
            return ["steps += cost", f"ran += hit[2] + ({inside})", "lost += hit[3]"]
        return ["steps += cost"]

    def _effect(self, out: Expressions) -> list[str]:
        effect = self._block.effect
        if isinstance(effect, Rearrangement):
            region = f"{out.text(effect.start)}, {out.text(effect.length)}"
            call = f"journal.rotate({effect.name!r}" if self.has_tape else f"near.rearrange({effect.name!r}, m, journal"
            values = out.temporary(f"{call}, {region}, [{self._locals}])")
            return [f"{self._locals} = {values}"]
        assert isinstance(effect, Store)
        address, old, new = out.name(effect.address), out.name(effect.old), out.temporary(out.text(effect.new))
        out.check_size(new, "kept")
        far = [f"note(({address}, {old}))", f"if {new}: m[{address}] = {new}", f"elif {old}: del m[{address}]"]
        if not (is_far := self._far_test(effect.address, address)):
            return far
        near = [f"values = [{self._locals}]", f"values[slots[{address}]] = {new}", f"{self._locals} = values"]
        return [f"if {is_far}:", *indented(far), "else:", *indented(near)]


def indented(lines: list[str]) -> list[str]:
    return [f" {line}" for line in lines]


def _assignments(out: Expressions, changes: Mapping[int, Value]) -> list[str]:
    """Assign each cell after everything that reads its old value, and break cycles with a temporary."""
    waiting = {cell: (out.text(value), out.cells_read(value) - {cell}) for cell, value in changes.items()}
    readers: dict[int, int] = {}
    for _, reads in waiting.values():
        for cell in reads:
            readers[cell] = readers.get(cell, 0) + 1
    ready = [cell for cell in waiting if not readers.get(cell)]
    while waiting:
        cell = ready.pop() if ready else next(cell for cell in waiting if waiting[cell][1])
        source, reads = waiting.pop(cell)
        if readers.get(cell):
            waiting[cell] = (out.temporary(source), set())
        else:
            out.lines.append(f"c{cell} = {source}")
        for read in reads:
            readers[read] -= 1
            if not readers[read] and read in waiting:
                ready.append(read)
    return out.lines
