"""The Terms tab."""

from pathlib import Path

from engines.limits import Limits
from tests.support.driver import driving

SQUARES = "; " + ",".join(str(n * n) for n in range(40))


async def test_it_opens_at_the_current_n_and_follows_a_restart(write):
    async with driving(write("p.asm", f"{SQUARES} / pow $0,2"), n=30) as app:
        await app.press("T")
        await app.sees("▌▶ 30 900 900 1 ✓", "n = 30")
        await app.press("down", "enter")
        await app.sees("▌▶ 31 961 961 1 ✓")
        assert "n = 30" not in app.text
        await app.command("restart 1000")
        await app.sees("▶ 1000 1000000")


async def test_the_selection_ends_before_the_plot(write):
    async with driving(write("p.asm", f"{SQUARES} / pow $0,2"), n=30) as app:
        await app.press("T")
        await app.sees("▌▶ 30 900")
        (row,) = (strip for strip in app.app.screen._compositor.render_strips() if "▶ 30" in strip.text)
        at = row.text.index("900")
        table, *rest = (next(iter(row.crop(x, x + 1))).style.bgcolor for x in (at, *range(row.text.index("✓"), 77)))
        assert (len(set(rest)), table in rest) == (1, False)


async def test_it_stays_open_and_refreshes_on_save_without_taking_the_keyboard(write):
    path = Path(write("p.asm", f"{SQUARES} / pow $0,3"))
    async with driving(path, n=3) as app:
        await app.press("T")
        await app.sees("3 27 9 1 ✗", "38 wrong or failing, the first at n = 2")
        path.write_text(f"{SQUARES}\npow $0,2\n\n")
        await app.sees("▌▶ 3 9 9 1 ✓")
        assert "wrong" not in app.text
        await app.press("tab")
        focused = app.app.focused
        path.write_text(f"{SQUARES}\nmul $0,10\n\n\n")
        await app.sees("3 30 9 1 ✗", "Esc closes")
        assert app.app.focused is focused is not app.app.workbench.drawer
        await app.press("escape")
        path.write_text(f"{SQUARES}\nmul $0,777\n\n\n\n")
        await app.sees("mul $0,777")
        assert "Terms" not in app.text


async def test_a_large_window_shows_a_short_program_with_its_terms_unasked(write):
    async with driving(write("p.asm", f"{SQUARES} / pow $0,3"), n=3, size=(220, 55)) as app:
        await app.sees("▶ 3 27 9 1 ✗", "T comes here")
        assert app.app.focused is app.app.workbench.source
        await app.press("escape")
        assert "Terms" not in app.text


async def test_terms_that_nobody_asked_for_stop_at_a_slow_one(write, monkeypatch):
    monkeypatch.setattr("debugger.tui.loda.terms._UNASKED_SECONDS", 0.3)
    text = f"{SQUARES} / mov $1,$0 / div $1,5 / mul $1,{10**30} / lpb $1 / sub $1,1 / lpe / pow $0,2"
    async with driving(write("p.asm", text), size=(220, 55), limits=Limits(max_steps=None)) as app:
        await app.sees("4 16 16", "5 of 40 terms · T computes all")


async def test_a_long_program_keeps_the_room(write):
    async with driving(write("p.asm", " / ".join([SQUARES, *["add $0,1"] * 30])), size=(220, 55)) as app:
        await app.sees("31 add $0,1")
        assert "Terms" not in app.text


async def test_slow_terms_show_their_progress_and_esc_keeps_those_so_far(write):
    text = f"{SQUARES} / mov $1,$0 / div $1,5 / mul $1,{10**30} / lpb $1 / sub $1,1 / lpe / pow $0,2"
    async with driving(write("p.asm", text), limits=Limits(max_steps=None)) as app:
        app.press_while_busy("T")
        await app.sees("computing: 5 of 40 terms · Esc stops")
        app.press_while_busy("escape")
        await app.sees("5 of 40 terms · Enter debugs that n · Esc closes", "4 16 16")
        await app.press("escape")
        assert "Terms" not in app.text


async def test_the_side_panes_share_frames_again_so_that_memory_stays_whole(write):
    program = " / ".join([SQUARES, *(f"mov ${cell},{cell}" for cell in range(1, 6))])
    async with driving(write("p.asm", program), "continue", size=(140, 40)) as app:
        await app.command("terms")
        await app.sees("expected", "$0 0 $1 1 $2 2 $3 3 $4 4")
