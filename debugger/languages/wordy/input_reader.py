"""Input from a file, a pipe or a terminal, read no further ahead than the program needs."""

import os
import stat
from queue import Empty, Queue
from threading import Thread

from engines.errors import RunError, SourceError
from engines.textfile import Notify, TextDecoder, unreadable

_PIECE_BYTES = 1 << 16


def open_input(path: str) -> int:
    try:
        with open(path, "rb") as file:
            return os.dup(file.fileno())
    except OSError as error:
        raise unreadable(path, error) from None


class InputReader:
    """A `Source` that never blocks, so that whoever waits for it can also be interrupted."""

    def __init__(self, descriptor: int, name: str, encoding: str | None, notify: Notify) -> None:
        self._descriptor = descriptor
        self._decoder = TextDecoder(name, encoding, notify)
        self._queue: Queue[bytes] = Queue(maxsize=2)
        self._piece: bytes | None = None
        self._is_pumping = False
        self._has_ended = False
        self._problem: SourceError | None = None

    def __call__(self) -> str | None:
        while not self._has_ended and not self._problem:
            if not self.wait(0):
                return ""
            piece, self._piece = self._piece or b"", None
            self._has_ended = not piece
            try:
                text = self._decoder.decode(piece, final=not piece, more_is_ready=len(piece) == _PIECE_BYTES)
            except SourceError as error:
                self._problem = error
            else:
                if text:
                    return text
        if self._problem:
            raise RunError(self._problem.message, hint=self._problem.hint)
        return None

    def wait(self, seconds: float) -> bool:
        """Whether a piece, or the end, has arrived."""
        if self._piece is None and not self._is_pumping and self._is_file():
            self._piece = self._read()
        if self._piece is None:
            if not self._is_pumping:
                self._is_pumping = True
                Thread(target=self._pump, daemon=True).start()
            try:
                self._piece = self._queue.get(timeout=seconds)
            except Empty:
                return False
        return True

    def _is_file(self) -> bool:
        try:
            return stat.S_ISREG(os.fstat(self._descriptor).st_mode)
        except OSError:
            return False

    def _read(self) -> bytes:
        try:
            return os.read(self._descriptor, _PIECE_BYTES)
        except OSError:
            return b""

    def _pump(self) -> None:
        while piece := self._read():
            self._queue.put(piece)
        self._queue.put(b"")
