"""Commands that change the position."""

import re
from collections.abc import Callable

from debugger.core.context import Context, no_argument
from debugger.core.errors import CommandError
from debugger.core.reloading import reload_program
from debugger.core.replies import Reply, arrived
from debugger.core.report import display_lines, position_lines
from debugger.core.session import Stop, StopReason
from debugger.languages.commands import CompanionMove
from debugger.languages.registry import language_of
from engines.expressions import Expr
from engines.machine import Place
from engines.numbers import brief

_SIGNED_NUMBER = r"([+-]) ?([0-9][0-9,]{0,24})"
_VAR = r"(?i)^var(iable)?\b"
_COMPOUND = r"(.+?)(\*\*|[-+*/%])"
"""What stands before the `=` of `$1 += 2`."""


def _repeat(context: Context, count: int, move: Callable[[], Stop], *, forward: bool, over: bool) -> Reply:
    session = context.session
    in_companion = _companion_move(context)
    for _ in range(count):
        stop = in_companion(session, move, forward=forward, over=over) if in_companion else move()
        if stop.reason is not StopReason.MOVED:
            break
    return arrived(session, session.stop)


def _companion_move(context: Context) -> CompanionMove | None:
    return language_of(context.debuggee).commands.get().companion_move if context.is_in_companion else None


def step(context: Context, text: str) -> Reply:
    session, count = context.session, context.count(text or "1")
    if _companion_move(context):
        return _repeat(context, count, session.step, forward=True, over=False)
    return arrived(session, session.step(count))


def back(context: Context, text: str) -> Reply:
    session, count = context.session, context.count(text or "1")
    if _companion_move(context):
        return _repeat(context, count, session.back, forward=False, over=False)
    return arrived(session, session.back(count))


def next_(context: Context, text: str) -> Reply:
    return _repeat(context, context.count(text or "1", least=1), context.session.next, forward=True, over=True)


def reverse_next(context: Context, text: str) -> Reply:
    return _repeat(context, context.count(text or "1", least=1), context.session.reverse_next, forward=False, over=True)


def finish(context: Context, text: str) -> Reply:
    no_argument(text)
    return _repeat(context, 1, context.session.finish, forward=True, over=True)


def reverse_finish(context: Context, text: str) -> Reply:
    no_argument(text)
    return _repeat(context, 1, context.session.reverse_finish, forward=False, over=True)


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
    if signed := re.fullmatch(_SIGNED_NUMBER, text):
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
    target, equals, expression = re.sub(_VAR, "", text).partition("=")
    if not equals:
        raise CommandError("set needs a target and a value", hint="for example 'set $1 = 5'")
    if compound := re.fullmatch(_COMPOUND, target):
        target = compound[1]
    session = context.session
    cell, expr = session.cell(target), session.parse(expression)
    value = session.value(Expr(compound[2], (session.parse(target), expr)) if compound else expr)
    session.set(cell, value)
    return Reply([f"${brief(cell)} = {brief(value)} from step {session.position} on", *display_lines(session)])


def reload(context: Context, text: str) -> Reply:
    no_argument(text)
    session = context.session
    notes = reload_program(session)
    return arrived(session, session.stop, f"reloaded {session.debuggee.name}", *notes)
