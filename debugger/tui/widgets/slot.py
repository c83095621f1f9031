"""A pane under a row of tabs."""

from collections.abc import Mapping, Sequence
from functools import partial

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.containers import Vertical

from debugger.tui.rows import Rows
from debugger.tui.widgets.bar import Bar, Label
from debugger.tui.widgets.pane import Pane


class Slot(Vertical):
    def __init__(self, tabs: Sequence[str], pane: Pane | None = None, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.tabs = list(tabs)
        self.tab = self.tabs[0] if tabs else ""
        self.pane = Pane() if pane is None else pane
        self.caption = ""
        self._title = Bar(self._labels)
        self.contents: dict[str, Rows] = {}

    def compose(self) -> ComposeResult:
        yield self._title
        yield self.pane

    def fill(self, contents: Mapping[str, Rows], *, follow: bool = True) -> None:
        self.contents.update({tab: contents[tab] for tab in self.tabs if tab in contents})
        if self.tab in contents:
            self.pane.show(contents[self.tab], follow=follow)
        self._title.refresh()

    def select(self, tab: str) -> None:
        if tab != self.tab:
            self.tab, self.pane.cursor = tab, 0
        self.fill(self.contents)
        self.screen.set_focus(self.pane)
        self.post_message(Pane.Moved(self.pane))

    def cycle(self, direction: int) -> None:
        self.select(self.tabs[(self.tabs.index(self.tab) + direction) % len(self.tabs)])

    def on_descendant_focus(self) -> None:
        self._title.refresh()

    def on_descendant_blur(self) -> None:
        self._title.refresh()

    def _labels(self, width: int) -> list[Label]:
        rule = "━" if self.pane.has_focus else "─"
        labels = [Label(rule, "faint")]
        for tab in self.tabs:
            if tab != self.tab:
                labels.append(Label(f" {tab} ", "dim", partial(self.select, tab)))
            else:
                text = f"[{tab}]" if len(self.tabs) > 1 else f" {tab} "
                labels.append(Label(text, "title" if self.pane.has_focus else "strong", partial(self.select, tab)))
        if self.caption:
            labels.append(Label(f"{rule} {self.caption} ", "dim"))
        return [*labels, Label(rule * (width - sum(cell_len(label.text) for label in labels)), "faint")]
