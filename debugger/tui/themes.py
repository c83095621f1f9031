"""The theme, which is remembered in a file of its own in the state folder."""

import os
from contextlib import suppress
from typing import TypeVar

from textual.app import App

from debugger.core.files import replacing
from debugger.core.saved import state_folder

Result = TypeVar("Result")
_FILE_NAME = "theme"
_LONGEST_NAME = 200


def _remembered() -> str:
    try:
        with open(state_folder() / _FILE_NAME, encoding="utf-8", errors="replace") as file:
            return file.read(_LONGEST_NAME).strip()
    except OSError:
        return ""


class ThemedApp(App[Result]):
    """`TEXTUAL_THEME` comes first, then the theme chosen last, then what the terminal says of its background."""

    def __init__(self) -> None:
        super().__init__()
        if "TEXTUAL_THEME" not in os.environ:
            if (name := _remembered()) in self.available_themes:
                self.theme = name
            elif os.environ.get("COLORFGBG", "").endswith((";7", ";15")):
                self.theme = "textual-light"
        self._saved_theme = self.theme

    def watch_theme(self, name: str) -> None:
        if self.is_running and name != self._saved_theme:
            self._saved_theme = name
            # The store of breakpoints already tells of a state folder that cannot be written.
            with suppress(OSError):
                state_folder().mkdir(parents=True, exist_ok=True)
                with replacing(str(state_folder() / _FILE_NAME)) as file:
                    file.write(f"{name}\n".encode())
