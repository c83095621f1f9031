"""Puts the cursor at a place."""

from debugger.core.replies import ShowPlace
from debugger.tui.controller import Controller


def show_place(screen: Controller, answer: ShowPlace) -> None:
    if not screen.workbench.go_to(answer.place) and not answer.has_travelled:
        location = screen.debuggee.locations.location(answer.place)
        screen.workbench.message.say([(f"That is in another program; 'until {location}' runs to it.", "warning")])
