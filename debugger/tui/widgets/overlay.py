"""Pages over the whole screen: a long number, and the help."""

from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.screen import ModalScreen
from textual.widgets import Input

from debugger.core.text import plain
from debugger.tui.keys import bindings
from debugger.tui.rows import Rows
from debugger.tui.widgets.bar import Bar, Label
from debugger.tui.widgets.slot import Slot


class Overlay(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = bindings({"escape,q,question_mark,f1": "dismiss"})

    def __init__(self, title: str, rows: Rows) -> None:
        super().__init__()
        self._slot = Slot([title])
        self._slot.footnote = "↑↓ scroll · Esc closes"
        self._rows = rows

    def compose(self) -> ComposeResult:
        yield self._slot

    def on_mount(self) -> None:
        self._slot.fill({self._slot.tab: self._rows})
        self.set_focus(self._slot)


class SearchedOverlay(Overlay):
    """After `/`, what is typed narrows the page."""

    BINDINGS: ClassVar[list[BindingType]] = bindings(
        {
            "slash": "search",
            "enter": "browse",
            "up": "line(-1)",
            "down": "line(1)",
            "pageup": "page(-1)",
            "pagedown": "page(1)",
        }
    )

    def __init__(self, title: str, matching: Callable[[str], Rows]) -> None:
        super().__init__(title, matching(""))
        self._slot.footnote = "/ searches · ↑↓ scroll · Esc closes"
        self._matching = matching
        self._field = Input(placeholder="press / and type a word, such as loop", compact=True, classes="line")

    def compose(self) -> ComposeResult:
        with Horizontal(id="search"):
            yield Bar(lambda width: [Label(" Search ", "title")])
            yield self._field
        yield self._slot

    def action_search(self) -> None:
        self.set_focus(self._field)

    def action_browse(self) -> None:
        self.set_focus(self._slot)

    def action_line(self, direction: int) -> None:
        self._slot.action_move(direction)

    def action_page(self, direction: int) -> None:
        self._slot.action_page(direction)

    def on_input_changed(self, event: Input.Changed) -> None:
        # Pasted text can hold control characters, which the field would send to the terminal.
        if plain(event.value) != event.value:
            self._field.value = plain(self._field.value)
        self._slot.fill({self._slot.tab: self._matching(event.value)})
