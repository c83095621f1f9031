"""Shares the tasks of a search among several processes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from time import perf_counter
from typing import Generic, TypeVar

from debugger.core.worker_process import MOST_WORKERS, Lost, Raised, Worker, end_all, interrupt_blocked

Item = TypeVar("Item")
Value = TypeVar("Value")

_SECONDS_ALONE = 0.4
_POLL_SECONDS = 0.05


class TaskPool(Generic[Item, Value]):
    """For work that may be over in a moment, and whose later items depend on earlier results.

    This process does the work itself until a worker is ready, and starts none for a short job. `poll` is called while
    it waits, and may raise. Use `contextlib.closing`.
    """

    def __init__(self, function: Callable[[Item], Value], jobs: int, poll: Callable[[], None]) -> None:
        self._function = function
        self._poll = poll
        self._unstarted = 0 if jobs == 1 else min(jobs, MOST_WORKERS)
        self._start_at = perf_counter() + _SECONDS_ALONE
        self._workers: list[Worker] = []
        self._ready: list[Worker] = []
        self._held: dict[Worker, Item] = {}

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
        end_all(self._workers)

    def _start_worker(self) -> None:
        if self._unstarted and perf_counter() > self._start_at:
            self._unstarted -= 1
            with suppress(OSError), interrupt_blocked():
                self._workers.append(Worker())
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
            if isinstance(message, Raised):
                raise message.error
            if not isinstance(message, Lost):
                if worker in self._held and not worker.has_confirmed:
                    worker.has_confirmed = True
                    continue
                self._ready.append(worker)
            if worker in self._held:
                yield self._held.pop(worker), message
