"""The function that shows each type of answer."""

from debugger.core.lazy import LazyFunction
from debugger.tui.language import AnswerViews


def _view(reference: str) -> LazyFunction:
    return LazyFunction(f"debugger.tui.answers.{reference}")


COMMON_ANSWERS: AnswerViews = {
    "ShowPlace": _view("place:show_place"),
    "FileChanged": _view("change:show_change"),
    "ShowOrigins": _view("why:show_origins"),
    "Opened": _view("why:show_opened"),
    "ShowHistory": _view("history:show_history"),
    "ShowProfile": _view("profile:show_profile"),
    "ShowValues": _view("values:show_values"),
}
