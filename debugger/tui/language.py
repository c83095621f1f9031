"""What a language brings to the screen."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from debugger.tui.controller import Controller, ScreenCommand
from debugger.tui.view import Presenter

AnswerViews = Mapping[str, Callable[[Controller, Any], None]]
"""The function that shows each type of `Answer`, by the type's name, so that neither need be imported at the start."""


class LanguageScreen(NamedTuple):
    presenter: Callable[[], Presenter[Any]]
    commands: Mapping[str, ScreenCommand] = {}
    """By name, how to do each of its commands that is `on_screen`."""
    answers: AnswerViews = MappingProxyType({})
    fill_spare_room: Callable[[Controller], None] | None = None
    """Opens a tab of the drawer unasked, in a large window that a short program would leave empty."""
