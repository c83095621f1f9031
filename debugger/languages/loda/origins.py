"""Finds the step that gave a LODA cell its value, seeing through rollbacks, calls and regions."""

from debugger.analysis.origins import Origin
from debugger.core.session import Session
from debugger.core.timeline import Timeline
from debugger.languages.loda import narration
from engines.loda import regions
from engines.loda.events import Return, Step
from engines.loda.machine import LodaMachine
from engines.loda.program import CONSTANT, DIRECT, INDIRECT, REGION_OPERATIONS, Program
from engines.loda.state import Call
from engines.machine import Place, StopCondition, StopKind


def cell_origin(session: Session, cell: int, level: int) -> Origin:
    timeline: Timeline[LodaMachine, Step] = session.timeline
    return _Tracer(timeline).cell(timeline.machine.frames[level].call, cell, timeline.position)


def _may_write(program: Program, lpb: int, cell: int) -> bool:
    for operation in program.operations[lpb + 1 : program.operations[lpb].partner]:
        if operation.name in ("lpb", "lpe", "dbg"):
            continue
        if operation.target_kind == INDIRECT:
            return True
        if operation.name not in REGION_OPERATIONS:
            if operation.target == cell:
                return True
        elif operation.source_kind != CONSTANT or int(cell) in regions.span(operation.target, operation.source):
            return True
    return False


class _Tracer:
    def __init__(self, timeline: Timeline[LodaMachine, Step]) -> None:
        self._timeline = timeline

    def cell(self, call: Call, cell: int, position: int) -> Origin:
        """The origin of the value that a cell has at `position`."""
        name, edits_until = narration.cell(cell), position
        condition = StopCondition(StopKind.WRITE, call.program.name, cell=cell)
        while True:
            halt = self._timeline.search_back(
                position, (condition,), floor=call.began, skip=lambda machine: self._quiet_since(machine, call, cell)
            )
            since = halt.event.step if halt else call.began
            for edit in reversed(self._timeline.edits):
                if (edit.program, edit.cell) == (call.program.name, cell) and since <= edit.position <= edits_until:
                    return Origin(name, edit.value, "set", "set by you", edit.position)
            if halt is None:
                return self._initial(call, cell)
            event = halt.event
            if done := next((done for done in event.returns if done.caller.level == call.level), None):
                return self._result(done, event.step)
            if not event.verdict:
                return self._written(event, cell)
            # The iteration's writes did not survive, so look before it.
            position, edits_until = event.verdict.began, event.verdict.began - 1

    def _quiet_since(self, machine: LodaMachine, call: Call, cell: int) -> int:
        """Leap to before the outermost open loop, or call, that cannot write the cell."""
        if self._timeline.edits:
            return machine.position
        for loop in machine.frames[call.level].loops:
            if not _may_write(call.program, loop.index, cell):
                return loop.entered
        deeper = machine.frames[call.level + 1 :]
        return deeper[0].call.began if deeper else machine.position

    def _initial(self, call: Call, cell: int) -> Origin:
        name = narration.cell(cell)
        if cell:
            return Origin(name, 0, "zero", "never written")
        if not call.level:
            return Origin(name, call.argument, "n", "n")
        seq = self._timeline.event(call.began)
        detail = f"the argument of {call.program.name}"
        return Origin(
            name, call.argument, "argument", detail, seq.step, seq.place, lambda: [self._read(seq, seq.target)]
        )

    def _read(self, event: Step, cell: int) -> Origin:
        return self.cell(event.call, cell, event.step - 1)

    def _addresses(self, event: Step) -> list[Origin]:
        return [self._read(event, pointer).in_role("address") for pointer in event.operation.pointers]

    def _source(self, event: Step) -> Origin:
        return (
            Origin("", event.operand, "constant", "constant")
            if event.source is None
            else self._read(event, event.source)
        )

    def _result(self, done: Return, step: int) -> Origin:
        callee = done.callee.call

        def operands() -> list[Origin]:
            return [self.cell(callee, 0, step), *self._addresses(self._timeline.event(callee.began))]

        place = Place(done.caller.program.name, done.operation.index)
        return Origin(
            narration.cell(done.write.cell), done.write.new, "seq", str(done.operation), step, place, operands
        )

    def _written(self, event: Step, cell: int) -> Origin:
        def arithmetic() -> list[Origin]:
            target = [] if event.name == "mov" else [self._read(event, event.target)]
            return [*target, self._source(event), *self._addresses(event)]

        def rearrangement() -> list[Origin]:
            cells = regions.touched_cells(event.name, event.target, event.operand)
            source = regions.origin(event.name, event.target, cells, int(cell))
            moved = Origin("", 0, "constant", "constant") if source is None else self._read(event, source)
            length = [self._source(event).in_role("length")] if event.operation.source_kind >= DIRECT else []
            return [moved, *length, *self._addresses(event)]

        value = event.after
        if value is None:
            changed = next((write.new for write in event.changes if write.cell == cell), None)
            value = self._timeline.peek(event.step - 1).cells().get(cell, 0) if changed is None else changed
        operands = rearrangement if event.after is None else arithmetic
        return Origin(narration.cell(cell), value, event.name, str(event.operation), event.step, event.place, operands)
