"""What happens to a line that is typed at the prompt, and whether the prompt stays for another."""

from functools import partial

from debugger.commands.console import completions, repetition
from debugger.commands.table import find_command
from debugger.core.context import Context
from debugger.core.replies import Reply, arrived
from debugger.tui.controller import Controller
from debugger.tui.widgets.prompt import Mode


class Dialogue:
    def __init__(self, screen: Controller) -> None:
        self.stays = False
        """Whether the console keeps the keyboard. It does after `:`, and not after a key that asks for an argument."""
        self._screen = screen
        self._last_move = ""
        """What Enter on an empty line repeats. Looking at something in between does not change it."""

    def open(self, mode: Mode, text: str = "") -> None:
        workbench = self._screen.workbench
        if mode is not Mode.INPUT or self._screen.prompt.mode is None:
            self.stays = mode is Mode.COMMAND and not text
        if mode is Mode.COMMAND:
            command = find_command(text.split()[0]) if text else None
            workbench.console.offer([(f"{command.usage}: {command.summary}", "dim")] if command else [])
        workbench.open_prompt(mode, text)

    def submitted(self, mode: Mode, text: str | None) -> None:
        if self.stays:
            self._screen.workbench.open_prompt(Mode.COMMAND)
        else:
            self.leave()
        if mode is Mode.INPUT:
            self._screen.submit(partial(_give_input, text))
        elif mode is Mode.SEARCH:
            self._screen.perform(f"search {text}" if text and text.strip() else lambda context: Reply([]))
        elif line := (text or "").strip() or self._last_move:
            self._last_move = repetition(line) or self._last_move
            self._screen.perform(line, echo=True)

    def leave(self) -> None:
        """Give the keyboard back to the panes. A console that holds an answer stays in sight."""
        self.stays = False
        self._screen.workbench.close_prompt()
        self._screen.workbench.console.offer([])

    def completions(self, text: str) -> list[str]:
        return completions(text, self._screen.debuggee)

    def offer(self, choices: list[str]) -> None:
        self._screen.workbench.console.offer([("  ".join(choices), "keyword")])

    def page(self, direction: int) -> None:
        self._screen.workbench.console.action_page(direction)


def _give_input(text: str | None, context: Context) -> Reply:
    assert context.debuggee.streams is not None
    context.debuggee.streams.give_input(text)
    return arrived(context.session, context.session.retry())
