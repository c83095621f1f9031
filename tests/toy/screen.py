"""The toy language on screen."""

from debugger.tui.drawer import Tab
from debugger.tui.language import LanguageScreen
from debugger.tui.panes.breakpoints import breakpoint_rows
from debugger.tui.panes.memory import MemoryRows
from debugger.tui.panes.source import SourceRows
from debugger.tui.rows import Line, note
from debugger.tui.view import Presentation, Presenter
from engines.machine import Place


class ToySource(SourceRows):
    def __init__(self, session):
        super().__init__(session, session.debuggee.name)
        self._lines = session.debuggee.locations.outline(self.program)
        self.followed, self.focus = self.next, self.next and self.next.at

    def layout(self, width, height):
        return len(self._lines)

    def line(self, row, width):
        return Line([*self.gutter(self.place(row)), (self._lines[row], "")], self.background(self.place(row)))

    def place(self, row):
        return Place(self.program, row)

    def row_of(self, place):
        return place.at


class ToyPresenter(Presenter):
    side = ({"Registers": lambda session: MemoryRows(session, 0)}, {"Breaks": breakpoint_rows})

    def present(self, session, deadline):
        return Presentation(ToySource(session), self.panes(session), [], None, 0)


def _show_total(screen, answer):
    screen.workbench.drawer.open(Tab("Level", "Esc closes"), note(f"The registers hold {answer.value}."))


SCREEN = LanguageScreen(ToyPresenter, answers={"Total": _show_total})
