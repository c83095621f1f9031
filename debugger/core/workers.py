"""Applies a function to a list of items on several processes.

When a worker dies, the result of the item that it held is `Lost`, and its other items go to a new worker.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
from typing import Generic, TypeVar

from debugger.core.worker_process import MOST_WORKERS, Lost, Raised, Worker, end_all, interrupt_blocked
from engines.errors import LdbgError

Item = TypeVar("Item")
Value = TypeVar("Value")

_LARGEST_BATCH = 32
_BATCHES_PER_WORKER = 8
_STARTS_PER_WORKER = 3
_POLL_SECONDS = 0.02


class NoWorkerError(LdbgError):
    """No worker process can be started."""


def core_count() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_in_order(
    function: Callable[[Item], Value], items: Sequence[Item], jobs: int, poll: Callable[[], None] | None = None
) -> Generator[Value | Lost, None, None]:
    """`function(item)` for each item, on up to `jobs` processes; with one job or one item, in this process.

    The function, the items and the results are pickled. What the function raises is raised here, in the item's turn.
    Closing the generator ends the workers at once, so a caller that may stop early uses `contextlib.closing`.
    `poll` is called often while it waits for workers, and may raise.
    """
    if jobs == 1 or len(items) <= 1:
        yield from map(function, items)
        return
    pool = _Pool(function, items, min(jobs, len(items), MOST_WORKERS))
    try:
        for index in range(len(items)):
            outcome = pool.take(index, poll)
            if isinstance(outcome, Raised):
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
        self._workers: list[Worker] = []
        self._outcomes: dict[int, Value | Lost | Raised] = {}
        self._failed_starts = 0

    def take(self, index: int, poll: Callable[[], None] | None) -> Value | Lost | Raised:
        """Waits for the outcome of one item, and keeps all workers busy meanwhile."""
        from multiprocessing.connection import wait

        while index not in self._outcomes:
            self._hand_out()
            ready = wait([worker.connection for worker in self._workers], _POLL_SECONDS if poll else None)
            for worker in [worker for worker in self._workers if worker.connection in ready]:
                self._receive(worker)
            if poll:
                poll()
        return self._outcomes.pop(index)

    def close(self) -> None:
        end_all(self._workers)

    def _hand_out(self) -> None:
        while self._batches and len(self._workers) < self._size:
            try:
                with interrupt_blocked():
                    self._workers.append(Worker())
            except OSError as error:
                raise NoWorkerError(f"cannot start a worker process: {error.strerror}", hint="lower --jobs") from None
            self._workers[-1].send(self._function)
        for worker in self._workers:
            if self._batches and not worker.batch:
                worker.batch, worker.has_confirmed = self._batches.popleft(), False
                worker.send([self._items[index] for index in worker.batch])

    def _receive(self, worker: Worker) -> None:
        try:
            message = worker.connection.recv()
        except (EOFError, OSError):
            self._retire(worker)
            return
        if worker.has_confirmed:
            self._settle(worker, message)
        else:
            worker.has_confirmed, self._failed_starts = True, 0

    def _settle(self, worker: Worker, outcome: Value | Lost | Raised) -> None:
        self._outcomes[worker.batch[0]] = outcome
        worker.batch = worker.batch[1:]

    def _retire(self, worker: Worker) -> None:
        """Accounts for the batch of a worker that has died."""
        self._workers.remove(worker)
        lost = Lost(worker.end())
        if worker.batch and worker.has_confirmed:
            self._settle(worker, lost)
        elif worker.batch:
            self._failed_starts += 1
            if self._failed_starts >= _STARTS_PER_WORKER * self._size:
                raise NoWorkerError(f"no worker process starts: the last {lost.describe()}", hint="try --jobs 1")
        if worker.batch:
            self._batches.appendleft(worker.batch)
