"""Where two runs part, in words and as JSON."""

import re
from collections.abc import Iterator

from debugger.core.text import table
from debugger.languages.loda import narration
from debugger.languages.loda.diff.parting import Parting
from debugger.languages.loda.diff.terms import Comparison
from engines.loda.program import Program
from engines.numbers import SMALL, brief, to_text

_OFFSET = re.compile(r"\s*#\s*offset\b", re.IGNORECASE)


def parting_lines(parting: Parting) -> Iterator[str]:
    yield f"the runs {'part' if parting.is_certain else 'probably part'} for good here:"
    rows = [
        [f"  {name}", f"step {side.step:,}", f"line {side.line}" if side.line else "", side.code, f"; {side.effect}"]
        for name, side in (("A", parting.a), ("B", parting.b))
    ]
    yield from table(rows, "<<<<<")
    if parting.cell is not None:
        a, b = map(brief, parting.values)
        yield f"  then {narration.cell(parting.cell)} is {a} in A, {b} in B"


def _offset_line(program: Program) -> int | None:
    return next((number for number, line in enumerate(program.lines, 1) if _OFFSET.match(line)), None)


def json_fields(comparison: Comparison, parting: Parting | None, a: Program, b: Program) -> dict[str, object]:
    """Every key is always there. Cells and terms are strings, as they can be of any length, and so is an enormous n."""
    fields: dict[str, object] = {"same": comparison.is_same}
    fields |= dict.fromkeys(("n", "term_a", "term_b", "error_a", "error_b", "line_a", "line_b", "step_a", "step_b"))
    fields |= dict.fromkeys(("cell", "value_a", "value_b"))
    if terms := comparison.difference:
        n = terms[0].n
        fields["n"] = int(n) if abs(n) < SMALL else to_text(n)
        for name, term in zip("ab", terms, strict=True):
            fields[f"term_{name}"] = None if term.value is None else to_text(term.value)
            fields[f"error_{name}"] = term.error and term.error.message
    elif a.offset != b.offset:
        lines = {"line_a": _offset_line(a), "line_b": _offset_line(b)}
        fields |= {"n": min(a.offset, b.offset), **lines, "step_a": 0, "step_b": 0}
    if parting:
        for name, side, value in zip("ab", (parting.a, parting.b), parting.values, strict=True):
            fields |= {f"line_{name}": side.line, f"step_{name}": side.step}
            fields |= {} if parting.cell is None else {"cell": to_text(parting.cell), f"value_{name}": to_text(value)}
    return fields
