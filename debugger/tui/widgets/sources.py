"""The source and its companion: two texts of one program, which share the cursor's place.

The user is in one of them, the active one. Its cursor decides the place, and the other is kept at that place.
"""

from collections.abc import Sequence

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal

from debugger.tui.panes.source import Marks, SourceRows
from debugger.tui.widgets.pane import Pane
from debugger.tui.widgets.slot import Slot
from engines.machine import Place


class SourcePane(Pane):
    def __init__(self) -> None:
        super().__init__(keeps_cursor=True)
        self._sought: Place | None = None
        """Where the cursor goes once the pane has a size, without which wrapped text has no rows."""

    @property
    def source(self) -> SourceRows | None:
        return self.rows if isinstance(self.rows, SourceRows) else None

    @property
    def place(self) -> Place | None:
        if self.source is None:
            return None
        if not self.is_cursor_placed:
            return self.source.followed
        return self._sought or self.source.place(self.cursor)

    @property
    def places(self) -> frozenset[Place]:
        """All that the cursor covers, if the user has put it somewhere."""
        return self.source.places(self.cursor) if self.source and self.is_cursor_placed else frozenset()

    def seek(self, place: Place | None) -> None:
        """Put the cursor at a place without a `Moved` message. None lets it follow the run."""
        self._sought, self.is_cursor_placed, self.follows = place, place is not None, place is None
        self.lay_out()

    def lay_out(self) -> None:
        super().lay_out()
        if self.follows:
            self._sought = None
        elif self._sought and self.source and self.is_laid_out:
            if self._sought not in self.source.places(self.cursor):
                self.cursor = self.source.row_of(self._sought)
            self._sought = None
            self.reveal()


class Sources(Horizontal):
    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__(id="sources")
        self._panes = (SourcePane(), SourcePane())
        self._own = Slot([titles[0]], self._panes[0], id="source")
        self._companion = Slot([titles[1]], self._panes[1], id="companion")
        self._companion.display = False
        self._order = [self._own, self._companion]
        """From the left. A narrow window shows the first alone."""
        self._shows_both = False
        self.has_companion = False
        self.is_in_companion = False

    def compose(self) -> ComposeResult:
        yield from self._order

    @property
    def active(self) -> Slot:
        return self._companion if self.is_in_companion else self._own

    @property
    def pane(self) -> SourcePane:
        """The active one's pane."""
        return self._panes[self.is_in_companion]

    @property
    def slots(self) -> list[Slot]:
        """Those that are shown."""
        return self._order if self._shows_both and self.has_companion else [self.active]

    def show(self, own: SourceRows, companion: SourceRows | None, marks: Marks, *, follow: bool) -> None:
        old, cursor = self.pane.source, self.pane.place if self.pane.is_cursor_placed else None
        if self.has_companion != (companion is not None):
            self.has_companion = companion is not None
            self._arrange(self._own)
        new = companion if companion and self.is_in_companion else own
        follow = follow or old is None or old.program != new.program
        for slot, rows in ((self._own, own), (self._companion, companion)):
            if rows:
                rows.marks, slot.caption = marks, rows.caption
                slot.fill({slot.tab: rows}, follow=follow)
        if not follow and type(old) is not type(new):
            self.pane.seek(cursor)
        self.share_cursor()

    def share_cursor(self) -> None:
        """Bring the other text to the active one's place, and tell each what the other's cursor covers."""
        active, other = self.pane, self._panes[not self.is_in_companion]
        if active.source is None or other.source is None or len(self.slots) == 1:
            return
        if active.is_cursor_placed or other.is_cursor_placed:
            other.seek(active.place if active.is_cursor_placed else None)
        other.source.matching, active.source.matching = active.places, other.places
        active.refresh()
        other.refresh()

    def set_wide(self, is_wide: bool) -> None:
        if is_wide != self._shows_both:
            self._shows_both = is_wide
            self._arrange(self.active)

    def swap(self) -> None:
        """The user goes on in the other text, which takes this one's position."""
        other = self._own if self.is_in_companion else self._companion
        place = self.pane.place if self.pane.is_cursor_placed else None
        self._order.reverse()
        self._arrange(other)
        self.pane.seek(place)
        self.screen.set_focus(self.pane)
        self.share_cursor()

    def _arrange(self, active: Slot) -> None:
        had_focus = self.is_attached and self.screen.focused in self._panes
        self.is_in_companion = active is self._companion
        if len(self.slots) == 1 and self._order[0] is not active:
            self._order.reverse()
        if self.children and self.children[0] is not self._order[0]:
            self.move_child(self._order[0], before=0)
        for slot, pane in zip((self._own, self._companion), self._panes, strict=True):
            slot.display, pane.keeps_cursor = slot in self.slots, slot is active
        if had_focus:
            self.screen.set_focus(self.pane)

    def notice_focus(self) -> None:
        """Makes the text that has the focus the active one."""
        if self.screen.focused is self._panes[not self.is_in_companion]:
            self._arrange(self._own if self.is_in_companion else self._companion)
            self.share_cursor()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        self.notice_focus()
