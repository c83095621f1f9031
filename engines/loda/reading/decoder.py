"""Puts a whole reading together: the function `a`, the programs that it calls, and the helpers that they need."""

from collections.abc import Iterator
from contextlib import suppress

from engines.errors import RunError
from engines.loda.flow.kept import build_kept_flow
from engines.loda.flow.nodes import Flow
from engines.loda.flow.values import ANY, Range
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.program import CONSTANT, Program, sequence_name
from engines.loda.reading.function import Function, heading
from engines.loda.reading.helpers import supporting_text
from engines.loda.reading.layout import INDENT
from engines.loda.reading.text import Reading
from engines.loda.runtime import Runtime

_MAX_CANDIDATES = 100
"""Of a computed program number."""
_TRIAL_TERMS = 20
_TRIAL_STEPS = 200_000


def decode(program: Program, library: Library | None = None, *, dependencies: bool = False) -> Reading:
    """With `dependencies`, the text has the readings of the called programs too, and so runs alone."""
    return Decoder(library).reading(program, dependencies=dependencies)


class Decoder:
    """Keeps what it has worked out about the programs of one library."""

    def __init__(self, library: Library | None = None) -> None:
        self._library = library or Library()
        self._terms: dict[int, Range] = {}
        """The signs of called programs' terms decide between `//` and a helper."""
        self._flows: dict[Program, Flow] = {}
        self._results: dict[Program, Range] = {}
        self._functions: dict[Program, Function] = {}

    def reading(self, program: Program, *, dependencies: bool = False) -> Reading:
        function = self.function(program)
        helpers, definitions = set(function.helpers), []
        callees = self.callees(function)
        known = set(callees)
        for number in callees:
            name, callee = sequence_name(number), self._library.find(number)
            if callee is None or not dependencies:
                cause = "is not in this file; decode with --deps" if callee else "was not found, or does not parse"
                definitions.append([*heading(name, callee), f'{INDENT}raise NotImplementedError("{name} {cause}")'])
                continue
            called = self.function(callee)
            definitions.append(["@cache", *called.lines(name)])
            helpers |= {"cache", *called.helpers}
            callees += [each for each in self.callees(called) if each not in known]
            known.update(callees[len(known) :])
        imports, supporting = supporting_text(helpers)
        definitions += [text.split("\n") for text in supporting]
        after = [line for definition in definitions for line in ("", "", *definition)]
        return Reading(function, [*imports, "", ""] if imports else [], after, callees)

    def function(self, program: Program) -> Function:
        if program not in self._functions:
            self._study(program)
            self._functions[program] = Function(self._flows.pop(program), self._terms, strict=self._library.strict)
        return self._functions[program]

    def callees(self, function: Function) -> list[int]:
        """The programs that it calls. Where their numbers are computed, all that can be found out."""
        numbers = set(function.callees)
        for low, high in function.computed_callees:
            if high - low < _MAX_CANDIDATES:
                numbers.update(number for number in range(int(low), int(high) + 1) if self._library.find(number))
        if any(high - low >= _MAX_CANDIDATES for low, high in function.computed_callees):
            numbers.update(self._called_in_trials(function.program))
        return sorted(numbers)

    def _called_in_trials(self, program: Program) -> set[int]:
        numbers: set[int] = set()
        for n in range(program.offset, program.offset + _TRIAL_TERMS):
            with suppress(RunError):
                machine = LodaMachine(program, n, Runtime(self._library))
                for _, step in zip(range(_TRIAL_STEPS // _TRIAL_TERMS), machine.steps(), strict=False):
                    if step.operation.name == "seq" and step.operand is not None:
                        numbers.add(int(step.operand))
        return numbers

    def _study(self, program: Program) -> None:
        """Build the flows of a program and all that it calls, callees first. Of a circle, nothing is assumed."""
        waiting: list[tuple[int | None, Program, Iterator[int]]] = [(None, program, _fixed_callees(program))]
        while waiting:
            number, caller, callees = waiting[-1]
            following = next((each for each in callees if each not in self._terms), None)
            if following is not None:
                self._terms[following] = ANY
                if callee := self._library.find(following):
                    waiting.append((following, callee, _fixed_callees(callee)))
                continue
            waiting.pop()
            if caller not in self._results:
                strict = self._library.strict
                self._flows[caller], self._results[caller] = build_kept_flow(caller, self._terms, strict=strict)
            if number is not None:
                self._terms[number] = self._results[caller]


def _fixed_callees(program: Program) -> Iterator[int]:
    return (int(each.source) for each in program.operations if each.name == "seq" and each.source_kind == CONSTANT)
