"""From a Wordy session to its panes."""

from debugger.core.debuggee import AnyDebuggee
from debugger.core.session import Session, StopReason
from debugger.languages.wordy import narration
from debugger.languages.wordy.debuggee import WordyDebuggee, WordyTimeline
from debugger.languages.wordy.explanation import meaning
from debugger.tui.panes.lists import breakpoint_rows
from debugger.tui.panes.memory import MemoryRows
from debugger.tui.rows import Part, Rows, note
from debugger.tui.view import Presentation, Presenter
from debugger.tui.wordy.sentence import SentenceRows
from debugger.tui.wordy.source import ProseSource, PseudocodeSource
from debugger.tui.wordy.state import LabelRows, expression_rows
from debugger.tui.wordy.streams import StreamRows
from engines.machine import Place
from engines.wordy.events import Step

_INTRODUCTIONS = {
    True: "Word lengths make each sentence an instruction. Press s to step, S to go back.",
    False: "Each word stands for a sentence. Press s to step, S to go back.",
}


class WordyPresenter(Presenter):
    side = (("Expression",), ("Variables",), ("Labels", "Breaks"), ("Input/Output",))
    detail_tab = "Sentence"
    legend = (
        ("↑  =  ↓", "a word above, at or below the sentence's rounded average length"),
        ("↷", "skipped just now by AND or OR"),
        ("↱  ↳", "the latest jump: from here, to here"),
        ("✗", "a GOTO whose label was undefined"),
        ("▸", "the input before this has been read"),
    )

    def __init__(self) -> None:
        self._shows_prose = True

    def switch_view(self, debuggee: AnyDebuggee) -> None:
        assert isinstance(debuggee, WordyDebuggee)
        if not debuggee.program.is_prose:
            raise debuggee.lacks("prose when it is written as pseudocode")
        self._shows_prose = not self._shows_prose

    def present(self, session: Session, deadline: float) -> Presentation:
        debuggee = session.debuggee
        timeline: WordyTimeline = session.timeline  # type: ignore[assignment]
        assert isinstance(debuggee, WordyDebuggee)
        machine = timeline.machine
        last = timeline.event(timeline.position) if timeline.position else None
        variables = MemoryRows(session, 0)
        if last:
            variables.show_writes(last.writes)
            variables.read = {done.operands[0] for done in last.named("VALUE")}
        panes = {
            "Expression": expression_rows(machine),
            "Variables": variables if machine.variables or session.displays else note("None is set yet."),
            "Labels": LabelRows(machine) if machine.labels or machine.last_jump else note("None is defined yet."),
            "Breaks": breakpoint_rows(session),
            "Input/Output": StreamRows(machine),
        }
        kind = ProseSource if self._shows_prose and debuggee.program.is_prose else PseudocodeSource
        cell = next(iter({**variables.written, **dict.fromkeys(variables.read)}), min(machine.variables, default=None))
        return Presentation(
            kind(session, machine, last), panes, _narration(session, debuggee, last), _event(last), cell
        )

    def detail(self, debuggee: AnyDebuggee, place: Place | None) -> Rows:
        assert isinstance(debuggee, WordyDebuggee)
        if place is None:
            return note("No sentence here. A sentence ends with . ? or ! right after a word.")
        return SentenceRows(debuggee.program, place.at)


PRESENTER = WordyPresenter


def _event(last: Step | None) -> Part | None:
    if last and (gotos := last.named("GOTO")):
        return ("undefined label", "warning") if gotos[-1].target is None else ("jumped", "good")
    return ("skipped", "warning") if last and last.skipped else None


def _narration(session: Session, debuggee: WordyDebuggee, last: Step | None) -> list[Part]:
    said = [(f"last: {narration.describe(last)}" if last else _INTRODUCTIONS[debuggee.program.is_prose], "")]
    if (place := session.machine.place) and session.stop.reason in (StopReason.MOVED, StopReason.START):
        said.append((f"next: {meaning(debuggee.program, place.at)}", "dim"))
    return said
