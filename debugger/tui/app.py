"""Connects keys and the console to the backend, and its views to the workbench."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.command import Provider

from debugger.commands import table
from debugger.commands.console import Line, execute, parse_line
from debugger.commands.table import command_for, find_command
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.replies import Reply
from debugger.core.saved import Store
from debugger.core.session import StopReason
from debugger.languages.registry import language_of
from debugger.tui.answers.table import COMMON_ANSWERS
from debugger.tui.backend import Backend, Crashed, Done, Job, Look, Running
from debugger.tui.dialogue import Dialogue
from debugger.tui.editor import FileWatch
from debugger.tui.keys import bindings
from debugger.tui.language import LanguageScreen
from debugger.tui.messages import answer, arrival, situation
from debugger.tui.notices import Notices
from debugger.tui.player import Player
from debugger.tui.rows import Action, Paragraphs, Part
from debugger.tui.screen_commands import COMMON_SCREEN_COMMANDS
from debugger.tui.themes import ThemedApp
from debugger.tui.widgets.pane import Requested
from debugger.tui.widgets.prompt import Mode, Prompt
from debugger.tui.workbench import Workbench
from engines.numbers import SMALL, digit_count

_MOST_UNSEEN = 5
_WATCH_SECONDS = 0.4
_SWITCH_SECONDS = 0.001


def _command_provider() -> type[Provider]:
    """The palette's code is loaded when it first opens."""
    from debugger.tui.command_palette import CommandProvider

    return CommandProvider


