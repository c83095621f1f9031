"""The LODA engine: a generator that takes one step for each operation."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import compress, filterfalse, repeat
from typing import Any

from engines.errors import LimitError, RunError
from engines.expressions import Scope
from engines.limits import MAX_NESTING, large_bytes
from engines.loda.arithmetic import move
from engines.loda.events import FullStep, Return, Step, Verdict
from engines.loda.last_pass import last_pass_hint
from engines.loda.program import CONSTANT, DIRECT, REGION_OPERATIONS, Operation, Program, sequence_name
from engines.loda.regions import (
    FELL,
    NEGATIVE,
    ROSE,
    SAME,
    compare,
    moved,
    negative_address,
    touched_cells,
    window,
)
from engines.loda.runtime import Runtime
from engines.loda.state import Call, Frame, Loop
from engines.loda.stop_conditions import met
from engines.machine import Goal, Machine, Place, Snapshot, StopCondition, Write
from engines.numbers import brief

_BYTES_PER_CELL = 100
_BYTES_PER_FRAME = 1500
_MANY_SAVED = 100

# Builds a named tuple without the Python-level `__new__`, which is several times slower.
_make: Any = tuple.__new__


def _read(memory: Mapping[int, int], address: int) -> int:
    if address < 0:
        raise negative_address(address)
    return memory.get(address, 0)


def _target_address(operation: Operation, memory: Mapping[int, int]) -> int:
    return operation.target if operation.target_kind == DIRECT else memory.get(operation.target, 0)


def _source(operation: Operation, memory: Mapping[int, int]) -> tuple[int | None, int]:
    """The source's address and value."""
    if operation.source_kind == CONSTANT:
        return None, operation.source
    address = operation.source if operation.source_kind == DIRECT else memory.get(operation.source, 0)
    return address, _read(memory, address)


def _not_always_zero(saved: dict[int, int], memory: dict[int, int]) -> set[int]:
    """The saved cells that were not zero, or are not now."""
    return (saved.keys() & memory.keys()).union(compress(saved, saved.values()))


