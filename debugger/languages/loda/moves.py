"""LODA's form of the commands that step: by operation in the assembly, and by statement in the reading."""

from collections.abc import Callable

from debugger.core.context import Context, no_argument
from debugger.core.replies import Reply, arrived
from debugger.core.session import Stop, StopReason


def _repeat(context: Context, count: int, move: Callable[[], Stop], *, forward: bool, over: bool = False) -> Reply:
    session = context.session
    for _ in range(count):
        if context.is_in_companion:
            from debugger.languages.loda.statements import move_to_boundary

            stop = move_to_boundary(session, move, forward=forward, over=over)
        else:
            stop = move()
        if stop.reason is not StopReason.MOVED:
            break
    return arrived(session, session.stop)


def step(context: Context, text: str) -> Reply:
    session, count = context.session, context.count(text or "1")
    if context.is_in_companion:
        return _repeat(context, count, session.step, forward=True)
    return arrived(session, session.step(count))


def back(context: Context, text: str) -> Reply:
    session, count = context.session, context.count(text or "1")
    if context.is_in_companion:
        return _repeat(context, count, session.back, forward=False)
    return arrived(session, session.back(count))


def next_(context: Context, text: str) -> Reply:
    return _repeat(context, context.count(text or "1", least=1), context.session.next, forward=True, over=True)


def reverse_next(context: Context, text: str) -> Reply:
    count = context.count(text or "1", least=1)
    return _repeat(context, count, context.session.reverse_next, forward=False, over=True)


def finish(context: Context, text: str) -> Reply:
    no_argument(text)
    return _repeat(context, 1, context.session.finish, forward=True, over=True)
