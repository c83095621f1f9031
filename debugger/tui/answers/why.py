"""The Why tab, and its marks on the lines that fed the value."""

from debugger.commands.analyses import ShowOrigins
from debugger.tui.controller import Controller
from debugger.tui.drawer import Tab
from debugger.tui.panes.source import Marks
from debugger.tui.panes.why import Opened, WhyRows

_WHY = Tab("Why", "→ opens · Enter travels · Esc closes")


def show_origins(screen: Controller, answer: ShowOrigins) -> None:
    explanation, drawer = answer.explanation, screen.workbench.drawer
    drawer.open(_WHY, WhyRows(explanation.origin, screen.debuggee, explanation.depth))
    drawer.mark(_WHY, Marks(fed=explanation.places))


def show_opened(screen: Controller, answer: Opened) -> None:
    drawer = screen.workbench.drawer
    if _WHY.title in drawer.tabs and isinstance(rows := drawer.contents[_WHY.title], WhyRows):
        rows.open(answer.origin)
        drawer.fill({_WHY.title: rows}, follow=False)
        places = {operand.place for operand in answer.origin.operands if operand.place}
        drawer.mark(_WHY, Marks(fed=drawer.marks.fed | places))
