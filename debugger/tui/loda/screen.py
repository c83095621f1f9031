"""What LODA brings to the screen."""

from debugger.tui.language import LanguageScreen
from debugger.tui.loda.presenter import LodaPresenter
from debugger.tui.loda.terms import ShowTerms, ask_for_terms, show_terms

SCREEN = LanguageScreen(
    LodaPresenter,
    commands={
        "terms": ask_for_terms,
    },
    answers={
        ShowTerms: show_terms,
    },
)
