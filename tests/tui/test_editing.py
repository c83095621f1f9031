"""Finding the user's editor, noticing saved files, and Ctrl-C."""

import os
import shutil
import subprocess

import pytest

from debugger.core.errors import CommandError
from debugger.tui import editor
from engines.errors import Spot
from tests.support.driver import driving
from tests.support.programs import SAMPLES

ASKS = "Press Ctrl-C again to quit"


@pytest.fixture
def code(tmp_path, monkeypatch):
    """VS Code as it is installed on Windows."""
    folder = tmp_path / "VS Code" / "bin"
    folder.mkdir(parents=True)
    for name in ("code", "code.cmd"):
        (folder / name).touch()
    monkeypatch.setattr(editor, "_IS_WINDOWS", True)
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.setenv("PATHEXT", ".COM;.EXE;.BAT;.CMD")
    return folder / "code.cmd"


@pytest.mark.parametrize("setting", ["code", "code.cmd", '"{0}/code"', "{0}/code", "{0}/code.cmd"])
def test_windows_finds_a_batch_file(code, monkeypatch, setting):
    monkeypatch.setenv("EDITOR", setting.format(code.parent) + " --wait")
    place = f"{os.path.abspath('p.asm')}:3:1"
    assert editor.editor_command(Spot("p.asm", 3, 1, "")) == [str(code), "--wait", "--goto", place]


def test_windows_keeps_backslashes(code, monkeypatch):
    monkeypatch.setenv("EDITOR", r'''"C:\Program Files\vim.exe" -u C:\O'Neil\rc --dir="D:\a b"''')
    words = editor.editor_command(Spot("p.asm", 3, 1, ""))
    assert words[:-1] == [r"C:\Program Files\vim.exe", "-u", r"C:\O'Neil\rc", r"--dir=D:\a b", "+3"]
    monkeypatch.setenv("EDITOR", '"code --wait')
    with pytest.raises(CommandError, match="is not a command"):
        editor.editor_command(Spot("p.asm", 3, 1, ""))


def test_a_file_name_is_no_code_to_a_batch_file(code, monkeypatch):
    started = []
    monkeypatch.setenv("COMSPEC", "cmd.exe")
    monkeypatch.setattr(subprocess, "run", lambda line, env, check: started.append((line, env["LDBG_PERCENT"])))
    editor.run_editor([r"C:\VS Code\code.cmd", "--wait", r"C:\a&b%.asm"])
    assert started == [(r'"cmd.exe" /d /v:off /s /c ""C:\VS Code\code.cmd" --wait "C:\a&b%LDBG_PERCENT%.asm""', "%")]


def test_a_file_that_appears_or_comes_back_has_changed(tmp_path):
    path, aside, watch = tmp_path / "p.asm", tmp_path / "aside", editor.FileWatch()
    watch.remember([str(path)])
    actions = [path.touch, lambda: path.write_text("mov $0,1"), path.stat, lambda: path.rename(aside)]
    changes = []
    for action in [*actions, lambda: aside.rename(path)]:
        action()
        changes.append(watch.has_changed())
    assert changes == [False, True, False, False, True]


@pytest.fixture
def caller(tmp_path):
    return shutil.copy(SAMPLES / "seq_call.asm", tmp_path)


def save_callee(folder, *, typo=False):
    text = "mov $1,$0\nadd $1,1\nmul $0,$1\ndiv $0,2\n"
    (folder / "saving").write_text(text.replace("mul", "mlu") if typo else text)
    (folder / "saving").replace(folder / "A000217.asm")


async def test_a_breakpoint_outlasts_a_typo_in_a_callee(caller, tmp_path):
    save_callee(tmp_path)
    async with driving(caller, "break A000217", "continue", n=3) as app:
        await app.sees("step 3 of", "●▶1")
        save_callee(tmp_path, typo=True)
        await app.sees("cannot call A000217")
        await app.command("print 1")
        save_callee(tmp_path)
        await app.sees("step 3 of", "●▶1")
        await app.press("c")
        # Four steps in the callee and three to end the iteration, then the mov and the seq.
        await app.sees("step 12 of", "· breakpoint")


async def test_a_saved_breakpoint_waits_for_its_callee_to_be_mended(caller, tmp_path):
    save_callee(tmp_path)
    async with driving(caller, "break A000217", n=3) as app:
        save_callee(tmp_path, typo=True)
        await app.sees("reloaded")
    async with driving(caller, n=3) as app:
        save_callee(tmp_path)
        await app.sees("reloaded")
        await app.press("c")
        await app.sees("step 3 of", "· breakpoint")


async def test_a_missing_callee_is_read_when_it_appears(caller, tmp_path):
    async with driving(caller, "continue", n=3) as app:
        await app.sees("A000217 was not found")
        save_callee(tmp_path)
        await app.sees("reloaded")
        await app.press("c")
        await app.sees("a(3) = 10")


async def test_ctrl_c_with_nothing_running_asks_for_a_second(cube):
    async with driving(cube, "continue", n=7) as app:
        await app.press("ctrl+c")
        await app.sees(ASKS)
        await app.press("S", "?", "ctrl+c")
        await app.sees(ASKS, "step 14 of 15")
        assert app.app.return_code is None
        await app.press("ctrl+c")
        assert app.app.return_code == 130
