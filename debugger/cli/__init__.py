"""The `ldbg` command."""

import gc
import os
import sys
from collections.abc import Sequence

from engines.native import background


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
    if background.is_busy():
        # So would waiting for LLVM to finish code that nobody needs.
        sys.stdout.flush()
        os._exit(status)
    return status
