"""Puts a widget at the place that the layout has worked out."""

from textual.css.scalar import ScalarOffset
from textual.geometry import Region
from textual.widget import Widget


def put(widget: Widget, region: Region | None, *, has_own_height: bool = False) -> None:
    """None hides it. Textual lays the screen out again only if a style has changed."""
    widget.display = bool(region)
    if region:
        styles = widget.styles
        if styles.offset != (offset := ScalarOffset.from_offset(region.offset)):
            styles.offset = offset
        if styles.width is None or styles.width.cells != region.width:
            styles.width = region.width
        if not has_own_height and (styles.height is None or styles.height.cells != region.height):
            styles.height = region.height
