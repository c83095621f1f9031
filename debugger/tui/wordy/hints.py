"""A choice of hints, in which Enter takes one."""

from collections.abc import Sequence
from functools import partial

from debugger.core.context import Context
from debugger.core.replies import Reply
from debugger.core.text import shortened
from debugger.languages.wordy.choices import Choice
from debugger.languages.wordy.writing import ShowHints, save
from debugger.tui.choices import ChoiceRows, Entry
from debugger.tui.controller import Controller
from debugger.tui.drawer import Tab

_MOST_SHOWN = 1000


class HintRows(ChoiceRows):
    def __init__(self, choices: Sequence[Choice], *, saves: bool = False) -> None:
        """Unless it `saves`, Enter is left to the pane's owner."""
        super().__init__(
            [
                Entry(
                    choice.advice, (shortened(choice.text, _MOST_SHOWN), ""), partial(_apply, choice) if saves else None
                )
                for choice in choices
            ]
        )
        self._choices = choices

    def choice(self, row: int) -> Choice:
        return self._choices[self.index(row)]


def _apply(choice: Choice, context: Context) -> Reply:
    return save(context.session, choice.passage, choice.text)


def show_hints(screen: Controller, answer: ShowHints) -> None:
    screen.close_prompt()
    screen.workbench.drawer.open(Tab("Hints", "Enter applies one"), HintRows(answer.choices, saves=True))
    advice = f"{answer.heading} choose with ↑ and ↓. Enter saves the choice, and Esc closes."
    screen.workbench.message.say([(advice, ""), *((note, "warning") for note in answer.notes)])
