"""Drives the app by keys and reads its screen."""

import asyncio
from contextlib import asynccontextmanager

from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.tui.app import DebuggerApp
from debugger.tui.notices import Notices
from debugger.tui.widgets.pane import Pane
from debugger.tui.widgets.prompt import Mode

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

    @property
    def is_settled(self):
        """Whether more time would show no more. The timeline's end is part of that."""
        view = self.app.workbench.view
        return self.is_idle and view.shown.is_complete and view.end is not None

    def _panes(self, strips):
        """The lines of each pane, without its frame and its scrollbar."""
        shown = self.app.screen._compositor.visible_widgets
        regions = sorted(
            (each.scrollable_content_region for each in shown if isinstance(each, Pane)),
            key=lambda region: (region.y, region.x),
        )
        return [[strip.crop(each.x, each.right).text for strip in strips[each.y : each.bottom]] for each in regions]

    def line_with(self, text):
        """A line of one pane, or else of the screen, with runs of spaces as one."""
        strips = self.app.screen._compositor.render_strips()
        lines = [*(line for pane in self._panes(strips) for line in pane), *(strip.text for strip in strips)]
        return next(line for line in (" ".join(line.split()) for line in lines) if text in f" {line} ")

    async def until(self, condition):
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                await self.pilot.pause(0)
                delay = 0.005
                while not condition():
                    # Each look renders the whole screen, which would starve the work that is waited for.
                    await self.pilot.pause(delay := min(1.5 * delay, 0.25))
        except TimeoutError:
            raise AssertionError(f"waited in vain at:\n{self.text}") from None

    async def sees(self, *texts):
        """Waits for texts, which may run over the ends of a pane's lines."""

        def are_shown():
            strips = self.app.screen._compositor.render_strips()
            pages = [
                " ".join(" ".join(lines).split()) for lines in ([each.text for each in strips], *self._panes(strips))
            ]
            return all(any(text in page for page in pages) for text in texts)

        await self.until(are_shown)

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.until(lambda: self.is_idle)

    def press_while_busy(self, key):
        """The pilot would wait for the process to fall idle."""
        self.app.simulate_key(key)

    async def command(self, line):
        """Types a line in the console, and gives the keyboard back to the panes."""
        await self.pilot.press(":")
        self.app.focused.value = line
        await self.press("enter")
        if self.app.prompt.mode is Mode.COMMAND:
            await self.press("shift+tab")

    async def click(self, text, times=1):
        row = next(row for row, line in enumerate(self.lines) if text in line)
        await self.pilot.click(offset=(self.lines[row].index(text), row), times=times)
        await self.until(lambda: self.is_idle)


@asynccontextmanager
async def driving(path, *script, size=(80, 24), **options):
    notices = Notices()
    app = DebuggerApp(
        load(path if isinstance(path, str) else str(path), Options(**options), notices),
        notices,
        script,
        state_key=str(path),
    )
    async with app.run_test(size=size) as pilot:
        driver = Driver(pilot)
        await driver.until(lambda: app.workbench.view and not app.pending)
        yield driver
