"""The Sentence pane: how the words under the cursor come to mean what they do."""

from collections.abc import Sequence
from functools import lru_cache

from rich.cells import cell_len

from debugger.core.debuggee import AnyDebuggee
from debugger.core.text import counted, shortened
from debugger.languages.wordy import explanation
from debugger.languages.wordy.debuggee import WordyDebuggee
from debugger.tui.rows import Line, Part, Rows, note, wrapped
from engines.machine import Place
from engines.wordy.pitfalls import pitfalls
from engines.wordy.program import Program
from engines.wordy.sentences import Analysis, analyse

_ROLES = {"↑": "warning", "=": "good", "↓": "keyword"}


@lru_cache(maxsize=8)
def _studied(program: Program, at: int) -> tuple[Analysis, list[str]]:
    return analyse(program.sentence(at), explanation.MOST_WORDS_SHOWN, program.alphabet), pitfalls(program, at)


class SentenceRows(Rows):
    is_selectable = False
    focus = 0

    def __init__(self, program: Program, at: int, number: int, preface: Sequence[Part] = ()) -> None:
        """`number` is the sentence's in the file, of which a draft's program is only a part."""
        self._number = number
        self._preface = preface
        self._program = program
        self._at = at
        self._lines: list[list[Part]] = []

    def layout(self, width: int, height: int) -> int:
        program, at = self._program, self._at
        self._lines = []
        for text, role in self._preface:
            self._add(text, role, width)
        if program.is_prose:
            analysis, notes = _studied(program, at)
            self._add(f"{self._number}: {explanation.conclusion(program, at, analysis)}", "strong", width)
            self._lines[-1].append((f"  ! {counted(len(notes), 'trap')}" if notes else "", "warning"))
            counts = f"↑{analysis.above} ={analysis.at} ↓{analysis.below}"
            self._add(f"{explanation.average(analysis)}; {counts}", "", width)
            self._add_words(analysis, width)
            for text in notes:
                self._add(f"! {text}", "warning", width)
        self._add(explanation.meaning(program, at), "dim" if program.is_prose else "", width)
        return len(self._lines)

    def _add(self, text: str, role: str, width: int) -> None:
        self._lines += [[(f" {row}", role)] for row in wrapped(text, width - 1)]

    def _add_words(self, analysis: Analysis, width: int) -> None:
        used = width
        for word in analysis.words:
            mark = explanation.mark(word, analysis)
            parts = [(f" {shortened(word.text, max(4, width - 12))} ", ""), (f"{word.length}{mark} ", _ROLES[mark])]
            size = sum(cell_len(text) for text, _ in parts)
            if used + size > width + 1:
                self._lines.append([])
                used = 0
            self._lines[-1] += parts
            used += size
        if (more := analysis.word_count - len(analysis.words)) > 0:
            self._add(f"and {more:,} more words", "dim", width)

    def line(self, row: int, width: int) -> Line:
        return Line(self._lines[row])


def sentence_rows(debuggee: AnyDebuggee, place: Place | None) -> Rows:
    assert isinstance(debuggee, WordyDebuggee)
    if place is None:
        return note("No sentence here. A sentence ends with . ? or ! right after a word.")
    return SentenceRows(debuggee.program, place.at, place.at + 1)
