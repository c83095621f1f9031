"""Commands that change the position."""

import re

from debugger.core.context import Context, no_argument
from debugger.core.errors import CommandError
from debugger.core.replies import Reply, arrived
from debugger.core.report import describe_breakpoint, display_lines, position_lines
from debugger.core.session import StopReason
from debugger.languages.registry import language_of
from engines.expressions import Expr
from engines.machine import Place
from engines.numbers import brief

_SIGNED_NUMBER = re.compile(r"([+-]) ?([0-9][0-9,]{0,24})")
_VAR = re.compile(r"^var(iable)?\b", re.IGNORECASE)
_COMPOUND = re.compile(r"(.+?)(\*\*|[-+*/%])")
"""What stands before the `=` of `$1 += 2`."""


def step(context: Context, text: str) -> Reply:
    return arrived(context.session, context.session.step(context.count(text or "1")))


def back(context: Context, text: str) -> Reply:
    return arrived(context.session, context.session.back(context.count(text or "1")))


def _repeated(context: Context, text: str, *, forward: bool) -> Reply:
    session = context.session
    for _ in range(context.count(text or "1", least=1)):
        if (session.next() if forward else session.reverse_next()).reason is not StopReason.MOVED:
            break
    return arrived(context.session, session.stop)


def next_(context: Context, text: str) -> Reply:
    return _repeated(context, text, forward=True)


def reverse_next(context: Context, text: str) -> Reply:
    return _repeated(context, text, forward=False)


def finish(context: Context, text: str) -> Reply:
    no_argument(text)
    return arrived(context.session, context.session.finish())


def reverse_finish(context: Context, text: str) -> Reply:
    no_argument(text)
    return arrived(context.session, context.session.reverse_finish())


def continue_(context: Context, text: str) -> Reply:
    return arrived(context.session, context.session.resume(context.count(text or "1", least=1)))


def reverse_continue(context: Context, text: str) -> Reply:
    return arrived(context.session, context.session.reverse_resume(context.count(text or "1", least=1)))


def _destination(context: Context, text: str, command: str) -> Place:
    if not text and context.cursor is None:
        raise CommandError("name a location", hint=f"for example '{command} 5'")
    return context.place(text)


def until(context: Context, text: str) -> Reply:
    return arrived(context.session, context.session.until(_destination(context, text, "until")))


def advance(context: Context, text: str) -> Reply:
    return arrived(context.session, context.session.advance(_destination(context, text, "advance")))


def goto(context: Context, text: str) -> Reply:
    if not text:
        raise CommandError("name a step, 'start' or 'end'")
    named: dict[str, int | None] = {"start": 0, "end": None}
    if text.lower() in named:
        return arrived(context.session, context.session.goto(named[text.lower()]))
    notes = []
    if signed := _SIGNED_NUMBER.fullmatch(text):
        sign, count = signed.groups()
        way, command = ("on", "step") if sign == "+" else ("back", "back")
        hint = f"to move {way} by {count}, use '{command} {count}' or 'goto step {sign} {count}'"
        if context.integer(text) < 0:
            raise CommandError(f"there is no step {text}", hint=hint)
        notes.append(f"{text} means step {count}; {hint}")
    return arrived(context.session, context.session.goto(context.count(text)), *notes)


def restart(context: Context, text: str) -> Reply:
    no_argument(text)
    return arrived(context.session, context.session.restart())


def run(context: Context, text: str) -> Reply:
    """The argument is that of `restart`, which a language may have its own way to do."""
    own = language_of(context.debuggee).commands.get().groups.get("Move", ())
    next((each.handler for each in own if each.name == "restart" and each.handler), restart)(context, text)
    session = context.session
    return arrived(session, session.stop_here() or session.resume())


def play(context: Context, text: str) -> Reply:
    """With no screen to animate, tell of each step."""
    no_argument(text)
    session, lines = context.session, list[str]()
    while session.step().reason is StopReason.MOVED and len(lines) < 10_000:
        lines.append(position_lines(session)[0])
    return arrived(context.session, session.stop, *lines)


def set_(context: Context, text: str) -> Reply:
    target, equals, expression = _VAR.sub("", text).partition("=")
    if not equals:
        raise CommandError("set needs a target and a value", hint="for example 'set $1 = 5'")
    if compound := _COMPOUND.fullmatch(target):
        target = compound[1]
    session = context.session
    cell, expr = session.cell(target), session.parse(expression)
    value = session.value(Expr(compound[2], (session.parse(target), expr)) if compound else expr)
    session.set(cell, value)
    return Reply([f"${brief(cell)} = {brief(value)} from step {session.position} on", *display_lines(session)])


def reload(context: Context, text: str) -> Reply:
    no_argument(text)
    session, old = context.session, context.debuggee
    descriptions = {each.number: describe_breakpoint(old, each) for each in session.breakpoints}
    dropped = ["the values that you set are dropped"] * bool(session.timeline.edits)
    lost = [f"breakpoint {each.number} went with its code: {descriptions[each.number]}" for each in session.reload()]
    suspended = [
        f"breakpoint {each.number} is kept, but cannot stop for now: {each.suspension.cause}"
        for each in session.breakpoints
        if each.suspension
    ]
    return arrived(context.session, session.stop, f"reloaded {session.debuggee.name}", *dropped, *lost, *suspended)
