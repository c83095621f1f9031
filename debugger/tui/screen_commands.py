"""The common commands that the screen does in its own way. A language's own are in its `LanguageScreen`."""

from functools import partial

from textual.app import SuspendNotSupported

from debugger.commands.table import explain_commands
from debugger.core.errors import CommandError
from debugger.core.lazy import LazyFunction
from debugger.tui.controller import Controller, ScreenCommand
from debugger.tui.editor import editor_command, keyboard_signals_ignored, run_editor
from debugger.tui.widgets.prompt import Mode
from engines.errors import Spot


def _console(screen: Controller, argument: str) -> None:
    screen.open_prompt(Mode.COMMAND)


def _help(screen: Controller, argument: str) -> None:
    if argument:
        screen.submit(lambda context: explain_commands(context, argument))
    else:
        # The first screen does not wait for these.
        from debugger.tui.panes.help import HelpRows
        from debugger.tui.widgets.overlay import SearchedOverlay

        screen.app.push_screen(SearchedOverlay("Help", partial(HelpRows, screen.debuggee, screen.presenter.legend)))


def _theme(screen: Controller, argument: str) -> None:
    screen.app.search_themes()


def _quit(screen: Controller, argument: str) -> None:
    screen.app.exit()


def _pause(screen: Controller, argument: str) -> None:
    workbench, is_playing = screen.workbench, bool(screen.player.speed)
    screen.player.stop()
    if screen.is_busy or is_playing or (screen.is_working and not screen.prompt.mode):
        screen.pause_backend()
        return
    if workbench.drawer.stoppable:
        workbench.drawer.stop_work()
    elif screen.prompt.mode:
        if screen.prompt.mode is Mode.COMMAND:
            workbench.console.put_away()
        screen.close_prompt()
    elif workbench.is_zoomed:
        workbench.toggle_zoom()
    else:
        workbench.console.put_away()
        workbench.search("")
        workbench.drawer.close()
    screen.redraw()


def _search(screen: Controller, argument: str) -> None:
    screen.workbench.search(argument)
    screen.redraw()


def _search_again(screen: Controller, argument: str) -> None:
    screen.workbench.search(None)


def _tab(screen: Controller, argument: str) -> None:
    screen.workbench.cycle_tabs(1)


def _tab_back(screen: Controller, argument: str) -> None:
    screen.workbench.cycle_tabs(-1)


def _zoom(screen: Controller, argument: str) -> None:
    screen.workbench.toggle_zoom()


def _view(screen: Controller, argument: str) -> None:
    if not screen.workbench.sources.has_companion:
        raise CommandError(screen.presenter.no_companion)
    screen.workbench.swap_sources()


def _play(screen: Controller, argument: str) -> None:
    player = screen.player
    (player.stop if player.speed else player.play)()


def _faster(screen: Controller, argument: str) -> None:
    screen.player.play(2)


def _slower(screen: Controller, argument: str) -> None:
    screen.player.play(0.5)


def _edit(screen: Controller, argument: str) -> None:
    debuggee, place = screen.debuggee, screen.workbench.shown_place()
    debuggee.require_file("edit")
    command = editor_command(debuggee.locations.spot(place) if place else Spot(debuggee.path, 1, 1, ""))
    try:
        with keyboard_signals_ignored(), screen.app.suspend():
            error = run_editor(command)
    except SuspendNotSupported:
        error = CommandError("this terminal cannot be handed to an editor")
    if error:
        raise error
    screen.reload_if_saved()


COMMON_SCREEN_COMMANDS: dict[str, ScreenCommand] = {
    "console": _console,
    "help": _help,
    "theme": _theme,
    "quit": _quit,
    "pause": _pause,
    "search": _search,
    "search-again": _search_again,
    "tab": _tab,
    "tab-back": _tab_back,
    "zoom": _zoom,
    "view": _view,
    "play": _play,
    "faster": _faster,
    "slower": _slower,
    "edit": _edit,
    "profile": LazyFunction("debugger.tui.answers.profile:ask_for_profile"),
}
