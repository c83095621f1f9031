"""The console: its transcript, and when it keeps the keyboard."""

from engines.limits import Limits
from tests.support.driver import driving
from tests.support.programs import DOUBLE, SAMPLES


async def test_it_keeps_the_keyboard_and_its_answers_until_esc(cube):
    async with driving(cube, n=7) as app:
        await app.press(":", *"p 6*7", "enter", *"p n", "enter")
        await app.sees("6*7 = 42", "n = 7", "Console")
        await app.press("escape", "s")
        await app.sees("step 1 of 15")
        assert "Console" not in app.text
        await app.press(":")
        await app.sees("6*7 = 42")


async def test_a_second_p_leaves_the_first_answer_and_the_keys_still_step(cube):
    async with driving(cube, n=7) as app:
        await app.press("p", *"2+3", "enter", "s", "p", *"$0", "enter")
        await app.sees("2+3 = 5", "$0 = 343", "step 1 of 15", "last: ")


async def test_enter_on_an_empty_line_repeats_the_last_move(cube):
    async with driving(cube, n=7) as app:
        await app.press(":", "enter", *"s 2", "enter", "enter", *"p 1", "enter", "enter")
        await app.sees("step 6 of 15")


async def test_a_key_that_only_moves_leaves_no_console(cube):
    async with driving(cube, n=7) as app:
        await app.press("g", "9", "enter")
        await app.sees("step 9 of 15")
        assert "Console" not in app.text


async def test_an_answer_in_the_drawer_gets_the_keyboard_only_after_esc(cube):
    async with driving(cube, "continue", n=7, size=(120, 36)) as app:
        await app.press(":", *"why", "enter", *"p 8", "enter")
        await app.sees("8 = 8", "Why", "Shift-Tab comes here")
        await app.press("escape")
        assert app.app.focused is app.app.workbench.drawer


async def test_a_long_answer_shows_its_start_and_scrolls(cube):
    async with driving(cube, *(f"display {each}" for each in range(100, 130)), n=7) as app:
        await app.press(":", *"info d", "enter")
        await app.sees(": info d")
        console = app.app.workbench.console
        top = console.scroll_offset.y
        await app.press("pagedown")
        assert console.scroll_offset.y == top + console.room.height


async def test_a_wide_windows_console_widens_for_a_table_until_esc(cube):
    async with driving(cube, n=7, size=(160, 48)) as app:
        console = app.app.workbench.console
        usual = console.room.width
        await app.press(":", *"help next", "enter")
        await app.until(lambda: console.room.width > usual)
        await app.press("escape")
        assert console.room.width == usual


async def test_esc_pauses_a_run_before_it_closes_the_console(write):
    async with driving(write("p.asm", DOUBLE), n=10**12, limits=Limits(max_steps=None)) as app:
        await app.press(":", "c")
        app.press_while_busy("enter")
        await app.sees("running,")
        app.press_while_busy("escape")
        await app.sees("· paused", "at step")
        await app.press(*"p 9", "enter")
        await app.sees("9 = 9")


async def test_the_console_comes_back_after_the_program_has_its_input():
    async with driving(SAMPLES / "cat.txt") as app:
        await app.press(":", "c", "enter")
        await app.sees("input>")
        await app.press("ctrl+d", *"p 3", "enter")
        await app.sees("finished", "3 = 3")


async def test_a_click_on_a_pane_takes_the_keyboard_from_the_console(cube):
    async with driving(cube, n=7) as app:
        await app.press(":", *"p 5", "enter")
        await app.click("Memory")
        await app.press("s")
        await app.sees("step 1 of 15", "5 = 5")


async def test_a_display_stays_in_sight_while_memory_scrolls(write):
    program = " / ".join(f"mov ${cell},{cell}" for cell in range(1, 40))
    async with driving(write("p.asm", program), "display $3+1") as app:
        await app.command("step 30")
        await app.sees("at step 30 1: $3+1 = 4")
        await app.press("escape", "s")
        await app.sees("next: $32 = 32 1: $3+1 = 4")


async def test_choosing_a_frame_is_answered_in_the_transcript(write):
    write("A000001.asm", "add $0,1 / add $0,1")
    async with driving(write("p.asm", "seq $0,1"), "step", size=(160, 48)) as app:
        await app.command("up")
        await app.sees(": up #1")


async def test_the_console_gives_back_the_room_of_a_long_answer(write):
    program = " / ".join(f"mov ${cell},{cell}" for cell in range(1, 40))
    async with driving(write("p.asm", program), size=(120, 36)) as app:
        console = app.app.workbench.console
        await app.command("info memory")
        await app.command("list 1,30")
        await app.until(lambda: console.room.height > 10)
        await app.command("print 1")
        await app.until(lambda: console.room.height == 5)


async def test_theme_is_a_command(write):
    async with driving(write("p.asm", "add $0,1")) as app:
        await app.press(":", *"theme", "enter")
        await app.sees("Search for themes")
