"""The Wordy engine: a generator that takes one step for each sentence read."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from engines.errors import InputNeededError, LdbgError, RunError
from engines.expressions import Scope
from engines.limits import large_bytes
from engines.machine import Goal, Machine, Place, Snapshot, StopCondition, StopKind
from engines.numbers import brief, to_text
from engines.wordy.arithmetic import PURE, short_circuits
from engines.wordy.events import Completion, Jump, Label, Pending, Step
from engines.wordy.instructions import ARITY
from engines.wordy.runtime import Runtime
from engines.wordy.state import undo
from engines.wordy.stop_conditions import JUMP
from engines.wordy.streams import character, draw

_BYTES_PER_ENTRY = 100
_WITH_OPERANDS = frozenset(name for name, count in ARITY.items() if count)
_WITH_TWO_OPERANDS = frozenset(name for name, count in ARITY.items() if count == 2)
_DIVISIONS = ("DIVIDE", "MODULO")
_COUNTERS = ("index", "pending", "consumed", "written", "draws", "jumps_taken", "last_jump", "finished")

# Builds a named tuple without the Python-level `__new__`, which would cost a quarter of a step.
_make: Any = tuple.__new__
_Outcome = tuple[int, int, int | None, str, str]


def _outcome(result: int, old: int = 0, target: int | None = None, text: str = "", notice: str = "") -> _Outcome:
    """What an instruction with an effect adds to its `Completion`."""
    return result, old, target, text, notice


class WordyMachine(Machine[Step]):
    def __init__(self, runtime: Runtime) -> None:
        super().__init__(runtime.limits)
        self.runtime = runtime
        self.program = runtime.program
        self.index = 0
        self.pending: Pending | None = None
        self.variables: dict[int, int] = {}
        self.labels: dict[int, Label] = {}
        self.jump_counts: dict[int, int] = {}
        self.consumed = self.written = self.draws = self.jumps_taken = 0
        self.last_jump: Jump | None = None
        self.finished = not self.program.code
        self._undo: list[tuple[dict[int, Any], int, Any]] = []
        self._outward: list[Callable[[], None]] = []
        """Output and notices, which cannot be undone and so wait until the step is sure."""
        self._quick_bits = self.meter.quick.bit_length() - 1
        self._effects: dict[str, Callable[..., _Outcome]] = {
            **{name: getattr(self, f"_{name.lower()}") for name in ARITY.keys() - PURE.keys() - {"EXIT", "NOP"}},
            **dict.fromkeys(_DIVISIONS, self._by_zero),
            "NOP": lambda at: _outcome(0),
        }

    def steps(self) -> Iterator[Step]:
        code, program_name, max_cells = self.program.code, self.runtime.name, self.limits.max_cells
        count = len(code)
        while not self.finished:
            at, outer = self.index, self.pending
            word = code[at]
            if word in _WITH_OPERANDS:
                depth = outer[1] + 1 if outer else 1
                if depth > max_cells:
                    raise self._locate(self.limits.cells_error("the number of pending instructions"), at)
                self.pending = _make(Pending, (outer, depth, at, word, None, 0))
                self.index = at + 1
                event = _make(Step, (self.position + 1, program_name, at, word, (), None))
            elif word == "EXIT":
                self.index, self.finished = at + 1, True
                event = Step(self.position + 1, program_name, at, word)
            else:
                event = self._all_or_nothing(at, word)
            self.position += 1
            if self.index >= count:
                self.finished = True
            yield event

    def _locate(self, error: LdbgError, at: int) -> LdbgError:
        error.spot = self.program.spot(at)
        return error

    def _all_or_nothing(self, at: int, word: str | int) -> Step:
        """One sentence can complete many instructions, and the last of them may meet a limit."""
        before = (self.pending, self.consumed, self.draws, self.jumps_taken, self.last_jump)
        self._undo.clear()
        try:
            event = self._complete_from(at, word)
        except (RunError, InputNeededError) as error:
            self.index = at
            self.pending, self.consumed, self.draws, self.jumps_taken, self.last_jump = before
            undo(self._undo)
            self._outward.clear()
            raise self._locate(error, at) from None
        if self._outward:
            effects, self._outward = self._outward, []
            for effect in effects:
                effect()
        return event

    def _complete_from(self, at: int, word: str | int) -> Step:
        step, cut_short, pending = self.position + 1, None, self.pending
        self.index = at + 1
        if isinstance(word, str):
            value, _, _, text, _ = self._effects[word](at)
            completed = [_make(Completion, (at, word, (), 0, value, 0, None, None, text, ""))]
        else:
            value = word if word.bit_length() <= self._quick_bits else self.meter.admit(word)
            completed = [_make(Completion, (at, "", (), 0, value, 0, None, None, "", ""))]
        while pending:
            outer, depth, where, name, first, first_step = pending
            skipped = None
            if first is None and name in _WITH_TWO_OPERANDS:
                if not short_circuits(name, value):
                    pending = _make(Pending, (outer, depth, where, name, value, step))
                    break
                end = self.program.expression_ends[self.index]
                skipped = range(self.index, min(end, len(self.program.code)))
                self.index = skipped.stop
                if end > skipped.stop:
                    cut_short = skipped
                    break
            operands = (value,) if first is None else (first, value)
            if name in PURE and (value or name not in _DIVISIONS):
                value = value if name == "LITERAL" else self._admit(PURE[name](*operands))
                done = _make(Completion, (where, name, operands, first_step, value, 0, None, skipped, "", ""))
            else:
                value, old, target, text, notice = self._effects[name](where, *operands)
                done = _make(Completion, (where, name, operands, first_step, value, old, target, None, text, notice))
            completed.append(done)
            pending = outer
        self.pending = pending
        event: Step = _make(Step, (step, self.runtime.name, at, word, tuple(completed), cut_short))
        return event

    def _admit(self, value: int) -> int:
        return value if type(value) is int and value.bit_length() <= self._quick_bits else self.meter.admit(value)

    def _notice(self, at: int, notice: str) -> str:
        self._outward.append(partial(self.runtime.notify, at, notice))
        return notice

    def _write(self, text: str) -> str:
        def write() -> None:
            self.written = self.runtime.output.write(self.written, text)

        self._outward.append(write)
        return text

    def _by_zero(self, at: int, *operands: int) -> _Outcome:
        return _outcome(0, notice=self._notice(at, f"{self.program.code[at]} by zero gives 0"))

    def _set(self, table: dict[int, Any], key: int, value: object, what: str) -> None:
        if key not in table and len(table) >= self.limits.max_cells:
            raise self.limits.cells_error(f"the number of {what}")
        self._undo.append((table, key, table.get(key)))
        table[key] = value

    def _assign(self, at: int, variable: int, value: int) -> _Outcome:
        old = self.variables.get(variable, 0)
        self._set(self.variables, variable, self._admit(value), "variables")
        return _outcome(value, old=old)

    def _value(self, at: int, variable: int) -> _Outcome:
        return _outcome(self._admit(self.variables.get(variable, 0)))

    def _label(self, at: int, name: int) -> _Outcome:
        old = self.labels.get(name)
        self._set(self.labels, name, Label(self.index, self.position + 1, old.target if old else None), "labels")
        return _outcome(1, target=self.index)

    def _goto(self, at: int, name: int) -> _Outcome:
        label = self.labels.get(name)
        self.last_jump = _make(Jump, (name, at, label.target if label else None, self.position + 1))
        if label is None:
            return _outcome(0)
        self._set(self.jump_counts, name, self.jump_counts.get(name, 0) + 1, "labels")
        self.jumps_taken += 1
        self.index = label.target
        return _outcome(1, target=label.target)

    def _innum(self, at: int) -> _Outcome:
        value, text = self.runtime.input.number(self.consumed, self.limits)
        self.consumed += len(text)
        return _outcome(self._admit(value), text=text)

    def _inchar(self, at: int) -> _Outcome:
        text = self.runtime.input.character(self.consumed)
        self.consumed += len(text)
        return _outcome(self._admit(ord(text)) if text else 0, text=text)

    def _outnum(self, at: int, value: int) -> _Outcome:
        return _outcome(value, text=self._write(to_text(value)))

    def _outchar(self, at: int, code: int) -> _Outcome:
        if text := character(code):
            return _outcome(code, text=self._write(text))
        notice = self._notice(at, f"{brief(code)} is no character, so OUTCHAR wrote U+0000")
        return _outcome(code, text=self._write("\0"), notice=notice)

    def _rand(self, at: int, bound: int) -> _Outcome:
        self.draws += 1
        return _outcome(self._admit(draw(self.runtime.seed, self.draws, bound)))

    def pending_instructions(self) -> Iterator[Pending]:
        """The instructions that wait for an operand, innermost first."""
        pending = self.pending
        while pending:
            yield pending
            pending = pending.outer

    def snapshot(self) -> Snapshot:
        tables: list[dict[int, Any]] = [self.variables.copy(), self.labels.copy(), self.jump_counts.copy()]
        if self.meter.largest_bits:
            self.meter.held = self._bytes_held()
        weight = _BYTES_PER_ENTRY * (10 + sum(map(len, tables))) + self.meter.held
        counters = [getattr(self, name) for name in _COUNTERS]
        return Snapshot(self.position, weight, (tables, counters, self.meter.reading()))

    def restore(self, snapshot: Snapshot) -> None:
        tables, counters, reading = snapshot.state
        self.variables, self.labels, self.jump_counts = (table.copy() for table in tables)
        for name, value in zip(_COUNTERS, counters, strict=True):
            setattr(self, name, value)
        self.position = snapshot.position
        self.meter.restore(reading)

    @property
    def place(self) -> Place | None:
        return None if self.finished else Place(self.runtime.name, self.index)

    @property
    def depth(self) -> int:
        return self.pending.depth if self.pending else 0

    def cells(self, frame: int = -1) -> Mapping[int, int]:
        return self.variables

    def scope(self, frame: int = -1) -> Scope:
        names = {"step": self.position, "n": 0, "iteration": self.jumps_taken}
        return Scope(lambda variable: self.variables.get(variable, 0), names, self.limits)

    def edit(self, cell: int, value: int) -> None:
        self._set(self.variables, self.meter.admit(cell), self.meter.admit(value), "variables")

    def _bytes_held(self) -> int:
        operands = (pending.first or 0 for pending in self.pending_instructions())
        return sum(map(large_bytes, (self.variables, self.variables.values(), self.labels, operands)))

    def _met(self, condition: StopCondition, event: Step) -> int | None:
        kind = condition.kind
        if kind is StopKind.BEFORE:
            met = not self.finished and self.index == condition.at
        elif kind is StopKind.OPCODE:
            met = not self.finished and self.program.code[self.index] == condition.opcode
        elif not event.completed:
            met = False
        elif kind is JUMP:
            met = any(done.result and condition.cell in (None, done.operands[0]) for done in event.named("GOTO"))
        elif kind in (StopKind.CHANGE, StopKind.WRITE):
            met = any(
                cell == condition.cell and (kind is StopKind.WRITE or old != new) for cell, old, new in event.writes
            )
        else:
            met = False
        return 0 if met else None

    def _accelerate(self, event: Step, goal: Goal) -> None:
        if self.runtime.counts is not None:
            self.runtime.counts[event.at] += 1
        if event.completed and (jump := self.last_jump) and jump.step == event.step:
            self.runtime.follow(self, jump, goal)
