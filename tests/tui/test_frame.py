"""What the frame offers a language: a companion of the source, tabs that follow the cursor, and an editor."""

import pytest
from textual.widgets import Input

from debugger.tui.loda.presenter import LodaPresenter
from debugger.tui.panes.source import SourceRows
from debugger.tui.rows import Line, note
from engines.machine import Place
from tests.support.driver import driving


class Pairs(SourceRows):
    """A row for every two operations of the cube program."""

    def __init__(self, session, source):
        super().__init__(session, source.program)
        self.followed, self.focus = source.followed, source.followed.at // 2

    def layout(self, width, height):
        return 3

    def place(self, row):
        return Place(self.program, 2 * row)

    def places(self, row):
        return frozenset(Place(self.program, 2 * row + each) for each in (0, 1))

    def row_of(self, place):
        return place.at // 2

    def line(self, row, width):
        return Line([*self.gutter(self.place(row)), (f"pair {row}", "")])


@pytest.fixture
def extended(monkeypatch):
    present = LodaPresenter.present

    def with_more(self, session, deadline):
        shown = present(self, session, deadline)
        cursor = self.attention.cursor
        here = {"Here": note(f"cursor at {cursor and cursor.at}")} if "Here" in self.attention.tabs else {}
        return shown._replace(companion=Pairs(session, shown.source), panes={**shown.panes, **here})

    monkeypatch.setattr(LodaPresenter, "present", with_more)
    monkeypatch.setattr(
        LodaPresenter,
        "side",
        (LodaPresenter.side[0], {"Other": lambda scene: note("other")} | {"Here": lambda scene: note("")}),
    )
    monkeypatch.setattr(LodaPresenter, "follows_cursor", frozenset({"Here"}))


async def test_a_narrow_window_switches_to_the_companion_at_the_same_place(extended, cube):
    async with driving(cube, n=7) as app:
        assert "pair" not in app.text
        await app.press("down", "down", "down")
        app.app.workbench.swap_sources()
        await app.sees("▌ pair 1")
        assert "lpb" not in app.text
        await app.press("down", "b")
        await app.sees("before line 5")
        assert app.app.workbench.attention().is_in_companion


async def test_a_wide_window_marks_the_cursor_of_one_text_in_the_other(extended, cube):
    async with driving(cube, n=7, size=(200, 50)) as app:
        await app.press("down", "down")
        await app.sees("┆ pair 1")
        await app.press("tab", "down")
        await app.sees("▌ pair 2", "┆ 5", "┆ 6")
        await app.press("t")
        await app.sees("step 4 of 15")


async def test_a_tab_follows_the_cursor_and_leaves_the_message(extended, cube):
    async with driving(cube, "print 6*7", n=7) as app:
        await app.press("down")
        app.app.workbench.bring_to_front("Here")
        await app.sees("cursor at 1")
        app.app.workbench.go_to(Place("cube.asm", 3))
        await app.sees("cursor at 3", "6*7 = 42")
        await app.press("s")
        await app.sees("cursor at None")


async def test_an_editor_has_the_keys_until_it_closes(cube):
    async with driving(cube, n=7) as app:
        field = Input()
        app.app.workbench.open_editor(field, "[b]Edit")
        await app.until(lambda: field.has_focus)
        await app.press(*"sq:")
        await app.sees("[b]Edit", "sq:", "step 0 of")
        app.app.workbench.close_editor()
        await app.press("s")
        await app.sees("step 1 of")
