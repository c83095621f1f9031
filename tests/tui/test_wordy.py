"""The app on Wordy programs, by key presses and clicks."""

from tests.support.driver import driving
from tests.support.programs import COUNT_TO_ZERO, DATA, SAMPLES

WIDE = (140, 40)


async def test_the_sentence_pane_follows_the_cursor_and_points_out_traps(write):
    # The second sentence has lengths 2, 3, 2, 3: the average 2.5 rounds to the even 2.
    async with driving(write("p.txt", "The sheep ate. We met Mr. Fox at 3.14 and so on"), size=WIDE) as app:
        await app.sees(
            "1 ADD The sheep ate.",
            "The 3↓ sheep 5↑ ate 3↓",
            "average 11/3 ≈ 3.67, rounds to 4",
            "ratio 1/2 → ADD",
        )
        await app.sees("ignored 14 and so on")
        await app.press("down")
        await app.sees("We 2= met 3↑ Mr 2=", "none below → RAND", "! ", "Mr.")
        await app.press("H", *"GOTO", "enter")
        await app.sees("to make sentence 2 GOTO:")


async def test_one_key_switches_to_pseudocode_at_the_same_place():
    async with driving(SAMPLES / "countdown.txt", "goto 8", size=WIDE) as app:
        await app.press("down", "v")
        await app.sees("Pseudocode", "▶ 9 VALUE", "10: ratio")
        assert "▌" in app.line_with("10 NOP")
        await app.press("v")
        await app.sees("hardly dared to breathe", "10: ratio")


async def test_expression_labels_variables_and_skips(write):
    async with driving(write("p.wordy", COUNT_TO_ZERO + " GOTO 7 NOP"), "goto 14", size=WIDE) as app:
        await app.sees("AND ‹a?› #9", "└ASSIGN 0 ‹value?› #10", "└SUBTRACT 3 ‹b?› #12", "r $0 3")
        await app.press("s")
        await app.sees("w $0 3 → 2")
        await app.press("s", "s")
        await app.sees("· jumped", "↳ 1 6 5 1 no", "▶↳ 6 OUTNUM", "↱16 GOTO")
        await app.command("goto 39")
        await app.sees("· skipped", "↷16 GOTO", "↷17 1", "out 321")
        await app.press("s", "s")
        await app.sees("✗ 7 undefined at 18", "✗18 GOTO")
        await app.click("Labels")
        await app.press("home", "enter")
        await app.until(lambda: "▌" in app.line_with("6 OUTNUM"))
        await app.command("goto 8")
        await app.until(lambda: app.line_with(" out ").endswith("out 3"))


async def test_it_asks_for_input_and_replays_it():
    async with driving(SAMPLES / "cat.txt", size=WIDE) as app:
        await app.press("c")
        await app.sees("needs input", "input>")
        await app.press(*"[/]q", "enter")
        await app.sees("in [/]q⏎▸", "out [/]q⏎", "input>")
        await app.press("ctrl+d")
        await app.sees("finished")
        await app.press("r")
        await app.sees("in ▸[/]q⏎ end")
        await app.press("c")
        await app.sees("finished", "out [/]q⏎")


async def test_an_output_character_is_explained():
    async with driving(SAMPLES / "detour.wordy", "continue", size=WIDE) as app:
        await app.click("7⏎")
        await app.sees("which wrote character 1, '7'", "7 ← ADD")


async def test_a_trace_opens_with_every_view():
    async with driving(DATA / "trace-v1-wordy.json", size=WIDE) as app:
        await app.press("c", "P", "e")
        await app.sees("· trace", "right!", "248 steps", "no source file to edit")


async def test_a_long_text_scrolls_and_searches(write):
    text = "Old men row far.\n\n" * 20_000 + "漢字 " * 50 + "the\nneedle lies here."
    async with driving(write("p.txt", text)) as app:
        await app.press("pagedown", "/", *"the needle", "enter")
        await app.sees("needle", "20001: ratio")
        await app.press("s")
        await app.sees("2: ratio")


async def test_a_text_with_no_sentence(write):
    async with driving(write("p.txt", "no end")) as app:
        await app.press(*"sbyvP", "escape", "down", "v", "/", "e", "enter")
        await app.sees("ignored no end", "finished")
