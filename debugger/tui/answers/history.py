"""The History tab."""

from debugger.analysis.plot import LEGEND
from debugger.commands.analyses import ShowHistory
from debugger.tui.controller import Controller
from debugger.tui.drawer import Tab
from debugger.tui.following import follow
from debugger.tui.panes.plot import PlotRows

_HISTORY = Tab("History", "Esc closes")
_FEW_STEPS = 60
"""Each of so many gets a column of its own, so that nothing is shaded."""


def show_history(screen: Controller, answer: ShowHistory) -> None:
    history, workbench = answer.history, screen.workbench
    rows = PlotRows(history.ranges, history.caption(), log=history.log)

    def keep_up() -> bool:
        if workbench.view and (mark := history.mark(workbench.view.position)) != rows.series.current:
            rows.series.current = mark
            rows.show(rows.series)
            workbench.drawer.repaint()
        return _HISTORY.title in workbench.drawer.tabs

    legend = f"{LEGEND} · " * (len(history.ranges) > _FEW_STEPS)
    workbench.drawer.open(_HISTORY._replace(caption=legend + _HISTORY.caption), rows)
    follow(screen, _HISTORY, keep_up)
