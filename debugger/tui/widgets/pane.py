"""A scrolling list that draws only its visible rows."""

from dataclasses import dataclass
from typing import ClassVar

from textual import events
from textual.binding import BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from debugger.tui.keys import bindings
from debugger.tui.palette import paint
from debugger.tui.rows import Action, Line, Listing, Rows
from debugger.tui.widgets.framed import FramedView

_MARGIN = 2


@dataclass
class Requested(Message):
    """The user asked for something by a row or a label."""

    action: Action


class Pane(FramedView, can_focus=True):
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

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.rows: Rows = Listing([])
        self.count = 0
        self.cursor = 0
        self.is_cursor_placed = False
        """Whether the user has put the cursor where it is."""
        self.keeps_cursor = False
        """Whether the cursor shows while another pane has the focus."""
        self.follows = True
        self.is_laid_out = False
        self._has_scrollbar = True
        self._counted_for: Size | None = None
        self._drawn: dict[int, Line] = {}

    def show(self, rows: Rows, *, follow: bool = True) -> None:
        """If it is to `follow`, the cursor goes to the rows' focus."""
        added, top = 0 if follow else rows.added_above(self.rows, self.cursor), self.scroll_offset.y
        self.rows, self.cursor = rows, self.cursor + added
        self.follows = follow or (self.follows and not self.room.height)
        self.lay_out()
        if added and self.is_laid_out:
            self.scroll_to_row(top + added)

    def on_resize(self) -> None:
        self.refit()

    def refit(self) -> None:
        """Lay the rows out for another size, with the cursor in sight."""
        self.follows = not self.is_cursor_placed
        self.lay_out()
        if self.is_cursor_placed and self.is_laid_out:
            self.reveal()

    def on_focus(self) -> None:
        self.refresh()

    def on_blur(self) -> None:
        self.refresh()

    @property
    def room(self) -> Size:
        """The space for the rows and the scrollbar."""
        return self.size

    @property
    def _width(self) -> int:
        return max(1, self.room.width - self._has_scrollbar)

    @property
    def _height(self) -> int:
        return max(1, self.room.height - self.rows.heading)

    def _count_rows(self) -> None:
        """A scrollbar keeps its column until the pane is resized, as its coming and going lays the screen out again."""
        self.count = self.rows.layout(self._width, self._height)
        is_needed, is_resized, self._counted_for = self.count > self._height, self.room != self._counted_for, self.room
        if is_needed != self._has_scrollbar and (is_needed or is_resized):
            self._has_scrollbar = is_needed
            self.count = self.rows.layout(self._width, self._height)
        if self._has_scrollbar != (self.styles.overflow_y == "scroll"):
            self.styles.overflow_y = "scroll" if self._has_scrollbar else "hidden"
        # Assigning `virtual_size` would lay the screen out again too.
        self.set_reactive(Widget.virtual_size, Size(1, self.count + self.rows.heading))
        if self._has_scrollbar:
            self.vertical_scrollbar.window_virtual_size = self.virtual_size.height

    def lay_out(self) -> None:
        self.is_laid_out = self.room.width > 0
        if not self.is_laid_out:
            self.count = 0
            return
        self._count_rows()
        self.cursor = max(0, min(self.cursor, self.count - 1))
        if self.follows and self.rows.focus is not None:
            self.cursor, self.is_cursor_placed = max(0, self.rows.focus), False
            self.reveal()
        elif self.scroll_offset.y > max(0, self.count - self._height):
            self.scroll_to_row(self.count)
        self.repaint()

    def repaint(self) -> None:
        """Refresh only the lines that differ from what was drawn. A step changes few of them."""
        if not self.is_laid_out or not self.display:
            return
        (width, height), top = self.room, self.scroll_offset.y
        changed = [y for y, drawn in self._drawn.items() if y < height and drawn != self._line(y, top)]
        if changed:
            self.refresh(*(Region(0, y, width, 1) for y in changed))
        for y in changed:
            del self._drawn[y]

    def scroll_to_row(self, top: int) -> None:
        top = max(0, min(top, self.count - self._height))
        if top != self.scroll_offset.y:
            self.scroll_to(y=top, animate=False, force=True, immediate=True)
            self._drawn.clear()
            self.refresh()

    def reveal(self) -> None:
        extent, height, top = self.rows.extent(self.cursor), self._height, self.scroll_offset.y
        if len(extent) > height:
            extent = range(self.cursor, self.cursor + 1)
        margin = min(_MARGIN, (height - len(extent)) // 2)
        if extent.stop < top - height or extent.start > top + 2 * height:
            top = extent.start - (height - len(extent)) // 2
        self.scroll_to_row(min(max(top, extent.stop + margin - height), extent.start - margin))

    def _line(self, y: int, top: int) -> Line:
        row = -1 if self.rows.heading and not y else top + y - self.rows.heading
        if row >= self.count or not self.is_laid_out:
            return Line([])
        self.rows.top = top
        parts, background = self.rows.line(row, self._width)
        if self.rows.is_selectable and row in self.rows.extent(self.cursor) and (self.keeps_cursor or self.has_focus):
            # The first column is kept free for this mark.
            (first, role), *rest = parts or [("", "")]
            parts = [("▌", "title" if self.has_focus else "faint"), (first[1:], role), *rest]
            background = background or "on-cursor"
        return Line(list(parts), background)

    def render_line(self, y: int) -> Strip:
        if not self.is_laid_out and self.room.width:
            # It got its rows before it had a size, or while hidden; coming back sends no Resize.
            self._count_rows()
            self.is_laid_out = True
            self.call_later(self.lay_out)
        parts, background = self._drawn[y] = self._line(y, self.scroll_offset.y)
        return paint(self.app, parts, self._width, background)

    def place_cursor(self, row: int) -> None:
        self.cursor, self.is_cursor_placed = max(0, min(row, self.count - 1)), True
        self.reveal()
        self.repaint()
        self.post_message(self.Moved(self))

    def action_move(self, direction: int) -> None:
        extent = self.rows.extent(self.cursor)
        if not self.rows.is_selectable:
            self.scroll_to_row(self.scroll_offset.y + direction)
        elif len(extent) > self._height:
            self.place_cursor(self.cursor + direction)
        else:
            self.place_cursor(extent.stop if direction > 0 else extent.start - 1)

    def action_page(self, direction: int) -> None:
        self.scroll_to_row(self.scroll_offset.y + direction * self._height)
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
        if (clicked := event.get_content_offset(self)) is None:
            return
        row = self.scroll_offset.y + clicked.y - self.rows.heading
        if clicked.y >= self.rows.heading and row < self.count and self.rows.is_selectable:
            self.cursor, self.is_cursor_placed = row, True
            self.refresh()
            self.post_message(self.Moved(self))
            self._request(self.rows.activate(row, clicked.x if event.chain == 1 else None))
