"""Turns LLVM's text form into functions that Python can call, and gives them memory to work in."""

import atexit
import ctypes
import mmap
import re
import sys
from collections.abc import Callable
from functools import cache
from threading import Lock

from engines.native import background, direct

if direct.is_supported():
    from engines.native import direct as llvm
else:
    from engines.native import wrapped as llvm  # type: ignore[no-redef]

QUICK, PLAIN, OPTIMISED = 0, 1, 2
"""Levels of effort, each two or three times as slow to compile as the one before. Only the last runs passes."""


_preparing = Lock()


@cache
def prepare() -> None:
    """Raises `OSError` or `RuntimeError` where machine code cannot be made or run."""
    with _preparing:
        llvm.prepare()
    # LLVM's own clean-up would pull its tables from under a thread that is still at work.
    atexit.register(background.wait)


class Words:
    """Zeroed 64-bit integers at a fixed address. Pages that are never touched cost nothing."""

    def __init__(self, count: int) -> None:
        # Private, so that a forked worker does not write into its parent's.
        memory = mmap.mmap(-1, 8 * count) if sys.platform == "win32" else mmap.mmap(-1, 8 * count, mmap.MAP_PRIVATE)
        self.view = memoryview(memory).cast("q")
        self.address = ctypes.addressof(ctypes.c_char.from_buffer(memory))


def pointer(words: Words) -> str:
    """Their address, in LLVM's text form."""
    return f"inttoptr (i64 {words.address} to ptr)"


class Jit:
    """Functions may call those of earlier modules. All live as long as this object."""

    def __init__(self, level: int) -> None:
        self._level = level
        self._engine = llvm.Engine(level)

    def add(self, source: str) -> None:
        if self._level == OPTIMISED:
            # A pass would otherwise turn loops into calls of the C library, which not every platform lets LLVM find.
            source = re.sub(r"(?m)^(define .*) \{$", r'\1 "no-builtins" {', source)
        self._engine.add(source, runs_passes=self._level == OPTIMISED)

    def function(self, name: str, parameters: int) -> Callable[..., int]:
        """It takes and gives 64-bit integers, and runs without Python's global lock."""
        signature = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_int64] * parameters)
        function: Callable[..., int] = signature(self._engine.address(name))
        function.owner = self  # type: ignore[attr-defined]
        return function
