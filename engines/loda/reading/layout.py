"""Assignments as lines: neighbours that read better as one are merged, and long lines are broken."""

import re
import textwrap
from typing import NamedTuple

from engines.loda.flow.values import Value
from engines.loda.reading.expressions import Printer

COLUMNS = 100
INDENT = "    "
_MAX_CHAIN = 5
_MAX_LEVEL = 12
_JOINT = re.compile(r"[(\[)\]]|(?<=,) | (?=(?:[-+*%]|//|and|or) )")
_NUMBER = re.compile(r"-?[0-9]+")


class Assign(NamedTuple):
    targets: tuple[str, ...]
    operator: str
    values: tuple[str, ...]
    """One for each target, or one for them all."""
    anchors: tuple[int, ...] = ()
    """The operations that complete it."""
    plain: tuple[str, ...] = ()
    """The values as they would be after `=`."""
    condition: str = ""
    """It is made only if this holds."""
    is_move: bool = False
    """Whether its value is a variable that is not read again."""


def assign(printer: Printer, targets: tuple[str, ...], values: list[Value], anchors: tuple[int, ...]) -> Assign:
    plain = tuple(printer.text(value).text for value in values)
    if len(targets) > 1:
        return Assign(targets, "=", plain, anchors, plain)
    if step := printer.conditional_step(targets[0], values[0]):
        condition, operator, text = step
        return Assign(targets, operator, (text,), anchors, plain, condition)
    operator, text = printer.assignment(targets[0], values[0])
    return Assign(targets, operator, (text,), anchors, plain)


def merged(run: list[Assign]) -> list[Assign]:
    """`a = b = x` for one value, and `a, b = 1, 2` for a row of constants."""
    result: list[Assign] = []
    row: dict[str, Assign] = {}
    for each in run:
        is_constant = len(each.targets) == 1 and each.targets[0].isidentifier() and _NUMBER.fullmatch(each.plain[0])
        if row and (not is_constant or each.targets[0] in row):
            result.append(_constants(row))
            row = {}
        if is_constant:
            row[each.targets[0]] = each
        elif result and _repeats(result[-1], each):
            last = result[-1]
            (source,) = each.plain
            is_spent = each.is_move and not any(source in name for name in last.targets if name != source)
            kept = tuple(name for name in last.targets if not (is_spent and name == source))
            result[-1] = last._replace(targets=kept + each.targets, anchors=last.anchors + each.anchors)
        else:
            result.append(each)
    return [*result, _constants(row)] if row else result


def _constants(row: dict[str, Assign]) -> Assign:
    names = tuple(sorted(row, key=lambda name: (len(name), name)))
    values = tuple(row[name].plain[0] for name in names)
    values = values[:1] if len(set(values)) == 1 and len(names) <= 2 * _MAX_CHAIN else values
    return Assign(names, "=", values, tuple(at for each in row.values() for at in each.anchors), values)


def _repeats(last: Assign, each: Assign) -> bool:
    """Python assigns a chain from left to right, so it means the same as the two statements."""
    if last.operator != "=" or len(last.values) > 1 or len(each.targets) > 1 or len(last.targets) >= _MAX_CHAIN:
        return False
    (value,) = each.plain
    return value.isidentifier() and (value in last.targets or value == last.values[0])


def assignment_lines(assignment: Assign, depth: int) -> list[str]:
    if assignment.condition:
        test = wrapped(depth, "if ", assignment.condition, ":")
        return test + assignment_lines(assignment._replace(condition=""), depth + 1)
    targets = (" = " if len(assignment.values) == 1 else ", ").join(assignment.targets)
    values = ", ".join(assignment.values)
    if len(assignment.values) > 1 and len(INDENT * depth + targets) > COLUMNS - 4:
        return _broken(depth, "(", targets, "")[:-1] + _broken(depth, ") = (", values, ")")
    return wrapped(depth, f"{targets} {assignment.operator} ", values)


def wrapped(depth: int, before: str, text: str, after: str = "") -> list[str]:
    """If it must be broken, `text` goes in parentheses, unless `before` has opened a bracket."""
    line = f"{INDENT * depth}{before}{text}{after}"
    if len(line) <= COLUMNS or " " not in text:
        return [line]
    is_bracketed = before.endswith(("(", "{"))
    return _broken(depth, before, text, after) if is_bracketed else _broken(depth, f"{before}(", text, f"){after}")


def _broken(depth: int, before: str, text: str, after: str) -> list[str]:
    margin = INDENT * depth
    parts = split(text, max(COLUMNS - len(margin + INDENT), COLUMNS // 4))
    return [margin + before, *(margin + INDENT + part for part in parts), margin + after]


def split(text: str, width: int) -> list[str]:
    """Lines that break between the outermost terms or items that fit."""
    glued = " ".join(piece.replace(" ", "\0") for piece in _pieces(text, width, 0, 0))
    parts = textwrap.wrap(glued, width, break_long_words=False, break_on_hyphens=False)
    return [part.replace("\0", " ") for part in parts]


def _pieces(text: str, width: int, depth: int, level: int) -> list[str]:
    """The text begins within `depth` brackets. Within each, joints have three levels of tightness."""
    if len(text) <= width:
        return [text]
    if level > _MAX_LEVEL:
        return text.split(" ")
    pieces, start, began = [], 0, depth
    for match in _JOINT.finditer(text):
        depth += (match[0] in "([") - (match[0] in ")]")
        if match[0] == " " and 3 * depth + _tightness(text, match.start()) <= level:
            pieces += _pieces(text[start : match.start()], width, began, level + 1)
            start, began = match.end(), depth
    return pieces + _pieces(text[start:], width, began, level + 1)


def _tightness(text: str, space: int) -> int:
    """After a comma, in a sum or a condition, or in a product."""
    return 0 if text[space - 1] == "," else 2 if text[space + 1] in "*/%" else 1
