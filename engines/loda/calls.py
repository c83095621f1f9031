"""What a `seq` can reach, and a bounded cache of what calls gave."""

from typing import NamedTuple

from engines.limits import MAX_NESTING
from engines.loda.library import Library
from engines.loda.program import CONSTANT, Operation, Program
from engines.loda.stop_conditions import ROLLBACK
from engines.machine import StopCondition, StopConditions

Known = tuple[int, ...]
"""A call's result and steps; when profiling, also its two counts."""

SLOW_CALL_SECONDS = 0.001
"""A call that takes the Python tier this long is worth going on from an earlier one, though that takes a machine."""

_CACHE_BYTES = 40_000_000
_BYTES_PER_ENTRY = 200


class Reach(NamedTuple):
    """A program and all that it can call."""

    programs: frozenset[Program]
    height: int
    """The longest chain of calls, the program's own frame included."""

    def concerning(self, conditions: StopConditions) -> StopConditions:
        """Those that could be met during the call."""

        def concerns(condition: StopCondition, program: Program) -> bool:
            opcode = "lpe" if condition.kind is ROLLBACK else condition.opcode
            return program.name == condition.program or (condition.program is None and opcode in program.opcodes)

        return tuple(
            condition for condition in conditions if any(concerns(condition, program) for program in self.programs)
        )


class CallGraph:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._reach: dict[Program, Reach | None] = {}

    def reach(self, program: Program, level: int = 0) -> Reach | None:
        """None if that cannot be known: with recursion, very deep calls, or a computed A-number."""
        if program not in self._reach:
            self._reach[program] = None
            if level < MAX_NESTING:
                self._reach[program] = self._explore(program, level)
        return self._reach[program]

    def reach_of_call(self, operation: Operation) -> Reach | None:
        """None for all but a `seq` whose callees are known."""
        is_call = operation.name == "seq" and operation.source_kind == CONSTANT
        program = self._library.find(operation.source) if is_call else None
        return self.reach(program) if program else None

    def _explore(self, program: Program, level: int) -> Reach | None:
        programs, height = {program}, 0
        for operation in program.operations:
            if operation.name != "seq":
                continue
            if operation.source_kind != CONSTANT:
                return None
            if callee := self._library.find(operation.source):
                if (reach := self.reach(callee, level + 1)) is None:
                    return None
                programs |= reach.programs
                height = max(height, reach.height)
        return Reach(frozenset(programs), height + 1)


class CallCache:
    """Starts afresh when it is full, which costs less than tracking what was used last."""

    def __init__(self) -> None:
        self._tables: dict[tuple[Program, StopConditions], dict[int, Known]] = {}
        self._room = _CACHE_BYTES

    def table(self, program: Program, conditions: StopConditions = ()) -> dict[int, Known]:
        """By argument, the calls during which none of `conditions` was met. Compiled code holds on to it."""
        return self._tables.setdefault((program, conditions), {})

    def add(self, table: dict[int, Known], argument: int, known: Known) -> None:
        size = _BYTES_PER_ENTRY + (argument.bit_length() + known[0].bit_length()) // 8
        if len(known) > 2:
            size += known[2].bit_length() // 4
        self._room -= size
        if self._room < 0:
            for full in self._tables.values():
                full.clear()
            self._room = _CACHE_BYTES - size
        table[argument] = known
