"""What Wordy brings to the screen."""

from debugger.tui.controller import Controller
from debugger.tui.language import LanguageScreen
from debugger.tui.wordy.presenter import WordyPresenter


def _switch_view(screen: Controller, argument: str) -> None:
    assert isinstance(screen.presenter, WordyPresenter)
    screen.presenter.switch_view(screen.debuggee)
    screen.redraw()


SCREEN = LanguageScreen(
    WordyPresenter,
    commands={
        "view": _switch_view,
    },
)
