"""The commands that the screen does in its own way. Each method has the name of one in the command table."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from textual.app import SuspendNotSupported

from debugger.commands.analyses import term_request
from debugger.commands.context import Context, Reply
from debugger.commands.table import explain_commands
from debugger.core.errors import CommandError
from debugger.tui.editor import editor_command, keyboard_signals_ignored, run_editor
from debugger.tui.panes.help import HelpRows
from debugger.tui.widgets.overlay import Overlay
from debugger.tui.widgets.prompt import Mode
from engines.errors import Spot

if TYPE_CHECKING:
    from debugger.tui.app import DebuggerApp


class ScreenCommands:
    def __init__(self, app: DebuggerApp) -> None:
        self._app = app
        self._workbench = app.workbench

    def run(self, name: str, argument: str) -> None:
        getattr(self, name.replace("-", "_"))(argument)

    def console(self, argument: str) -> None:
        self._app.open_prompt(Mode.COMMAND)

    def help(self, argument: str) -> None:
        if argument:
            self._app.submit(lambda context: explain_commands(context, argument))
        else:
            self._app.push_screen(Overlay("Help", HelpRows(self._app.presenter.legend)))

    def quit(self, argument: str) -> None:
        self._app.exit()

    def pause(self, argument: str) -> None:
        app = self._app
        is_busy = app.pending or app.player.speed
        app.player.stop()
        if app.prompt.mode:
            app.close_prompt()
        elif is_busy:
            app.pause_backend()
            return
        elif self._workbench.has_class("zoomed"):
            self._workbench.toggle_zoom()
        else:
            self._workbench.search("")
            self._workbench.answers.close()
        app.redraw()

    def search(self, argument: str) -> None:
        self._workbench.search(argument)
        self._app.redraw()

    def search_again(self, argument: str) -> None:
        self._workbench.search(None)

    def view(self, argument: str) -> None:
        self._app.presenter.switch_view(self._app.debuggee)
        self._app.redraw()

    def tab(self, argument: str) -> None:
        self._workbench.cycle_tabs(1)

    def tab_back(self, argument: str) -> None:
        self._workbench.cycle_tabs(-1)

    def zoom(self, argument: str) -> None:
        self._workbench.toggle_zoom()

    def terms(self, argument: str) -> None:
        def ask(context: Context) -> Reply:
            source, ns, log = term_request(context, argument)
            return Reply([], show=partial(self._workbench.answers.show_terms, source, ns, log=log))

        self._app.submit(ask)

    def profile(self, argument: str) -> None:
        def ask(context: Context) -> Reply:
            debuggee, edits = context.session.debuggee, context.session.timeline.edits
            return Reply([], show=partial(self._workbench.answers.show_profile, debuggee, edits))

        self._app.submit(ask)

    def play(self, argument: str) -> None:
        player = self._app.player
        (player.stop if player.speed else player.play)()

    def faster(self, argument: str) -> None:
        self._app.player.play(2)

    def slower(self, argument: str) -> None:
        self._app.player.play(0.5)

    def edit(self, argument: str) -> None:
        debuggee, place = self._app.debuggee, self._workbench.shown_place()
        if debuggee.is_embedded:
            raise CommandError("a trace has no source file to edit")
        command = editor_command(debuggee.spot(place) if place else Spot(debuggee.path, 1, 1, ""))
        try:
            with keyboard_signals_ignored(), self._app.suspend():
                error = run_editor(command)
        except SuspendNotSupported:
            error = CommandError("this terminal cannot be handed to an editor")
        if error:
            raise error
        self._app.reload_if_saved()
