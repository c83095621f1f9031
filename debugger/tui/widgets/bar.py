"""One line of labels, some of which can be clicked."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from textual import events
from textual.strip import Strip
from textual.widget import Widget

from debugger.tui.palette import paint


class Label(NamedTuple):
    text: str
    role: str = ""
    on_click: Callable[[], object] | None = None


Labels = Callable[[int], Sequence[Label]]
"""From the bar's width."""


class Bar(Widget):
    ALLOW_SELECT = False

    def __init__(self, labels: Labels = lambda width: (), *, id: str | None = None, background: str = "") -> None:
        super().__init__(id=id)
        self._labels = labels
        self._background = background

    def show(self, labels: Labels) -> None:
        self._labels = labels
        self.refresh()

    def render_line(self, y: int) -> Strip:
        width = self.size.width
        return paint(self.app, (label[:2] for label in self._labels(width)), width, self._background)

    def on_click(self, event: events.Click) -> None:
        right = 0
        for label in self._labels(self.size.width):
            right += cell_len(label.text)
            if event.x < right:
                if label.on_click:
                    label.on_click()
                return
