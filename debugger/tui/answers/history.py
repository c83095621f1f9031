"""The History tab."""

from debugger.analysis.plot import LEGEND
from debugger.commands.analyses import ShowHistory
from debugger.tui.controller import Controller
from debugger.tui.drawer import Tab
from debugger.tui.panes.plot import PlotRows

_HISTORY = Tab("History", f"{LEGEND} · Esc closes")


def show_history(screen: Controller, answer: ShowHistory) -> None:
    history = answer.history
    screen.workbench.drawer.open(_HISTORY, PlotRows(history.ranges, history.caption(), log=history.log))
