"""Compiles Python functions for one set of stop conditions, runs them, and hands their state back to the machine."""

import math
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import Any

from engines.compiled import Backoff, Handover, Headroom, Hotspot, hand_over
from engines.errors import RunError
from engines.limits import MAX_NESTING, Meter
from engines.loda import arithmetic
from engines.loda.calls import CallCache, CallGraph, Known
from engines.loda.counters import Counts, ProfileCounters
from engines.loda.flow.builder import build_flow
from engines.loda.flow.footprint import Footprint, fixed_region
from engines.loda.flow.nodes import Block, Flow, walk
from engines.loda.flow.ranges import NONNEGATIVE
from engines.loda.flow.values import Opcode
from engines.loda.flows import Flows
from engines.loda.library import Library
from engines.loda.program import Operation, Program
from engines.loda.python.blocks import Callee, Settings
from engines.loda.python.functions import print_loop, print_part, print_program
from engines.loda.python.handover import Listing, Locals
from engines.loda.python.memory import NearCells, RegionLimits, undo
from engines.loda.python.needs import Needs, is_compilable, needs_of
from engines.loda.python.tape import Tape
from engines.loda.regions import window
from engines.loda.slow_programs import SlowPrograms
from engines.loda.state import Call, Frame, RunState
from engines.machine import Goal, counts_steps

_FAILURES = (Handover, RunError, ZeroDivisionError, KeyError)
_PYTHON_GCD_BITS = 1000
_LONG_LOOP = 12
_SECONDS_OF_CALLS = 0.003
"""For so long, the steps inside calls do not count against a run's budget. Those of cached calls never do."""


PartFunction = Callable[[Sequence[int], int, int], tuple[Sequence[int], int, int, int] | None]
"""From the cells, an argument and the most steps, to a `PartResult`; None if it would hand over."""
NativeCall = Callable[[int, int, int], Known | None]
"""From an argument, the position and the most steps, to a call's result and steps; None if it cannot finish."""


def _gcd_for(bits: int) -> Callable[[int, int], int]:
    return math.gcd if bits < _PYTHON_GCD_BITS else arithmetic.greatest_common_divisor


class _CompiledLoop:
    def __init__(self, footprint: Footprint, needs: Needs) -> None:
        self.footprint = footprint
        self.needs = needs
        self.is_compilable = is_compilable(footprint)
        self.nonnegative = footprint.cells
        """The cells that the function takes to be non-negative when it starts."""
        self.function: Callable[..., None] | None = None


