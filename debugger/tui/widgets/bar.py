"""One line of labels, some of which can be clicked."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from textual.strip import Strip
from textual.widget import Widget

from debugger.tui.palette import paint


class Label(NamedTuple):
    text: str
    role: str = ""
    action: str = ""
    """The Textual action that a click runs."""


Labels = Callable[[int], Sequence[Label]]
"""From the bar's width."""


class Bar(Widget):
    ALLOW_SELECT = False

    def __init__(self, labels: Labels = lambda width: (), *, id: str | None = None, background: str = "") -> None:
        super().__init__(id=id)
        self.auto_links = False
        self._labels = labels
        self._background = background

    def show(self, labels: Labels) -> None:
        self._labels = labels
        self.refresh()

    def render_line(self, y: int) -> Strip:
        strips = []
        for text, role, action in self._labels(self.size.width):
            strip = paint(self.app, [(text, role)], cell_len(text), self._background)
            strips.append(strip.apply_meta({"@click": action}) if action else strip)
        rest = paint(self.app, [], self.size.width, self._background)
        return Strip.join([*strips, rest]).crop(0, self.size.width)
