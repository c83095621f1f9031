"""Runs on the real engine: to find the failing term, to check called programs, and to confirm a mend."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from time import perf_counter
from typing import NamedTuple

from debugger.core.run_loop import RunLoop
from debugger.languages.loda.fix.code import draft_of
from debugger.languages.loda.fix.findings import Failure, FaultyCallee
from debugger.languages.loda.fix.interpreter import Interpreter
from debugger.languages.loda.fix.memory import memory_size, new_memory
from engines.errors import RunError
from engines.limits import NEVER
from engines.loda.evaluator import Evaluator
from engines.loda.events import Step
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.program import Program, a_number
from engines.loda.runtime import Runtime

_JUMP = 100
"""A term that takes this many times the steps of any before it is taken for a runaway, unless it ends soon."""
_LEAST_RUNAWAY = 500_000
_LEAST_RUNAWAY_MEND = 5_000_000
_PEEKED_TERMS = 3
_CALLEE_STEPS = 5000
_TRACING_FUEL = 200_000
_TRACING_DIGITS = 1500


class Run(NamedTuple):
    steps: int
    failure: Failure | None = None
    is_finished: bool = True


class _UnfinishedError(Exception):
    """A run has used up its time or its steps."""


class Judge:
    def __init__(self, library: Library, poll: Callable[[], None]) -> None:
        self._library = library
        self._runtime = Runtime(library)
        self._poll = poll
        self._evaluator: Evaluator | None = None

    def run(self, program: Program, n: int, expected: int, deadline: float, most_steps: int = NEVER) -> Run:
        target, position = min(most_steps, self._library.limits.last_step), 0

        def drive(machine: LodaMachine, depth: int) -> Step | None:
            nonlocal position
            try:
                for halt in RunLoop(machine, poll=lambda position: self._poll()).slices(target, depth=depth):
                    if halt:
                        return halt.event
                    if perf_counter() > deadline:
                        break
            finally:
                position = machine.position
            if not machine.finished:
                raise _UnfinishedError
            return None

        if self._evaluator is None or self._evaluator.program is not program:
            self._evaluator = Evaluator(program, self._runtime)
        self._poll()
        try:
            value, steps = self._evaluator.term(n, drive)
        except _UnfinishedError:
            return Run(position, is_finished=False)
        except RunError as error:
            spot = error.spot
            where = "" if not spot else f"line {spot.line}: " if spot.path == program.path else f"{spot}: "
            return Run(position, Failure(n, expected, None, where + error.summary()))
        return Run(steps, None if value == expected else Failure(n, expected, value))

    def first_failure(self, program: Program, terms: Mapping[int, int], deadline: float) -> tuple[int, Failure | None]:
        """How many of the first terms are right, and a term that is not, if there is time to find one."""
        pairs, longest = sorted(terms.items()), 1
        for right, (n, expected) in enumerate(pairs):
            usual = max(_LEAST_RUNAWAY, _JUMP * longest)
            run = self.run(program, n, expected, deadline, usual)
            if not run.is_finished and run.steps >= usual:
                # The search needs time too, so a runaway gets only a part, and none if a later term is plainly wrong.
                patience = perf_counter() + (deadline - perf_counter()) / 3
                for later in pairs[right + 1 : right + 1 + _PEEKED_TERMS]:
                    if failure := self.run(program, *later, patience, usual).failure:
                        return right, failure
                run = self.run(program, n, expected, patience)
            is_runaway = run.steps >= min(usual, max(_JUMP * longest, self._library.limits.last_step))
            if not run.is_finished and is_runaway:
                return right, Failure(n, expected, None, f"it has not ended after {run.steps:,} steps")
            if run.failure or not run.is_finished:
                return right, run.failure
            if perf_counter() > deadline:
                return right + 1, None
            longest = max(longest, run.steps)
        return len(pairs), None

    def confirm(
        self, program: Program, terms: Mapping[int, int], first: Iterable[int], deadline: float
    ) -> tuple[list[int], int | None]:
        """Each n whose term the program gives, starting with `first`, and an n that refutes it, if any.

        It stops at the deadline, and at a runaway.
        """
        confirmed, refuting, longest = [], None, 0
        for n in dict.fromkeys((*first, *sorted(terms))):
            run = self.run(program, n, terms[n], deadline, max(_LEAST_RUNAWAY_MEND, _JUMP * longest))
            longest = max(longest, run.steps)
            if run.failure or not run.is_finished:
                refuting = n if run.failure else None
                break
            confirmed.append(n)
            if perf_counter() > deadline:
                break
        self._runtime.accelerator.forget(program)
        return sorted(confirmed), refuting

    def faulty_callees(self, program: Program, n: int, deadline: float) -> list[FaultyCallee]:
        """Those that fail their own header, where the run for `n` uses them or in their first terms. Deepest first."""
        if "seq" not in program.opcodes:
            return []
        used = self._calls(program, n)
        found = []
        for callee in self._callees(program, used):
            terms, spent = callee.terms, 0
            arguments = sorted(used.get(a_number(callee.name) or 0, set()) & terms.keys())
            for count, argument in enumerate(dict.fromkeys((*arguments, *terms))):
                is_used = count < len(arguments)
                if (spent > _CALLEE_STEPS and not is_used) or perf_counter() > deadline:
                    break
                run = self.run(callee, argument, terms[argument], deadline, NEVER if is_used else _CALLEE_STEPS)
                spent += run.steps
                if run.failure:
                    found.append(FaultyCallee(callee.name, callee.path, run.failure))
                    break
        return found[::-1]

    def _callees(self, program: Program, used: Iterable[int]) -> list[Program]:
        """Those that a run reached, and those that the text names, callers before their callees."""
        numbers = [*used, *(each.source for each in program.operations if each.name == "seq" and not each.source_kind)]
        callees = (self._library.find(number) for number in dict.fromkeys(numbers))
        return [callee for callee in callees if callee and callee.name != program.name]

    def _calls(self, program: Program, n: int) -> dict[int, set[int]]:
        """The arguments that each program is called with, as far as a short run shows."""
        interpreter = Interpreter(self._library, _TRACING_DIGITS, a_number(program.name), trusts_headers=False)
        code, interpreter.fuel = draft_of(program).code, _TRACING_FUEL
        with suppress(RunError):
            interpreter.run(interpreter.build(code), new_memory(memory_size(code), n))
        used = {number: set(results) for number, results in interpreter.calls.items()}
        for number, argument in interpreter.failed_calls:
            used[number].add(argument)
        return used
