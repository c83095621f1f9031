"""What bare `ldbg` shows: the bundled samples."""

import os
from collections.abc import Sequence
from typing import ClassVar

from textual.app import App, ComposeResult
from textual.binding import BindingType

from debugger.languages.samples import Sample
from debugger.tui.keys import bindings
from debugger.tui.rows import Line, Listing
from debugger.tui.widgets.pane import Requested
from debugger.tui.widgets.slot import Slot


class SamplePicker(App[int]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = bindings({"q,escape,ctrl+c": "quit"})

    def __init__(self, samples: Sequence[Sample]) -> None:
        super().__init__()
        lines = [Line([(f"  {os.path.basename(each.path):22}", "strong"), (each.title, "")]) for each in samples]
        self._rows = Listing(lines, [str(index) for index in range(len(samples))])
        self._slot = Slot(["ldbg: choose a sample"])
        self._slot.caption = "Enter opens · q quits · or run: ldbg PROGRAM"

    def compose(self) -> ComposeResult:
        yield self._slot

    def on_mount(self) -> None:
        self._slot.fill({self._slot.tab: self._rows})

    def on_requested(self, message: Requested) -> None:
        self.exit(int(str(message.action)))


def pick_sample(samples: Sequence[Sample]) -> Sample | None:
    index = SamplePicker(samples).run()
    return None if index is None else samples[index]
