"""A page of rows over the whole screen."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.screen import ModalScreen

from debugger.tui.keys import bindings
from debugger.tui.rows import Rows
from debugger.tui.widgets.slot import Slot


class Overlay(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = bindings({"escape,q,question_mark,f1": "dismiss"})

    def __init__(self, title: str, rows: Rows) -> None:
        super().__init__()
        self._slot = Slot([title])
        self._slot.caption = "↑↓ scroll · Esc closes"
        self._rows = rows

    def compose(self) -> ComposeResult:
        yield self._slot

    def on_mount(self) -> None:
        self._slot.fill({self._slot.tab: self._rows})
        self.set_focus(self._slot.pane)