class PythonTier:
    def __init__(
        self,
        library: Library,
        graph: CallGraph,
        cache: CallCache,
        flows: Flows,
        counters: ProfileCounters | None,
        slow: SlowPrograms,
    ) -> None:
        self._slow = slow
        self._library = library
        self._graph = graph
        self._cache = cache
        self._flows = flows
        self._conditions = flows.conditions
        self._counters = counters
        self._headroom = Headroom(library.limits)
        self._region_limits = RegionLimits(self._headroom, library.strict)
        self._settings = Settings(self._headroom.quick_bits, self._callee, counters, set())
        self.compiling_seconds = 0.0
        """What has gone into compiling in the middle of runs, and so says nothing of how long they are."""
        self._loops: dict[Operation, _CompiledLoop] = {}
        self._callees: dict[Program, Callable[..., Known]] = {}
        self._first_calls: dict[str, tuple[Program, Callable[..., object]]] = {}
        self._native_caller: Callable[[Program], NativeCall | None] = lambda program: None
        self._suspended: list[tuple[Listing, Locals]] = []
        """The functions that have just handed over, innermost first. Each adds itself as the exception passes."""
        functions = arithmetic.functions(library.limits, library.strict)
        self._names: dict[str, Any] = {
            **{f"op_{name}": function for name, function in functions.items()},
            "__builtins__": {"int": int, "len": len, "range": range, "locals": locals},
            "clock": perf_counter,
            "FAILURES": _FAILURES,
            "Handover": Handover,
            "hand_over": hand_over,
            "suspended": self._suspended,
            "comb": math.comb,
            "isqrt": math.isqrt,
            "grown": self._headroom.grown,
            "kept": self._headroom.kept,
            "remember": cache.add,
            "note_slow": slow.note_call,
            "undo": undo,
            "Tape": Tape,
            "region_limits": self._region_limits,
        }

    def forget(self, program: Program) -> None:
        self._flows.forget(program)
        for operation in program.operations:
            self._loops.pop(operation, None)
            self._settings.long_loops.discard(operation)

    def use_native(self, caller: Callable[[Program], NativeCall | None]) -> None:
        """From now on, try a call natively first, if `caller` has a function for its program."""
        self._native_caller = caller
        for name, (_, compile_and_call) in self._first_calls.items():
            self._names[name] = compile_and_call

    def can_compile(self, program: Program) -> bool:
        """Whether the whole of a main program can be compiled in parts."""
        if self._graph.reach(program) is None or not is_compilable(self._flows.footprint(program)):
            return False
        needs = self._needs(self._flows.footprint(program))
        return program.name not in needs.names and needs.height <= MAX_NESTING

    def compile_part(self, flow: Flow, most_steps: int) -> PartFunction:
        """Only calls take the function past `most_steps`."""
        function, needs = self._define(print_part(flow, self._settings)), self._needs(flow.footprint)
        headroom, names, meter = self._headroom, self._names, Meter(self._library.limits, lambda: 0)
        budget = min(most_steps, self._within_cell_limit(headroom.open(meter, needs.slots, math.inf), needs, 0))
        ceiling_bits, region_cells = headroom.ceiling_bits, self._region_limits.cells
        values = [value for node in walk(flow.body) if isinstance(node, Block) for value in node.values]
        is_plain = not needs.has_far_cells and not any(value.can_grow or value.opcode is Opcode.GCD for value in values)

        def run(cells: Sequence[int], argument: int, room: int) -> tuple[Sequence[int], int, int, int] | None:
            bits = max(map(abs, cells)).bit_length()
            if bits > ceiling_bits:
                return None
            if not is_plain:
                meter.held, now = 0, perf_counter()
                self._region_limits.cells, self._region_limits.journaled = region_cells, 0
                headroom.reopen(meter, ceiling_bits, now)
                names["gcd"], names["deadline"] = _gcd_for(bits), now + _SECONDS_OF_CALLS
            try:
                return function(cells, argument, budget if budget < room else room, room)  # type: ignore[no-any-return]
            except _FAILURES:
                self._suspended.clear()
                return None

        return run

    def run(self, machine: RunState, lpb: Operation, hotspot: Hotspot, goal: Goal) -> None:
        """Go on from the start of an iteration of the machine's innermost loop, which opens at `lpb`."""
        frame, base = machine.frames[-1], machine.position
        if (compiled := self._loops.get(lpb)) is None:
            footprint = Footprint(frame.call.program, lpb.index, self._conditions)
            compiled = self._loops[lpb] = _CompiledLoop(footprint, self._needs(footprint))
        size = lpb.partner - lpb.index
        budget = min(self._safe_steps(machine, compiled, goal), max(hotspot.budget, 2 * size), goal.target - base)
        if budget < size:
            hotspot.record(0, 0)
            return
        function = self._compile_loop(compiled, frame)
        self._names["gcd"] = _gcd_for(machine.meter.largest_bits)
        loop = frame.loops[-1]
        counter = fixed_region(lpb) or (loop.start, loop.length, window(frame.memory, loop.start, loop.length))
        began = perf_counter()
        self._names["deadline"] = began + _SECONDS_OF_CALLS
        try:
            function(frame.memory, budget, goal.target - base, base, frame.call.argument, loop.iteration - 1, counter)
        except _FAILURES:
            self._take_back(machine)
        finally:
            self._suspended.clear()
        hotspot.record(machine.position - base, perf_counter() - began, had_room=budget < goal.target - base)

    def _safe_steps(self, machine: RunState, compiled: _CompiledLoop, goal: Goal) -> int:
        """How many steps cannot meet a limit that compiled code does not check."""
        needs, frame, footprint = compiled.needs, machine.frames[-1], compiled.footprint
        if not compiled.is_compilable or frame.call.level + needs.height > MAX_NESTING:
            return 0
        if needs.names and any(active.call.program.name in needs.names for active in machine.frames):
            return 0
        steps = self._headroom.open(machine.meter, needs.slots, goal.deadline)
        if machine.meter.largest_bits > self._headroom.ceiling_bits and (
            footprint.has_far_cells
            or any(frame.memory.get(cell, 0).bit_length() > self._headroom.ceiling_bits for cell in footprint.cells)
        ):
            return 0
        return self._within_cell_limit(steps, needs, len(frame.memory))

    def _within_cell_limit(self, steps: int, needs: Needs, cells_in_use: int) -> int:
        most = self._library.limits.max_cells - needs.locals - 1
        if needs.has_far_cells:
            steps = min(steps, (most - cells_in_use) // 2)
            self._region_limits.cells, self._region_limits.journaled = most - steps, 0
        return steps if most > cells_in_use else 0

    def _take_back(self, machine: RunState) -> None:
        stack = self._suspended[::-1]
        # A call that has not got past its first block has not begun.
        while len(stack) > 1 and not stack[-1][1]["at"]:
            stack.pop()
        frame, position, counters = machine.frames[-1], machine.position, self._counters
        resumed, level = frame.loops.pop(), len(frame.loops)
        if counters:
            counters.ran, counters.lost = counters.marks.pop()
        top = frame
        for depth, (listing, names) in enumerate(stack):
            if depth:
                position += 1
                top = Frame(Call(listing.flow.program, len(machine.frames), position, machine.meter.note(names["n"])))
                machine.frames.append(top)
                if counters:
                    counters.marks.append(Counts(counters.ran, counters.lost))
            position = listing.rebuild(top, names, position, machine.meter, counters)
        frame.loops[level].entered = resumed.entered
        frame.loops[level].iteration += resumed.iteration - 1
        machine.position = position
        if top.loops and top.loops[-1].iteration >= _LONG_LOOP and (top is not frame or len(top.loops) > level + 1):
            self._note_long_loop(top.operations[top.loops[-1].index])

    def _note_long_loop(self, lpb: Operation) -> None:
        """Runs end where the time goes, so that is where to learn which loops are worth compiling again."""
        if lpb in self._settings.long_loops:
            return
        self._settings.long_loops.add(lpb)
        for compiled in self._loops.values():
            if lpb in compiled.footprint.operations:
                compiled.function = None
        for program, _ in self._first_calls.values():
            if lpb in program.operations:
                self.reconsider_calls(program)

    def reconsider_calls(self, program: Program) -> None:
        self._callees.pop(program, None)
        for name, (called, compile_and_call) in self._first_calls.items():
            if called is program:
                self._names[name] = compile_and_call

    def _needs(self, footprint: Footprint) -> Needs:
        return needs_of(footprint, self._graph, self._flows.footprint)

    def _define(self, listing: Listing, **defaults: object) -> Callable[..., Any]:
        near = NearCells(listing.flow.footprint.cells, self._region_limits)
        names: dict[str, Any] = {"listing": listing, "near": near, **defaults}
        exec(compile(listing.source, "<compiled LODA>", "exec"), self._names, names)
        function: Callable[..., Any] = names["run"]
        return function

    def _compile_loop(self, compiled: _CompiledLoop, frame: Frame) -> Callable[..., None]:
        """Compile it, or compile it again if a cell that was taken to be non-negative no longer is."""
        nonnegative = tuple(cell for cell in compiled.nonnegative if frame.memory.get(cell, 0) >= 0)
        if compiled.function is None or nonnegative != compiled.nonnegative:
            began = perf_counter()
            ranges, strict = dict.fromkeys(nonnegative, NONNEGATIVE), self._library.strict
            flow = build_flow(frame.call.program, compiled.footprint, ranges, strict=strict)
            head = flow.loops[compiled.footprint.root].head
            compiled.nonnegative = tuple(cell for cell in nonnegative if head[cell].low >= 0)
            compiled.function = self._define(print_loop(flow, self._settings))
            self.compiling_seconds += perf_counter() - began
        return compiled.function

    def _callee(self, operation: Operation) -> Callee | None:
        reach = self._graph.reach_of_call(operation)
        if reach is None:
            return None
        program, name = self._library.get(operation.source), f"call{operation.source}"
        known = self._cache.table(program, reach.concerning(self._conditions))

        def compile_and_call(*arguments: int) -> object:
            native = self._native_caller(program)
            self._names[name] = (
                self._natively_first(native, program, known) if native else self._compile_callee(program, known)
            )
            return self._names[name](*arguments)

        self._names.setdefault(name, compile_and_call)
        self._first_calls[name] = program, compile_and_call
        self._names[f"known{operation.source}"] = known
        return Callee(program.offset, is_cached=not counts_steps(reach.concerning(self._conditions)))

    def _natively_first(self, native: NativeCall, program: Program, known: dict[int, Known]) -> Callable[..., Known]:
        backoff, remember, callees = Backoff(), self._cache.add, self._callees

        def call(argument: int, limit: int, room: int, base: int) -> Known:
            if backoff.is_due():
                result = native(argument, base, room)
                backoff.record_try(is_worthwhile=result is not None)
                if result:
                    remember(known, argument, result)
                    return result
            return (callees.get(program) or self._compile_callee(program, known))(argument, limit, room, base)

        return call

    def _compile_callee(self, program: Program, known: dict[int, Known]) -> Callable[..., Known]:
        reach = self._graph.reach(program)
        is_resumed = program in self._slow.resumers and reach and not reach.concerning(self._conditions)
        if is_resumed or not is_compilable(self._flows.footprint(program)):
            return hand_over
        if program not in self._callees:
            began = perf_counter()
            self._callees[program] = self._define(print_program(self._flows.flow(program), self._settings), known=known)
            self.compiling_seconds += perf_counter() - began
        return self._callees[program]
