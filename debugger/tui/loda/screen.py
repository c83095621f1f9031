"""What LODA brings to the screen."""

from debugger.core.lazy import functions_in
from debugger.tui.language import LanguageScreen
from debugger.tui.loda.presenter import LodaPresenter

_lazy = functions_in("debugger.tui.loda")


SCREEN = LanguageScreen(
    LodaPresenter,
    commands={
        "fix": _lazy("mends:ask_for_mends"),
        "terms": _lazy("terms:ask_for_terms"),
    },
    answers={
        "ShowMends": _lazy("mends:show_mends"),
        "ShowTerms": _lazy("terms:show_terms"),
    },
    fill_spare_room=_lazy("terms:offer_terms"),
)
