"""Shows a change that a command made to a file."""

from debugger.core.changes import FileChanged
from debugger.core.replies import Reply, ShowPlace
from debugger.tui.controller import Controller


def show_change(screen: Controller, answer: FileChanged) -> None:
    if answer.place:
        screen.workbench.go_to(answer.place)
    place = ShowPlace(answer.place) if answer.place else None
    outlast_reload(screen, Reply([], notes=answer.notes, answer=place))


def outlast_reload(screen: Controller, reply: Reply) -> None:
    """The file watch reloads a changed file, which resets the message and the cursor. This reply comes after that."""
    screen.reload_if_saved()
    if screen.pending:
        screen.submit(lambda context: reply)
