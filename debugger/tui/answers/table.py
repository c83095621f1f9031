"""The function that shows each type of answer."""

from debugger.core.lazy import functions_in
from debugger.tui.language import AnswerViews

_view = functions_in("debugger.tui.answers")


COMMON_ANSWERS: AnswerViews = {
    "ShowPlace": _view("place:show_place"),
    "FileChanged": _view("change:show_change"),
    "ShowOrigins": _view("why:show_origins"),
    "Opened": _view("why:show_opened"),
    "ShowHistory": _view("history:show_history"),
    "ShowProfile": _view("profile:show_profile"),
    "ShowValues": _view("values:show_values"),
}
