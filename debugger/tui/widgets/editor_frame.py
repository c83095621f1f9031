"""The frame around a language's own widget."""

from collections.abc import Callable

from textual.containers import Vertical
from textual.content import Content
from textual.widget import Widget

from debugger.core.text import plain


class EditorFrame(Vertical):
    """It is as high as the widget in it, and the panes make way."""

    def __init__(self, editor: Widget, title: str, rearrange: Callable[[], None]) -> None:
        super().__init__(editor)
        self.editor = editor
        self.border_title = Content(plain(title))
        self._rearrange = rearrange

    def on_mount(self) -> None:
        self.take_keyboard()

    def take_keyboard(self) -> None:
        focusable = (each for each in self.editor.walk_children(Widget, with_self=True) if each.can_focus)
        self.screen.set_focus(next(focusable, None), scroll_visible=False)

    def limit_height(self, rows: int) -> None:
        self.editor.styles.max_height = rows

    def on_resize(self) -> None:
        self._rearrange()
