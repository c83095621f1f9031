"""The window as a whole: room for the panes, tabs, help, the palette, the theme and the picker."""

import asyncio

import pytest
from textual.events import MouseScrollDown

from debugger.core.saved import state_folder
from debugger.languages.loda.samples import samples
from debugger.tui.backend import Running
from debugger.tui.picker import SamplePicker
from debugger.tui.widgets.pane import Pane, Requested
from debugger.tui.widgets.slot import Slot
from tests.support.driver import Driver, driving
from tests.support.programs import SAMPLES


def frames(app):
    return {slot.tab: slot.region for slot in app.app.query(Slot) if slot.display and slot.id != "message"}


async def test_memory_does_not_scroll_while_no_loop_has_run(write):
    program = write("p.asm", " / ".join(f"mov ${cell},{100 + cell}" for cell in range(12)))
    async with driving(program, "continue") as app:
        await app.sees(*(f"${cell} {100 + cell}" for cell in range(11)), "$11 0 → 111")


@pytest.mark.parametrize("size", [(80, 24), (220, 55)])
async def test_steps_do_not_move_the_panes(cube, size):
    async with driving(cube, n=7, size=size) as app:
        before = frames(app)
        for _ in range(4):
            await app.press("s", "s")
            assert frames(app) == before


async def test_steps_do_not_make_textual_lay_the_screen_out_again():
    async with driving(SAMPLES / "nested_loops.asm", "goto 500", n=30, size=(160, 48)) as app:
        await app.press(*"ssssssss")
        await app.until(lambda: app.app.workbench.view.shown.is_complete)
        await app.pilot.pause()
        layouts = []
        app.app.screen.screen_layout_refresh_signal.subscribe(app.app, layouts.append)
        await app.press(*"SSSSSS")
        await app.pilot.pause()
        assert not layouts


async def test_the_wheel_scrolls_a_long_pane_to_its_end(write):
    async with driving(write("p.asm", " / ".join(f"add $0,{each}" for each in range(100, 130)))) as app:
        source = app.app.workbench.source
        assert source.show_vertical_scrollbar
        for _ in range(20):
            source.post_message(MouseScrollDown(source, 5, 5, 0, 1, 0, False, False, False))
        await app.sees("30 add $0,129")


async def test_a_step_repaints_every_line_that_it_changes(cube):
    async with driving(cube, n=7, size=(160, 48)) as app:
        for key in ("s", "n", "S", "down", "tab", "r"):
            await app.press(key)
            await app.until(lambda: app.is_settled)
            await app.pilot.pause()
            repainted = app.text
            for slot in app.app.query(Slot):
                slot.refresh()
            await app.pilot.pause()
            assert app.text == repainted


async def test_the_cursor_keeps_its_sentence_and_stays_in_sight_in_another_size():
    async with driving(SAMPLES / "countdown.txt", size=(140, 50)) as app:
        await app.press("end", "up", "up")
        await app.pilot.resize_terminal(80, 24)
        await app.sees("▌ 22 GOTO")


async def test_the_pane_with_the_keyboard_has_a_heavy_frame(cube):
    async with driving(cube, n=7) as app:
        await app.sees("┏━ Source", "╭─ Memory")
        await app.press("tab")
        await app.sees("╭─ Source", "┏━ Memory")


async def test_the_help_is_searched_and_has_only_this_languages_commands(cube):
    async with driving(cube, n=7, size=(220, 55)) as app:
        await app.press("?")
        await app.sees("Move", "Marks", "terms [K]")
        assert "hint GOAL" not in app.text
        await app.press("/", *"quit")
        await app.sees("q quit leave")
        assert "Marks" not in app.text
        await app.press("x")
        await app.sees("Nothing matches")
        await app.press("escape")
        await app.sees("step 0 of 15")


async def test_the_palette_finds_a_kind_of_stop_and_words_of_a_summary(cube):
    async with driving(cube, n=7) as app:
        await app.press("ctrl+p", *"roll")
        await app.sees("break rollback", "by a rollback too")
        await app.press("enter")
        await app.sees("after every rollback")
        await app.press("c")
        await app.sees("step 14 of 15 · rolled back")


async def test_the_theme_is_remembered_unless_the_environment_names_one(cube, monkeypatch):
    async with driving(cube) as app:
        app.app.theme = "nord"
        await app.pilot.pause()
    async with driving(cube) as app:
        assert app.app.theme == "nord"
    assert SamplePicker([]).theme == "nord"
    monkeypatch.setenv("TEXTUAL_THEME", "textual-dark")
    assert SamplePicker([]).theme == "textual-dark"


def test_a_damaged_theme_file_is_ignored():
    state_folder().mkdir(parents=True, exist_ok=True)
    (state_folder() / "theme").write_bytes(b"\xff\x00no such theme")
    assert SamplePicker([]).theme == "textual-dark"


async def test_the_picker_shows_a_sample_and_opens_the_faulty_one_where_it_fails():
    offered = samples(SAMPLES)
    picker = SamplePicker(offered)
    async with picker.run_test() as pilot:
        await pilot.press("down")
        await Driver(pilot).sees("─ buggy_digit_sum.asm", "lpb $0")
        await pilot.press("enter")
    chosen = offered[picker.return_value]
    async with driving(chosen.path, "continue", **chosen.options) as app:
        await app.sees("a(9) = 0, but the header says 9")


@pytest.mark.parametrize(
    "late",
    [lambda pane: Pane.Moved(pane), lambda pane: Requested("step"), lambda pane: Running(5, 1.0)],
    ids=["moved", "requested", "running"],
)
async def test_a_message_that_arrives_as_the_screen_is_taken_down_is_dropped(late):
    async with driving(SAMPLES / "fibonacci.asm") as driver:
        app, handled = driver.app, asyncio.Event()
        pane = app.workbench.source.pane
        await app.workbench.remove()
        app.post_message(late(pane))
        app.call_later(handled.set)
        await asyncio.wait_for(handled.wait(), 10)
        assert (app.pending, app.is_busy) == (0, False)
