"""Connects keys and the console to the backend, and its views to the workbench."""

import os
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, ClassVar

from textual.app import App, ComposeResult, SuspendNotSupported, SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.timer import Timer

from debugger.commands.asking import term_request
from debugger.commands.console import Line, completions, execute, parse_line
from debugger.commands.context import Context, Reply
from debugger.commands.moving import arrived
from debugger.commands.table import COMMANDS, find_command, key_name
from debugger.core.errors import CommandError
from debugger.core.saved import Store
from debugger.core.session import Why
from debugger.core.subject import AnySubject
from debugger.tui.backend import Backend, Crashed, Done, Job, Running
from debugger.tui.editor import FileWatch, editor_command, run_editor
from debugger.tui.messages import clipped, paragraphs
from debugger.tui.notices import Notices
from debugger.tui.panes.help import HelpRows
from debugger.tui.rows import Action, Paragraphs
from debugger.tui.view import presenter_for
from debugger.tui.widgets.overlay import Overlay
from debugger.tui.widgets.pane import Requested
from debugger.tui.widgets.prompt import Mode, Prompt
from debugger.tui.workbench import Workbench
from engines.errors import Spot
from engines.machine import Place
from engines.numbers import SMALL, digit_count

_SPEEDS = (1, 2, 4, 8, 16, 32)
_TRANSCRIPT_ENTRY = 1000
_WATCH_SECONDS = 0.4
_SWITCH_SECONDS = 0.001


def prefers_light() -> bool:
    """Some terminals tell their background colour in COLORFGBG."""
    return "TEXTUAL_THEME" not in os.environ and os.environ.get("COLORFGBG", "").endswith((";7", ";15"))


