"""Makes Esc answer promptly.

A lone Esc is told from the start of a sequence by the silence after it. Textual waits 100 ms for that,
and on POSIX looks only every 100 ms whether the wait is over. It has no setting for the second.
"""

import os
import selectors
import sys
from types import SimpleNamespace

from textual import constants

_DELAY_SECONDS = 0.012


class _PromptSelector(selectors.SelectSelector):
    _had_input = False

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        ready = super().select(constants.ESCAPE_DELAY + 0.001 if self._had_input else timeout)
        self._had_input = bool(ready)
        return ready


def hasten_escape_key() -> None:
    """A user on a slow line can still set ESCDELAY, in milliseconds."""
    if "ESCDELAY" not in os.environ:
        vars(constants)["ESCAPE_DELAY"] = _DELAY_SECONDS
    if sys.platform != "win32":
        from textual.drivers import linux_driver

        vars(linux_driver)["selectors"] = SimpleNamespace(**vars(selectors) | {"SelectSelector": _PromptSelector})
