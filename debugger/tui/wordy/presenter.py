"""From a Wordy session to its panes."""

from debugger.core.session import Session, StopReason
from debugger.core.timeline import Timeline
from debugger.languages.wordy import narration
from debugger.languages.wordy.debuggee import WordyDebuggee
from debugger.languages.wordy.explanation import meaning
from debugger.tui.panes.breakpoints import breakpoint_rows
from debugger.tui.panes.memory import MemoryRows
from debugger.tui.rows import Part
from debugger.tui.view import DetailPane, Presentation, Presenter
from debugger.tui.wordy.scene import WordyScene
from debugger.tui.wordy.sentence import sentence_rows
from debugger.tui.wordy.source import ProseSource, PseudocodeSource
from debugger.tui.wordy.state import expression_rows, label_rows, variable_rows
from debugger.tui.wordy.streams import StreamRows
from debugger.tui.wordy.values import ValuesTab
from engines.wordy.events import Step
from engines.wordy.machine import WordyMachine

_INTRODUCTIONS = {
    True: "Word lengths make each sentence an instruction. Press s to step, S to go back, Enter to edit one.",
    False: "Each word stands for a sentence. Press s to step, S to go back.",
}


class WordyPresenter(Presenter[WordyScene]):
    follows_cursor = frozenset({"Values"})
    side = (
        {"Expression": lambda scene: expression_rows(scene.machine)},
        {"Variables": variable_rows},
        {
            "Labels": label_rows,
            "Breaks": lambda scene: breakpoint_rows(scene.session),
            "Values": lambda scene: scene.values.rows(scene.session),
        },
        {"Input/Output": lambda scene: StreamRows(scene.machine)},
    )
    detail = DetailPane("Sentence", sentence_rows)
    source_titles = ("Source", "Pseudocode")
    no_companion = "a Wordy program has no prose when it is written as pseudocode"
    legend = (
        ("↑  =  ↓", "a word above, at or below the sentence's rounded average length"),
        ("↷", "skipped just now by AND or OR"),
        ("↱  ↳", "the latest jump: from here, to here"),
        ("✗", "a GOTO whose label was undefined"),
        ("▸", "the input before this has been read"),
    )

    def __init__(self) -> None:
        super().__init__()
        self._values = ValuesTab(lambda: self.is_awaited())

    def present(self, session: Session, deadline: float) -> Presentation:
        debuggee = session.debuggee
        timeline: Timeline[WordyMachine, Step] = session.timeline
        assert isinstance(debuggee, WordyDebuggee)
        machine = timeline.machine
        last = timeline.event(timeline.position) if timeline.position else None
        variables = MemoryRows(session, 0)
        if last:
            variables.show_writes(last.writes)
            variables.read = {done.operands[0] for done in last.named("VALUE")}
        values = self._values.begin_view(self.attention.cursor, deadline)
        panes = self.panes(WordyScene(session, machine, variables, values))
        pseudocode = PseudocodeSource(session, machine, last)
        prose = ProseSource(session, machine, last) if debuggee.program.is_prose else None
        cell = next(iter({**variables.written, **dict.fromkeys(variables.read)}), min(machine.variables, default=None))
        return Presentation(
            prose or pseudocode,
            panes,
            _narration(session, debuggee, last),
            _event(last),
            cell,
            values.is_complete,
            companion=pseudocode if prose else None,
        )


def _event(last: Step | None) -> Part | None:
    if last and (gotos := last.named("GOTO")):
        return ("undefined label", "warning") if gotos[-1].target is None else ("jumped", "good")
    return ("skipped", "warning") if last and last.skipped else None


def _narration(session: Session, debuggee: WordyDebuggee, last: Step | None) -> list[Part]:
    if debuggee.program.is_prose and not debuggee.program.code and not debuggee.is_embedded:
        return [("The story has no sentence yet. Press a to write one.", "")]
    said = [(f"last: {narration.describe(last)}" if last else _INTRODUCTIONS[debuggee.program.is_prose], "")]
    if (place := session.machine.place) and session.stop.reason in (StopReason.MOVED, StopReason.START):
        said.append((f"next: {meaning(debuggee.program, place.at)}", "dim"))
    return said
