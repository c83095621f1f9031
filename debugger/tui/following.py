"""Lets the tabs of the drawer keep up with the session."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

from debugger.tui.controller import Controller
from debugger.tui.drawer import Drawer, Tab

_followers: WeakKeyDictionary[Drawer, dict[str, Callable[[], bool]]] = WeakKeyDictionary()


def follow(screen: Controller, tab: Tab, keep_up: Callable[[], bool]) -> None:
    """Call `keep_up` after each message of the app, before the screen is drawn again.

    That goes on until it returns False, or another takes its place for the same tab.
    """
    drawer = screen.workbench.drawer
    if drawer not in _followers:
        followers = _followers[drawer] = {}

        def on_message(message: object) -> None:
            for title, follower in list(followers.items()):
                if not (drawer.is_attached and follower()):
                    del followers[title]

        screen.app.message_signal.subscribe(drawer, on_message, immediate=True)
    _followers[drawer][tab.title] = keep_up
