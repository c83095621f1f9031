"""Drives the app by keys and reads its screen."""

import asyncio
from contextlib import asynccontextmanager

from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.tui.app import DebuggerApp
from debugger.tui.notices import Notices

PATIENCE_SECONDS = 60


class Driver:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines)

    @property
    def is_idle(self):
        return not self.app.pending and not self.app.is_looking

    def line_with(self, text):
        """With runs of spaces as one."""
        return next(line for line in (" ".join(line.split()) for line in self.lines) if text in line)

    async def until(self, condition):
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                await self.pilot.pause(0)
                while not condition():
                    await self.pilot.pause(0.005)
        except TimeoutError:
            raise AssertionError(f"waited in vain at:\n{self.text}") from None

    async def sees(self, *texts):
        await self.until(lambda: all(text in " ".join(self.text.split()) for text in texts))

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.until(lambda: self.is_idle)

    def press_while_busy(self, key):
        """The pilot would wait for the process to fall idle."""
        self.app.simulate_key(key)

    async def command(self, line):
        await self.pilot.press(":", *line)
        await self.press("enter")

    async def click(self, text, times=1):
        row = next(row for row, line in enumerate(self.lines) if text in line)
        await self.pilot.click(offset=(self.lines[row].index(text), row), times=times)
        await self.until(lambda: self.is_idle)


@asynccontextmanager
async def driving(path, *script, size=(80, 24), **options):
    notices = Notices()
    app = DebuggerApp(load(str(path), Options(**options), notices), notices, script, state_key=str(path))
    async with app.run_test(size=size) as pilot:
        driver = Driver(pilot)
        await driver.until(lambda: app.workbench.view and not app.pending)
        yield driver
