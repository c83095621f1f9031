"""Puts a widget's rows into its frame. Textual does that anew for each row, which takes longer than making the row."""

from typing import Any, NamedTuple, Self

from rich.style import Style
from textual.color import Color
from textual.geometry import Region
from textual.scroll_view import ScrollView
from textual.strip import Strip


class _Frame(NamedTuple):
    made_for: object
    above: list[Strip]
    left: Strip
    right: Strip
    below: list[Strip]
    inner_width: int
    background: Color


class FramedView(ScrollView):
    """Textual draws the frame, with one row in it. The rows from `render_line` then go between that row's ends."""

    def __init__(self, *, id: str | None = None) -> None:
        self._frame: _Frame | None = None
        self._framed_rows: dict[int, Strip] = {}
        super().__init__(id=id)

    def refresh(self, *regions: Region, **how: Any) -> Self:
        if not regions:
            self._frame = None
        for region in regions:
            for y in region.line_range:
                self._framed_rows.pop(y, None)
        return super().refresh(*regions, **how)

    def render_lines(self, crop: Region) -> list[Strip]:
        (width, height), gutter = self.region.size, self.styles.gutter
        if width <= gutter.width or height <= gutter.height:
            return super().render_lines(crop)
        made_for = (width, height, gutter, self.app.theme, self.has_focus)
        if self._frame is None or self._frame.made_for != made_for:
            *above, row = super().render_lines(Region(0, 0, width, gutter.top + 1))
            below = super().render_lines(Region(0, height - gutter.bottom, width, gutter.bottom))
            left, right = row.crop(0, gutter.left), row.crop(width - gutter.right)
            self._frame = _Frame(made_for, above, left, right, below, width - gutter.width, self.background_colors[1])
            self._framed_rows = {}
        frame, count = self._frame, height - gutter.height
        rows = range(crop.y - gutter.top, min(crop.bottom, height) - gutter.top)
        strips = [
            frame.above[y] if y < 0 else self._row(frame, y) if y < count else frame.below[y - count] for y in rows
        ]
        return strips if crop.column_span == (0, width) else [strip.crop(*crop.column_span) for strip in strips]

    def _row(self, frame: _Frame, y: int) -> Strip:
        if y not in self._framed_rows:
            row = self.render_line(y)
            if row.cell_length != frame.inner_width:
                row = row.adjust_cell_length(frame.inner_width, Style(bgcolor=frame.background.rich_color))
            for line_filter in self.get_line_filters():
                row = row.apply_filter(line_filter, frame.background)
            width = frame.left.cell_length + frame.inner_width + frame.right.cell_length
            self._framed_rows[y] = Strip([*frame.left, *row, *frame.right], width)
        return self._framed_rows[y]