class DebuggerApp(App[None]):
    CSS_PATH = "app.tcss"
    AUTO_FOCUS = None
    ALLOW_SELECT = False
    # Priority bindings run in the order of the keys, however fast they come.
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(key, f"press('{each.name}')", show=False, priority=True) for each in COMMANDS for key in each.keys),
        Binding("tab", "turn(1)", show=False, priority=True),
        Binding("shift+tab", "turn(-1)", show=False, priority=True),
        Binding("ctrl+c", "interrupt", show=False, priority=True),
        Binding("ctrl+z", "suspend_process", show=False, priority=True),
    ]

    def __init__(self, subject: AnySubject, notices: Notices, script: Sequence[str] = (), *, state_key: str) -> None:
        super().__init__()
        self.pending = 0
        """Jobs whose view has not been shown yet."""
        self._subject = subject
        self._notices = notices
        self._script = script
        self._presenter = presenter_for(subject)
        store = Store(state_key, notices)
        self._backend = Backend(subject, self._presenter, store, self.post_message)
        self.workbench = Workbench(self._presenter, self.action_press)
        self.prompt = Prompt(store.history, lambda text: completions(text, subject), self._submitted, self._offer)
        self._files = FileWatch()
        self._progress: Running | None = None
        self._player: Timer | None = None
        self._speed = _SPEEDS[2]
        self._focus_before_prompt: Any = None
        if prefers_light():
            self.theme = "textual-light"

    def compose(self) -> ComposeResult:
        yield self.workbench
        yield self.prompt

    def on_mount(self) -> None:
        # The screen's thread waits this long for a busy backend each time it wakes.
        sys.setswitchinterval(_SWITCH_SECONDS)
        self.app_resume_signal.subscribe(self, lambda app: self.screen.refresh(layout=True))
        self.pending += 1
        self.on_done(self._backend.start())
        for text in self._script:
            self.perform(text, echo=True)
        self.set_interval(_WATCH_SECONDS, self._reload_if_saved)

    def on_unmount(self) -> None:
        self._backend.close()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action not in ("press", "turn"):
            return True
        return len(self.screen_stack) == 1 and (self.prompt.mode is None or parameters == ("pause",))

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for command in COMMANDS:
            keys = f" ({key_name(command.keys[0])})" if command.keys else ""
            yield SystemCommand(
                command.name, (command.summary + keys).replace("[", r"\["), partial(self.action_press, command.name)
            )
        yield SystemCommand("theme", "choose light or dark colours", self.action_change_theme)

    # From the user to the backend

    def action_press(self, name: str) -> None:
        command = find_command(name)
        if name == "search":
            self._open_prompt(Mode.SEARCH)
        elif command.needs_argument:
            self._open_prompt(Mode.COMMAND, f"{name} ")
        else:
            self.perform(name)

    def action_turn(self, direction: int) -> None:
        if not self.workbench.has_class("zoomed"):
            (self.screen.focus_next if direction > 0 else self.screen.focus_previous)()

    def action_interrupt(self) -> None:
        if self._progress or self._player or self.prompt.mode:
            self.perform("pause")
        else:
            self.exit(return_code=130)

    def on_requested(self, message: Requested) -> None:
        self.perform(message.action)

    def perform(self, action: Action, *, echo: bool = False) -> None:
        try:
            if callable(action):
                self._submit(action)
            elif line := parse_line(action):
                if line.command.on_screen and not (line.command.name == "help" and line.argument):
                    getattr(self, f"do_{line.command.name.replace('-', '_')}")(line.argument)
                elif self._progress and self._progress.steps_per_second is not None:
                    raise CommandError("the program is running", hint="Esc pauses it")
                else:
                    self._submit(partial(_execute, line), action if echo else "")
        except CommandError as error:
            self._refuse(error)

    def _refuse(self, error: CommandError) -> None:
        if self.pending and not self._progress:
            # Behind the views that are on their way, or they would wipe it out.
            self._submit(partial(_raise, error))
        else:
            self.workbench.say([(str(error), "error")])

    def _submit(self, work: Action, echo: str = "") -> None:
        assert callable(work)
        self.pending += 1
        self._backend.submit(Job(work, echo, self.workbench.cursor(), self.workbench.selected_cell()))

    def _redraw(self) -> None:
        """Also puts the usual message back."""
        self._submit(lambda context: Reply([]))

    # From the backend to the user

    def on_running(self, message: Running) -> None:
        if self._progress is None and self.workbench.view:
            self.workbench.say([(f"Running. The panes still show step {self.workbench.view.position:,}.", "good")])
        self._progress = message
        self._show_status()

    def on_crashed(self, message: Crashed) -> None:
        raise message.error

    def on_done(self, message: Done) -> None:
        view, reply = message.view, message.reply
        self._subject, self._progress = view.subject, None
        if self.workbench.view is None or self.workbench.view.sources != view.sources:
            self._files.remember(view.sources)
        self.workbench.show(view, follow=reply.stop is not None)
        if message.job:
            self.pending -= 1
            said = paragraphs(message, self._notices.take())
            self.workbench.say(said)
            if message.job.echo:
                self.workbench.transcript += [(f": {message.job.echo}", "dim"), *clipped(said, _TRANSCRIPT_ENTRY)]
            self._show_answer(reply)
        if reply.stop and reply.stop.why is Why.INPUT:
            self._open_prompt(Mode.INPUT)
        elif reply.stop and reply.stop.why not in (Why.MOVED, Why.START):
            self._stop_playing()
        self._show_status()

    def _show_answer(self, reply: Reply) -> None:
        answer = reply.show
        if isinstance(answer, Place):
            if not self.workbench.go_to(answer) and not reply.stop:
                location = self._subject.location(answer)
                self.workbench.say([(f"That is in another program; 'until {location}' runs to it.", "warning")])
        elif callable(answer):
            answer()
        elif reply.value and not -SMALL < reply.value[1] < SMALL:
            self.push_screen(Overlay(f"{digit_count(reply.value[1]):,} digits", Paragraphs([(reply.lines[0], "")])))
        else:
            self.workbench.answers.take(answer, self._subject)

    def _show_status(self) -> None:
        self.workbench.show_status(self._progress, self._speed if self._player else None)

    # The prompt

    def _open_prompt(self, mode: Mode, text: str = "") -> None:
        if self.prompt.mode is None:
            self._focus_before_prompt = self.focused
        self.workbench.footer.display = False
        self.prompt.open(mode, text)
        if mode is Mode.COMMAND and text:
            command = find_command(text.strip())
            self.workbench.say([(f"{command.usage}: {command.summary}", "dim")])
        elif mode is Mode.COMMAND and self.workbench.transcript:
            self.workbench.say(list(self.workbench.transcript), shows_end=True)

    def _close_prompt(self) -> None:
        self.prompt.close()
        self.workbench.footer.display = True
        self.screen.set_focus(self._focus_before_prompt or self.workbench.source.pane)

    def _offer(self, choices: list[str]) -> None:
        self.workbench.say([("  ".join(choices), "keyword")])

    def _submitted(self, mode: Mode, text: str | None) -> None:
        self._close_prompt()
        if mode is Mode.INPUT:
            self._submit(partial(_give_input, text))
        elif text and text.strip():
            self.perform(f"search {text}" if mode is Mode.SEARCH else text, echo=True)
        else:
            self._redraw()

    # Commands that the screen does in its own way

    def do_console(self, argument: str) -> None:
        self._open_prompt(Mode.COMMAND)

    def do_help(self, argument: str) -> None:
        self.push_screen(Overlay("Help", HelpRows(self._presenter.legend)))

    def do_quit(self, argument: str) -> None:
        self.exit()

    def do_pause(self, argument: str) -> None:
        if self.prompt.mode:
            self._close_prompt()
            self._stop_playing()
        elif self.pending or self._player:
            self._stop_playing()
            self.pending -= self._backend.pause()
            # Keys that follow at once are for after the pause.
            self._progress = None
            return
        elif self.workbench.has_class("zoomed"):
            self.workbench.toggle_zoom()
        else:
            self.workbench.search("")
            self.workbench.answers.close()
        self._redraw()

    def do_search(self, argument: str) -> None:
        self.workbench.search(argument)
        self._redraw()

    def do_search_again(self, argument: str) -> None:
        self.workbench.search(None)

    def do_view(self, argument: str) -> None:
        self._presenter.switch_view(self._subject)
        self._redraw()

    def do_tab(self, argument: str) -> None:
        self.workbench.cycle_tabs(1)

    def do_tab_back(self, argument: str) -> None:
        self.workbench.cycle_tabs(-1)

    def do_zoom(self, argument: str) -> None:
        self.workbench.toggle_zoom()

    def do_terms(self, argument: str) -> None:
        def ask(context: Context) -> Reply:
            source, ns, log = term_request(context, argument)
            return Reply([], show=partial(self.workbench.answers.show_terms, source, ns, log=log))

        self._submit(ask)

    def do_profile(self, argument: str) -> None:
        def ask(context: Context) -> Reply:
            session = context.session
            return Reply([], show=partial(self.workbench.answers.show_profile, session.subject, session.timeline.edits))

        self._submit(ask)

    def do_play(self, argument: str) -> None:
        if self._player:
            self._stop_playing()
        else:
            self._play(self._speed)

    def do_faster(self, argument: str) -> None:
        self._play(min(_SPEEDS[-1], 2 * self._speed))

    def do_slower(self, argument: str) -> None:
        self._play(max(_SPEEDS[0], self._speed // 2))

    def _play(self, speed: int) -> None:
        self._stop_playing()
        self._speed, self._player = speed, self.set_interval(1 / speed, self._play_step)
        self._show_status()

    def _play_step(self) -> None:
        if not self.pending and self.prompt.mode is None and len(self.screen_stack) == 1:
            self.perform("step")

    def _stop_playing(self) -> None:
        if self._player:
            self._player.stop()
        self._player = None
        self._show_status()

    def do_edit(self, argument: str) -> None:
        subject, view = self._subject, self.workbench.view
        if subject.is_embedded:
            raise CommandError("a trace has no source file to edit")
        place = self.workbench.cursor() or (view and view.shown.source.followed)
        command = editor_command(subject.spot(place) if place else Spot(subject.path, 1, 1, ""))
        try:
            with self.suspend():
                error = run_editor(command)
        except SuspendNotSupported:
            error = CommandError("this terminal cannot be handed to an editor")
        if error:
            raise error
        self._reload_if_saved()

    def _reload_if_saved(self) -> None:
        view = self.workbench.view
        if view and not self._progress and self._files.has_changed(view.sources):
            self.perform("reload")


def _execute(line: Line, context: Context) -> Reply:
    return execute(context, line)


def _raise(error: CommandError, context: Context) -> Reply:
    raise error


def _give_input(text: str | None, context: Context) -> Reply:
    context.session.subject.give_input(text)
    return arrived(context, context.session.retry())
