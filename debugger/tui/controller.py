"""What a screen command, or the function that shows an answer, may ask of the app."""

from collections.abc import Callable
from typing import Any, Protocol

from textual.app import App

from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.replies import Reply
from debugger.tui.player import Player
from debugger.tui.rows import Action
from debugger.tui.view import Presenter
from debugger.tui.widgets.prompt import Mode, Prompt
from debugger.tui.workbench import Workbench


class Controller(Protocol):
    """For the screen's thread. Only work given to `submit` may touch the session."""

    debuggee: AnyDebuggee
    presenter: Presenter[Any]
    workbench: Workbench
    prompt: Prompt
    player: Player

    @property
    def app(self) -> App[object]: ...

    @property
    def is_busy(self) -> bool:
        """Whether a job has been running for long enough to show its progress."""

    @property
    def is_working(self) -> bool:
        """Whether there is a job to pause: one that the user asked for, or one that takes long."""

    def perform(self, action: Action, *, echo: bool = False) -> None:
        """Do a command line or a piece of work, and show any error. With `echo`, the console keeps the exchange."""

    def press_command(self, name: str) -> None:
        """Do what a command's key does."""

    def submit(self, work: Callable[[Context], Reply], echo: str = "") -> None:
        """Queue work for the backend. Its reply, and a new view, are shown when it is done."""

    def redraw(self) -> None:
        """Ask for a new view of the same state, which also puts the usual message back."""

    def pause_backend(self) -> None:
        """Interrupt the running job, and drop those that the user has queued."""

    def open_prompt(self, mode: Mode, text: str = "") -> None: ...

    def close_prompt(self) -> None: ...

    def reload_if_saved(self) -> None:
        """Reload the program if one of its files has changed."""


ScreenCommand = Callable[[Controller, str], None]
"""Carries out a command whose table entry says `on_screen`, given the text after its name. Raises `CommandError`."""
