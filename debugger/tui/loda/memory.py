"""The Memory pane of a LODA frame: what the last step read and wrote, counters, pointers and arrays."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from debugger.core.session import Session
from debugger.languages.loda import narration
from debugger.languages.loda.diff.beside import notes_of_a
from debugger.tui.panes.arrays import find_arrays
from debugger.tui.panes.memory import ArrayCursor, MemoryRows
from engines.loda.events import Step
from engines.loda.program import CONSTANT, DIRECT, REGION_OPERATIONS, Program
from engines.loda.regions import span
from engines.loda.state import Frame
from engines.machine import Write
from engines.numbers import brief

if TYPE_CHECKING:
    pass

_FEW_POINTERS = 2


def _pointers(frame: Frame, last: Step | None) -> dict[int, int]:
    """Where `$$` points: for all the program's pointers if they are few, else for those in use just now."""
    cells = frame.call.program.pointer_cells
    if len(cells) > _FEW_POINTERS:
        near = [*frame.operations[frame.index : frame.index + 1], *([last.operation] if last else [])]
        cells = frozenset(cell for operation in near for cell in operation.pointers)
    return {cell: frame.memory.get(cell, 0) for cell in sorted(cells)}


def memory_rows(session: Session, frame: Frame, last: Step | None, cursor: ArrayCursor) -> MemoryRows:
    own = last if last and last.call == frame.call and not session.frame else None
    pointers = _pointers(frame, own)
    writes: list[Write] = list(own.writes) if own else []
    writes += [done.write for done in (last.returns if last else ()) if done.caller == frame.call]
    also = [*(write.cell for write in writes), *(address for address in pointers.values() if address >= 0)]
    of_a = notes_of_a(session, frame.call.level)
    rows = MemoryRows(session, frame.call.level, [*also, *of_a])
    rows.show_writes(writes, are_restored=own is not None and own.rolled_back)
    if own:
        rows.read = _read_cells(own)
    # Just after a rollback, the start of the outer loop's iteration would be taken for what was restored.
    if frame.loops and not (own and own.rolled_back):
        rows.at_start = frame.changed_since(len(frame.loops) - 1)
    if counter := (own and own.rolled_back and own.verdict) or (frame.loops and frame.loops[-1]):
        rows.counter = span(int(counter.start), max(0, int(counter.length)))
    for cell, address in pointers.items():
        rows.notes[cell] = f"→ {narration.cell(address)} {rows.notes.get(cell, '')}".strip()
        rows.notes[address] = f"{rows.notes.get(address, '')} $${brief(cell, 12)}".strip()
    rows.notes |= of_a
    program = frame.call.program
    if program.pointer_cells:
        elements = {*frame.memory, *also, *frame.changed_since(0)} - program.named_cells
        bases = _array_bases(program)
        elements |= bases.intersection(pointers.values())
        rows.show_arrays(find_arrays(elements, bases), program.named_cells - bases | set(of_a), pointers, cursor)
    return rows


@lru_cache(maxsize=8)
def _array_bases(program: Program) -> frozenset[int]:
    """The constants that pointers are made from, which is how a program says where an array starts."""
    pointers = program.pointer_cells
    making = (each for each in program.operations if each.name in ("mov", "add") and each.source_kind == CONSTANT)
    bases = {each.source for each in making if each.target_kind == DIRECT and each.target in pointers}
    return frozenset(base for base in bases if base > max(pointers))


def _read_cells(event: Step) -> set[int]:
    operation = event.operation
    read = {*operation.pointers, *([] if event.source is None else [event.source])}
    if event.verdict:
        return {event.verdict.cell}
    return read if operation.name in ("mov", "dbg", *REGION_OPERATIONS) else read | {event.target}
