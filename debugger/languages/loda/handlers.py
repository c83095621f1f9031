"""The handlers of LODA's commands and topics."""

from debugger.analysis.values import values_reply
from debugger.core.context import Context
from debugger.core.replies import Reply, arrived
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.history import lines_of_loop, loop_lines
from debugger.languages.loda.values import LodaValueSearch


def restart(context: Context, text: str) -> Reply:
    other = context.debuggee_as(LodaDebuggee).with_n(context.integer(text)) if text else None
    return arrived(context.session, context.session.restart(other))


def info_loops(context: Context, text: str) -> Reply:
    session = context.session
    return Reply(list(lines_of_loop(session, context.place(text)) if text else loop_lines(session.timeline)))


def values(context: Context, text: str) -> Reply:
    return values_reply(context, text, LodaValueSearch)
