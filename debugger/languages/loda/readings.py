"""The readings of a session's programs, each decoded once, on a thread that no key has to wait for."""

from __future__ import annotations

from concurrent.futures import Future
from contextlib import suppress
from functools import lru_cache
from threading import Lock, Thread
from typing import TYPE_CHECKING

from engines.loda.library import Library
from engines.loda.program import Program

if TYPE_CHECKING:
    from engines.loda.reading import Decoder, Reading


class Readings:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._decoder: Decoder | None = None
        self._lock = Lock()
        self._futures: dict[Program, Future[Reading]] = {}

    def ready(self, program: Program) -> Reading | None:
        """The reading, if it has been decoded."""
        future = self._futures.get(program)
        return future.result() if future and future.done() else None

    def wait(self, program: Program, seconds: float) -> Reading | None:
        """Start to decode, and wait a while for the result."""
        if program not in self._futures:
            self._futures[program] = Future()
            # A daemon, as a pool's thread would keep ldbg from leaving while a huge program is decoded.
            Thread(target=self._decode, args=(program,), daemon=True).start()
        with suppress(TimeoutError):
            return self._futures[program].result(max(0, seconds))
        return None

    def _decode(self, program: Program) -> None:
        future = self._futures[program]
        try:
            from engines.loda.reading import Decoder

            with self._lock:
                self._decoder = self._decoder or Decoder(self._library)
                future.set_result(self._decoder.reading(program))
        except BaseException as error:
            future.set_exception(error)


@lru_cache(maxsize=1)
def readings_of(library: Library) -> Readings:
    """A library lasts until the files are read again, and so do its readings."""
    return Readings(library)
