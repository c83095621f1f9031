"""Prints an outline as the statements of one Python function."""

import re
import textwrap
from typing import NamedTuple

from engines.loda.flow.algebra import Algebra
from engines.loda.flow.values import Value
from engines.loda.reading.expressions import Printer
from engines.loda.reading.outline import MEMORY, Action, Form, Repeat, Segment, variables
from engines.loda.reading.scheduling import Assign, Break, Schedule

COLUMNS = 100
INDENT = "    "
_MAX_DEPTH = 18
"""CPython refuses more than 20 nested loops, so deeper ones move to inner functions."""
_REGION_HELPERS = {"clr": "clear", "fil": "fill", "rol": "rotate_left", "ror": "rotate_right"}
_WORD = re.compile(r"\b[a-z]\w*")
_VARIABLE = re.compile(r"\b(?:[vwt][0-9]\w*|[ijklmt]|i[0-9]+|t_[0-9]+|(?:saved|start|length)[0-9]*)\b")
_NUMBER = re.compile(r"-?[0-9]+")


class Statement(NamedTuple):
    lines: list[str]
    anchors: tuple[int, ...] = ()
    """The operations that complete it."""
    is_head: bool = False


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
        items = ", ".join(f"{each.name[2:-1]}: {self.printer.text(each.inputs[0]).text}" for each in stores)
        anchors = tuple(each.at for each in stores if each.at is not None)
        if not items:
            return Statement([f"{INDENT}{MEMORY} = cells()"])
        return Statement(_wrapped(1, f"{MEMORY} = cells({{", items, "})", brackets=("", "")), anchors)

    def _segments(self, segments: list[Segment], depth: int, loop: Repeat | None) -> list[Statement]:
        statements: list[Statement] = []
        run: list[Assign] = []

        def end_run() -> None:
            statements.extend(_assignment(each, depth) for each in _merged(run))
            run.clear()

        for segment in segments:
            schedule, ending = Schedule(segment, self._graph, self.printer), segment.ending
            for each in schedule.statements:
                if isinstance(each, Break):
                    assert loop is not None
                    end_run()
                    statements += _break(each, loop, depth)
                else:
                    run.append(each)
            if isinstance(ending, Action) and ending.name == "store":
                run.append(self._store(ending, *schedule.ending))
            elif ending:
                end_run()
                if isinstance(ending, Action):
                    statements.append(self._action(ending, schedule.ending, depth))
                else:
                    statements += self._loop(ending, schedule.ending, depth)
        end_run()
        return statements

    def _store(self, action: Action, address: Value, value: Value) -> Assign:
        target = f"{MEMORY}[{self.printer.text(address).text}]"
        operator, text = self.printer.assignment(target, value)
        return Assign((target,), operator, (text,), _anchors(action), (self.printer.text(value).text,))

    def _action(self, action: Action, inputs: list[Value], depth: int) -> Statement:
        text = ", ".join(self.printer.text(each).text for each in inputs)
        if action.name == "return":
            return Statement(_wrapped(depth, "return ", text), _anchors(action))
        self.printer.helpers.add(helper := _REGION_HELPERS[action.name])
        return Statement(_wrapped(depth, f"{helper}(", f"{MEMORY}, {text}", ")", brackets=("", "")), _anchors(action))

    def _loop(self, loop: Repeat, bounds: list[Value], depth: int) -> list[Statement]:
        if depth > _MAX_DEPTH:
            return [self._inner_function(loop, bounds, depth)]
        self.loops.append(loop.form)
        if loop.index:
            head = _wrapped(
                depth, f"for {loop.index.name if loop.index.is_used else '_'} in ", self._range(loop, bounds), ":"
            )
        else:
            assert loop.test is not None
            self.printer.names = {}
            keyword = "if " if loop.form is Form.IF else "while "
            head = _wrapped(depth, keyword, self.printer.condition(loop.test).text, ":")
        lpb, inside = loop.lpb, INDENT * (depth + 1)
        anchors = (lpb.index,) if loop.body[-1].guard else (lpb.index, lpb.partner)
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
        declared = [f"{INDENT * 2}nonlocal {part.rstrip(',')}" for part in _split(", ".join(names), COLUMNS - 20)]
        self._functions += [Statement([f"{INDENT}def {name}():", *declared]), *body]
        return Statement([f"{INDENT * depth}{name}()"])


