"""The panes together: how a view fills them, what is selected in them, and which has the keyboard."""

from collections.abc import Callable
from functools import partial
from typing import Any

from textual.app import ComposeResult
from textual.geometry import Region
from textual.widget import Widget

from debugger.core.errors import CommandError
from debugger.tui import bars
from debugger.tui.arrangement import Arrangement, split_screen
from debugger.tui.backend import Running
from debugger.tui.drawer import Drawer
from debugger.tui.layout import CONSOLE, FRAME, has_spare_room
from debugger.tui.panes.memory import MemoryRows
from debugger.tui.view import Attention, Presenter, View
from debugger.tui.widgets.bar import Bar, Label
from debugger.tui.widgets.console import Console
from debugger.tui.widgets.editor_frame import EditorFrame
from debugger.tui.widgets.message import MessagePane
from debugger.tui.widgets.pane import Pane
from debugger.tui.widgets.placing import put
from debugger.tui.widgets.prompt import Mode, Prompt
from debugger.tui.widgets.slot import Slot
from debugger.tui.widgets.sources import SourcePane, Sources
from debugger.tui.widgets.timeline import Timeline
from engines.errors import quoted
from engines.machine import Place


class Workbench(Widget):
    BLANK = True

    def __init__(self, presenter: Presenter[Any], prompt: Prompt, attention_moved: Callable[[], None]) -> None:
        super().__init__()
        self.view: View | None = None
        self.sources = Sources(presenter.source_titles)
        self.drawer = Drawer(self._drawer_changed, self.rearrange)
        self.console = Console(self.rearrange)
        self.message = MessagePane(self.rearrange)
        self.editor: Widget | None = None
        """A language's own widget, which has the keyboard while it is shown."""
        self._presenter = presenter
        self._prompt = prompt
        self._attention_moved = attention_moved
        self._panes = Arrangement(presenter, self.sources, self.drawer, self.console)
        self._top = Bar(id="top", background="on-bar")
        self._timeline = Timeline()
        self._footer = Bar(self._footer_labels, id="footer", background="on-bar")
        self._current: Slot = self.sources.active
        """The pane that has the keyboard, or gets it back from the prompt or the editor."""
        self._search = ""
        self._editor_keys: list[Label] = []
        for slot in (*self._panes.side.values(), self.drawer):
            slot.choose = self.bring_to_front

    @property
    def source(self) -> SourcePane:
        """The source or its companion, whichever the user is in."""
        return self.sources.active

    def compose(self) -> ComposeResult:
        yield from (self._top, *self._panes.slots, self.message, self._timeline, self._footer, self._prompt)

    # Showing a view

    def show(self, view: View, *, follow: bool) -> None:
        """The cursor goes to what runs next if it is to `follow`, or if the source is another."""
        before, self.view = self.view, view
        if before and abs(before.position - view.position) == 1 and before.future == view.future:
            # Moving the panes takes longer than all else that a step does, so the step is drawn first.
            self._panes.is_holding = True
            self.call_after_refresh(self._stop_holding)
        self._show_source(follow)
        if before and before.future != view.future:
            self.drawer.close(keep=lambda tab: tab.outlasts_run)
        for tab, slot in self._panes.side.items():
            if rows := view.shown.panes.get(tab):
                slot.fill({tab: rows}, follow=not slot.is_cursor_placed or (follow and not slot.has_focus))
        self.message.tab = f"Step {view.position:,}"
        self._timeline.show_view(view)
        self.rearrange()

    def _stop_holding(self) -> None:
        self._panes.is_holding = False
        self.rearrange()

    def _show_source(self, follow: bool) -> None:
        if self.view:
            shown, marks = self.view.shown, self.drawer.marks._replace(search=self._search)
            self.sources.show(shown.source, shown.companion, marks, follow=follow)
            self._show_detail()

    def _show_detail(self) -> None:
        if (slot := self._panes.detail) and self._presenter.detail and self.view:
            slot.fill({slot.tab: self._presenter.detail.rows(self.view.debuggee, self.source.place)})

    def _drawer_changed(self) -> None:
        self._show_source(follow=False)
        if self.is_zoomed and (self._panes.zoomed is self.drawer) != bool(self.drawer.tabs):
            self._panes.zoomed = None
        self.rearrange()

    def on_pane_moved(self, message: Pane.Moved) -> None:
        if message.pane is self.source:
            self.sources.share_cursor()
            self._show_detail()
            self.rearrange()

    def show_status(self, running: Running | None, speed: int | None) -> None:
        if self.view:
            self._top.show(partial(bars.top_line, self.view, running, speed))

    def _footer_labels(self, width: int) -> list[Label]:
        if self.editor is not None:
            return self._editor_keys
        return bars.CONSOLE_FOOTER if self._prompt.mode else bars.footer(width, self.sources.has_companion)

    # Room

    def on_resize(self) -> None:
        self._panes.needs.forget()
        self.message.forget_height()
        self.rearrange()
        self._attention_moved()

    def rearrange(self) -> None:
        """Give every widget its place. It is cheap while nothing has to move."""
        size, prompt = self.app.size, self._prompt
        is_typing = prompt.mode is Mode.COMMAND
        body, status = split_screen(size, self.message.rows_needed(size.width - FRAME - 1, size.height // 2 - FRAME))
        self.console.set_class(is_typing, "typing")
        self._panes.arrange(body, shows_console=is_typing or self.console.has_answer)
        self.message.place_at(status)
        put(self._timeline, Region(0, status.bottom - 1, size.width, 1))
        put(self._footer, Region(0, size.height - 1, size.width, 1))
        console = self._panes.regions.get(CONSOLE)
        if is_typing and console and console.height > FRAME:
            put(prompt, Region(console.x + 1, console.bottom - 2, console.width - FRAME, 1))
        else:
            put(prompt, Region(0, size.height - 1, size.width, 1) if prompt.mode else None)
        self._settle_focus()
        self.drawer.way_in = "Shift-Tab comes here" if is_typing and self._current is self.drawer else ""
        self.drawer.show_edges()

    @property
    def has_spare_room(self) -> bool:
        body, _ = split_screen(self.app.size, self.message.room.height)
        return not self.drawer.tabs and has_spare_room(body, self.sources.own.count)

    @property
    def is_zoomed(self) -> bool:
        return self._panes.zoomed is not None

    def toggle_zoom(self) -> None:
        self._panes.zoomed = None if self.is_zoomed else self.focused_slot()
        self.rearrange()
        self._attention_moved()

    # Selection

    def shown_place(self) -> Place | None:
        self.focused_slot()
        return self.source.place

    def cursor(self) -> Place | None:
        """The cursor's place, or None while it simply follows the run."""
        place = self.shown_place()
        return place if self.source.is_cursor_placed else None

    def attention(self) -> Attention:
        visible = frozenset(tab for tab in self._presenter.follows_cursor if self._panes.side[tab].display)
        return Attention(self.cursor(), visible, self.sources.is_in_companion)

    def selected_cell(self) -> int | None:
        slot = self.focused_slot()
        return slot.rows.cell(slot.cursor) if isinstance(slot.rows, MemoryRows) else None

    def go_to(self, place: Place) -> bool:
        """Put the cursor there, if it is in the source that is shown."""
        rows = self.source.source
        if rows is None or rows.program != place.program:
            return False
        self.source.place_cursor(rows.row_of(place))
        return True

    def search(self, text: str | None) -> None:
        """Find text in the source. None searches again."""
        self._search, rows = self._search if text is None else text, self.source.source
        self._show_source(follow=False)
        if self._search and rows:
            row = rows.find(self._search, self.source.cursor)
            if row is None:
                raise CommandError(f"{quoted(self._search)} is not in the source")
            self.source.place_cursor(row)

    # The keyboard

    def focused_slot(self) -> Slot:
        """The pane that has the keyboard, or had it before the prompt. A click may just have moved it."""
        focused = self.screen.focused
        if isinstance(focused, Slot) and focused is not self._current and focused.display:
            self._make_current(focused)
        return self._current

    def _make_current(self, slot: Slot) -> None:
        self._current = slot
        if isinstance(slot, SourcePane) and slot is not self.source:
            self.sources.activate(slot)
            self.sources.share_cursor()

    def _give_keyboard(self, slot: Slot) -> None:
        self._make_current(slot)
        if self.is_zoomed:
            self._panes.zoomed = slot
        if self._prompt.mode is None and self.editor is None:
            self.screen.set_focus(slot, scroll_visible=False)
        self.rearrange()
        self._attention_moved()

    def _settle_focus(self) -> None:
        if not self._current.display or (isinstance(self._current, SourcePane) and self._current is not self.source):
            self._current = self._panes.zoomed or self.source
        focused = self.screen.focused
        if self._prompt.mode is None and self.editor is None and not (isinstance(focused, Slot) and focused.display):
            self.screen.set_focus(self._current, scroll_visible=False)

    def on_descendant_focus(self) -> None:
        if isinstance(self.screen.focused, Slot):
            self.focused_slot()
            if self.editor is not None:
                self._focus_editor()
            elif self._prompt.mode and self.screen.focused is self.console:
                self._prompt.take_keyboard()
            elif self._prompt.mode:
                self.close_prompt()

    def open_prompt(self, mode: Mode, text: str = "") -> None:
        self.focused_slot()
        self._prompt.open(mode, text)
        self._footer.refresh()
        self.rearrange()

    def close_prompt(self) -> None:
        self._prompt.close()
        self._footer.refresh()
        self.rearrange()

    def turn(self, direction: int) -> None:
        """Give the keyboard to the next pane, or to the one before."""
        visible, current = self._panes.visible, self.focused_slot()
        if not self.is_zoomed and current in visible:
            self._give_keyboard(visible[(visible.index(current) + direction) % len(visible)])

    def swap_sources(self) -> None:
        self.focused_slot()
        self.sources.swap()
        self._give_keyboard(self.source)

    def bring_to_front(self, tab: str) -> None:
        """Show a tab, of the side or of the drawer, and give it the keyboard."""
        if tab in self.drawer.tabs:
            self._panes.zoomed = self._panes.zoomed if self._panes.zoomed is self.drawer else None
            self.drawer.select(tab)
            self._give_keyboard(self.drawer)
        else:
            self._panes.choose(tab)
            self._give_keyboard(self._panes.side[tab])

    def cycle_tabs(self, direction: int) -> None:
        """Turn the tabs of the pane that has the keyboard, or else of the first that has several."""
        if tab := self._panes.next_tab(self.focused_slot(), direction):
            self.bring_to_front(tab)

    def open_editor(self, editor: Widget, title: str) -> None:
        """Show a widget below the source. It has the keyboard, Esc too, until `close_editor`."""
        self.close_editor()
        self.focused_slot()
        self.editor, self._panes.zoomed = editor, None
        self._panes.editor = EditorFrame(editor, title, self.rearrange)
        self.screen.set_focus(None)
        self.mount(self._panes.editor)
        self.close_prompt()

    def show_editor_keys(self, *keys: tuple[str, str]) -> None:
        """The footer lists these, each with what it does, while the editor has the keyboard."""
        self._editor_keys = bars.key_labels(*keys)
        self._footer.refresh()

    def _focus_editor(self) -> None:
        if self._panes.editor is not None:
            self._panes.editor.take_keyboard()

    def close_editor(self) -> None:
        if (frame := self._panes.editor) is not None:
            self.editor = self._panes.editor = None
            self.close_prompt()
            frame.display = False
            frame.remove()
