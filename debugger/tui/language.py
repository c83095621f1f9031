"""What a language brings to the screen."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from debugger.core.replies import Answer
from debugger.tui.controller import Controller, ScreenCommand
from debugger.tui.view import Presenter

AnswerViews = Mapping[type[Answer], Callable[[Controller, Any], None]]
"""For each type of answer, the function that shows one."""


class LanguageScreen(NamedTuple):
    presenter: Callable[[], Presenter[Any]]
    commands: Mapping[str, ScreenCommand] = {}
    """By name, how to do each of its commands that is `on_screen`."""
    answers: AnswerViews = MappingProxyType({})
    fill_spare_room: Callable[[Controller], None] | None = None
    """Opens a tab of the drawer unasked, in a large window that a short program would leave empty."""
