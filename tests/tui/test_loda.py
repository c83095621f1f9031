"""The app on LODA programs, by key presses and clicks."""

import pytest
from textual.theme import BUILTIN_THEMES

from debugger.tui.loda.loops import LoopRows
from debugger.tui.widgets.slot import Slot
from engines.limits import Limits
from tests.support.driver import driving
from tests.support.programs import CUBE_DIGIT, DOUBLE, SAMPLES


@pytest.mark.parametrize("size", [(80, 24), (140, 40)])
async def test_a_rollback_is_told_before_and_after(cube, size):
    async with driving(cube, "goto 13", n=7, size=size) as app:
        await app.sees("step 13 of 15", "will roll back: $0 did not fall: 0 → 0")
        await app.press("s")
        await app.sees("step 14 of 15 · rolled back", "4 iterations, 3 kept", "mov $1,$0 ↶ $1: 3 → 0 undone")
        await app.sees("↶ $1 3 restored, was 0", "↶ 4 0 0 rolled back", "$1 is 3 again", "next: $0 = 3")
        await app.press("S")
        await app.sees("step 13 of 15")
        assert "· rolled back" not in app.text
        assert "undone" not in app.text


async def test_movement_keys(cube):
    async with driving(cube, n=7) as app:
        for keys, step in (
            ("s", 1),
            ("n", 14),
            ("N", 1),
            ("f11 s f", 14),
            ("r f10", 1),
            ("f5", 15),
            ("C", 0),
            ("down down t", 2),
        ):
            await app.press(*keys.split())
            await app.sees(f"step {step} of 15")
        await app.press("g", "9", "enter")
        await app.sees("step 9 of 15")


async def test_memory_marks(cube):
    async with driving(cube, "goto 6", "display $1 + 1", n=7, size=(140, 40)) as app:
        await app.sees("r $0↻ 34 34 counter, read", "w $1 343 → 34 343", "1: $1 + 1 = 35", "next: $0 = 34 / 10 = 3")


async def test_pointers_sparse_cells_and_long_numbers(write):
    program = write("p.asm", "mov $1,1000000 / mov $$1,10 / pow $$1,500")
    async with driving(program, "continue", size=(140, 40)) as app:
        await app.sees("→ $1000000", "(501 digits)")
        await app.press("tab", "tab", "end", "enter")
        await app.sees("501 digits", "1" + "0" * 100)
        await app.press("escape")
        await app.sees("Memory")


async def test_one_long_number_does_not_crowd_out_the_others(write):
    async with driving(write("p.asm", "mov $1,10 / pow $1,99 / mov $2,5 / lpb $2 / add $2,1 / lpe"), "goto 5") as app:
        await app.sees("100…000 (100d) same", "w $2↻ 5 → 6 5")


async def test_breakpoints_by_key_click_and_pane(cube):
    async with driving(cube, n=7) as app:
        await app.press("down", "down", "down", "b", "c")
        await app.sees("step 3 of 15 · breakpoint", "●▶4")
        await app.click("6 mov $0,$1")
        await app.click("Breaks")
        await app.sees("● 1 before line 4", "● 2 before line 6")
        await app.press("enter", "c")
        await app.sees("○ 1 before line 4", "step 14 of 15")
        await app.press("x", "x")
        await app.sees("None yet.")


async def test_the_loop_table_jumps_and_stays_bounded(write):
    async with driving(write("p.asm", DOUBLE), "continue", n=10**6) as app:
        await app.sees("1,000,000 0 2000000", "1,000,001 -1 2000002")
        await app.press("tab", "tab", "up", "enter")
        await app.sees("step 3,000,000 of")
        await app.press("home")
        await app.sees("earlier")


async def test_the_cursor_keeps_its_iteration_while_the_loop_table_fills_in(write):
    async with driving(write("p.asm", DOUBLE), "continue", n=50) as app:
        await app.press("tab", "tab")
        await app.until(lambda: app.is_settled)
        slot = app.app.focused
        whole = slot.rows
        slot.show(LoopRows(whole._table._replace(rows=whole._table.rows[-3:]), whole._scroll))
        await app.press("up")
        slot.show(whole, follow=False)
        await app.sees("▌ 50 0 100")
        await app.press("enter")
        await app.sees("step 150 of")


