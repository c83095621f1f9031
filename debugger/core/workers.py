"""Applies a function to many items on several processes: `map_in_order` for a list, `TaskPool` for a search.

Each worker has a connection of its own and shares no lock, so its death cannot block another. It confirms a batch
before starting on it, and answers each item before starting on the next. So when a worker dies, the item that it held
is the first unanswered one of a confirmed batch. That item's result is `Lost`, and the others go to a new worker.
"""

from __future__ import annotations

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, suppress
from dataclasses import dataclass
from threading import Thread
from time import perf_counter
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from engines.errors import LdbgError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Item = TypeVar("Item")
Value = TypeVar("Value")

_LARGEST_BATCH = 32
_BATCHES_PER_WORKER = 8
_STARTS_PER_WORKER = 3
_SECONDS_ALONE = 0.4
_POLL_SECONDS = 0.05
# Windows waits on at most 63 handles at once.
_MOST_WORKERS = 61 if sys.platform == "win32" else sys.maxsize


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
class _Raised:
    error: Exception


def core_count() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_in_order(
    function: Callable[[Item], Value], items: Sequence[Item], jobs: int
) -> Generator[Value | Lost, None, None]:
    """`function(item)` for each item, on up to `jobs` processes; with one job or one item, in this process.

    The function, the items and the results are pickled. What the function raises is raised here, in the item's turn.
    Closing the generator ends the workers at once, so a caller that may stop early uses `contextlib.closing`.
    """
    if jobs == 1 or len(items) <= 1:
        yield from map(function, items)
        return
    pool = _Pool(function, items, min(jobs, len(items), _MOST_WORKERS))
    try:
        for index in range(len(items)):
            outcome = pool.take(index)
            if isinstance(outcome, _Raised):
                raise outcome.error
            yield outcome
    finally:
        pool.close()


class _Pool(Generic[Item, Value]):
    def __init__(self, function: Callable[[Item], Value], items: Sequence[Item], size: int) -> None:
        self._function = function
        self._items = items
        self._size = size
        # A batch is a run of neighbours, since those tend to share what a worker has cached.
        length = max(1, min(_LARGEST_BATCH, len(items) // (_BATCHES_PER_WORKER * size)))
        self._batches = deque(range(len(items))[start : start + length] for start in range(0, len(items), length))
        self._workers: list[_Worker] = []
        self._outcomes: dict[int, Value | Lost | _Raised] = {}
        self._failed_starts = 0

    def take(self, index: int) -> Value | Lost | _Raised:
        """Waits for the outcome of one item, and keeps all workers busy meanwhile."""
        from multiprocessing.connection import wait

        while index not in self._outcomes:
            self._hand_out()
            ready = wait([worker.connection for worker in self._workers])
            for worker in [worker for worker in self._workers if worker.connection in ready]:
                self._receive(worker)
        return self._outcomes.pop(index)

    def close(self) -> None:
        _end_all(self._workers)

    def _hand_out(self) -> None:
        while self._batches and len(self._workers) < self._size:
            try:
                with _interrupt_blocked():
                    self._workers.append(_Worker())
            except OSError as error:
                raise LdbgError(f"cannot start a worker process: {error.strerror}", hint="lower --jobs") from None
            self._workers[-1].send(self._function)
        for worker in self._workers:
            if self._batches and not worker.batch:
                worker.batch, worker.has_confirmed = self._batches.popleft(), False
                worker.send([self._items[index] for index in worker.batch])

    def _receive(self, worker: _Worker) -> None:
        try:
            message = worker.connection.recv()
        except (EOFError, OSError):
            self._retire(worker)
            return
        if worker.has_confirmed:
            self._settle(worker, message)
        else:
            worker.has_confirmed, self._failed_starts = True, 0

    def _settle(self, worker: _Worker, outcome: Value | Lost | _Raised) -> None:
        self._outcomes[worker.batch[0]] = outcome
        worker.batch = worker.batch[1:]

    def _retire(self, worker: _Worker) -> None:
        """Accounts for the batch of a worker that has died."""
        self._workers.remove(worker)
        lost = Lost(worker.end())
        if worker.batch and worker.has_confirmed:
            self._settle(worker, lost)
        elif worker.batch:
            self._failed_starts += 1
            if self._failed_starts >= _STARTS_PER_WORKER * self._size:
                raise LdbgError(f"no worker process starts: the last {lost.describe()}", hint="try --jobs 1")
        if worker.batch:
            self._batches.appendleft(worker.batch)


class TaskPool(Generic[Item, Value]):
    """For work that may be over in a moment, and whose later items depend on earlier results.

    This process does the work itself until a worker is ready, and starts none for a short job. `poll` is called while
    it waits, and may raise. Use `contextlib.closing`.
    """

    def __init__(self, function: Callable[[Item], Value], jobs: int, poll: Callable[[], None]) -> None:
        self._function = function
        self._poll = poll
        self._unstarted = 0 if jobs == 1 else min(jobs, _MOST_WORKERS)
        self._start_at = perf_counter() + _SECONDS_ALONE
        self._workers: list[_Worker] = []
        self._ready: list[_Worker] = []
        self._held: dict[_Worker, Item] = {}

    def run(self, items: Iterable[Item]) -> Iterator[tuple[Item, Value | Lost]]:
        """Each item with its result, as they come. An item is taken only when it is about to be started."""
        for item in items:
            self._poll()
            self._start_worker()
            yield from self._receive(0)
            while self._held and not self._ready:
                yield from self._receive(_POLL_SECONDS)
            if self._ready:
                worker = self._ready.pop()
                self._held[worker], worker.has_confirmed = item, False
                worker.send([item])
            else:
                yield item, self._function(item)
        while self._held:
            yield from self._receive(_POLL_SECONDS)

    def close(self) -> None:
        _end_all(self._workers)

    def _start_worker(self) -> None:
        if self._unstarted and perf_counter() > self._start_at:
            self._unstarted -= 1
            with suppress(OSError), _interrupt_blocked():
                self._workers.append(_Worker())
                self._workers[-1].send(self._function)
                # The worker confirms this empty batch once it is ready.
                self._workers[-1].send([])

    def _receive(self, seconds: float) -> Iterator[tuple[Item, Value | Lost]]:
        if not self._workers:
            return
        from multiprocessing.connection import wait

        self._poll()
        readable = wait([worker.connection for worker in self._workers], seconds)
        for worker in [worker for worker in self._workers if worker.connection in readable]:
            try:
                message = worker.connection.recv()
            except (EOFError, OSError):
                self._workers.remove(worker)
                self._ready = [other for other in self._ready if other is not worker]
                message = Lost(worker.end())
            if isinstance(message, _Raised):
                raise message.error
            if not isinstance(message, Lost):
                if worker in self._held and not worker.has_confirmed:
                    worker.has_confirmed = True
                    continue
                self._ready.append(worker)
            if worker in self._held:
                yield self._held.pop(worker), message


def _end_all(workers: Sequence[_Worker]) -> None:
    for worker in workers:
        worker.process.kill()
    for worker in workers:
        worker.end()


class _Worker:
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
def _interrupt_blocked() -> Iterator[None]:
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


def _outcome(function: Callable[[Item], Value], item: Item) -> Value | _Raised:
    try:
        return function(item)
    except Exception as error:
        from traceback import format_exc

        error.add_note(f"In a worker process:\n{format_exc()}")
        return _Raised(error)


def _exit_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)