def _anchors(action: Action) -> tuple[int, ...]:
    return () if action.at is None else (action.at,)


def _break(test: Break, loop: Repeat, depth: int) -> list[Statement]:
    inside = INDENT * (depth + 1)
    restoring = [Statement([f"{inside}{MEMORY} = {loop.saved.name}"])] if loop.saved else []
    head = Statement(_wrapped(depth, "if ", test.condition, ":"), (loop.lpb.partner,))
    return [head, *restoring, Statement([f"{inside}break"])]


def _merged(run: list[Assign]) -> list[Assign]:
    """Neighbours that read better as one: `a = b = x`, a row of constants, or the moves of a rotation."""
    merged: list[Assign] = []
    assigned: set[str] = set()
    for each in run:
        last = merged[-1] if merged else None
        if last and _is_repeated(last, each):
            merged[-1] = last._replace(targets=last.targets + each.targets, anchors=last.anchors + each.anchors)
        elif last and _is_parallel(last, each, assigned):
            values = last.plain * (len(last.targets) // len(last.plain)) + each.plain
            merged[-1] = Assign(last.targets + each.targets, "=", values, last.anchors + each.anchors, values)
        else:
            merged.append(each)
            assigned = set()
        assigned.update(each.targets)
    return merged


def _is_repeated(last: Assign, each: Assign) -> bool:
    if last.operator != "=" or len(last.values) > 1 or len(each.targets) > 1 or len(last.targets) > 3:
        return False
    (value,) = each.plain
    if value.isidentifier() and value in last.targets:
        return True
    return value == last.values[0] and (value.isidentifier() or bool(_NUMBER.fullmatch(value)))


def _is_parallel(last: Assign, each: Assign, assigned: set[str]) -> bool:
    if len(last.targets) > 1000 or any("[" in text for text in (last.targets[0], last.targets[-1], *each.targets)):
        return False
    if _NUMBER.fullmatch(last.plain[-1]) and all(map(_NUMBER.fullmatch, each.plain)):
        return last.operator == "=" and assigned.isdisjoint(each.targets) and all(map(_NUMBER.fullmatch, last.plain))
    is_shift = last.plain[-1] in each.targets and (len(each.targets) > 1 or each.plain[0].isidentifier())
    reads = {word for text in each.plain for word in _WORD.findall(text)}
    is_plain = "[" not in "".join(last.targets) and (len(last.targets) == len(last.plain))
    return is_shift and is_plain and assigned.isdisjoint(reads) and assigned.isdisjoint(each.targets)


def _assignment(assign: Assign, depth: int) -> Statement:
    targets = (" = " if len(assign.values) == 1 else ", ").join(assign.targets)
    values = ", ".join(assign.values)
    if len(assign.values) > 1 and len(INDENT * depth + targets) > COLUMNS - 4:
        *lines, _ = _broken(depth, "(", targets, "")
        return Statement(lines + _broken(depth, ") = (", values, ")"), assign.anchors)
    return Statement(_wrapped(depth, f"{targets} {assign.operator} ", values), assign.anchors)


def _wrapped(depth: int, before: str, text: str, after: str = "", brackets: tuple[str, str] = ("(", ")")) -> list[str]:
    line = f"{INDENT * depth}{before}{text}{after}"
    if len(line) <= COLUMNS or " " not in text:
        return [line]
    return _broken(depth, before + brackets[0], text, brackets[1] + after)


def _broken(depth: int, before: str, text: str, after: str) -> list[str]:
    margin = INDENT * depth
    parts = _split(text, max(COLUMNS - len(margin + INDENT), COLUMNS // 4))
    return [margin + before, *(margin + INDENT + part for part in parts), margin + after]


def _split(text: str, width: int) -> list[str]:
    """After commas and before operators."""
    glued = re.sub(r"(?<= )([-+*%&|^]|//|and|or) ", "\\1\0", text).replace(" *\0", "\0*\0").replace(": ", ":\0")
    parts = textwrap.wrap(glued, width, break_long_words=False, break_on_hyphens=False)
    return [part.replace("\0", " ") for part in parts]
