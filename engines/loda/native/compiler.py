"""Compiles programs for one set of stop conditions: first quickly, and if they then run for long, once more with care.

All state is in a function's arrays, so the second form can take the place of the first between any two runs.
"""

from collections.abc import Callable
from functools import partial
from itertools import count

from engines.compiled import GROWTH_BITS
from engines.loda.calls import CallGraph
from engines.loda.flow.nodes import Flow
from engines.loda.flows import Flows
from engines.loda.library import Library
from engines.loda.native.blocks import Callee, Setting
from engines.loda.native.counting import FunctionCounts, Totals
from engines.loda.native.functions import print_function
from engines.loda.native.handover import NativeFrame
from engines.loda.native.helpers import with_helpers
from engines.loda.native.layout import Layout
from engines.loda.program import Operation, Program
from engines.machine import counts_steps
from engines.native import jit
from engines.native.code import Code

_MAX_OPERATIONS = 1000
_MAX_CELLS = 1000
_MAX_WRITES = 3000
"""LLVM cannot be interrupted, so it gets no function that would take it more than a moment."""
_MAX_FUNCTIONS = 120
"""Machine code and call caches can only be freed all at once, which happens when there are this many."""
_EXPRESSION_STEPS = 60
_SECONDS_BEFORE_OPTIMISING = 0.03
_SECONDS_PER_CHARACTER = 1.5e-6
"""About half of what optimising takes."""
_FIRST_WAIT = 0.1
"""The part of that wait which is left for the first functions: a run that has loaded LLVM for them is a long one."""
_PARAMETERS = 4


class Function:
    def __init__(self, name: str, flow: Flow, layout: Layout, counts: FunctionCounts | None) -> None:
        self.name = name
        self.counts = counts
        self.frame = NativeFrame(flow, layout)
        self.callees: dict[int, Function] = {}
        """By the index of the `seq`."""
        self.source = ""
        self.run: Callable[[int, int, int, int], int]
        self.seconds_to_optimising = _SECONDS_BEFORE_OPTIMISING
        """How much longer it has to run before it is optimised."""

    def with_callees(self) -> list["Function"]:
        """Itself and all that it calls, directly or not."""
        found = [self]
        for function in found:
            found += dict.fromkeys(callee for callee in function.callees.values() if callee not in found)
        return found


class Compiler:
    def __init__(self, library: Library, graph: CallGraph, flows: Flows, totals: Totals | None) -> None:
        self._totals = totals
        self._library = library
        self._graph = graph
        self._flows = flows
        self._numbers = count()
        self.functions: dict[Program, Function | None] = {}
        """None for a program that cannot be compiled."""
        self._reset()

    def _reset(self) -> None:
        self._jit = jit.Jit(jit.QUICK)
        self._helpers: set[str] = set()
        self.functions.clear()
        self._compiled = 0

    def compile(self, program: Program) -> Function | None:
        """The program's function, and those of all that it calls."""
        if program not in self.functions:
            self._add(partial(self._print_program, program))
        return self.functions[program]

    def compile_part(self, flow: Flow) -> Function | None:
        """A function for some of a program's blocks and loops, which takes and gives all its cells."""
        return self._add(partial(self._print, flow, is_call=False))

    def _add(self, print_all: Callable[[list[Function]], Function | None]) -> Function | None:
        if self._compiled > _MAX_FUNCTIONS:
            self._reset()
        new: list[Function] = []
        function = print_all(new)
        earlier = {callee.name for each in new for callee in each.callees.values() if callee not in new}
        declarations = [f"declare i64 @{name}(ptr, ptr, i64, i64)" for name in sorted(earlier)]
        self._jit.add(with_helpers("\n".join([*declarations, *(each.source for each in new)]), self._helpers))
        for each in new:
            each.run = self._jit.function(each.name, _PARAMETERS)
            each.seconds_to_optimising += _SECONDS_PER_CHARACTER * sum(
                len(called.source) for called in each.with_callees()
            )
            each.seconds_to_optimising *= 1 if self._compiled else _FIRST_WAIT
        self._compiled += len(new)
        return function

    def _print_program(self, program: Program, new: list[Function]) -> Function | None:
        if program not in self.functions:
            self.functions[program] = None
            if len(program.operations) <= _MAX_OPERATIONS:
                self.functions[program] = self._print(self._flows.flow(program), new, is_call=True)
        return self.functions[program]

    def _print(self, flow: Flow, new: list[Function], *, is_call: bool) -> Function | None:
        limits, cells = self._library.limits, len(flow.footprint.cells)
        layout = Layout(flow, limits)
        # A value that nothing uses is not computed, so it must be unable to meet a limit.
        steps = max(block.size for block in flow.blocks) + _EXPRESSION_STEPS * bool(self._flows.conditions)
        bits = 64 + GROWTH_BITS * steps
        is_small = cells <= _MAX_CELLS and sum(len(block.changes) for block in flow.blocks) <= _MAX_WRITES
        if not (layout.fits and is_small) or bits > limits.safe_bits or bits * cells > limits.max_memory:
            return None
        counts = FunctionCounts(flow, self._graph, self._totals) if self._totals else None
        if counts and not counts.fits:
            return None
        function = Function(f"program{next(self._numbers)}", flow, layout, counts)

        def callee(operation: Operation) -> Callee | None:
            reach = self._graph.reach_of_call(operation)
            called = reach and self._print_program(self._library.get(operation.source), new)
            if not (reach and called):
                return None
            function.callees[operation.index], frame = called, called.frame
            is_cached = not counts_steps(reach.concerning(self._flows.conditions))
            return Callee(called.name, frame.address, frame.layout, frame.flow.program.offset, is_cached, called.counts)

        setting = Setting(Code(), flow, layout, callee, self._library.strict, counts)
        function.source = print_function(function.name, setting, is_call=is_call)
        new.append(function)
        return function


def optimise(function: Function) -> None:
    """Give it and its callees faster code. Another thread may be running them meanwhile."""
    functions, optimised = function.with_callees(), jit.Jit(jit.OPTIMISED)
    optimised.add(with_helpers("\n".join(each.source for each in functions), set()))
    for each in functions:
        each.run, each.seconds_to_optimising = optimised.function(each.name, _PARAMETERS), float("inf")
