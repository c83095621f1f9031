"""A choice of hints, in which Enter takes one."""

from collections.abc import Sequence
from functools import partial

from debugger.core.context import Context
from debugger.core.replies import Reply
from debugger.core.text import shortened
from debugger.languages.wordy.choices import Choice
from debugger.languages.wordy.writing import ShowHints, save
from debugger.tui.controller import Controller
from debugger.tui.drawer import Tab
from debugger.tui.rows import Action, Line, Rows, wrapped

_MOST_SHOWN = 1000


class HintRows(Rows):
    def __init__(self, choices: Sequence[Choice]) -> None:
        self._choices = choices
        self._lines: list[Line] = []
        self._extents: list[range] = []

    def layout(self, width: int, height: int) -> int:
        self._lines, self._extents = [], []
        for number, choice in enumerate(self._choices, 1):
            start = len(self._lines)
            for row, text in enumerate(wrapped(choice.advice, width - 4)):
                self._lines.append(Line([("    " if row else f" {number}. ", "faint"), (text, "keyword")]))
            rows = wrapped(shortened(choice.text, _MOST_SHOWN), width - 4)
            self._lines += [Line([("    ", ""), (text, "")]) for text in rows]
            self._extents.append(range(start, len(self._lines)))
        return len(self._lines)

    def line(self, row: int, width: int) -> Line:
        return self._lines[row]

    def extent(self, row: int) -> range:
        return next((extent for extent in self._extents if row in extent), range(row, row + 1))

    def choice(self, row: int) -> Choice:
        return self._choices[sum(extent.stop <= row for extent in self._extents[:-1])]


class _SavingHintRows(HintRows):
    def activate(self, row: int, column: int | None) -> Action | None:
        """A single click only selects, since a hint changes the file."""
        return partial(_apply, self.choice(row)) if column is None else None


def _apply(choice: Choice, context: Context) -> Reply:
    return save(context.session, choice.passage, choice.text)


def show_hints(screen: Controller, answer: ShowHints) -> None:
    screen.close_prompt()
    screen.workbench.drawer.open(Tab("Hints", "Enter applies one"), _SavingHintRows(answer.choices))
    advice = f"{answer.heading} choose with ↑ and ↓. Enter saves the choice, and Esc closes."
    screen.workbench.message.say([(advice, ""), *((note, "warning") for note in answer.notes)])
