"""What bare `ldbg` shows: the bundled samples, and the text of the one under the cursor."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.geometry import Region

from debugger.languages.samples import Sample
from debugger.tui.bars import key_labels
from debugger.tui.keys import bindings
from debugger.tui.layout import FRAME, WIDE
from debugger.tui.rows import Line, Listing, Paragraphs
from debugger.tui.themes import ThemedApp
from debugger.tui.widgets.bar import Bar, Label
from debugger.tui.widgets.pane import Requested
from debugger.tui.widgets.placing import put
from debugger.tui.widgets.slot import Slot

_LEAST_PREVIEW = 7
_TITLE = [
    Label(" ldbg", "strong"),
    Label(" · choose a sample, or run: ldbg PROGRAM"),
]
_FOOTER = key_labels(("↑↓", "choose"), ("Enter", "open"), ("q", "quit"))


def _line(sample: Sample) -> Line:
    options = " ".join(f"{name} = {value}" for name, value in sample.options.items())
    return Line([(f"  {os.path.basename(sample.path):21}", "strong"), (f"{options:7}", "number"), (sample.title, "")])


class SamplePicker(ThemedApp[int]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = bindings({"q,escape,ctrl+c": "quit"})

    def __init__(self, samples: Sequence[Sample]) -> None:
        super().__init__()
        self._samples = samples
        self._list = Slot(["Samples"], id="samples")
        self._preview = Slot([""], id="preview")
        self._preview.can_focus = False
        self._footer = Bar(lambda width: _FOOTER, id="footer", background="on-bar")

    def compose(self) -> ComposeResult:
        yield from (Bar(lambda width: _TITLE, id="top", background="on-bar"), self._list, self._preview, self._footer)

    def on_mount(self) -> None:
        indexes = [str(index) for index in range(len(self._samples))]
        self._list.fill({self._list.tab: Listing(list(map(_line, self._samples)), indexes)})
        self._arrange(*self.size)
        self.on_pane_moved()

    def on_resize(self, event: events.Resize) -> None:
        self._arrange(*event.size)

    def _arrange(self, width: int, height: int) -> None:
        body = Region(0, 1, width, max(0, height - 2))
        listed = max(body.height // 2, min(len(self._samples) + FRAME, body.height - _LEAST_PREVIEW))
        choices, preview = body.split_vertical(width * 11 // 20) if width >= WIDE else body.split_horizontal(listed)
        self._list.place_at(choices)
        self._preview.place_at(preview)
        put(self._footer, Region(0, height - 1, width, 1))

    def on_pane_moved(self) -> None:
        if self._samples:
            path = Path(self._samples[self._list.cursor].path)
            lines = path.read_text(encoding="utf-8").splitlines()
            self._preview.tabs, self._preview.tab = [path.name], path.name
            self._preview.fill({path.name: Paragraphs([(line, "dim" if line[:1] == ";" else "") for line in lines])})

    def on_requested(self, message: Requested) -> None:
        self.exit(int(str(message.action)))


def pick_sample(samples: Sequence[Sample]) -> Sample | None:
    index = SamplePicker(samples).run()
    return None if index is None else samples[index]
