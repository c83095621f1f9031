"""Puts the cursor at a place, and brings the Values tab to the front."""

from debugger.analysis.values import ShowValues
from debugger.tui.controller import Controller


def show_values(screen: Controller, answer: ShowValues) -> None:
    if answer.place:
        screen.workbench.go_to(answer.place)
    screen.workbench.bring_to_front("Values")
