"""Writing Wordy on screen: the editor of a sentence, hints, and undo."""

from pathlib import Path

import pytest
from textual.events import Key

from debugger.tui.wordy.editor import SentenceEditor
from engines.wordy.sentences import read_prose
from tests.support.driver import driving
from tests.support.programs import DATA, SAMPLES

WIDE = (140, 40)
# Lengths 3 5 3 read as ADD, 2 3 3 3 as LITERAL, and after it 3 3 3 as the number 3.
STORY = "The sheep ate.\nWe saw the dog.\nThe cat sat.\n"


@pytest.fixture
def path(write):
    return Path(write("story.txt", STORY))


def code(path):
    return list(read_prose(path.read_text(encoding="utf-8"), "").code)


async def test_counts_and_the_distance_follow_each_key(path):
    async with driving(path, size=WIDE) as app:
        await app.press("enter", "tab", *"goto", "tab", "backspace")
        await app.sees("1 word from GOTO: add one word of 5 to 7 letters", "1: ratio 1/2 → ADD")
        await app.press(*" agai")
        await app.sees("agai 4=", "1: ratio 1/2 → ADD")
        await app.press("n")
        await app.sees("again 5↑", "ratio 2/2 = 1/1 → GOTO", "✓ it reads as GOTO")
        assert path.read_text() == STORY
        await app.press("enter")
        await app.sees("wrote sentence 1 as GOTO")
    assert path.read_text() == STORY.replace("ate.", "ate again.")


async def test_saving_keeps_the_encoding_and_line_ends_and_can_be_undone(write):
    stored = "\ufeffZoe\u0308 ate.\r\nThe cat\r\nsat.\n".encode("utf-16-be")
    path = Path(write("story.txt", stored))
    async with driving(path) as app:
        await app.press("down", "E", "left", *" on", "enter")
        assert path.read_bytes() == stored.replace("sat".encode("utf-16-be"), "sat on".encode("utf-16-be"))
        await app.press("U")
        await app.sees("undone: wrote sentence 2")
    assert path.read_bytes() == stored


async def test_sentences_are_added_and_deleted_at_the_cursor(path):
    async with driving(path) as app:
        await app.press("a", *"Go", "enter")
        app.app.reload_if_saved()
        await app.press("a", *"On!", "enter", "A", *"Up", "enter")
        await app.sees("wrote sentence 3")
        assert path.read_text() == STORY.replace("ate.\n", "ate.\nGo.\nUp.\nOn!\n")
        await app.press(*"XX", "up", "X")
        assert path.read_text() == STORY
        await app.press(*"UU")
        assert path.read_text() == STORY.replace("ate.\n", "ate.\nGo.\nOn!\n")


async def test_a_file_that_changed_meanwhile_is_refused_and_the_draft_is_kept(path):
    async with driving(path, size=WIDE) as app:
        await app.press("enter", "left", *" again")
        path.write_text(f"Go.\n{STORY}")
        await app.press("enter")
        await app.sees("has changed meanwhile", "in place of sentence 2", "again 5↑")
        assert path.read_text() == f"Go.\n{STORY}"
        await app.press("enter")
    assert path.read_text() == "Go.\n" + STORY.replace("ate.", "ate again.")


async def test_a_read_only_file_keeps_the_draft_too(path):
    path.chmod(0o444)
    async with driving(path, size=WIDE) as app:
        await app.press("a", *"Go", "enter")
        await app.sees("read-only", "Your draft is kept")
        await app.press(*" on")
        await app.sees("Go 2= on 2=")
    assert path.read_text() == STORY


async def test_escape_asks_before_it_throws_a_draft_away(path):
    async with driving(path) as app:
        await app.press("enter", "escape", "enter", *"qX", "escape")
        await app.sees("The draft is not saved", "ate.qX")
        await app.press("escape", "s")
        await app.sees("step 1 of")
    assert path.read_text() == STORY


async def test_enter_applies_the_chosen_hint(path):
    async with driving(path, size=WIDE) as app:
        await app.press("H", *"GOTO", "enter")
        await app.sees("to make sentence 1 GOTO", "3. ")
        await app.press("down")
        pane = app.app.workbench.drawer.pane
        second = pane.rows.choice(pane.cursor).text
        assert "▌2." in app.text
        await app.press("enter")
        assert (path.read_text().split("\n")[0], code(path)) == (second, ["GOTO", "LITERAL", 3])
        await app.press("U")
    assert path.read_text() == STORY


@pytest.mark.parametrize("keys", [["down", "down", "enter"], ["down", "a"], ["down", "down", "A"]])
async def test_arithmetic_takes_in_the_literal_before_the_draft(path, keys):
    async with driving(path, size=WIDE) as app:
        await app.press(*keys, "tab", *"42", "enter", "enter")
        await app.sees("✓ it gives 42")
        await app.press("enter")
    assert code(path)[:6] == ["ADD", "MULTIPLY", "LITERAL", 6, "LITERAL", 7]
    assert len(code(path)) == 6 + (keys[-1] != "enter")
    assert "We saw the dog." in " ".join(path.read_text().split())


async def test_a_goal_that_is_none_is_named(path):
    async with driving(path, size=WIDE) as app:
        await app.press("a", "tab", *"gotp", "enter")
        await app.sees("did you mean 'GOTO'?")


async def test_words_with_no_ending_are_the_first_draft(write):
    path = Path(write("story.txt", "The sheep ate\n"))
    async with driving(path) as app:
        await app.sees("Press a to write one")
        await app.press("a", "enter")
    assert path.read_text() == "The sheep ate.\n"


async def test_control_characters_stay_in_the_file_and_off_the_screen(write):
    path = Path(write("story.txt", "The \x1b[31m [b]sheep ate."))
    async with driving(path, size=WIDE) as app:
        await app.press("enter", "left", "n")
        await app.sees("[b]sheep aten.")
        assert "\x1b" not in app.text
        await app.press("enter")
    assert path.read_text() == "The \x1b[31m [b]sheep aten."


async def test_keys_typed_ahead_of_the_editor_reach_it_in_order(path):
    async with driving(path, size=WIDE) as app:
        for key in [*"aquix", "backspace", "t", "home", "e", "tab", *"nox", "backspace", "p"]:
            app.app.post_message(Key(key, key if len(key) == 1 else None))
        await app.sees("equit 5=", "Goal: nop", "from NOP")


async def test_hints_asked_for_in_the_console_take_the_keyboard(path):
    async with driving(path, size=WIDE) as app:
        await app.press(":", *"hint GOTO", "enter", "enter")
    assert code(path)[0] == "GOTO"


@pytest.mark.parametrize(
    ("program", "message"),
    [(SAMPLES / "hello.wordy", "this is pseudocode"), (DATA / "trace-v1-wordy.json", "a trace has no source file")],
)
async def test_pseudocode_and_traces_refuse(program, message):
    async with driving(program, size=WIDE) as app:
        for key in "EaAX":
            await app.press("s", key)
            await app.sees(message)
            assert not app.app.query(SentenceEditor)
