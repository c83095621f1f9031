"""Prints an outline as the statements of one Python function."""

import re
from typing import NamedTuple

from engines.loda.flow.algebra import Algebra
from engines.loda.flow.values import Value
from engines.loda.reading.expressions import Printer
from engines.loda.reading.layout import COLUMNS, INDENT, Assign, assign, assignment_lines, merged, split, wrapped
from engines.loda.reading.outline import MEMORY, Action, Form, Repeat, Segment, variables
from engines.loda.reading.scheduling import Break, schedule
from engines.loda.reading.terms import literal

_MAX_DEPTH = 18
"""CPython refuses more than 20 nested loops, so deeper ones move to inner functions."""
_REGION_HELPERS = {"clr": "clear", "fil": "fill", "rol": "rotate_left", "ror": "rotate_right"}
_WORD = re.compile(r"\b[a-z]\w*")
_VARIABLE = re.compile(r"\b(?:[vwt][0-9]\w*|[ijklmt]|i[0-9]+|t_[0-9]+|(?:saved|start|length)[0-9]*)\b")


class Statement(NamedTuple):
    lines: list[str]
    anchors: tuple[int, ...] = ()
    """The operations that complete it."""
    is_head: bool = False
    size: int = 1
    """How many Python statements it is: an `if` counts with the lines under it."""


class Body:
    def __init__(self, segments: list[Segment], graph: Algebra) -> None:
        self._graph = graph
        self.printer = Printer()
        self.loops: list[Form] = []
        self._functions: list[Statement] = []
        self._nonlocals: set[str] = set()
        memory = self._initial_memory(segments[0])
        statements = self._segments(segments, 1, None)
        if any(MEMORY in _WORD.findall(line) for each in (*statements, *self._functions) for line in each.lines):
            self.printer.helpers.add("cells")
            statements.insert(0, memory)
        if self._nonlocals:
            # A name must be bound in the outer function before an inner one can assign to it.
            names = tuple(sorted(self._nonlocals - {MEMORY}))
            statements[:0] = [*self._functions, _assignment(Assign(names, "=", ("0",) * len(names), ()), 1)]
        self.statements = statements

    def _initial_memory(self, first: Segment) -> Statement:
        """`m = cells({10: 1})`, which takes over the first stores if they depend on no variable."""
        values = [each.inputs[0] for each in first.assignments] + (first.ending.inputs if first.ending else [])
        stores = [each for each in first.assignments if each.name.startswith(f"{MEMORY}[")]
        if any(each.name != "n" for each in variables(values)):
            stores = []
        stores = [each for each in stores if self._graph.affine(each.inputs[0])]
        first.assignments = [each for each in first.assignments if each not in stores]
        items = ", ".join(f"{literal(each.cell)}: {self.printer.text(each.inputs[0]).text}" for each in stores)
        anchors = tuple(each.at for each in stores if each.at is not None)
        if not items:
            return Statement([f"{INDENT}{MEMORY} = cells()"])
        return Statement(wrapped(1, f"{MEMORY} = cells({{", items, "})"), anchors)

    def _segments(self, segments: list[Segment], depth: int, loop: Repeat | None) -> list[Statement]:
        statements: list[Statement] = []
        run: list[Assign] = []

        def end_run() -> None:
            statements.extend(_assignment(each, depth) for each in merged(run))
            run.clear()

        for segment in segments:
            plan, ending = schedule(segment, self._graph, self.printer), segment.ending
            for each in plan.statements:
                if isinstance(each, Break):
                    assert loop is not None
                    end_run()
                    statements.append(_break(each, loop, depth))
                else:
                    run.append(each)
            if isinstance(ending, Action) and ending.name == "store":
                run.append(self._store(ending, *plan.ending))
            elif ending:
                end_run()
                if isinstance(ending, Action) and ending.name == "break":
                    assert loop is not None
                    test = Break(self.printer.condition(plan.ending[0], holds=False).text)
                    statements.append(_break(test, loop, depth))
                elif isinstance(ending, Action):
                    statements.append(self._action(ending, plan.ending, depth))
                else:
                    statements += self._loop(ending, plan.ending, depth)
        end_run()
        return statements

    def _store(self, action: Action, address: Value, value: Value) -> Assign:
        target = f"{MEMORY}[{self.printer.text(address).text}]"
        return assign(self.printer, (target,), [value], _anchors(action))

    def _action(self, action: Action, inputs: list[Value], depth: int) -> Statement:
        text = ", ".join(self.printer.text(each).text for each in inputs)
        if action.name == "return":
            return Statement(wrapped(depth, "return ", text), _anchors(action))
        self.printer.helpers.add(helper := _REGION_HELPERS[action.name])
        return Statement(wrapped(depth, f"{helper}(", f"{MEMORY}, {text}", ")"), _anchors(action))

    def _loop(self, loop: Repeat, bounds: list[Value], depth: int) -> list[Statement]:
        if depth > _MAX_DEPTH:
            return [self._inner_function(loop, bounds, depth)]
        self.loops.append(loop.form)
        if loop.index:
            head = wrapped(
                depth, f"for {loop.index.name if loop.index.is_used else '_'} in ", self._range(loop, bounds), ":"
            )
        else:
            assert loop.test is not None
            self.printer.names = {}
            keyword = "if " if loop.form is Form.IF else "while "
            head = wrapped(depth, keyword, self.printer.condition(loop.test).text, ":")
        lpb, inside = loop.lpb, INDENT * (depth + 1)
        anchors = (lpb.index,) if loop.form in (Form.BREAK, Form.RESTORE) else (lpb.index, lpb.partner)
        saving = [Statement([f"{inside}{loop.saved.name} = {MEMORY}.copy()"])] if loop.saved else []
        body = self._segments(loop.body, depth + 1, loop) or [Statement([f"{inside}pass"])]
        return [Statement(head, anchors, is_head=True), *saving, *body]

    def _range(self, loop: Repeat, bounds: list[Value]) -> str:
        assert loop.index is not None
        start, stop = map(self.printer.sum, bounds)
        if loop.step == 1 and not loop.index.is_used:
            start, stop = start.times(0), stop.plus(start, -1)
        first, last = start.printed().text, stop.printed().text
        if loop.step == 1:
            return f"range({last})" if first == "0" else f"range({first}, {last})"
        return f"range({first}, {last}, {loop.step})"

    def _inner_function(self, loop: Repeat, bounds: list[Value], depth: int) -> Statement:
        name = f"loop_{loop.lpb.index + 1}"
        body = self._loop(loop, bounds, 2)
        names = sorted({found for each in body for line in each.lines for found in _VARIABLE.findall(line)})
        self._nonlocals.update(names)
        declared = [f"{INDENT * 2}nonlocal {part.rstrip(',')}" for part in split(", ".join(names), COLUMNS - 20)]
        self._functions += [Statement([f"{INDENT}def {name}():", *declared]), *body]
        return Statement([f"{INDENT * depth}{name}()"])


def _anchors(action: Action) -> tuple[int, ...]:
    return () if action.at is None else (action.at,)


def _break(test: Break, loop: Repeat, depth: int) -> Statement:
    inside = INDENT * (depth + 1)
    leaving = [f"{inside}{MEMORY} = {loop.saved.name}", f"{inside}break"] if loop.saved else [f"{inside}break"]
    return Statement(
        [*wrapped(depth, "if ", test.condition, ":"), *leaving], (loop.lpb.partner,), size=1 + len(leaving)
    )


def _assignment(assignment: Assign, depth: int) -> Statement:
    return Statement(assignment_lines(assignment, depth), assignment.anchors, size=2 if assignment.condition else 1)
