"""One thread on which LLVM optimises while a run goes on, as it works without Python's global lock."""

from collections.abc import Callable
from threading import Lock, Thread

from engines.gmp_import import LLVM_THREAD

_in_background = Lock()


def is_busy() -> bool:
    """llvmlite's Python layer does one thing at a time, so whoever compiles now may have to wait."""
    return _in_background.locked()


def wait() -> None:
    with _in_background:
        pass


def start(compile_: Callable[[], None]) -> bool:
    """False if the thread is busy, or there is none to be had."""

    def work() -> None:
        try:
            compile_()
        finally:
            _in_background.release()

    if not _in_background.acquire(blocking=False):
        return False
    try:
        Thread(target=work, name=LLVM_THREAD, daemon=True).start()
    except RuntimeError:
        _in_background.release()
        return False
    return True
