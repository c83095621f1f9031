"""Play mode: steps at a pace that one can watch."""

from collections.abc import Callable

from textual.app import App
from textual.timer import Timer

_SLOWEST, _FIRST, _FASTEST = 1, 4, 32


class Player:
    def __init__(self, app: App[None], step: Callable[[], None], on_change: Callable[[], None]) -> None:
        self._app = app
        self._step = step
        self._on_change = on_change
        self._timer: Timer | None = None
        self._pace = _FIRST

    @property
    def speed(self) -> int | None:
        """Steps a second, or None while it is not playing."""
        return self._pace if self._timer else None

    def play(self, faster_by: float = 1) -> None:
        self.stop()
        self._pace = max(_SLOWEST, min(_FASTEST, int(self._pace * faster_by)))
        self._timer = self._app.set_interval(1 / self._pace, self._step)
        self._on_change()

    def stop(self) -> None:
        if self._timer:
            self._timer.stop()
            self._timer = None
            self._on_change()
