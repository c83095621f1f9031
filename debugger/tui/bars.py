"""The top line and the footer."""

from collections.abc import Iterable
from functools import cache

from rich.cells import cell_len

from debugger.commands.table import COMMANDS, find_command
from debugger.core.command import Command
from debugger.core.session import StopReason
from debugger.tui.backend import Running
from debugger.tui.rows import Part, fitted
from debugger.tui.view import View
from debugger.tui.widgets.bar import Label

_STATES: dict[StopReason, Part] = {
    StopReason.BREAKPOINT: ("breakpoint", "error"),
    StopReason.END: ("finished", "good"),
    StopReason.ERROR: ("error", "error"),
    StopReason.INPUT: ("needs input", "warning"),
    StopReason.STEP_LIMIT: ("step limit", "warning"),
    StopReason.END_OF_TRACE: ("end of trace", "warning"),
    StopReason.INTERRUPTED: ("paused", "warning"),
}
_WHERE_THERE_IS_ROOM = ("why", "finish", "reverse-continue", "restart", "watch", "edit", "history", "zoom")
_FIRST_TO_GO = ("play", "view", "next", "toggle", "console", "continue", "back")


def _rate(steps_per_second: float) -> str:
    return f"{steps_per_second / 1e6:,.1f}M" if steps_per_second >= 1e6 else f"{steps_per_second:,.0f}"


def top_line(view: View, running: Running | None, speed: int | None, width: int) -> list[Label]:
    debuggee = view.debuggee
    states: list[Part | None]
    if running:
        step = f"step {running.position:,}"
        rate = running.steps_per_second
        states = [_STATES[StopReason.INTERRUPTED]]
        if rate is not None:
            states = [(f"running, {_rate(rate)} steps/s", "good"), ("Esc pauses", "strong")]
    else:
        step = f"step {view.position:,}" + ("" if view.end is None else f" of {view.end:,}")
        states = [view.shown.event, _STATES.get(view.stop.reason), (f"playing {speed}/s", "good") if speed else None]
    states += [("edited", "warning")] * view.is_edited + [("file has an error", "error")] * view.is_outdated
    if debuggee.options.difference:
        states.append(("replay differs", "error"))
    right = [
        Label(step),
        *(label for state in states if state for label in (Label(" · ", "dim"), Label(*state))),
        Label(" "),
    ]
    room = max(0, width - sum(cell_len(label.text) for label in right) - 1)
    setting = f" · {debuggee.descriptions.setting()}{' · trace' if debuggee.is_embedded else ''}"
    name = fitted(f" {debuggee.name}", max(min(room, 12), room - len(setting))).rstrip()
    return [Label(name, "strong"), Label(fitted(setting, room - cell_len(name)) + " "), *right]


@cache
def footer(width: int, has_companion: bool) -> list[Label]:
    def size(commands: Iterable[Command]) -> int:
        return sum(len(each.keys[0]) + len(each.footer or each.name) + 3 for each in commands) - 1

    shown = [command for command in COMMANDS if command.footer]
    shown += [find_command("view")] * has_companion
    for extra in map(find_command, _WHERE_THERE_IS_ROOM):
        if extra not in shown and size([*shown, extra]) <= width:
            shown.append(extra)
    for spare in map(find_command, _FIRST_TO_GO):
        if spare in shown and size(shown) > width:
            shown.remove(spare)
    labels = []
    for command in sorted(shown, key=COMMANDS.index):
        click = f"app.press('{command.name}')"
        labels += [
            Label(f" {command.keys[0]} ", "title", click),
            Label(f"{command.footer or command.name} ", "", click),
        ]
    return labels


def key_labels(*keys: tuple[str, str]) -> list[Label]:
    """A footer of keys, each with what it does."""
    return [label for key, does in keys for label in (Label(f" {key} ", "title"), Label(f"{does} "))]


CONSOLE_FOOTER = key_labels(
    ("Enter", "run"),
    ("Tab", "complete"),
    ("↑↓", "recall"),
    ("PgUp", "scroll"),
    ("Shift-Tab", "panes"),
    ("Esc", "close"),
)
