"""The timeline, which closes the status area's frame. It spans the run, or as much of it as has been reached."""

from textual import events

from debugger.tui.view import View
from debugger.tui.widgets.bar import Bar, Label
from debugger.tui.widgets.pane import Requested

_OPEN_END = "┄┄┄"


class Timeline(Bar):
    def __init__(self) -> None:
        super().__init__(self._track, id="timeline")
        self._view: View | None = None

    def show_view(self, view: View) -> None:
        before, self._view = self._track(self.size.width), view
        if self._track(self.size.width) != before:
            self.refresh()

    def _scale(self, view: View) -> tuple[int, int]:
        """The steps and the cells that it spans."""
        if view.end is None:
            return view.furthest, max(2, self.size.width - 2 - len(_OPEN_END))
        return view.end, max(2, self.size.width - 2)

    def _track(self, width: int) -> list[Label]:
        if (view := self._view) is None:
            return []
        steps, cells = self._scale(view)
        here = min(cells - 1, view.position * (cells - 1) // max(1, steps))
        undo = "↶" if here and view.shown.event and view.shown.event[1] == "undone" else ""
        return [
            Label("╰", "frame"),
            Label("━" * (here - len(undo)), "keyword"),
            Label(undo, "undone"),
            Label("●", "title"),
            Label("─" * (cells - here - 1) + _OPEN_END * (view.end is None) + "╯", "frame"),
        ]

    def on_click(self, event: events.Click) -> None:
        if self._view:
            steps, cells = self._scale(self._view)
            cell = max(0, min(event.x - 1, cells - 1))
            self.post_message(Requested(f"goto {(2 * cell * steps + cells - 1) // (2 * cells - 2)}"))