async def test_picking_a_frame_shows_its_source_and_memory():
    async with driving(SAMPLES / "seq_call.asm", n=4, size=(140, 40)) as app:
        await app.sees("seq $2,217 ; Triangular numbers")
        await app.press("s", "s", "s", "]")
        await app.sees("Source ─ A000217(4)", "add $1,$0", "seq_call.asm(4) line 6")
        await app.press("down", "enter")
        await app.sees("▷ 6 │ seq $2,217 waits for the call", "$2 4")


async def test_a_callees_name_does_not_cut_the_effect_short():
    async with driving(SAMPLES / "seq_call.asm", "continue", "back", n=4) as app:
        await app.sees("A000217(0) = 0")


async def test_the_console_completes_recalls_and_refuses(cube):
    async with driving(cube, n=7) as app:
        await app.press(":", "p", "r", "i", "tab", "n", "*", "6", "enter")
        await app.sees("n*6 = 42")
        await app.command("stpe")
        await app.sees("did you mean 'step'?")
        await app.press(":", "up", "up", "0", "enter")
        await app.sees("n*60 = 420")


async def test_search_timeline_footer_help_palette_and_zoom(cube):
    async with driving(cube, n=7) as app:
        await app.press("/", "D", "I", "V", "enter", "b")
        await app.sees("before line 4")
        await app.pilot.click("#timeline", offset=(78, 0))
        await app.sees("step 15 of 15", "a(7) = 3")
        await app.click("S back")
        await app.sees("step 14 of 15")
        await app.press("?")
        await app.sees("reverse-continue [N] to the stop before")
        await app.press("escape", "z")
        await app.until(lambda: "Memory" not in app.text)
        await app.press("z", "ctrl+p", *"restart")
        await app.sees("from the start")
        await app.press("enter")
        await app.sees("step 0 of 15", "Memory")


async def test_play_stops_at_a_breakpoint(cube):
    async with driving(cube, "break 5", n=7) as app:
        await app.press("+", "+")
        await app.sees("step 4 of 15 · breakpoint")
        assert "playing" not in app.text


async def test_a_long_run_shows_its_rate_and_pauses(write):
    async with driving(write("p.asm", DOUBLE), n=10**12, limits=Limits(max_steps=None)) as app:
        app.press_while_busy("c")
        await app.sees("running,", "steps/s")
        app.press_while_busy("escape")
        await app.sees("· paused", "last: ")
        position = app.app.workbench.view.position
        await app.press("S")
        await app.sees(f"step {position - 1:,}")


async def test_an_error_stops_on_its_line(write):
    async with driving(write("p.asm", "mov $1,5 / div $1,$0")) as app:
        await app.press("c")
        await app.sees("· error", "✗2 div $1,$0 fails: division by zero", "$1 0 → 5")
        await app.press("S")
        await app.sees("step 0 of")


async def test_from_a_wrong_term_to_the_faulty_line():
    async with driving(SAMPLES / "buggy_digit_sum.asm", n=9) as app:
        await app.press("T")
        await app.sees("9 0 9 12 ✗", "linear")
        await app.press("right")
        await app.sees("log (")
        await app.press("enter", "c", "y")
        await app.sees("a(9) = 0, but the header says 9", "$2 = 0 ← mod $2,9 step 3, line 6", "» 6")
        await app.press("down", "down", "down", "enter")
        await app.sees("step 3 of 12", "$2: 9 → 0")
        assert "▌" in app.line_with("9 mod 9 = 0 ; the last digit")


async def test_why_opens_further_on_demand(cube):
    async with driving(cube, "continue", "why $0 depth 1", n=7) as app:
        await app.sees("▸ $1 = 3")
        await app.press("down", "right")
        await app.sees("$0 = 3 ← div $0,10 step 7")
        await app.press("escape")
        await app.until(lambda: "←" not in app.text and "»" not in app.text)


