"""Puts the widgets where the layout's plan says, and keeps what the plan depends on: needs, front tabs and zoom."""

from collections.abc import Mapping
from typing import Any

from textual.geometry import Region, Size

from debugger.tui.drawer import Drawer
from debugger.tui.layout import (
    CONSOLE,
    DETAIL,
    DRAWER,
    EDITOR,
    FRAME,
    SOURCES,
    WIDE,
    Fill,
    Group,
    Needs,
    Plan,
    Wishes,
    most_editor_rows,
)
from debugger.tui.view import Presenter
from debugger.tui.widgets.console import Console
from debugger.tui.widgets.editor_frame import EditorFrame
from debugger.tui.widgets.placing import put
from debugger.tui.widgets.slot import Slot
from debugger.tui.widgets.sources import Sources


class Arrangement:
    def __init__(self, presenter: Presenter[Any], sources: Sources, drawer: Drawer, console: Console) -> None:
        self.side = {tab: Slot([tab]) for tabs in presenter.side for tab in tabs}
        """A slot for each tab. Those of a group take turns in one place."""
        self.detail = Slot([presenter.detail.title], id="detail") if presenter.detail else None
        self.editor: EditorFrame | None = None
        self.zoomed: Slot | None = None
        self.regions: Mapping[str, Region] = {}
        self.visible: list[Slot] = []
        """In the order in which Tab visits them."""
        self.needs = Needs()
        self.is_holding = False
        """Whether a pane that overflows has to wait for more room."""
        self._groups = [tuple(tabs) for tabs in presenter.side]
        self._tables = presenter.follows_cursor
        self._sources, self._drawer, self._console = sources, drawer, console
        self._chosen: list[str] = []
        """The side tabs that the user has brought to the front, the latest first."""
        self._planned_for: object = None
        self._drawer_tab = ""
        self._named: dict[str, Slot] = {
            **self.side,
            **dict(zip(SOURCES, (sources.own, sources.companion), strict=True)),
            DRAWER: drawer,
            CONSOLE: console,
            **({DETAIL: self.detail} if self.detail else {}),
        }

    @property
    def slots(self) -> list[Slot]:
        detail = [self.detail] if self.detail else []
        return [self._sources.own, self._sources.companion, *detail, *self.side.values(), self._drawer, self._console]

    def choose(self, tab: str) -> None:
        self._chosen = [tab, *(other for other in self._chosen if other != tab)]

    def _front(self, group: Group) -> str:
        return next((tab for tab in self._chosen if tab in group), group[0])

    def next_tab(self, focused: Slot, direction: int) -> str | None:
        """A group's tabs come in the same order whether they share a frame or the window has room for one each."""
        own = next((group for group in self._groups if {*focused.tabs} <= {*group}), tuple(focused.tabs))
        for group in (own, *(() if self.zoomed else self._groups)):
            if len(group) > 1:
                at = group.index(focused.tab if group is own else self._front(group))
                return group[(at + direction) % len(group)]
        return None

    def arrange(self, body: Region, *, shows_console: bool) -> None:
        """Does nothing unless a pane has overflowed, or something has opened, closed or changed its size."""
        there = {DETAIL: self.detail, EDITOR: self.editor, DRAWER: self._drawer.tabs, CONSOLE: shows_console}
        present = frozenset(name for name, each in there.items() if each)
        has_companion = self._sources.has_companion
        first, _ = self._sources.ordered(side_by_side=body.width >= WIDE and has_companion)
        order = SOURCES if first is self._sources.own else SOURCES[::-1]
        wishes = Wishes(
            self._groups, self._tables, has_companion, present, self._front, self._console.width_needed, order
        )
        state = (body, wishes, tuple(self._chosen), self.zoomed, self.editor and self.editor.outer_size)
        if self._drawer.tab != self._drawer_tab:
            self._drawer_tab = self._drawer.tab
            self.needs.forget(DRAWER)
        if state != self._planned_for:
            self._planned_for = state
            self.needs.forget(EDITOR, *({DRAWER} - present), *({CONSOLE} - present))
            self._place(body, wishes)
            self.is_holding = False
        # A pane knows its need only once it has a width.
        if self.zoomed is None and not self.is_holding and self.needs.update(self._fills()):
            self._place(body, wishes)

    def _fills(self) -> dict[str, Fill]:
        fills = {name: slot.fullness for name, slot in self._named.items() if slot.display}
        if self.editor is not None:
            rows = max(1, self.editor.outer_size.height - FRAME)
            fills[EDITOR] = Fill(rows, rows)
        return fills

    def _place(self, body: Region, wishes: Wishes) -> None:
        plan = Plan(body, wishes, self.needs)
        self.regions = plan.regions
        if self.zoomed is not None:
            zoomed = next(name for name, slot in self._named.items() if slot is self.zoomed)
            above, below = body.split_horizontal(-min(8, body.height // 2))
            is_shared = CONSOLE in wishes.present and zoomed != CONSOLE
            self.regions = {zoomed: above, CONSOLE: below} if is_shared else {zoomed: body}
        for group in plan.groups:
            for tab in group:
                self.side[tab].tabs = list(group)
        for name, slot in self._named.items():
            # Commands need the cursor's place even while another pane has the whole screen.
            slot.place_at(self.regions.get(name), stays_laid_out=slot is self._sources.active)
        if self.editor is not None:
            self.editor.limit_height(most_editor_rows(body))
            put(self.editor, self.regions.get(EDITOR), has_own_height=True)
        self.visible = [self._named[name] for name, region in self.regions.items() if name != EDITOR and region]
        self._sources.share_cursor()


def split_screen(size: Size, status_rows: int) -> tuple[Region, Region]:
    """The panes' part and the status area's, with the timeline. The top line and the footer have a row each."""
    status_height = min(status_rows + FRAME, max(0, size.height - 2))
    body = Region(0, 1, size.width, max(0, size.height - 2 - status_height))
    return body, Region(0, body.bottom, size.width, status_height)
