"""What LODA brings to the screen."""

from debugger.tui.language import LanguageScreen
from debugger.tui.loda.mends import ShowMends, ask_for_mends, show_mends
from debugger.tui.loda.presenter import LodaPresenter
from debugger.tui.loda.terms import ShowTerms, ask_for_terms, offer_terms, show_terms

SCREEN = LanguageScreen(
    LodaPresenter,
    commands={
        "fix": ask_for_mends,
        "terms": ask_for_terms,
    },
    answers={
        ShowMends: show_mends,
        ShowTerms: show_terms,
    },
    fill_spare_room=offer_terms,
)