async def test_profile_history_and_set(cube):
    async with driving(cube, n=7, size=(140, 40)) as app:
        await app.press("P")
        await app.sees("15 steps, 3 rolled back (20.0%)", "4█ 3 │ mov $1,$0")
        await app.press("h")
        await app.sees("$0 over steps 0 to 15", "343┤")
        await app.press("=", *"$0=2", "enter", "c")
        await app.sees("a(7) = 8", "· edited")
        assert "343┤" not in app.text


async def test_a_saved_file_is_reloaded_and_breakpoints_outlast_the_session(cube, write):
    async with driving(cube, "break 4", n=7) as app:
        write("cube.asm", f"mvo $9,1 / {CUBE_DIGIT}")
        await app.sees("did you mean 'mov'?", "● 4 │ div", "file has an error")
        write("cube.asm", f"mov $9,11 / {CUBE_DIGIT}")
        await app.sees("reloaded cube.asm", "● 5 │ div")
        await app.command("print 5")
    async with driving(cube, n=7) as app:
        await app.press("c", ":", "up")
        await app.sees("step 4 of 16 · breakpoint", ": print 5")


async def test_markup_and_escape_codes_stay_text(write):
    write("A000001.asm", "; [/]\x1b[2J callee")
    program = write("[b]p.asm", "; [bold red]x[/] \x1b[31m 漢字 / seq $0,1 / mov $1,1")
    async with driving(program, "print [/]", size=(100, 24)) as app:
        await app.sees("[b]p.asm", "[bold red]x[/] ␛[31m 漢字", "[/]␛[2J callee", "not '['")
        assert "\x1b" not in app.text


@pytest.mark.parametrize("theme", ["textual-light", next(name for name in BUILTIN_THEMES if "ansi" in name)])
async def test_any_size_and_theme(cube, theme):
    async with driving(cube, "goto 14", "why $1", "terms", n=7) as app:
        app.app.theme = theme
        for size in ((200, 60), (40, 10), (8, 3), (1, 1), (80, 24)):
            await app.pilot.resize_terminal(*size)
            await app.press("S", "s", "tab")
        await app.sees("step 14 of 15 · rolled back", "Memory")


async def test_an_error_in_the_first_commands_is_not_lost(cube):
    async with driving(cube, "break 99", "step", n=7) as app:
        await app.sees("step 1 of", "has no line '99'")


async def test_an_empty_program(write):
    async with driving(write("p.asm", ""), n=3) as app:
        await app.press(*"sSbtywhPT", "escape", "down", "enter")
        await app.sees("a(3) = 3")


FREE_FORM = "# offset 1 mov $1,3 lpb $1 sub $1,1 ; three\nadd $0,\n  2\nlpe mul $0,5\n"


async def test_each_operation_of_a_line_has_a_row(tmp_path):
    (program := tmp_path / "p.asm").write_text(FREE_FORM)
    async with driving(program, size=(140, 40)) as app:
        await app.sees("1 # offset 1", "▶1.1 mov $1,3", "1.2 ╭ lpb $1", "2 │ add $0,2", "4.1 ╰ lpe")
        assert "; three" in app.line_with("1.3 │ sub $1,1")
        await app.press("down", "down", "b", "c")
        await app.sees("step 2 of 15 · breakpoint", "●▶1.3", "1.1 mov $1,3 $1: 0 → 3")
        await app.press("b", "/", "M", "U", "L", "enter", "b", "c")
        await app.sees("step 14 of 15", "●▶4.2 mul $0,5")
        await app.click("4.1 ╰")
        await app.sees("● 4.1")
        await app.command("profile")
        await app.sees("1▂ 1.2", "4█ 1.3", "4█ 4.1")


async def test_the_values_tab_shortens_a_digit_count_before_it_cuts_one(write):
    async with driving(write("p.asm", "pow $0,176 / mov $1,$0 / add $1,$0"), "continue", n=10, size=(140, 40)) as app:
        await app.until(lambda: app.is_settled)
        (rows,) = (slot.contents["Values"] for slot in app.app.query(Slot) if "Values" in slot.contents)
        rows.layout(64, 5)
        assert "".join(text for text, _ in rows.line(0, 64).parts).count("0…00000 (177d)") == 3
