"""The search for mends, for a program that is loaded in the debugger."""

from collections.abc import Callable

from debugger.core.context import Context
from debugger.core.replies import Reply
from debugger.core.workers import core_count
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.fix.findings import DEFAULT_SECONDS, Findings, Progress
from debugger.languages.loda.fix.report import report_lines
from debugger.languages.loda.fix.search import find_mends
from debugger.languages.loda.options import AGAINST


def mends_of(
    debuggee: LodaDebuggee,
    seconds: float,
    jobs: int,
    poll: Callable[[Progress], None],
    on_failure: Callable[[Findings], None] = lambda findings: None,
) -> Findings:
    """`find_mends`, with the debuggee's b-file, called programs and limits."""
    return find_mends(
        debuggee.program,
        debuggee.library,
        debuggee.expected if debuggee.options[AGAINST] else None,
        seconds=seconds,
        jobs=jobs,
        encoding=debuggee.options.encoding,
        poll=poll,
        on_failure=on_failure,
    )


def seconds_for(context: Context, text: str) -> float:
    return context.count(text, least=1) if text else DEFAULT_SECONDS


def fix(context: Context, text: str) -> Reply:
    """The handler of `fix [SECONDS]`."""
    debuggee, timeline = context.debuggee_as(LodaDebuggee), context.session.timeline
    seconds = seconds_for(context, text)
    findings = mends_of(debuggee, seconds, core_count(), lambda progress: timeline.poll(timeline.position))
    return Reply(report_lines(debuggee.program, findings))
