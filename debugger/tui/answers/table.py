"""The function that shows each type of answer."""

from debugger.analysis.values import ShowValues
from debugger.commands.analyses import ShowHistory, ShowOrigins
from debugger.core.changes import FileChanged
from debugger.core.replies import ShowPlace
from debugger.tui.answers.change import show_change
from debugger.tui.answers.history import show_history
from debugger.tui.answers.place import show_place
from debugger.tui.answers.profile import ShowProfile, show_profile
from debugger.tui.answers.values import show_values
from debugger.tui.answers.why import show_opened, show_origins
from debugger.tui.language import AnswerViews
from debugger.tui.panes.why import Opened

COMMON_ANSWERS: AnswerViews = {
    ShowPlace: show_place,
    FileChanged: show_change,
    ShowOrigins: show_origins,
    Opened: show_opened,
    ShowHistory: show_history,
    ShowProfile: show_profile,
    ShowValues: show_values,
}
