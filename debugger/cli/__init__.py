"""The `ldbg` command."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

_YOUNG_OBJECTS = 10_000


def collect_garbage_rarely() -> None:
    """Imports and runs make many small records and almost no cycles, so collecting often only costs time."""
    # The first search would find only modules, so it waits until they are all loaded.
    gc.set_threshold(4 * _YOUNG_OBJECTS, 20, 100)
    if _after_first_collection not in gc.callbacks:
        gc.callbacks.append(_after_first_collection)


def _after_first_collection(phase: str, info: dict[str, int]) -> None:
    gc.set_threshold(_YOUNG_OBJECTS)
    gc.callbacks.remove(_after_first_collection)


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 fine, 1 the program failed, 2 bad usage or an unreadable file, 130 interrupted."""
    collect_garbage_rarely()
    from debugger.cli.dispatch import run_command

    if arguments is not None:
        return run_command(arguments)
    status = run_command(sys.argv[1:])
    # The process is about to end, and Python's last search for garbage would only delay that.
    gc.freeze()
    if "llvmlite" in sys.modules:
        # LLVM's clean-up takes a while, and would have to wait for a thread that is making code that nobody needs.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    return status
