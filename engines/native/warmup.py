"""Decides when native code is worth its price: once the Python tier has taken a fair part of that price itself."""

import os
import sys
from collections.abc import Collection
from functools import cache
from importlib.util import find_spec

from engines.native import background
from engines.textfile import Notify

SMALLEST, LARGEST = -(1 << 63), (1 << 63) - 1
_SECONDS_BEFORE_LOADING = 0.008
_SECONDS_PER_COMPILATION = 0.004
_SECONDS_PER_OPERATION = 0.0002
_SECONDS_BEFORE_MENTION = 2.0
_MENTION = "this run would be much faster with native code: install ldbg with its extra, as in pip install '.[native]'"


def all_fit(values: Collection[int]) -> bool:
    return not values or (min(values) >= SMALLEST and max(values) <= LARGEST)


def is_enabled() -> bool:
    return os.environ.get("LDBG_NATIVE") != "0"


@cache
def is_installed() -> bool:
    return find_spec("llvmlite") is not None


class WarmUp:
    _has_mentioned = False

    def __init__(self, notify: Notify | None = None, *, is_eager: bool = False) -> None:
        """An eager one, for tests, finds everything worth compiling."""
        self._notify = notify
        self.is_eager = is_eager
        self._is_possible = is_enabled()
        self.has_compiled = False
        self.seconds = 0.0
        """The CPU time spent in the Python tier since native code was last compiled. The tiers add to it."""

    @property
    def is_warm(self) -> bool:
        """Whether anything at all could be worth compiling. It is cheap to ask."""
        least = _SECONDS_PER_COMPILATION if "engines.native.jit" in sys.modules else _SECONDS_BEFORE_LOADING
        return self._is_possible and (self.is_eager or self.seconds >= least)

    def should_compile(self, operations: int) -> bool:
        """To be asked for code whose numbers fit 64 bits. After a yes, `engines.native.jit` has been imported."""
        if not self.is_warm or not (self.is_eager or self.seconds >= operations * _SECONDS_PER_OPERATION):
            return False
        if not is_installed():
            if self.seconds >= _SECONDS_BEFORE_MENTION:
                self._give_up(_MENTION)
            return False
        try:
            from engines.native import jit

            jit.prepare()
        except (ImportError, OSError, RuntimeError) as error:
            self._give_up(f"native code cannot be used, so this run is slower: {error}")
            return False
        if background.is_busy() and not self.is_eager:
            return False
        self.seconds, self.has_compiled = 0.0, True
        return True

    def _give_up(self, notice: str) -> None:
        self._is_possible = False
        if self._notify and not WarmUp._has_mentioned:
            WarmUp._has_mentioned = True
            self._notify(notice)
