"""Commands that make and manage breakpoints."""

import re

from debugger.commands.context import Context, Reply
from debugger.core.breakpoints import Breakpoint
from debugger.core.errors import CommandError
from debugger.core.report import describe_breakpoint
from engines.machine import Trap, When

_IF = re.compile(r"(?:^|\s)if\b", re.IGNORECASE)


def _split_condition(text: str) -> tuple[str, str]:
    head, *condition = _IF.split(text, maxsplit=1)
    if condition and not condition[0].strip():
        raise CommandError("a condition is missing after 'if'", hint="for example 'if $0 > 5'")
    return head.strip(), "".join(condition).strip()


def _told(context: Context, breakpoints: list[Breakpoint], verb: str = "") -> Reply:
    subject = context.session.subject
    lines = [f"{verb}{each.noun} {each.number}: {describe_breakpoint(subject, each)}" for each in breakpoints]
    return Reply(lines or ["there are no breakpoints"])


def _trap(context: Context, text: str) -> Trap:
    subject = context.session.subject
    kind, _, rest = " ".join(text.split()).partition(" ")
    if kind.lower() == "op":
        if not rest:
            raise CommandError("name an operation", hint=f"for example 'break op {subject.opcodes[1]}'")
        return Trap(When.OPCODE, opcode=subject.opcode(rest))
    if kind.lower() == "rollback":
        if When.ROLLBACK not in subject.trap_kinds:
            raise subject.lacks("rollbacks")
        unit = context.session.selected_frame().unit
        return Trap(When.ROLLBACK, *subject.rollback_place(rest, unit)) if rest else Trap(When.ROLLBACK)
    if kind.lower() == "label":
        if When.JUMP not in subject.trap_kinds:
            raise subject.lacks("labels")
        return Trap(When.JUMP, cell=context.integer(rest) if rest else None)
    return Trap(When.BEFORE, *context.place(text))


def break_(context: Context, text: str) -> Reply:
    head, condition = _split_condition(text)
    return _told(context, [context.session.add_breakpoint(_trap(context, head), condition)])


def toggle(context: Context, text: str) -> Reply:
    breakpoints, place = context.session.breakpoints, context.place(text)
    if existing := breakpoints.before(place):
        return _delete(context, existing)
    return _told(context, [breakpoints.add(Trap(When.BEFORE, *place))])


def watch(context: Context, text: str) -> Reply:
    head, condition = _split_condition(text)
    trap = Trap(When.CHANGE, context.session.selected_frame().unit, cell=context.cell(head))
    return _told(context, [context.session.add_breakpoint(trap, condition)])


def _chosen(context: Context, text: str) -> list[Breakpoint]:
    """By number; all of them if none is named."""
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


def breakpoint_list(context: Context) -> Reply:
    return _told(context, list(context.session.breakpoints))
