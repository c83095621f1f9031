"""Compiles the functions for one set of traps, runs them, and hands their state back to the machine."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from time import perf_counter
from types import TracebackType
from typing import TYPE_CHECKING, Any, NamedTuple

from engines import conditions
from engines.compiled import Handover, Headroom, Hotspot, hand_over
from engines.errors import RunError
from engines.limits import MAX_NESTING
from engines.loda import arithmetic
from engines.loda.calls import CallCache, CallGraph, Known, Reach
from engines.loda.compiler.emitter import Callee, Setting
from engines.loda.compiler.formulas import Formulas
from engines.loda.compiler.layout import Layout, fixed_region
from engines.loda.compiler.memory import Allowance, Near, undo
from engines.loda.compiler.unit import Point, Unit
from engines.loda.compiler.writer import write_unit
from engines.loda.library import Library
from engines.loda.program import CONSTANT, TOP, Operation, Program
from engines.loda.regions import window
from engines.loda.state import Call, Frame
from engines.loda.tally import Counts, Tally
from engines.machine import Goal, Traps, counts_steps

if TYPE_CHECKING:
    from engines.loda.machine import LodaMachine

_PYTHON_GCD_BITS = 1000
_LONG_LOOP = 12


class _Needs(NamedTuple):
    """What a loop and all that it can call may use."""

    names: frozenset[str]
    """Of the called programs."""
    height: int
    locals: int
    """Cells, in the one function that has most."""
    slots: int
    """Numbers held in locals, in all the functions together."""
    has_far_cells: bool


class _Entry:
    def __init__(self, layout: Layout, needs: _Needs, near: Near) -> None:
        self.layout = layout
        self.needs = needs
        self.near = near
        self.unit: Unit | None = None
        self.function: Any = None


class Linker:
    def __init__(self, library: Library, graph: CallGraph, cache: CallCache, traps: Traps, tally: Tally | None) -> None:
        self._library = library
        self._graph = graph
        self._cache = cache
        self._traps = traps
        self._tally = tally
        self._headroom = Headroom(library.limits)
        self._allowance = Allowance(self._headroom, library.strict)
        functions = arithmetic.functions(library.limits, library.strict)
        self._setting = Setting(
            Formulas(functions, self._headroom.quick_bits), self._callee, library.strict, tally, set()
        )
        self._entries: dict[Operation, _Entry] = {}
        self._layouts: dict[Program, Layout] = {}
        self._first_calls: dict[str, tuple[Program, Callable[..., object]]] = {}
        self._callees: dict[int, tuple[Unit, object]] = {}
        """By the identity of their code, which is all that a traceback tells. The function keeps that unique."""
        self._names: dict[str, Any] = {
            **{f"op_{name}": function for name, function in functions.items()},
            **conditions.runtime(library.limits),
            "__builtins__": {"int": int, "len": len, "range": range},
            "Handover": Handover,
            "hand_over": hand_over,
            "comb": math.comb,
            "isqrt": math.isqrt,
            "divide": arithmetic.divide,
            "modulo": arithmetic.modulo,
            "grown": self._headroom.grown,
            "kept": self._headroom.kept,
            "remember": cache.add,
            "undo": undo,
        }

    def forget(self, lpb: Operation) -> None:
        self._entries.pop(lpb, None)
        self._setting.long_loops.discard(lpb)

    def run(self, machine: LodaMachine, lpb: Operation, hotspot: Hotspot, goal: Goal) -> None:
        """From the start of an iteration of the machine's innermost loop, which opens at `lpb`."""
        frame, base = machine.frames[-1], machine.position
        entry = self._entries.get(lpb) or self._entries.setdefault(lpb, self._entry(frame.call.program, lpb))
        size = lpb.partner - lpb.index
        budget = min(self._safe_steps(machine, entry, goal), max(hotspot.budget, 2 * size), goal.target - base)
        if budget < size:
            hotspot.record(0, 0)
            return
        self._compile_loop(entry, frame, lpb)
        self._names["slack"] = goal.target - base - budget
        self._names["gcd"] = (
            math.gcd if machine.meter.largest_bits < _PYTHON_GCD_BITS else arithmetic.greatest_common_divisor
        )
        loop = frame.loops[-1]
        counter = fixed_region(lpb) or (loop.start, loop.length, window(frame.memory, loop.start, loop.length))
        began = perf_counter()
        try:
            entry.function(frame.memory, budget, base, frame.call.argument, loop.iteration - 1, counter, entry.near)
        except (Handover, RunError, ZeroDivisionError, KeyError) as signal:
            assert entry.unit is not None
            self._take_back(machine, entry.unit, signal.__traceback__)
        hotspot.record(machine.position - base, perf_counter() - began, had_room=budget < goal.target - base)

    def _safe_steps(self, machine: LodaMachine, entry: _Entry, goal: Goal) -> int:
        """How many steps cannot meet a limit that compiled code does not check."""
        needs, frame, limits = entry.needs, machine.frames[-1], self._library.limits
        if not entry.layout.is_compilable or frame.call.level + needs.height > MAX_NESTING:
            return 0
        if needs.names and any(active.call.program.name in needs.names for active in machine.frames):
            return 0
        steps = self._headroom.open(machine.meter, needs.slots, goal.deadline)
        if machine.meter.largest_bits > self._headroom.ceiling_bits and (
            entry.layout.has_far_cells
            or any(frame.memory.get(cell, 0).bit_length() > self._headroom.ceiling_bits for cell in entry.layout.cells)
        ):
            return 0
        free_cells = limits.max_cells - len(frame.memory) - needs.locals - 1
        if needs.has_far_cells:
            steps = min(steps, free_cells // 2)
            self._allowance.cells = limits.max_cells - needs.locals - 1 - steps
        return steps if free_cells > 0 else 0

    def _take_back(self, machine: LodaMachine, root: Unit, traceback: TracebackType | None) -> None:
        stack = list(self._compiled_frames(root, traceback))
        # A call that has not got past its first block has not begun.
        while len(stack) > 1 and stack[-1][1].at == 0:
            stack.pop()
        frame, position, tally = machine.frames[-1], machine.position, self._tally
        resumed, level = frame.loops.pop(), len(frame.loops)
        if tally:
            tally.ran, tally.lost = tally.marks.pop()
        top = frame
        for unit, point, names in stack:
            if unit is not root:
                position += 1
                top = Frame(Call(unit.program, len(machine.frames), position, machine.meter.note(names["n"])))
                machine.frames.append(top)
                if tally:
                    tally.marks.append(Counts(tally.ran, tally.lost))
            position = unit.rebuild(top, point, names, position, machine.meter, tally)
        frame.loops[level].entered = resumed.entered
        frame.loops[level].iteration += resumed.iteration - 1
        machine.position = position
        if top.loops and top.loops[-1].iteration >= _LONG_LOOP and (top is not frame or len(top.loops) > level + 1):
            self._note_long_loop(top.operations[top.loops[-1].index])

    def _note_long_loop(self, lpb: Operation) -> None:
        """Runs end where the time goes, so that is where to learn which loops are worth compiling again."""
        if lpb in self._setting.long_loops:
            return
        self._setting.long_loops.add(lpb)
        for entry in self._entries.values():
            if lpb in entry.layout.operations:
                entry.function = None
        for name, (program, compile_and_call) in self._first_calls.items():
            if lpb in program.operations:
                self._names[name] = compile_and_call

    def _compiled_frames(
        self, root: Unit, traceback: TracebackType | None
    ) -> Iterator[tuple[Unit, Point, dict[str, Any]]]:
        """The exception's traceback holds each function's line and locals, so they need no code for this."""
        while traceback:
            if traceback.tb_frame.f_globals is self._names:
                unit, _ = self._callees.get(id(traceback.tb_frame.f_code), (root, None))
                yield unit, unit.points[traceback.tb_lineno - 1], traceback.tb_frame.f_locals
            traceback = traceback.tb_next

    def _entry(self, program: Program, lpb: Operation) -> _Entry:
        layout = Layout(program, lpb.index, self._traps)
        reaches = [reach for operation in layout.operations if (reach := self._reach(operation))]
        called = frozenset().union(*(reach.programs for reach in reaches))
        layouts = [layout, *map(self._layout, called)]
        needs = _Needs(
            frozenset(callee.name for callee in called),
            max((reach.height for reach in reaches), default=0),
            max(len(each.cells) for each in layouts),
            sum((len(each.cells) + 1) * (each.depth + 2) for each in layouts),
            any(each.has_far_cells for each in layouts),
        )
        return _Entry(layout, needs, Near(layout.cells, self._allowance))

    def _layout(self, program: Program) -> Layout:
        if program not in self._layouts:
            self._layouts[program] = Layout(program, TOP, self._traps)
        return self._layouts[program]

    def _reach(self, operation: Operation) -> Reach | None:
        is_call = operation.name == "seq" and operation.source_kind == CONSTANT
        program = self._library.find(operation.source) if is_call else None
        return self._graph.reach(program) if program else None

    def _define(self, unit: Unit, **defaults: object) -> Callable[..., Any]:
        names: dict[str, Any] = dict(defaults)
        exec(compile(unit.source, "<compiled LODA>", "exec"), self._names, names)
        function: Callable[..., Any] = names["unit"]
        return function

    def _compile_loop(self, entry: _Entry, frame: Frame, lpb: Operation) -> None:
        """Compile it, or compile it again if a cell that was taken to be non-negative no longer is."""
        assumed = entry.unit.nonnegative if entry.unit else entry.layout.cells
        nonnegative = frozenset(cell for cell in assumed if frame.memory.get(cell, 0) >= 0)
        if entry.function is None or len(nonnegative) < len(assumed):
            entry.unit = write_unit(frame.call.program, lpb.index, entry.layout, self._setting, nonnegative)
            entry.function = self._define(entry.unit)

    def _callee(self, operation: Operation) -> Callee | None:
        reach = self._reach(operation)
        if reach is None:
            return None
        program, name = self._library.get(operation.source), f"call{operation.source}"

        known = self._cache.table(program, reach.concerning(self._traps))

        def compile_and_call(*arguments: int) -> object:
            self._names[name] = self._compile_callee(program, known)
            return self._names[name](*arguments)

        self._names.setdefault(name, compile_and_call)
        self._first_calls[name] = program, compile_and_call
        self._names[f"known{operation.source}"] = known
        return Callee(program.offset, is_cached=not counts_steps(reach.concerning(self._traps)))

    def _compile_callee(self, program: Program, known: dict[int, Known]) -> Callable[..., Any]:
        layout = self._layout(program)
        if not layout.is_compilable:
            return hand_over
        unit = write_unit(program, TOP, layout, self._setting, frozenset([0] if program.offset >= 0 else []))
        function = self._define(unit, known=known, near=Near(layout.cells, self._allowance))
        self._callees[id(function.__code__)] = unit, function
        return function
