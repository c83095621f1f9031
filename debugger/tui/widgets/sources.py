"""The source and its companion: two texts of one program, which share the cursor's place.

The user is in one of them, the active one. Its cursor decides the place, and the other is kept at that place.
"""

from collections.abc import Sequence

from debugger.tui.panes.source import Marks, SourceRows
from debugger.tui.rows import Rows
from debugger.tui.widgets.slot import Slot
from engines.machine import Place


class SourcePane(Slot):
    def __init__(self, title: str, id: str) -> None:
        super().__init__([title], id=id)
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

    def show(self, rows: Rows, *, follow: bool = True) -> None:
        self._sought = None
        super().show(rows, follow=follow)

    def refit(self) -> None:
        # At another width, wrapped text has the cursor's place on another row.
        if self.is_cursor_placed and self.is_laid_out:
            self._sought = self.place
        super().refit()

    def lay_out(self) -> None:
        super().lay_out()
        if self.follows:
            self._sought = None
        elif self._sought and self.source and self.is_laid_out:
            if self._sought not in self.source.places(self.cursor):
                self.cursor = self.source.row_of(self._sought)
            self._sought = None
            self.reveal()
            self.repaint()


class Sources:
    def __init__(self, titles: Sequence[str]) -> None:
        self.own, self.companion = SourcePane(titles[0], "source"), SourcePane(titles[1], "companion")
        self.active = self.own
        self.own.keeps_cursor = True
        self.has_companion = False
        self._order = [self.own, self.companion]
        """From the left."""

    @property
    def is_in_companion(self) -> bool:
        return self.active is self.companion

    @property
    def other(self) -> SourcePane:
        return self.own if self.is_in_companion else self.companion

    def ordered(self, *, side_by_side: bool) -> list[SourcePane]:
        """From the left. If one is shown alone, it is the first."""
        if not side_by_side:
            self._order = [self.active, self.other]
        return self._order

    def show(self, own: SourceRows, companion: SourceRows | None, marks: Marks, *, follow: bool) -> None:
        old, cursor = self.active.source, self.active.place if self.active.is_cursor_placed else None
        self.has_companion = companion is not None
        if companion is None:
            self.activate(self.own)
        new = companion if companion and self.is_in_companion else own
        follow = follow or old is None or old.program != new.program
        for pane, rows in ((self.own, own), (self.companion, companion)):
            if rows:
                rows.marks = marks
                pane.fill({pane.tab: rows}, follow=follow)
        if not follow and type(old) is not type(new):
            self.active.seek(cursor)
        self.share_cursor()

    def activate(self, pane: SourcePane) -> None:
        self.active = pane
        pane.keeps_cursor, self.other.keeps_cursor = True, False

    def share_cursor(self) -> None:
        """Bring the other text to the active one's place, and have it mark what the cursor covers."""
        active, other = self.active, self.other
        if active.source is None or other.source is None:
            return
        is_paired = self.has_companion and other.display
        if is_paired and (active.is_cursor_placed or other.is_cursor_placed):
            other.seek(active.place if active.is_cursor_placed else None)
        matching = (active.places, other.places) if is_paired else (frozenset[Place](),) * 2
        if (other.source.matching, active.source.matching) != matching:
            other.source.matching, active.source.matching = matching
            active.repaint()
            other.repaint()

    def swap(self) -> None:
        """The user goes on in the other text, which takes this one's position."""
        place = self.active.place if self.active.is_cursor_placed else None
        self._order.reverse()
        self.activate(self.other)
        self.active.seek(place)
