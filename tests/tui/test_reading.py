"""The reading, the Values tab and the annotations, by key presses."""

from tests.support.driver import driving
from tests.support.programs import DOUBLE, SAMPLES

SQUARES = "lpb $0 / mov $2,$0 / pow $2,2 / add $1,$2 / sub $0,1 / lpe / mov $3,7 / mov $0,$1"
NESTED = "mov $1,2 / lpb $1 / mov $2,$1 / lpb $2 / add $3,$2 / sub $2,1 / lpe / sub $1,1 / lpe / mov $0,$3"
DOUBLING = (
    "mov $10,1 / mov $1,10 / lpb $0 / mov $2,$$1 / add $1,1 / add $2,$2 / mov $$1,$2 / sub $0,1 / lpe / mov $0,$2"
)
WIDE = (220, 55)


async def test_a_step_in_the_reading_is_a_statement_both_ways(write):
    async with driving(write("p.asm", SQUARES), n=3) as app:
        await app.press("v")
        await app.sees("def a(n):")
        await app.press("s", "s")
        await app.sees("step 5 of", "v1 = 9")
        await app.press("s", "S", "S")
        await app.sees("step 1 of")
        assert "▶" in app.line_with("v1 += ")
        await app.press("v", "s")
        await app.sees("step 2 of", "pow $2,2")


async def test_a_rolled_back_pass_is_shown_as_such(write):
    async with driving(write("p.asm", SQUARES), n=1, size=(140, 40)) as app:
        await app.press("v", "s")
        await app.sees("step 1 of", "iteration 1")
        assert "too many" not in app.text
        await app.press("s", "s")
        await app.sees("iteration 2 is one too many", "This one will be rolled back")
        await app.press("s", "s")
        await app.sees("· rolled back", "iteration 2 rolled back, 1 kept")


async def test_breakpoints_and_the_cursor_are_shared(write):
    async with driving(write("p.asm", SQUARES), "break 3", n=3, size=WIDE) as app:
        await app.sees("def a(n):")
        await app.press("v", "/", "+", "=", "enter")
        await app.until(lambda: app.text.count("┆") >= 3)
        assert "●" in app.line_with("v1 += ")
        await app.press("b")
        await app.until(lambda: "●" not in app.line_with("v1 += ") + app.line_with("pow $2,2"))
        await app.press("b", "c")
        await app.sees("step 1 of", "before line 2")


async def test_dead_lines_have_a_mark_in_callees_too(write):
    write("A000001.asm", "; Successor / mov $5,9 / add $0,1")
    async with driving(write("p.asm", "mov $3,7 / seq $0,1"), size=(140, 40)) as app:
        await app.sees("1∅mov $3,7")
        await app.press("s", "s")
        await app.sees("2∅mov $5,9", "3 add $0,1")
        await app.press("v")
        await app.sees("def A000001(n):", "return n + 1")


async def test_values_follow_the_cursor_and_enter_travels(write):
    async with driving(write("p.asm", NESTED), "values 5", size=WIDE) as app:
        await app.sees("line 5: 6 runs", "11 1 3 3 0 3 ↶ rolled back")
        await app.press("down", "enter")
        await app.sees("step 7 of", "▶ 8 1 2 2 1 3 kept")
        await app.click("sub $1,1")
        await app.sees("line 8: 3 runs")


async def test_values_of_a_million_runs(write):
    async with driving(write("p.asm", DOUBLE), "goto 1500000", "values 3", n=10**6, size=WIDE) as app:
        await app.sees("500,001")
        await app.press("home")
        await app.sees("1,000,001 runs", "⋮ 499,950 earlier")
        await app.press("enter")
        await app.sees("step 1,499,852 of")


async def test_values_in_wordy():
    async with driving(SAMPLES / "countdown.wordy", "values 8", size=WIDE) as app:
        await app.sees("sentence 8: 5 runs", "4 4 wrote '4'")
        await app.press("down", "enter")
        await app.sees("step 24 of")


async def test_after_a_rollback_the_last_kept_iteration_shows():
    async with driving(SAMPLES / "buggy_digit_sum.asm", "continue", n=9) as app:
        await app.sees("9 mod 9 = 0", "2 iterations, 1 kept")
        assert "undone" not in app.text
        await app.press("S")
        await app.sees("mod $2,9 ↶", "· rolled back")


async def test_the_loop_table_is_of_the_loop_under_the_cursor(write):
    async with driving(write("p.asm", NESTED), size=WIDE) as app:
        await app.press("down")
        await app.sees("line 2, to come", "step 0 of")
        await app.press("down", "down")
        await app.sees("line 4, to come", "step 0 of")


async def test_cells_reached_through_a_pointer_are_an_array(write):
    async with driving(write("p.asm", DOUBLING), "continue", n=3, size=WIDE) as app:
        await app.sees("$10… 1 2 4[8] $$1", "$2 = $12 = 4")
        await app.click("$10…")
        await app.press("left", "enter")
        await app.sees("$12 = 4")
        await app.press("left", "y")
        await app.sees("$11 = 2 ←")


async def test_a_name_and_a_comment_are_whole_while_the_row_has_room(write):
    write("A000001.asm", "; The successor of n, by one / add $0,1")
    async with driving(
        write("p.asm", "add $0,5 ; shift it / seq $0,1 ; mine / mov $1,1"), "continue", size=(110, 30)
    ) as app:
        await app.sees("$0 = 0 + 5 = 5 ; shift it", "= 6 ; The successor of n, by one ; mine")


async def test_any_size(write):
    async with driving(write("p.asm", DOUBLING), "goto 20", "values 4", "view", n=30) as app:
        for size in (WIDE, (40, 10), (8, 3), (1, 1), (80, 24)):
            await app.pilot.resize_terminal(*size)
            await app.press("S", "s", "down", "tab")
        await app.sees("def a(n):")
