"""The drawer below the panes, which holds a tab for each answer and fills the slow ones in the background."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from threading import Thread
from typing import NamedTuple

from debugger.core.errors import Interrupt
from debugger.core.run_loop import Poll
from debugger.tui.layout import Fill
from debugger.tui.panes.source import Marks
from debugger.tui.rows import Rows
from debugger.tui.widgets.slot import Slot

_MOST_ROWS = 16
REPORT_SECONDS = 0.1
"""How often background work shows what it has so far."""

CallBack = Callable[..., object]
"""Takes a function and its arguments, and calls it on the screen's thread unless the tab has closed."""


class Tab(NamedTuple):
    title: str
    caption: str
    outlasts_run: bool = False
    """Whether it is about the program, and so stays open when `set`, `restart` or `reload` starts another run."""


class Drawer(Slot):
    def __init__(self, changed: Callable[[], None], rearrange: Callable[[], None]) -> None:
        """`changed` is called when it has opened or closed, or its marks on the source have changed."""
        super().__init__([], id="drawer")
        self._changed = changed
        self._rearrange = rearrange
        self._rows_wanted = 0
        self._open: dict[str, Tab] = {}
        self._marks: dict[str, Marks] = {}
        self._tickets: dict[str, object] = {}
        """A tab's background work goes on while its ticket is here."""
        self.stoppable: dict[str, Callable[[], None]] = {}
        """The tabs whose work Esc stops before it closes them, each with what to do then."""

    @property
    def marks(self) -> Marks:
        """What the open tabs, taken together, add to the source."""
        fields = (field for marks in self._marks.values() for field in marks._asdict().items())
        return Marks(**{name: value for name, value in fields if value != Marks._field_defaults[name]})

    def open(self, tab: Tab, rows: Rows, *, takes_keyboard: bool = True) -> None:
        self._open[tab.title] = tab
        self.tabs, self.tab = list(self._open), tab.title
        self.cursor, self.is_cursor_placed = 0, False
        self.contents[tab.title] = rows
        (self.choose if takes_keyboard else self.select)(tab.title)
        self._changed()

    @property
    def fullness(self) -> Fill:
        return Fill(self._rows_wanted, self.room.height)

    def fill(self, contents: Mapping[str, Rows], *, follow: bool = True) -> None:
        if rows := contents.get(self.tab):
            # A plot takes whatever height it is offered, so the need is measured at the most that it may get.
            width, height = self.app.size
            most = max(4, min(_MOST_ROWS, height // 2))
            self._rows_wanted = rows.layout(max(1, (self.room.width or width) - 1), most) + rows.heading
        super().fill(contents, follow=follow)
        self._rearrange()

    def select(self, tab: str) -> None:
        self.footnote = self._open[tab].caption
        super().select(tab)

    def set_caption(self, tab: Tab, caption: str) -> None:
        self._open[tab.title] = tab._replace(caption=caption)
        self.footnote = self._open[self.tab].caption
        self.show_edges()

    def mark(self, tab: Tab, marks: Marks) -> None:
        """Show marks on the source for as long as a tab is open."""
        self._marks[tab.title] = marks
        self._changed()

    def close(self, keep: Callable[[Tab], bool] = lambda tab: False) -> None:
        """Close the tabs, but for those to `keep`."""
        for title in [title for title, tab in self._open.items() if not keep(tab)]:
            del self._open[title]
            self._marks.pop(title, None)
            self._tickets.pop(title, None)
            self.stoppable.pop(title, None)
        self.tabs = list(self._open)
        if self.tabs and self.tab not in self.tabs:
            self.tab, self.footnote = self.tabs[-1], self._open[self.tabs[-1]].caption
            self.fill(self.contents)
        self._changed()

    def stop_work(self) -> None:
        while self.stoppable:
            title, stopped = self.stoppable.popitem()
            self._tickets.pop(title, None)
            stopped()

    def in_background(self, tab: Tab, work: Callable[[Poll, CallBack], object]) -> None:
        """Run `work` on a thread of its own. Its `Poll` interrupts it once the tab closes or gets other work."""
        ticket = self._tickets[tab.title] = object()

        def poll(position: int) -> None:
            if self._tickets.get(tab.title) is not ticket:
                raise Interrupt

        def if_wanted(function: Callable[[], None]) -> None:
            if self._tickets.get(tab.title) is ticket:
                function()

        def run() -> None:
            with suppress(Interrupt):
                work(poll, lambda function, *arguments: self.call_later(if_wanted, partial(function, *arguments)))

        Thread(target=run, daemon=True).start()

    def on_unmount(self) -> None:
        self._tickets.clear()
