"""The Mends tab. The search runs in the background, and Enter applies the mend under the cursor."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING

from debugger.core.changes import change_file
from debugger.core.context import Context
from debugger.core.replies import Answer, Reply
from debugger.core.run_loop import Poll
from debugger.core.text import counted
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.tui.choices import ChoiceRows, Entry
from debugger.tui.controller import Controller
from debugger.tui.drawer import REPORT_SECONDS, CallBack, Tab
from debugger.tui.rows import Paragraphs, note
from engines.errors import LdbgError
from engines.loda.program import Program
from engines.machine import Place

if TYPE_CHECKING:
    from debugger.languages.loda.fix.findings import Findings, Mend, Progress

_MENDS = Tab("Mends", "Esc closes")


@dataclass(frozen=True)
class ShowMends(Answer):
    """The program to mend, and for how long to search."""

    debuggee: LodaDebuggee
    seconds: float


def _apply(program: Program, mend: Mend, context: Context) -> Reply:
    return change_file(context.session, program.path, program.text, mend.source, f"mended {mend.summary}")


def ask_for_mends(screen: Controller, argument: str) -> None:
    def ask(context: Context) -> Reply:
        from debugger.languages.loda.fix.command import seconds_for

        return Reply([], answer=ShowMends(context.debuggee_as(LodaDebuggee), seconds_for(context, argument)))

    screen.submit(ask)


def show_mends(screen: Controller, answer: ShowMends) -> None:
    from debugger.core.workers import core_count
    from debugger.languages.loda.fix.command import mends_of

    drawer = screen.workbench.drawer

    def work(poll: Poll, call_back: CallBack) -> None:
        due = 0.0

        def report(progress: Progress) -> None:
            nonlocal due
            poll(0)
            if perf_counter() > due:
                so_far = f"{counted(progress.tried, 'edit')} tried, {counted(progress.found, 'mend')} found"
                call_back(drawer.fill, {_MENDS.title: note(f"Searching for {progress.seconds:.0f} s: {so_far}…")})
                due = perf_counter() + REPORT_SECONDS

        try:
            findings = mends_of(answer.debuggee, answer.seconds, core_count(), report)
        except LdbgError as error:
            call_back(drawer.fill, {_MENDS.title: Paragraphs([(error.summary(), "error")])})
        else:
            call_back(_show_findings, screen, answer.debuggee.program, findings)

    drawer.open(_MENDS, note("Searching…"))
    drawer.in_background(_MENDS, work)


def _show_findings(screen: Controller, program: Program, findings: Findings) -> None:
    from debugger.languages.loda.fix.report import caveats, confirmation, diagnosis_lines, report_lines

    workbench = screen.workbench
    if not findings.mends:
        lines = filter(None, report_lines(program, findings))
        workbench.drawer.fill(
            {_MENDS.title: Paragraphs([(line.replace(program.path, program.name), "") for line in lines])}
        )
        return
    workbench.drawer.set_caption(_MENDS, "Enter applies one")
    entries = [
        Entry(mend.summary, (confirmation(findings, mend), "dim"), partial(_apply, program, mend))
        for mend in findings.mends
    ]
    workbench.drawer.fill({_MENDS.title: ChoiceRows(entries)})
    if program.operations:
        at = program.starting_on(findings.mends[0].line).start
        workbench.go_to(Place(program.name, min(at, len(program.operations) - 1)))
    *callees, failure = diagnosis_lines(program, findings)
    evidence, *warnings = caveats(findings)
    said = f"{failure.removeprefix(f'{program.path}: ')}. {evidence}"
    workbench.message.say(
        [*((line, "warning") for line in callees), (said, ""), *((line, "warning") for line in warnings)]
    )
