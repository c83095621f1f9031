"""Runs a command line, and says what becomes of errors and signals."""

import os
import sys
from collections.abc import Sequence

from debugger.cli.shortcut import read_plain
from debugger.cli.streams import prepare_streams, warn
from debugger.core.errors import Interrupt
from engines.errors import LdbgError, RunError


def run_command(arguments: Sequence[str]) -> int:
    prepare_streams()
    try:
        status = _dispatch(list(arguments))
        sys.stdout.flush()
    except OSError as error:
        from debugger.cli.windows import is_closed_pipe

        if is_closed_pipe(error):
            return _abandon_stdout(0)
        warn(f"ldbg: {error.filename or 'cannot write the output'}: {error.strerror}")
        status = _abandon_stdout(2)
    except (KeyboardInterrupt, Interrupt):
        status = 130
    return status


def _dispatch(arguments: list[str]) -> int:
    try:
        if plain := read_plain(arguments):
            return plain()
        from debugger.cli.group import invoke

        return invoke(arguments)
    except LdbgError as error:
        sys.stdout.flush()
        warn(str(error) if error.spot else f"ldbg: {error}")
        return 1 if isinstance(error, RunError) else 2
    except MemoryError:
        warn("ldbg: the machine ran out of memory; lower --max-memory, --max-cells or --max-digits")
        return 1


def _abandon_stdout(status: int) -> int:
    """Python would otherwise fail again, aloud, when it flushes on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status
