"""Writing a file so that it is either whole or untouched, and by one process at a time."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic, sleep
from typing import BinaryIO

_RETRY_SECONDS = 0.005


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block ends without an error. Raises `OSError`."""
    old = os.stat(path) if os.path.exists(path) else None
    if old and not stat.S_ISREG(old.st_mode):
        # A device or a pipe holds nothing to keep, and must not be replaced.
        with open(path, "wb") as device:
            yield device
        return
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".ldbg-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if old:
            os.chmod(temporary, stat.S_IMODE(old.st_mode))
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            os.remove(temporary)


@contextmanager
def locked(path: str, seconds: float) -> Iterator[None]:
    """Hold the lock file `path`, which the system frees if the process dies.

    Raises `TimeoutError` if another holds it for that many seconds, and `OSError` if it cannot be made.
    """
    deadline = monotonic() + seconds
    with open(path, "ab") as file:
        while not _try_lock(file.fileno()):
            if monotonic() > deadline:
                raise TimeoutError(path)
            sleep(_RETRY_SECONDS)
        yield


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        # Some network file systems have no locks, and writing without one is better than not writing.
        pass
    return True
