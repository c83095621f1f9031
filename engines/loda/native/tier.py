"""Compiles native functions for one set of stop conditions, runs them, and hands their state back to the machine."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import count

from engines.compiled import GROWTH_BITS
from engines.limits import MAX_NESTING
from engines.loda.calls import CallGraph, Known, Reach
from engines.loda.flow.builder import build_flow
from engines.loda.flow.footprint import Footprint
from engines.loda.flow.nodes import Flow, Loop
from engines.loda.library import Library
from engines.loda.native import layout as words
from engines.loda.native.blocks import FROM_START, NO_ROOT, Callee, Setting
from engines.loda.native.functions import print_function
from engines.loda.native.handover import NativeFrame
from engines.loda.native.helpers import with_helpers
from engines.loda.native.layout import Layout
from engines.loda.program import TOP, Operation, Program
from engines.loda.state import Call, Frame, RunState
from engines.machine import StopConditions, counts_steps
from engines.native.code import Code
from engines.native.jit import Jit, Words
from engines.native.warmup import LARGEST, SMALLEST, all_fit

_WORK_PER_RUN = 3_000_000
"""In plain steps. A run takes a few milliseconds, so that Esc is prompt and checkpoints are close."""
_WORK_PER_CALL = 8_000_000
"""A whole call or part gets more, as its work is lost if it does not finish."""
_WORK_PER_FAR_CELL = 100
"""Far cells are copied in and out, so a run on many of them is longer."""
_LAST_POSITION = 1 << 61
_MAX_OPERATIONS = 1000
_MAX_CELLS = 1000
_MAX_WRITES = 3000
"""LLVM cannot be interrupted, so it gets no function that would take it more than a moment."""
_MAX_FUNCTIONS = 120
"""Machine code and call caches can only be freed all at once, which happens when there are this many."""
_EXPRESSION_STEPS = 60


class Function:
    def __init__(self, name: str, flow: Flow, layout: Layout) -> None:
        self.name = name
        self.frame = NativeFrame(flow, layout)
        self.callees: dict[int, Function] = {}
        """By the index of the `seq`."""
        self.run: Callable[[int, int, int, int], int]


class NativeTier:
    def __init__(self, library: Library, graph: CallGraph, conditions: StopConditions) -> None:
        self._library = library
        self._graph = graph
        self._conditions = conditions
        self._clock = Words(words.CLOCK_WORDS)
        self._numbers = count()
        self._reset()

    def _reset(self) -> None:
        self._jit = Jit()
        self._helpers: set[str] = set()
        self.functions: dict[Program, Function | None] = {}
        """None for a program that cannot be compiled."""
        self._compiled = 0

    # Compiling

    def compile(self, program: Program) -> Function | None:
        """The program's function, and those of all that it calls."""
        if program not in self.functions:
            self._add(lambda sources: self._print_program(program, sources))
        return self.functions[program]

    def compile_part(self, flow: Flow) -> Function | None:
        """A function for some of a program's blocks and loops, which takes and gives all its cells."""
        return self._add(lambda sources: self._print(flow, sources, is_call=False))

    def _add(self, print_all: Callable[[dict[Function, str]], Function | None]) -> Function | None:
        if self._compiled > _MAX_FUNCTIONS:
            self._reset()
        sources: dict[Function, str] = {}
        function = print_all(sources)
        earlier = {callee.name for each in sources for callee in each.callees.values() if callee not in sources}
        declarations = [f"declare i64 @{name}(ptr, ptr, i64, i64)" for name in sorted(earlier)]
        self._jit.add(with_helpers("\n".join([*declarations, *sources.values()]), self._helpers))
        for each in sources:
            each.run = self._jit.function(each.name, 4)
        self._compiled += len(sources)
        return function

    def _print_program(self, program: Program, sources: dict[Function, str]) -> Function | None:
        if program not in self.functions:
            self.functions[program] = None
            if len(program.operations) <= _MAX_OPERATIONS:
                flow = build_flow(program, Footprint(program, TOP, self._conditions), strict=self._library.strict)
                self.functions[program] = self._print(flow, sources, is_call=True)
        return self.functions[program]

    def _print(self, flow: Flow, sources: dict[Function, str], *, is_call: bool) -> Function | None:
        limits, cells = self._library.limits, len(flow.footprint.cells)
        layout = Layout(flow, limits)
        # A value that nothing uses is not computed, so it must be unable to meet a limit.
        steps = max(block.size for block in flow.blocks) + _EXPRESSION_STEPS * bool(self._conditions)
        bits = 64 + GROWTH_BITS * steps
        is_small = cells <= _MAX_CELLS and sum(len(block.changes) for block in flow.blocks) <= _MAX_WRITES
        if not (layout.fits and is_small) or bits > limits.safe_bits or bits * cells > limits.max_memory:
            return None
        function = Function(f"program{next(self._numbers)}", flow, layout)

        def callee(operation: Operation) -> Callee | None:
            reach = self._graph.reach_of_call(operation)
            called = reach and self._print_program(self._library.get(operation.source), sources)
            if not (reach and called):
                return None
            function.callees[operation.index], frame = called, called.frame
            is_cached = not counts_steps(reach.concerning(self._conditions))
            return Callee(called.name, frame.address, frame.layout, frame.flow.program.offset, is_cached)

        setting = Setting(Code(), flow, layout, callee, self._library.strict)
        sources[function] = print_function(function.name, setting, is_call=is_call)
        return function

    # Running

    def _run(self, function: Function, entry: int, root: int, position: int, target: int, work: int) -> tuple[int, int]:
        """Returns whether the function ran to its end, and the position."""
        clock = self._clock.view
        clock[words.TARGET] = target = min(target, 2 * _LAST_POSITION)
        clock[words.LIMIT] = limit = min(target, position + work)
        clock[words.LEFT] = limit - position
        is_done = function.run(function.frame.address, self._clock.address, entry, root)
        return is_done, clock[words.LIMIT] - clock[words.LEFT]

    def caller(self, program: Program) -> Callable[[int, int, int], Known | None] | None:
        """`call` for a program that is compiled, and long enough to be worth the trip from Python."""
        function = self.functions.get(program)
        return partial(self.call, function) if function and (function.frame.flow.loops or function.callees) else None

    def call(self, function: Function, argument: int, began: int, most_steps: int) -> Known | None:
        """A whole call's result and steps; None if it would hand over."""
        if not (SMALLEST <= argument <= LARGEST and began <= _LAST_POSITION):
            return None
        frame = function.frame
        frame.words[words.ARGUMENT] = argument
        is_done, position = self._run(function, FROM_START, NO_ROOT, began, began + most_steps, _WORK_PER_CALL)
        return (frame.words[frame.layout.cells[0]], position - began) if is_done else None

    def remember(self, program: Program, argument: int, known: Known) -> None:
        function = self.functions.get(program)
        if function and all_fit([argument, known[0]]) and known[1] <= _LAST_POSITION:
            at = function.frame.layout.cache + 3 * int(argument % words.CACHE_ENTRIES)
            function.frame.words[at : at + 3] = array("q", [argument, known[0], known[1] + 1])

    def run_whole(
        self, function: Function, cells: Sequence[int], argument: int, most_steps: int
    ) -> tuple[Sequence[int], int, int, int] | None:
        """Like `run_part`, for a whole program. Of its cells, it takes and gives only the first."""
        known = self.call(function, cells[0], 0, most_steps)
        return (known[:1], known[1], 0, 0) if known else None

    def run_part(
        self, function: Function, cells: Sequence[int], argument: int, most_steps: int
    ) -> tuple[Sequence[int], int, int, int] | None:
        """The cells and the steps; if the part is a loop, also its kept iterations and their steps. None as above."""
        frame = function.frame
        frame.put_cells(cells)
        frame.words[words.ARGUMENT] = argument
        is_done, steps = self._run(function, FROM_START, NO_ROOT, 0, most_steps, _WORK_PER_CALL)
        if not is_done:
            return None
        loop = frame.flow.body[0]
        if not isinstance(loop, Loop):
            return frame.get_cells(), steps, 0, 0
        if loop.is_flat:
            return frame.get_cells(), steps, steps // loop.size - 1, steps - loop.size
        at = frame.layout.loops[loop.lpb.index]
        return frame.get_cells(), steps, frame.words[at.iteration] - 1, frame.words[at.began]

    def resume(self, machine: RunState, target: int, least_level: int) -> None:
        """Go on from the start of an iteration of the machine's innermost loop, if the state allows.

        The frame's loop at `least_level` is the outermost that may be run, and none that is run is left.
        """
        frame = machine.frames[-1]
        function = self.functions.get(frame.call.program)
        if function is None or machine.position > _LAST_POSITION or not self._has_room(machine):
            return
        native = function.frame
        level = native.outermost_level(frame, least_level)
        if level == len(frame.loops):
            return
        root = frame.loops[level].index
        footprint = native.footprint(root)
        if not self._may_call(machine, footprint.operations):
            return
        native.load(frame, level)
        work = _WORK_PER_RUN + (_WORK_PER_FAR_CELL * native.words[words.EXTENT] if footprint.has_far_cells else 0)
        _, position = self._run(function, frame.loops[-1].index, root, machine.position, target, work)
        machine.position = _take_back(machine.frames, function, level, footprint, position)

    def _has_room(self, machine: RunState) -> bool:
        frame = machine.frames[-1]
        native = self.functions[frame.call.program]
        assert native is not None
        has_cells = len(frame.memory) + len(native.frame.layout.cells) < self._library.limits.max_cells
        return has_cells and machine.meter.has_room() and native.frame.take_argument(frame.call.argument)

    def _may_call(self, machine: RunState, operations: Iterable[Operation]) -> bool:
        """Native code checks neither for recursion nor for the depth of calls."""
        reaches: list[Reach] = [reach for operation in operations if (reach := self._graph.reach_of_call(operation))]
        active = {frame.call.program.name for frame in machine.frames}
        return not any(
            len(machine.frames) - 1 + reach.height > MAX_NESTING or any(each.name in active for each in reach.programs)
            for reach in reaches
        )


def _take_back(frames: list[Frame], function: Function, level: int, footprint: Footprint, position: int) -> int:
    """Rebuild the frame that native code started from, and those of the calls that it was in. Returns the position."""
    chain = [function]
    while (number := chain[-1].frame.words[words.EXIT]) < 0:
        chain.append(chain[-1].callees[chain[-1].frame.flow.blocks[~number].exit.at])
    # A call that has not got past its first block has not begun.
    while len(chain) > 1 and chain[-1].frame.words[words.EXIT] in (0, ~0):
        position = chain.pop().frame.words[words.BEGAN] - 1
    function.frame.rebuild(frames[-1], level, footprint, position)
    for native in (callee.frame for callee in chain[1:]):
        call = Call(native.flow.program, len(frames), native.words[words.BEGAN], native.words[words.ARGUMENT])
        frames.append(Frame(call))
        native.rebuild(frames[-1], 0, native.flow.footprint, position)
    return position
