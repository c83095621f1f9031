"""The Why tab, and its marks on the lines that fed or steered the value."""

from debugger.commands.analyses import ShowOrigins
from debugger.tui.controller import Controller
from debugger.tui.drawer import Tab
from debugger.tui.panes.source import Marks
from debugger.tui.panes.why import Opened, WhyRows

_WHY = Tab("Why", "→ opens · Enter travels · Esc closes")


def show_origins(screen: Controller, answer: ShowOrigins) -> None:
    drawer = screen.workbench.drawer
    drawer.open(_WHY, WhyRows(answer.root, answer.opened, answer.summary, screen.debuggee))
    drawer.mark(_WHY, Marks(fed=answer.influence.fed, steered=answer.influence.steered))
    # The summary is below the tree, and may be out of sight.
    if cautions := [(line, "warning") for line in answer.summary if line.startswith(("wasted", "partial"))]:
        screen.workbench.message.say(cautions)


def show_opened(screen: Controller, answer: Opened) -> None:
    drawer = screen.workbench.drawer
    if _WHY.title in drawer.tabs and isinstance(rows := drawer.contents[_WHY.title], WhyRows):
        rows.open(answer.row)
        drawer.fill({_WHY.title: rows}, follow=False)
