"""A scrolling list that draws only its visible rows."""

from dataclasses import dataclass
from typing import ClassVar

from textual import events
from textual.binding import BindingType
from textual.geometry import Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from debugger.tui.keys import bindings
from debugger.tui.palette import paint
from debugger.tui.rows import Action, Listing, Rows

_MARGIN = 2


@dataclass
class Requested(Message):
    """The user asked for something by a row or a label."""

    action: Action


class Pane(ScrollView, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = bindings(
        {
            "up,k": "move(-1)",
            "down,j": "move(1)",
            "pageup": "page(-1)",
            "pagedown": "page(1)",
            "home": "edge(-1)",
            "end": "edge(1)",
            "left": "sideways(-1)",
            "right": "sideways(1)",
            "enter": "activate",
            "delete,x": "remove",
        }
    )

    @dataclass
    class Moved(Message):
        pane: "Pane"

    def __init__(self, *, id: str | None = None, keeps_cursor: bool = False) -> None:
        """Unless it `keeps_cursor`, the cursor shows only while the pane has the focus."""
        super().__init__(id=id)
        self.rows: Rows = Listing([])
        self.count = 0
        self.cursor = 0
        self.is_cursor_placed = False
        """Whether the user has put the cursor where it is."""
        self.keeps_cursor = keeps_cursor
        self.follows = True
        self.is_laid_out = False

    def show(self, rows: Rows, *, follow: bool = True) -> None:
        """If it is to `follow`, the cursor goes to the rows' focus."""
        self.rows = rows
        self.follows = follow or (self.follows and not self.size.height)
        self.lay_out()

    def on_resize(self) -> None:
        self.follows = not self.is_cursor_placed
        self.lay_out()

    def on_focus(self) -> None:
        self.refresh()

    def on_blur(self) -> None:
        self.refresh()

    @property
    def _width(self) -> int:
        return max(1, self.size.width - self.styles.scrollbar_size_vertical)

    @property
    def _height(self) -> int:
        return max(1, self.size.height - self.rows.heading)

    def lay_out(self) -> None:
        self.is_laid_out = self.size.width > 0
        if not self.is_laid_out:
            self.count = 0
            return
        self.count = self.rows.layout(self._width, self._height)
        self.virtual_size = Size(self._width, self.count + self.rows.heading)
        self.cursor = max(0, min(self.cursor, self.count - 1))
        if self.follows and self.rows.focus is not None:
            self.cursor, self.is_cursor_placed = max(0, self.rows.focus), False
            self.reveal()
        elif self.scroll_offset.y > max(0, self.count - self._height):
            self._scroll(self.count)
        self.refresh()

    def _scroll(self, top: int) -> None:
        top = max(0, min(top, self.count - self._height))
        if top != self.scroll_offset.y:
            self.scroll_to(y=top, animate=False, force=True, immediate=True)

    def reveal(self) -> None:
        extent, height, top = self.rows.extent(self.cursor), self._height, self.scroll_offset.y
        if len(extent) > height:
            extent = range(self.cursor, self.cursor + 1)
        margin = min(_MARGIN, (height - len(extent)) // 2)
        if extent.stop < top - height or extent.start > top + 2 * height:
            top = extent.start - (height - len(extent)) // 2
        self._scroll(min(max(top, extent.stop + margin - height), extent.start - margin))

    def render_line(self, y: int) -> Strip:
        if not self.is_laid_out:
            # It got its rows before it had a size, or while hidden; coming back sends no Resize.
            self.count, self.is_laid_out = self.rows.layout(self._width, self._height), True
            self.call_later(self.lay_out)
        row = -1 if self.rows.heading and not y else self.scroll_offset.y + y - self.rows.heading
        if row >= self.count:
            return paint(self.app, [], self.size.width)
        self.rows.top = self.scroll_offset.y
        parts, background = self.rows.line(row, self._width)
        has_cursor = self.rows.is_selectable and (self.has_focus or self.keeps_cursor)
        if has_cursor and row in self.rows.extent(self.cursor):
            # The first column is kept free for this mark.
            (first, role), *rest = parts
            parts = [("▌", "title" if self.has_focus else "faint"), (first[1:], role), *rest]
            background = background or "on-cursor"
        return paint(self.app, parts, self._width, background).adjust_cell_length(self.size.width, self.rich_style)

    def place_cursor(self, row: int) -> None:
        self.cursor, self.is_cursor_placed = max(0, min(row, self.count - 1)), True
        self.reveal()
        self.refresh()
        self.post_message(self.Moved(self))

    def action_move(self, direction: int) -> None:
        extent = self.rows.extent(self.cursor)
        if not self.rows.is_selectable:
            self._scroll(self.scroll_offset.y + direction)
        elif len(extent) > self._height:
            self.place_cursor(self.cursor + direction)
        else:
            self.place_cursor(extent.stop if direction > 0 else extent.start - 1)

    def action_page(self, direction: int) -> None:
        self._scroll(self.scroll_offset.y + direction * self._height)
        if self.rows.is_selectable:
            self.place_cursor(self.cursor + direction * self._height)

    def action_edge(self, direction: int) -> None:
        self.place_cursor(direction * self.count)

    def _request(self, action: Action | None) -> None:
        if action:
            self.app.post_message(Requested(action))

    def action_sideways(self, direction: int) -> None:
        if self.count:
            self._request(self.rows.sideways(self.cursor, direction))
            self.refresh()

    def action_activate(self) -> None:
        if self.count:
            self._request(self.rows.activate(self.cursor, None))

    def action_remove(self) -> None:
        if self.count:
            self._request(self.rows.remove(self.cursor))

    def on_click(self, event: events.Click) -> None:
        row = self.scroll_offset.y + event.y - self.rows.heading
        if event.y >= self.rows.heading and row < self.count and self.rows.is_selectable:
            self.cursor, self.is_cursor_placed = row, True
            self.refresh()
            self.post_message(self.Moved(self))
            self._request(self.rows.activate(row, event.x if event.chain == 1 else None))
