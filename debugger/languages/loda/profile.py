"""From a LODA run's counts of iterations to counts for each operation."""

from collections.abc import Iterator

from debugger.analysis.profile import Count, Profiler
from debugger.languages.loda.debuggee import LodaDebuggee
from engines.loda.counters import Counts, ProfileCounters
from engines.loda.machine import LodaMachine
from engines.loda.program import TOP, Program
from engines.loda.runtime import Runtime
from engines.machine import Place

_NONE = Counts(0, 0)


def profiler(debuggee: LodaDebuggee, may_read: bool) -> Profiler:
    program = debuggee.program
    counters = ProfileCounters(program)
    machine = LodaMachine(program, debuggee.n, Runtime(debuggee.library, counters=counters))

    def read() -> list[Count]:
        fields = counters.read()
        called = {each for (each, index), counts in fields.items() if index == TOP and counts.ran} - {program}
        programs = [program, *sorted(called, key=lambda each: each.name)]
        return [count for each in programs for count in _counts(each, fields, machine)]

    return Profiler(machine, read, counts_rollbacks=True)


def _counts(program: Program, fields: dict[tuple[Program, int], Counts], machine: LodaMachine) -> Iterator[Count]:
    operations = program.operations
    runs = [fields.get((program, operation.scope), _NONE).ran for operation in operations]
    inside = {op.index: fields.get((program, op.index), _NONE).ran for op in operations if op.name == "seq"}
    # An iteration is counted when it begins, so a run that stopped early has counted too much.
    for frame in (frame for frame in machine.frames if frame.call.program is program):
        is_calling = frame is not machine.frames[-1]
        open_scopes = {TOP, *(loop.index for loop in frame.loops)}
        for operation in operations[frame.index + is_calling :]:
            runs[operation.index] -= operation.scope in open_scopes
        if is_calling:
            inside[frame.index] += machine.position - machine.frames[frame.call.level + 1].call.began
    for operation in reversed(operations):
        if operation.scope != TOP:
            steps = runs[operation.index] + inside.get(operation.index, 0)
            inside[operation.scope] = inside.get(operation.scope, 0) + steps
    for operation in operations:
        lost = fields.get((program, operation.scope), _NONE).lost
        yield Count(Place(program.name, operation.index), runs[operation.index], lost, inside.get(operation.index))
