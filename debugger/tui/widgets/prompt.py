"""The line for typing a command, a search or the program's input."""

import asyncio
import os
from enum import StrEnum
from typing import ClassVar, Protocol

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.widgets import Input

from debugger.core.text import plain
from debugger.tui.keys import bindings
from debugger.tui.widgets.bar import Bar, Label


class Mode(StrEnum):
    COMMAND = ":"
    SEARCH = "/"
    INPUT = "input>"


_PLACEHOLDERS = {
    Mode.COMMAND: "a command, or Enter to repeat the last move",
    Mode.SEARCH: "text to find",
    Mode.INPUT: "Enter sends a line, Ctrl-D ends the input, Esc asks later",
}


class Listener(Protocol):
    """What the prompt's keys do beyond editing its line."""

    def submitted(self, mode: Mode, text: str | None) -> None:
        """None is the end of input."""

    def completions(self, text: str) -> list[str]: ...

    def offer(self, choices: list[str]) -> None: ...

    def page(self, direction: int) -> None: ...

    def leave(self) -> None: ...


class Prompt(Horizontal):
    BINDINGS: ClassVar[list[BindingType]] = bindings(
        {
            "enter": "submit",
            "tab": "complete",
            "up": "recall(-1)",
            "down": "recall(1)",
            "ctrl+d": "end_input",
            "pageup": "page(-1)",
            "pagedown": "page(1)",
            "shift+tab": "leave",
        }
    )

    def __init__(self, history: list[str], listener: Listener) -> None:
        super().__init__()
        self.mode: Mode | None = None
        self._history = history
        self._listener = listener
        self._recalled = 0
        self._label = Bar()
        self._input = Input(compact=True, select_on_focus=False, classes="line")

    def compose(self) -> ComposeResult:
        yield self._label
        yield self._input

    def open(self, mode: Mode, text: str = "") -> None:
        self.mode, self.display, self._recalled = mode, True, len(self._history)
        self._label.show(lambda width: [Label(f" {mode} ", "title")])
        self._label.styles.width = len(mode) + 2
        self._input.placeholder = _PLACEHOLDERS[mode]
        self._type(text)
        self.take_keyboard()

    def take_keyboard(self) -> None:
        self.screen.set_focus(self._input, scroll_visible=False)

    def close(self) -> None:
        self.mode, self.display = None, False

    def _type(self, text: str) -> None:
        self._input.value = plain(text)
        self._input.cursor_position = len(text)

    def on_input_changed(self, event: Input.Changed) -> None:
        # Pasted text can hold control characters, which the field would send to the terminal.
        if plain(event.value) != event.value:
            self._input.value = plain(self._input.value)

    async def _typed(self) -> str:
        """The text, once the field has taken in the keys that came before this one."""
        caught_up = asyncio.Event()
        self._input.call_later(caught_up.set)
        await caught_up.wait()
        return self._input.value

    async def action_submit(self) -> None:
        text, mode = await self._typed(), self.mode
        if mode is Mode.COMMAND and text.strip() and self._history[-1:] != [text]:
            self._history.append(text)
        if mode:
            self._listener.submitted(mode, f"{text}\n" if mode is Mode.INPUT else text)

    async def action_end_input(self) -> None:
        if self.mode is Mode.INPUT:
            # As in a terminal, it sends what is typed without a newline, or on an empty line ends the input.
            self._listener.submitted(Mode.INPUT, await self._typed() or None)

    async def action_complete(self) -> None:
        choices = self._listener.completions(await self._typed()) if self.mode is Mode.COMMAND else []
        if choices:
            self._type(choices[0] + " " if len(choices) == 1 else os.path.commonprefix(choices))  # noqa: RUF071
        if len(choices) > 1:
            self._listener.offer([choice.rpartition(" ")[2] for choice in choices])

    def action_page(self, direction: int) -> None:
        self._listener.page(direction)

    def action_leave(self) -> None:
        self._listener.leave()

    def action_recall(self, direction: int) -> None:
        if self.mode is Mode.COMMAND:
            self._recalled = max(0, min(self._recalled + direction, len(self._history)))
            self._type("".join(self._history[self._recalled : self._recalled + 1]))
