"""Commands that make and manage breakpoints."""

import re
from collections.abc import Sequence

from debugger.core.breakpoint_kinds import BreakArgument
from debugger.core.breakpoints import Breakpoint
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.replies import Reply
from debugger.core.report import describe_breakpoint
from debugger.core.watches import ValueChange, can_change
from debugger.languages.registry import LANGUAGES, not_in_language
from engines.errors import quoted
from engines.machine import StopCondition, StopKind

BREAKPOINT_KINDS = [kind for language in LANGUAGES for kind in language.commands.get().breakpoint_kinds]
_IF = re.compile(r"(?:^|\s)if\b", re.IGNORECASE)


def _split_condition(text: str) -> tuple[str, str]:
    head, *expression_text = _IF.split(text, maxsplit=1)
    if expression_text and not expression_text[0].strip():
        raise CommandError("a condition is missing after 'if'", hint="for example 'if $0 > 5'")
    return head.strip(), "".join(expression_text).strip()


def _told(context: Context, breakpoints: list[Breakpoint], verb: str = "") -> Reply:
    debuggee = context.debuggee
    lines = [f"{verb}{each.noun} {each.number}: {describe_breakpoint(debuggee, each)}" for each in breakpoints]
    return Reply(lines or ["there are no breakpoints"])


def _condition(context: Context, text: str) -> StopCondition:
    debuggee, locations = context.debuggee, context.debuggee.locations
    word, _, rest = " ".join(text.split()).partition(" ")
    if word.lower() == "op":
        if not rest:
            raise CommandError("name an operation", hint=f"for example 'break op {locations.opcodes[1]}'")
        return StopCondition(StopKind.OPCODE, opcode=locations.opcode(rest))
    for kind in debuggee.breakpoint_kinds:
        if kind.name == word.lower():
            return kind.parse(BreakArgument(rest, locations, context.session.selected_frame().program, context.integer))
    if any(kind.name == word.lower() for kind in BREAKPOINT_KINDS):
        raise not_in_language(debuggee, f"{word.lower()}s")
    return StopCondition(StopKind.BEFORE, *context.place(text))


def complete_break(debuggee: AnyDebuggee, typed: Sequence[str]) -> Sequence[str] | None:
    if not typed:
        return ["op", *(kind.name for kind in debuggee.breakpoint_kinds)]
    return debuggee.locations.opcodes if typed[-1] == "op" else None


def break_(context: Context, text: str) -> Reply:
    head, expression_text = _split_condition(text)
    return _told(context, [context.session.add_breakpoint(_condition(context, head), expression_text)])


def tbreak(context: Context, text: str) -> Reply:
    head, expression_text = _split_condition(text)
    added = context.session.add_breakpoint(_condition(context, head), expression_text)
    added.is_temporary = True
    return _told(context, [added])


def condition(context: Context, text: str) -> Reply:
    number, _, rest = text.partition(" ")
    if not number:
        raise CommandError("condition needs a breakpoint's number", hint="for example 'condition 1 $0 > 5'")
    breakpoint = context.session.breakpoints.numbered(number)
    context.session.set_condition(breakpoint, _split_condition(rest)[1] if _IF.match(rest) else rest)
    return _told(context, [breakpoint])


def clear(context: Context, text: str) -> Reply:
    asked = _condition(context, text)
    found = [
        each
        for each in context.session.breakpoints
        if each.condition._replace(expression=None) == asked
        or (asked.kind is StopKind.BEFORE and each.place == asked.place)
    ]
    if not found:
        where = describe_breakpoint(context.debuggee, Breakpoint(0, asked))
        raise CommandError(f"no breakpoint stops {where}", hint="'info breakpoints' lists them")
    return _delete(context, found)


def toggle(context: Context, text: str) -> Reply:
    breakpoints, place = context.session.breakpoints, context.place(text)
    if existing := breakpoints.before(place):
        return _delete(context, existing)
    return _told(context, [breakpoints.add(StopCondition(StopKind.BEFORE, *place))])


def _watch_condition(context: Context, text: str) -> StopCondition:
    """A cell alone, `$$3` too, is watched at the address that it has now."""
    program = context.session.selected_frame().program
    expr = context.session.parse(text) if text else None
    if expr is None or expr.kind == "cell":
        return StopCondition(StopKind.CHANGE, program, cell=context.cell(text))
    if not can_change(expr):
        noun = context.debuggee.descriptions.cell_noun
        raise CommandError(f"{quoted(text)} never changes", hint=f"name a {noun}, as in 'watch $1' or 'watch $1 > 5'")
    return StopCondition(ValueChange(text, expr), program)


def watch(context: Context, text: str) -> Reply:
    head, expression_text = _split_condition(text)
    return _told(context, [context.session.add_breakpoint(_watch_condition(context, head), expression_text)])


def _chosen(context: Context, text: str) -> list[Breakpoint]:
    """The breakpoints whose numbers are named; all of them if none is."""
    breakpoints = context.session.breakpoints
    return [breakpoints.numbered(number) for number in dict.fromkeys(text.split())] if text else list(breakpoints)


def _delete(context: Context, breakpoints: list[Breakpoint]) -> Reply:
    for breakpoint in breakpoints:
        context.session.breakpoints.remove(breakpoint)
    return _told(context, breakpoints, "deleted ")


def delete(context: Context, text: str) -> Reply:
    return _delete(context, _chosen(context, text))


def _switch(context: Context, text: str, *, enabled: bool) -> Reply:
    chosen = _chosen(context, text)
    for breakpoint in chosen:
        breakpoint.enabled = enabled
    return _told(context, chosen)


def enable(context: Context, text: str) -> Reply:
    return _switch(context, text, enabled=True)


def disable(context: Context, text: str) -> Reply:
    return _switch(context, text, enabled=False)


def ignore(context: Context, text: str) -> Reply:
    number, _, count = text.partition(" ")
    if not count:
        raise CommandError("ignore needs a breakpoint's number and a count", hint="for example 'ignore 1 10'")
    breakpoint = context.session.breakpoints.numbered(number)
    breakpoint.ignore_next(context.count(count))
    return _told(context, [breakpoint])


def breakpoint_list(context: Context, text: str) -> Reply:
    return _told(context, list(context.session.breakpoints))
