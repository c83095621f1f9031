"""One worker process, which applies a function to the items that it is sent.

Each worker has a connection of its own and shares no lock, so its death cannot block another. It confirms a batch
before starting on it, and answers each item before starting on the next. So when a worker dies, the item that it held
is the first unanswered one of a confirmed batch.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, suppress
from dataclasses import dataclass
from threading import Thread
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Value = TypeVar("Value")

# Windows waits on at most 63 handles at once.
MOST_WORKERS = 61 if sys.platform == "win32" else sys.maxsize


@dataclass(frozen=True)
class Lost:
    """Takes the place of a result, when the worker died while it held the item."""

    exit_code: int
    """The worker's exit status, or minus the number of the signal that killed it."""

    def describe(self) -> str:
        if self.exit_code >= 0:
            return f"ended with status {self.exit_code}"
        names = {number.value: number.name for number in signal.Signals}
        return f"was killed by {names.get(-self.exit_code, f'signal {-self.exit_code}')}"


@dataclass(frozen=True)
class Raised:
    """Takes the place of a result, when the function raised."""

    error: Exception


def end_all(workers: Sequence[Worker]) -> None:
    for worker in workers:
        worker.process.kill()
    for worker in workers:
        worker.end()


class Worker:
    """Send it a function, and then batches of items."""

    def __init__(self) -> None:
        from multiprocessing import get_context

        context = get_context("spawn")
        self.connection, other_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(other_end,), daemon=True)
        with other_end:
            self.process.start()
        self.batch = range(0)
        """The indexes of the items that it was given and has not answered."""
        self.has_confirmed = False

    def send(self, message: object) -> None:
        # A worker's death is dealt with in one place: where its connection is read.
        with suppress(OSError):
            self.connection.send(message)

    def end(self) -> int:
        """Returns the exit code."""
        # A worker that is leaving by itself gets a moment, so that its own exit code is the one reported.
        self.process.join(1)
        self.process.kill()
        self.process.join()
        self.connection.close()
        return self.process.exitcode or 0


@contextmanager
def interrupt_blocked() -> Iterator[None]:
    """A process started in this block inherits the mask, so Ctrl-C cannot make it print a traceback as it starts."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    # Starting the tracker clears the mask, so it goes first. It needs the real stderr, which the screen replaces.
    with redirect_stderr(sys.__stderr__):
        resource_tracker.ensure_running()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(connection: Connection[Any, Any]) -> None:
    """The life of a worker. Only the parent answers Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        function = connection.recv()
        while True:
            batch = connection.recv()
            connection.send("confirmed")
            for item in batch:
                connection.send(_outcome(function, item))


def _outcome(function: Callable[[Item], Value], item: Item) -> Value | Raised:
    try:
        return function(item)
    except Exception as error:
        from traceback import format_exc

        error.add_note(f"In a worker process:\n{format_exc()}")
        return Raised(error)


def _exit_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)
