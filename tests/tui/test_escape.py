"""Esc does the same however soon it follows what came before."""

from pathlib import Path
from threading import Event

import pytest

from debugger.tui.backend import Backend
from debugger.tui.widgets.prompt import Mode
from engines.limits import Limits
from tests.support.driver import PATIENCE_SECONDS, driving

ENDLESS = f"mov $1,{10**30} / lpb $1 / sub $1,1 / lpe"


@pytest.fixture
def gate(monkeypatch, request):
    """While it is clear, the backend waits before one of its methods, as it would on a busy machine."""
    opened, name = Event(), getattr(request, "param", "_do")
    method = getattr(Backend, name)

    def held(*arguments):
        opened.is_reached = not opened.is_set()
        opened.wait(PATIENCE_SECONDS)
        return method(*arguments)

    monkeypatch.setattr(Backend, name, held)
    opened.is_reached = False
    opened.set()
    yield opened
    opened.set()


async def test_each_closes_one_thing_without_waiting_for_the_screen(cube, gate):
    async with driving(cube, "continue", "why", "zoom", n=7) as app:
        await app.sees("Why")
        gate.clear()
        app.app.open_prompt(Mode.COMMAND)
        await app.pilot.press("escape", "escape", "escape")
        gate.set()
        await app.until(lambda: app.is_idle)
        assert ("Why" in app.text, "Console" in app.text, "Memory" in app.text) == (False, False, True)


async def test_ctrl_c_just_after_it_knows_that_nothing_runs(cube, gate):
    async with driving(cube, n=7) as app:
        gate.clear()
        await app.pilot.press("escape", "ctrl+c")
        gate.set()
        await app.until(lambda: app.is_idle)
        assert "Nothing is running" in app.text


@pytest.mark.parametrize("gate", ["_next_job"], indirect=True)
async def test_it_does_not_drop_the_reload_of_a_saved_file(write, gate):
    path = Path(write("p.asm", "add $0,1"))
    async with driving(path) as app:
        gate.clear()
        app.app.redraw()
        await app.until(lambda: gate.is_reached and not app.app.pending)
        path.write_text("add $0,777\n")
        app.app.reload_if_saved()
        await app.pilot.press("s", "escape")
        gate.set()
        await app.sees("add $0,777", "step 0 of 1")


async def test_it_pauses_a_run_that_is_about_to_start(write, gate):
    async with driving(write("p.asm", ENDLESS), limits=Limits(max_steps=None)) as app:
        gate.clear()
        await app.pilot.press("c")
        await app.until(lambda: gate.is_reached)
        await app.pilot.press("escape")
        gate.set()
        await app.sees("· paused")