class LodaMachine(Machine[Step]):
    def __init__(self, program: Program, n: int, runtime: Runtime | None = None) -> None:
        self.runtime = runtime or Runtime()
        super().__init__(self.runtime.limits)
        self.frames: list[Frame] = []
        self.limits.check_digits(n, "n")
        self.n = n if -self.meter.quick < n < self.meter.quick else self.meter.admit(n)
        self.frames.append(Frame(Call(program, 0, 0, self.n)))
        self.finished = not program.operations

    @property
    def result(self) -> int:
        return self.frames[0].memory.get(0, 0)

    def steps(self) -> Iterator[Step]:
        frames, functions = self.frames, self.runtime.functions
        quick_bits, many_cells = self.meter.quick.bit_length() - 1, self.limits.many_cells
        try:
            while not self.finished:
                frame = frames[-1]
                operation = frame.operations[frame.index]
                if not operation.is_arithmetic:
                    if operation.name == "lpe":
                        event = self._end_iteration(frame, operation)
                    else:
                        event = self._control(frame, operation)
                        frame = frames[-1]
                    yield event if frame.index < len(frame.operations) else self._leave(event)
                    continue
                # Four steps in five come this way, so the helpers' work is written out in line.
                memory, target = frame.memory, operation.target
                if operation.target_kind != DIRECT and (target := memory.get(target, 0)) < 0:
                    raise negative_address(target)
                before = memory.get(target, 0)
                source: int | None
                if operation.source_kind == DIRECT:
                    source = operation.source
                    operand = memory.get(source, 0)
                elif operation.source_kind == CONSTANT:
                    source, operand = None, operation.source
                else:
                    source, operand = _source(operation, memory)
                function = functions[operation.name]
                after = operand if function is move else function(before, operand)
                if type(after) is not int or after.bit_length() > quick_bits:
                    after = self.meter.admit(after)
                if after:
                    if not before and len(memory) >= many_cells:
                        self._check_cells(frame, len(memory) + 1)
                    memory[target] = after
                elif before:
                    del memory[target]
                if frame.loops and target not in (saved := frame.loops[-1].saved):
                    saved[target] = before
                frame.index += 1
                event = Step()
                event.step = self.position = self.position + 1
                event.call = frame.call
                event.operation = operation
                event.target = target
                event.before = before
                event.source = source
                event.operand = operand
                event.after = after
                yield self._leave(event) if operation.is_last else event
        except RunError as error:
            error.spot = frames[-1].call.program.spot(frames[-1].index)
            if self._is_about_values(error):
                hint = last_pass_hint(frames, functions, strict=self.runtime.strict)
                error.hint = "; ".join(filter(None, [error.hint, hint]))
            raise

    def _is_about_values(self, error: RunError) -> bool:
        """Whether another pass could have got through: a limit, a missing program or recursion is another matter."""
        frame = self.frames[-1]
        operation = frame.operations[frame.index]
        if isinstance(error, LimitError):
            return False
        if operation.name != "seq" or operation.source_kind != CONSTANT:
            return operation.name != "seq"
        callee = self.runtime.library.find(operation.source)
        return callee is not None and all(caller.call.program.name != callee.name for caller in self.frames)

    def _leave(self, event: Step) -> Step:
        return event.returning(self._leave_frames())

    def _check_cells(self, frame: Frame, count: int) -> None:
        if count > self.limits.max_cells:
            raise self.limits.cells_error("the number of cells in use")
        if count > self.limits.many_cells:
            frame.loop_start = None

    def _control(self, frame: Frame, operation: Operation) -> Step:
        name, step, memory = operation.name, self.position + 1, frame.memory
        target = _target_address(operation, memory)
        source, operand = _source(operation, memory)
        before = memory.get(target, 0)
        changes: tuple[Write, ...] = ()
        if name == "lpb":
            self._check_counter(target, operand)
            frame.loops.append(Loop(operation.index, step, target, operand))
        elif name in REGION_OPERATIONS:
            changes = self._rearrange(frame, name, target, operand)
        if name == "seq":
            self._enter_call(frame, _read(memory, target), operand)
        else:
            frame.index += 1
        self.position = step
        event = FullStep(step, frame.call, operation, target, before, source, operand)
        event.changes = changes
        return event

    def _check_counter(self, start: int, length: int) -> None:
        if length > 0:
            self.limits.check_region(length)
            if start < 0:
                raise negative_address(start)

    def _judge(self, frame: Frame) -> Verdict:
        loop, memory = frame.loops[-1], frame.memory
        lpb, saved = frame.operations[loop.index], loop.saved
        if lpb.target_kind == DIRECT and lpb.source_kind == CONSTANT and lpb.source == 1:
            cell = start = lpb.target
            length = 1
            after = memory.get(cell, 0)
            before = saved.get(cell, after)
            reason = NEGATIVE if after < 0 else FELL if after < before else SAME if after == before else ROSE
        else:
            start = _target_address(lpb, memory)
            length = min(loop.length, _source(lpb, memory)[1])
            self._check_counter(start, length)
            old = window(memory, loop.start, length) | window(saved, loop.start, length)
            new = window(memory, start, length)
            reason, distance = compare(old, new, length, self.runtime.strict)
            cell, before, after = start + distance, old.get(distance, 0), new.get(distance, 0)
        verdict: Verdict = _make(
            Verdict, (reason, cell, before, after, start, length, loop.iteration, loop.entered, loop.began, saved)
        )
        return verdict

    def _end_iteration(self, frame: Frame, operation: Operation) -> Step:
        verdict = self._judge(frame)
        reason, _, _, counter, start, length, _, _, _, saved = verdict
        loops = frame.loops
        loop = loops[-1]
        self.position = step = self.position + 1
        changes: tuple[Write, ...] = ()
        if reason is FELL:
            if len(loops) > 1:
                outer = loops[-2].saved
                for cell in saved:
                    if cell not in outer:
                        outer[cell] = saved[cell]
            loop.saved = {}
            loop.start, loop.length, loop.began = start, length, step
            loop.iteration += 1
            frame.index = loop.index + 1
        else:
            get = frame.memory.get
            changes = tuple(
                _make(Write, (cell, discarded, saved[cell]))
                for cell in sorted(saved if len(saved) < _MANY_SAVED else _not_always_zero(saved, frame.memory))
                if (discarded := get(cell, 0)) != saved[cell]
            )
            for cell, _, value in changes:
                frame.put(cell, value)
            loops.pop()
            frame.index += 1
        event = FullStep(step, frame.call, operation, start, counter, None, length)
        event.changes, event.verdict = changes, verdict
        return event

    def _rearrange(self, frame: Frame, name: str, start: int, length: int) -> tuple[Write, ...]:
        self.limits.check_region(length)
        cells, memory = touched_cells(name, start, length), frame.memory
        # A wide region is mostly empty, so its zeros are only ever handled in bulk.
        low = cells.start
        old = window(memory, low, len(cells))
        new = moved(name, old, len(cells), memory.get(start, 0))
        self._check_cells(frame, len(memory) - len(old) + len(new))
        if self.meter.largest_bits:
            self.meter.spend(large_bytes(new.values()))
        if frame.loops:
            saved = frame.loops[-1].saved
            saved.update({low + at: value for at, value in old.items() if low + at not in saved})
            saved.update(zip(filterfalse(saved.__contains__, cells), repeat(0)))
        writes = [(low + at, old.get(at, 0), new.get(at, 0)) for at in sorted(old | new)]
        changes = tuple([_make(Write, write) for write in writes if write[1] != write[2]])
        for cell, _, value in changes:
            if value:
                memory[cell] = value
            else:
                del memory[cell]
        return changes

    def _enter_call(self, frame: Frame, argument: int, number: int) -> None:
        program = self.runtime.library.get(number)
        if argument < program.offset:
            raise RunError(f"{program.name} starts at n = {program.offset}, but is called with {brief(argument)}")
        chain = [caller.call.program.name for caller in self.frames]
        if program.name in chain:
            raise RunError(f"recursion: {' → '.join(chain[chain.index(program.name) :])} → {sequence_name(number)}")
        if len(chain) > MAX_NESTING:
            raise LimitError(f"this call passes the call depth limit of {MAX_NESTING}")
        # The result needs a cell, and the step that returns it must not be the one to fail.
        if not argument:
            self._check_cells(frame, len(frame.memory) + 1)
        self.meter.spend(large_bytes([argument]))
        self.frames.append(Frame(Call(program, len(chain), self.position + 1, argument)))

    def _leave_frames(self) -> tuple[Return, ...]:
        """Return from every call that has run its last operation."""
        frames, returns = self.frames, []
        while frames[-1].index == len(frames[-1].operations):
            if len(frames) == 1:
                self.finished = True
                break
            callee = frames.pop()
            caller = frames[-1]
            operation = caller.operations[caller.index]
            target = _target_address(operation, caller.memory)
            write = Write(target, caller.memory.get(target, 0), callee.memory.get(0, 0))
            caller.store(target, write.new)
            caller.index += 1
            caller.edited |= callee.edited
            returns.append(Return(callee, caller.call, operation, write))
        return tuple(returns)

    def complete_call(self, result: int, steps: int) -> tuple[Return, ...]:
        """Finish the call just entered, whose result and step count are known from an earlier one."""
        callee = self.frames[-1]
        callee.put(0, result)
        callee.index = len(callee.operations)
        self.position += steps
        self.meter.note(result)
        return self._leave_frames()

    def snapshot(self) -> Snapshot:
        frames = [frame.copy() for frame in self.frames]
        cells = sum(len(frame.memory) + sum(len(loop.saved) for loop in frame.loops) for frame in frames)
        if self.meter.largest_bits:
            self.meter.held = self._bytes_held()
        weight = _BYTES_PER_FRAME * len(frames) + _BYTES_PER_CELL * cells + self.meter.held
        return Snapshot(self.position, weight, (frames, self.finished, self.meter.reading()))

    def restore(self, snapshot: Snapshot) -> None:
        frames, self.finished, reading = snapshot.state
        self.frames[:] = [frame.copy() for frame in frames]
        self.position = snapshot.position
        self.meter.restore(reading)

    @property
    def place(self) -> Place | None:
        frame = self.frames[-1]
        return None if self.finished else Place(frame.call.program.name, frame.index)

    @property
    def depth(self) -> int:
        return sum(len(frame.loops) + 1 for frame in self.frames) - 1

    def cells(self, frame: int = -1) -> Mapping[int, int]:
        return self.frames[frame].memory

    def scope(self, frame: int = -1) -> Scope:
        return self._scope(self.frames[frame])

    def _scope(self, frame: Frame) -> Scope:
        iteration = frame.loops[-1].iteration if frame.loops else 0
        names = {"step": self.position, "n": frame.call.argument, "iteration": iteration}
        return Scope(partial(_read, frame.memory), names, self.limits)

    def edit(self, cell: int, value: int) -> None:
        frame = self.frames[-1]
        if not _read(frame.memory, cell) and value:
            self._check_cells(frame, len(frame.memory) + 1)
        frame.store(cell, self.meter.admit(value))
        frame.edited = True

    def _bytes_held(self) -> int:
        return sum(frame.bytes_held() for frame in self.frames)

    def _met(self, condition: StopCondition, event: Step) -> int | None:
        return met(condition, event, self.frames[-1])

    def _condition_scope(self, frame: int, event: Step) -> Scope:
        if frame < len(self.frames):
            return self.scope(frame)
        return self._scope(next(done.callee for done in event.returns if done.callee.call.level == frame))

    def _accelerate(self, event: Step, goal: Goal) -> None:
        if event.after is None or event.returns:
            self.runtime.accelerator.follow(self, event, goal)
