"""What Wordy brings to the screen."""

from debugger.core.lazy import LazyFunction
from debugger.languages.wordy.writing import ShowHints
from debugger.tui.language import LanguageScreen
from debugger.tui.wordy import editing
from debugger.tui.wordy.presenter import WordyPresenter

SCREEN = LanguageScreen(
    WordyPresenter,
    commands={
        "reword": editing.reword,
        "append": editing.append,
        "insert": editing.insert,
    },
    answers={
        ShowHints: LazyFunction("debugger.tui.wordy.hints:show_hints"),
        editing.DraftSaved: editing.show_saved,
        editing.DraftRefused: editing.show_refused,
    },
)
