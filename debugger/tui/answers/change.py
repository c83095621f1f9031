"""Shows a change that a command made to a file."""

from debugger.core.changes import FileChanged
from debugger.tui.controller import Controller


def show_change(screen: Controller, answer: FileChanged) -> None:
    if answer.place:
        screen.workbench.go_to(answer.place)
