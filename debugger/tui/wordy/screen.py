"""What Wordy brings to the screen."""

from debugger.core.lazy import functions_in
from debugger.tui.language import LanguageScreen
from debugger.tui.wordy.presenter import WordyPresenter

_lazy = functions_in("debugger.tui.wordy")


SCREEN = LanguageScreen(
    WordyPresenter,
    commands={
        "reword": _lazy("editing:reword"),
        "append": _lazy("editing:append"),
        "insert": _lazy("editing:insert"),
    },
    answers={
        "ShowHints": _lazy("hints:show_hints"),
        "DraftSaved": _lazy("editing:show_saved"),
        "DraftRefused": _lazy("editing:show_refused"),
    },
)
