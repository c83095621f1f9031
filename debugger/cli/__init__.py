"""The `ldbg` command."""

import gc
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress


def collect_garbage_rarely() -> None:
    """Imports and runs make many small records and almost no cycles, so collecting often only costs time."""
    gc.set_threshold(10_000, 20, 100)


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 fine, 1 the program failed, 2 bad usage or an unreadable file, 130 interrupted."""
    collect_garbage_rarely()
    from debugger.cli.dispatch import run_command

    if arguments is not None:
        return run_command(arguments)
    status = run_command(sys.argv[1:])
    # The process is about to end, and Python's last search for garbage would only delay that.
    gc.freeze()
    if "llvmlite" in sys.modules and threading.active_count() > 1:
        # A thread may still be in LLVM, making code that nobody needs. LLVM's clean-up would have to wait for it.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    return status