class DebuggerApp(ThemedApp[None]):
    CSS_PATH = "app.tcss"
    COMMANDS: ClassVar = {_command_provider}
    AUTO_FOCUS = None
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = bindings(
        {key: f"press('{command.name}')" for command in table.COMMANDS for key in command.keys}
        | {"tab": "turn(1)", "shift+tab": "turn(-1)", "ctrl+c": "interrupt", "ctrl+z": "suspend_process"}
    )

    def __init__(self, debuggee: AnyDebuggee, notices: Notices, script: Sequence[str] = (), *, state_key: str) -> None:
        super().__init__()
        self.pending = 0
        """Jobs whose view has not been shown yet."""
        self._pending_upkeep = 0
        self.debuggee = debuggee
        self._notices = notices
        self._script = script
        language: LanguageScreen = language_of(debuggee).screen.get()
        self.presenter = language.presenter()
        store = Store(state_key, notices)
        self._backend = Backend(debuggee, self.presenter, store, self.post_message)
        self._dialogue = Dialogue(self)
        self.prompt = Prompt(store.history, self._dialogue)
        self.workbench = Workbench(self.presenter, self.prompt, self._follow_cursor)
        self._files = FileWatch()
        self._progress: Running | None = None
        self.is_looking = False
        """Whether a view for the cursor's new place is on its way."""
        self.player = Player(self, self._play_step, self._show_status)
        self._screen_commands = {**COMMON_SCREEN_COMMANDS, **language.commands}
        self._fill_spare_room = language.fill_spare_room
        self._answers = {**COMMON_ANSWERS, **language.answers}
        self._unseen: list[Part] = []
        """Notices and errors of jobs whose message the next job replaced at once."""
        self._typed = ""
        """The typed line that a screen command is carrying out. The work that it submits answers to that line."""
        self._is_leaving = False
        """Whether Ctrl-C has asked for a second one, and no command has come since."""

    def compose(self) -> ComposeResult:
        yield self.workbench

    def on_mount(self) -> None:
        # The screen's thread waits this long for a busy backend each time it wakes.
        sys.setswitchinterval(_SWITCH_SECONDS)
        self.app_resume_signal.subscribe(self, lambda app: self.screen.refresh(layout=True))
        self.pending += 1
        self.workbench.rearrange()
        self.on_done(self._backend.start(self.workbench.attention(), self._files.has_changed))
        if self._fill_spare_room and self.workbench.has_spare_room:
            self._fill_spare_room(self)
        for text in self._script:
            self.perform(text, echo=True)
        self.set_interval(_WATCH_SECONDS, self.reload_if_saved)

    def on_unmount(self) -> None:
        self._backend.close()

    @property
    def _is_closing(self) -> bool:
        """The panes go first, while messages from them, the backend and timers may still be on their way."""
        return not self.workbench.is_attached

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action not in ("press", "turn"):
            return True
        if self.workbench.editor is not None:
            return False
        return len(self.screen_stack) == 1 and (self.prompt.mode is None or parameters == ("pause",))

    # From the user to the backend

    def action_press(self, name: str) -> None:
        self.press_command(name)

    def press_command(self, name: str) -> None:
        command, self._is_leaving = find_command(name), False
        if name == "search":
            self.open_prompt(Mode.SEARCH)
        elif command.needs_argument:
            self.open_prompt(Mode.COMMAND, f"{name} ")
        else:
            self.perform(name)

    def action_turn(self, direction: int) -> None:
        self.workbench.turn(direction)

    def action_interrupt(self) -> None:
        if self.is_working or self.player.speed or self.prompt.mode:
            self.perform("pause")
        elif self._is_leaving:
            self.exit(return_code=130)
        else:
            # It may have been meant for a run that ended a moment ago.
            self._is_leaving = True
            if len(self.screen_stack) > 1:
                self.pop_screen()
            warning: list[Part] = [("Nothing is running. Press Ctrl-C again to quit.", "warning")]
            self.workbench.message.say(warning)
            self._unseen += warning if self.pending else []

    def on_requested(self, message: Requested) -> None:
        self.perform(message.action)

    def perform(self, action: Action, *, echo: bool = False) -> None:
        if self._is_closing:
            return
        self._is_leaving = False
        self._typed = action if echo and isinstance(action, str) else ""
        try:
            if callable(action):
                self.submit(action)
            elif line := parse_line(action):
                if command_for(self.debuggee, line.command).on_screen:
                    self._screen_commands[line.command.name](self, line.argument)
                elif self._progress and self._progress.steps_per_second is not None:
                    raise CommandError("the program is running", hint="Esc pauses it")
                else:
                    self.submit(partial(_execute, line))
        except CommandError as error:
            self._refuse(error)
        if self._typed:
            self.workbench.console.record(self._take_typed())

    def _take_typed(self) -> str:
        typed, self._typed = self._typed, ""
        return typed

    def _refuse(self, error: CommandError) -> None:
        if self.pending and not self._progress:
            # Behind the views that are on their way, or they would wipe it out.
            self.submit(partial(_raise, error))
        elif self._typed:
            self.workbench.console.record(self._take_typed(), [(str(error), "error")], is_answer=True)
        else:
            self.workbench.message.say([(str(error), "error")])

    def submit(self, work: Callable[[Context], Reply], echo: str = "", *, is_upkeep: bool = False) -> None:
        self.pending += 1
        self._pending_upkeep += is_upkeep
        echo = echo or self._take_typed()
        self._backend.submit(Job(work, echo, self.workbench.attention(), self.workbench.selected_cell(), is_upkeep))

    @property
    def is_busy(self) -> bool:
        return self._progress is not None

    @property
    def is_working(self) -> bool:
        return self.is_busy or self.pending > self._pending_upkeep

    def pause_backend(self) -> None:
        self.pending -= self._backend.pause()
        self.is_looking = False
        # Keys that follow at once are for after the pause.
        self._progress = None

    def redraw(self) -> None:
        """Ask for a new view of the same state, which also puts the usual message back."""
        self.submit(lambda context: Reply([]), is_upkeep=True)

    def on_pane_moved(self) -> None:
        self._follow_cursor()

    def _follow_cursor(self) -> None:
        """One request is out at a time, and each view that arrives checks again, so quick moves share a view."""
        if self._is_closing:
            return
        view, attention = self.workbench.view, self.workbench.attention()
        if view is None or self.pending or self.is_looking or not attention.tabs:
            return
        if attention.cursor != view.attention.cursor or not attention.tabs <= view.attention.tabs:
            self.is_looking = True
            self._backend.submit(Look(attention, view.future))

    # From the backend to the user

    def on_running(self, message: Running) -> None:
        if self._is_closing:
            return
        if self._progress is None and self.workbench.view:
            self.workbench.message.say(
                [(f"Running. The panes still show step {self.workbench.view.position:,}.", "good")]
            )
        self._progress = message
        self._show_status()

    def on_crashed(self, message: Crashed) -> None:
        raise message.error

    def on_done(self, message: Done) -> None:
        if self._is_closing:
            return
        view, reply = message.view, message.reply
        self.debuggee, self._progress = view.debuggee, None
        if self.workbench.view is None or self.workbench.view.sources != view.sources:
            self._files.remember(view.sources)
        self.workbench.show(view, follow=reply.stop is not None)
        if message.job:
            self.pending -= 1
            self._pending_upkeep -= message.job.is_upkeep
            self.call_after_refresh(self._backend.view_is_drawn)
            self._say(message, message.job.echo)
            self._show_answer(reply)
        if reply.stop and reply.stop.reason is StopReason.INPUT:
            self.open_prompt(Mode.INPUT)
        elif reply.stop and reply.stop.reason not in (StopReason.MOVED, StopReason.START):
            self.player.stop()
        self._show_status()
        self.is_looking = False
        self._follow_cursor()

    def _say(self, done: Done, typed: str) -> None:
        """The answer to a typed line goes to the console. That to a key takes the status area."""
        said, notices = answer(done), self._unseen + [(notice, "warning") for notice in self._notices.take()]
        if typed:
            self.workbench.console.record(typed, said or arrival(done), is_answer=bool(said))
            said = []
        self._unseen = [*notices, *(said if done.error else [])][-_MOST_UNSEEN:] if self.pending else []
        self.workbench.message.say(notices + (said or situation(done)))

    def _show_answer(self, reply: Reply) -> None:
        if reply.answer:
            self._answers[type(reply.answer).__name__](self, reply.answer)
        elif reply.value and not -SMALL < reply.value[1] < SMALL:
            from debugger.tui.widgets.overlay import Overlay

            self.push_screen(Overlay(f"{digit_count(reply.value[1]):,} digits", Paragraphs([(reply.lines[0], "")])))

    def _show_status(self) -> None:
        self.workbench.show_status(self._progress, self.player.speed)

    # The prompt

    def open_prompt(self, mode: Mode, text: str = "") -> None:
        self._dialogue.open(mode, text)

    def close_prompt(self) -> None:
        self._dialogue.leave()

    # What runs by itself

    def _play_step(self) -> None:
        is_asking = self.prompt.mode not in (None, Mode.COMMAND) or self.workbench.editor is not None
        if not self.pending and not is_asking and len(self.screen_stack) == 1:
            self.perform("step")

    def reload_if_saved(self) -> None:
        # A job may be changing a file itself, and then it reloads.
        if not self.pending and not self._is_closing and self._files.has_changed():
            self._is_leaving = False
            self.submit(partial(_execute, Line(find_command("reload"), "")), is_upkeep=True)


def _execute(line: Line, context: Context) -> Reply:
    return execute(context, line)


def _raise(error: CommandError, context: Context) -> Reply:
    raise error
