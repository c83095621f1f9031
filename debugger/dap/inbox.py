"""Requests that wait for the worker. A thread of its own reads them, so they arrive during a run too."""

from collections import deque
from contextlib import suppress
from threading import Condition, Thread
from typing import BinaryIO

from debugger.dap.requests import Request, parse_request
from debugger.dap.transport import read_frames


class Inbox:
    def __init__(self, stream: BinaryIO) -> None:
        self._requests: deque[Request] = deque()
        self._arrival = Condition()
        Thread(target=self._read, args=(stream,), daemon=True).start()

    def take(self) -> Request:
        with self._arrival:
            self._arrival.wait_for(lambda: self._requests)
            return self._requests.popleft()

    def waiting(self) -> list[Request]:
        with self._arrival:
            return list(self._requests)

    def remove(self, request: Request) -> None:
        with self._arrival:
            self._requests.remove(request)

    def _read(self, stream: BinaryIO) -> None:
        try:
            with suppress(OSError):
                for body in read_frames(stream):
                    self._put(parse_request(body))
        finally:
            # An editor that has gone cannot ask for this itself.
            self._put(Request(None, "disconnect"))

    def _put(self, request: Request) -> None:
        with self._arrival:
            self._requests.append(request)
            self._arrival.notify()
