"""The layout of the panes, and how a view fills them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widget import Widget

from debugger.core.errors import CommandError
from debugger.tui import bars
from debugger.tui.backend import Running
from debugger.tui.drawer import Drawer
from debugger.tui.panes.memory import MemoryRows
from debugger.tui.panes.source import SourceRows
from debugger.tui.view import Attention, Presenter, View
from debugger.tui.widgets.bar import Bar
from debugger.tui.widgets.message import MessagePane
from debugger.tui.widgets.pane import Pane, Requested
from debugger.tui.widgets.slot import Slot
from debugger.tui.widgets.sources import Sources
from engines.errors import quoted
from engines.machine import Place


class Workbench(Vertical):
    def __init__(self, presenter: Presenter[Any], press: Callable[[str], object]) -> None:
        super().__init__()
        self.view: View | None = None
        self.sources = Sources(presenter.source_titles)
        self.editor: Widget | None = None
        """A language's own widget, which has the keyboard while it is shown."""
        self._editor_frame = Vertical(id="editor")
        self.drawer = Drawer()
        self.footer = Bar(partial(bars.footer, press), id="footer", background="on-bar")
        self.message = MessagePane()
        self._presenter = presenter
        self._top = Bar(id="top", background="on-bar")
        self._timeline = Bar(id="timeline")
        self._detail = Slot([presenter.detail.title], id="detail") if presenter.detail else None
        self._side = [Slot(list(tabs)) for tabs in presenter.side]
        self._search = ""

    @property
    def source(self) -> Slot:
        """The source or its companion, whichever the user is in."""
        return self.sources.active

    def compose(self) -> ComposeResult:
        yield self._top
        with Horizontal(id="columns"):
            yield Vertical(self.sources, *filter(None, [self._detail]), self._editor_frame, id="left")
            yield Vertical(*self._side, id="side")
        yield from (self.drawer, self.message, self._timeline, self.footer)

    def show(self, view: View, *, follow: bool) -> None:
        """The cursor goes to what runs next if it is to `follow`, or if the source is another."""
        before, self.view = self.view, view
        if before and before.future != view.future:
            # Only `reload` reads the text again.
            is_same_program = (
                before.debuggee.locations.source(before.debuggee.name)[1]
                is view.debuggee.locations.source(view.debuggee.name)[1]
            )
            self.drawer.close(keep=lambda tab: tab.outlasts_run and is_same_program)
        self._show_source(follow)
        for slot in self._side:
            slot.fill(view.shown.panes, follow=not slot.pane.is_cursor_placed or (follow and not slot.pane.has_focus))
        self._timeline.show(partial(bars.timeline, view, lambda step: self.post_message(Requested(f"goto {step}"))))
        if self.focused_slot() is None and self.screen.focused is None and self.editor is None:
            self.screen.set_focus(self.source.pane)

    def _show_source(self, follow: bool) -> None:
        if self.view:
            shown, marks = self.view.shown, self.drawer.marks._replace(search=self._search)
            self.sources.show(shown.source, shown.companion, marks, follow=follow)
            self._show_detail()

    def _show_detail(self) -> None:
        if self._detail and self._presenter.detail and self.view:
            rows = self._presenter.detail.rows(self.view.debuggee, self.shown_place())
            self._detail.set_class(rows.is_brief, "brief")
            self._detail.fill({self._detail.tab: rows})

    def on_drawer_changed(self) -> None:
        self._show_source(follow=False)
        self.set_class(self.drawer.display, "answering")
        if self.has_class("zoomed") and self.drawer.display == self.drawer.has_class("covered"):
            self.toggle_zoom()
        if not self.drawer.display and (self.screen.focused in (None, self.drawer.pane)):
            self.screen.set_focus(self.source.pane)

    def on_pane_moved(self, message: Pane.Moved) -> None:
        if message.pane is self.source.pane:
            self.sources.share_cursor()
            self._show_detail()

    def show_status(self, running: Running | None, speed: int | None) -> None:
        if self.view:
            self._top.show(partial(bars.top_line, self.view, running, speed))

    def on_resize(self) -> None:
        self.set_class(self.size.width < 60 or self.size.height < 14, "tiny")
        self.set_class(self.size.height < 40, "short")
        self.sources.set_wide(self.size.width >= 150)
        self._show_source(follow=False)
        self.message.say_again()

    # Selection

    def shown_place(self) -> Place | None:
        self.sources.notice_focus()
        return self.sources.pane.place

    def cursor(self) -> Place | None:
        """The place that the user put the cursor at; None while it simply follows the run."""
        place = self.shown_place()
        return place if self.source.pane.is_cursor_placed else None

    def attention(self) -> Attention:
        visible = frozenset(slot.tab for slot in self._side) & self._presenter.follows_cursor
        return Attention(self.cursor(), visible, self.sources.is_in_companion)

    def bring_to_front(self, tab: str) -> None:
        """Show a tab and give it the focus."""
        next(slot for slot in self._slots() if tab in slot.tabs).select(tab)

    def open_editor(self, editor: Widget, title: str, caption: str = "") -> None:
        """Show a widget below the source. It has the keyboard, Esc too, until `close_editor`."""
        self.close_editor()
        if self.has_class("zoomed"):
            self.toggle_zoom()
        self.editor = editor
        self._editor_frame.border_title, self._editor_frame.border_subtitle = Content(title), Content(caption)
        self.add_class("editing")
        self._editor_frame.mount(editor)
        self.screen.set_focus(None)
        self.call_later(self._focus_editor)

    def _focus_editor(self) -> None:
        if self.editor is not None:
            focusable = (each for each in self.editor.walk_children(Widget, with_self=True) if each.can_focus)
            self.screen.set_focus(next(focusable, None))

    def close_editor(self) -> None:
        if self.editor is not None:
            self.screen.set_focus(self.source.pane)
            self.editor.remove()
            self.editor = None
            self.remove_class("editing")

    def selected_cell(self) -> int | None:
        slot = self.focused_slot()
        return slot.pane.rows.cell(slot.pane.cursor) if slot and isinstance(slot.pane.rows, MemoryRows) else None

    def go_to(self, place: Place) -> bool:
        """Put the cursor there, if it is in the source that is shown."""
        rows = self.source.pane.rows
        if not isinstance(rows, SourceRows) or rows.program != place.program:
            return False
        self.source.pane.place_cursor(rows.row_of(place))
        return True

    def search(self, text: str | None) -> None:
        """Move the cursor to the next match of `text`; with None, of the last search."""
        self._search, rows = self._search if text is None else text, self.source.pane.rows
        self._show_source(follow=False)
        if self._search and isinstance(rows, SourceRows):
            row = rows.find(self._search, self.source.pane.cursor)
            if row is None:
                raise CommandError(f"{quoted(self._search)} is not in the source")
            self.source.pane.place_cursor(row)

    # Focus

    def _slots(self) -> list[Slot]:
        return [*self.sources.slots, *filter(None, [self._detail]), *self._side, self.drawer]

    def focused_slot(self) -> Slot | None:
        return next((slot for slot in self._slots() if self.screen.focused is slot.pane), None)

    def cycle_tabs(self, direction: int) -> None:
        focused = self.focused_slot()
        slots = [
            slot for slot in (focused, *self._side) if slot and not slot.has_class("covered") and len(slot.tabs) > 1
        ]
        if slots:
            slots[0].cycle(direction)

    def toggle_zoom(self) -> None:
        zoomed = None if self.has_class("zoomed") else self.focused_slot()
        self.set_class(zoomed is not None, "zoomed")
        for widget in self.query("Slot, Sources, #columns, #left, #side"):
            widget.set_class(bool(zoomed and widget not in zoomed.ancestors_with_self), "covered")
