"""A pane in a frame, whose top edge holds its title or its tabs."""

from collections.abc import Callable, Mapping, Sequence

from rich.cells import cell_len
from textual.content import Content
from textual.geometry import Region, Size
from textual.style import Style

from debugger.core.text import plain
from debugger.tui.layout import FRAME, Fill
from debugger.tui.rows import Paragraphs, Rows
from debugger.tui.widgets.pane import Pane
from debugger.tui.widgets.placing import put

_TITLE_MARGIN = 4
"""The cells of the frame's top edge that Textual keeps clear around a title."""


class Slot(Pane):
    def __init__(self, tabs: Sequence[str], *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.tabs = list(tabs)
        self.tab = self.tabs[0] if tabs else ""
        self.footnote = ""
        """What the frame's bottom edge says."""
        self.way_in = ""
        """Before the footnote, how to give it the keyboard, while the keys that it names would go to the console."""
        self.contents: dict[str, Rows] = {}
        self.choose: Callable[[str], object] = self.select
        """What a click on a tab does."""
        self._given: Size | None = None
        self._edges: object = None

    @property
    def pane(self) -> Pane:
        return self

    @property
    def room(self) -> Size:
        """Once the layout has placed it, rows can be laid out without waiting for Textual to resize it."""
        return self.size if self._given is None else self._given

    @property
    def fullness(self) -> Fill:
        is_note = isinstance(self.rows, Paragraphs)
        return Fill(self.count + self.rows.heading, self.room.height, is_note)

    def place_at(self, region: Region | None, *, stays_laid_out: bool = False) -> None:
        """None hides it."""
        put(self, region)
        room = Size(max(0, region.width - FRAME), max(0, region.height - FRAME)) if region else Size(0, 0)
        if room != self._given and (region or not stays_laid_out):
            self._given = room
            self.refit()
        self.show_edges()

    def fill(self, contents: Mapping[str, Rows], *, follow: bool = True) -> None:
        self.contents.update({tab: contents[tab] for tab in self.tabs if tab in contents})
        if self.tab in contents:
            self.show(contents[self.tab], follow=follow)
        self.show_edges()

    def select(self, tab: str) -> None:
        if tab != self.tab:
            self.tab, self.cursor = tab, 0
        self.fill(self.contents)

    def action_choose(self, index: int) -> None:
        self.choose(self.tabs[index])

    def show_edges(self) -> None:
        footnote = " · ".join(filter(None, (self.way_in, self.footnote)))
        edges = (tuple(self.tabs), self.tab, self.rows.caption, footnote, self.room.width)
        if edges != self._edges:
            self._edges = edges
            title, caption = Content.assemble(*self._title()), _one_line(self.rows.caption)
            whole = Content.assemble(title, (f" ─ {caption}", "not bold")) if caption else title
            fits = whole.cell_length <= self.room.width - _TITLE_MARGIN
            self.border_title = whole if fits else title
            self.border_subtitle = Content(_one_line(footnote) or ("" if fits else caption))

    def _title(self) -> list[tuple[str, Style]]:
        """Textual runs a tab's `@click` action. Tabs that do not fit shrink to three letters, or else to a count."""
        if len(self.tabs) < 2:
            return [(_one_line(self.tab), Style())]
        room, texts = self.room.width - _TITLE_MARGIN, [f" {tab} " for tab in self.tabs]
        gap = ""
        if cell_len("".join(texts)) > room:
            texts, gap = list(self.tabs), " "
            for at in reversed(range(len(texts))):
                if cell_len(gap.join(texts)) > room and self.tabs[at] != self.tab:
                    texts[at] = self.tabs[at][:3] + "…"
        labels = list(enumerate(texts))
        if cell_len(gap.join(texts)) > room and self.tab in self.tabs:
            front = self.tabs.index(self.tab)
            labels = [(front, self.tab), ((front + 1) % len(texts), f"+{len(texts) - 1} more")]
        parts = []
        for at, text in labels:
            look = Style(bold=True, reverse=True) if self.tabs[at] == self.tab else Style(bold=False)
            parts += [(gap, Style()), (_one_line(text), look + Style.from_meta({"@click": f"choose({at})"}))]
        return parts[1:]


def _one_line(text: str) -> str:
    return plain(text).replace("\n", "␊")
