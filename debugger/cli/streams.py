"""Results to stdout; diagnostics and progress to stderr."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable
from time import monotonic
from typing import TYPE_CHECKING

from debugger.core.text import plain
from engines.errors import SourceError
from engines.limits import MAX_SOURCE_BYTES

if TYPE_CHECKING:
    from rich.progress import Progress as RichProgress

_QUIET_SECONDS = 0.5


def prepare_streams() -> None:
    """UTF-8 whatever the locale, so that results are the same everywhere."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def say(lines: Iterable[str]) -> None:
    for line in lines:
        sys.stdout.write(plain(line) + "\n")


def write_bytes(data: bytes) -> None:
    """All of them: with PYTHONUNBUFFERED, a write that a signal cuts short is not taken up again."""
    rest = memoryview(data)
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) :]


def warn(text: str) -> None:
    print(plain(text), file=sys.stderr, flush=True)


def stdin_descriptor(*, unless_terminal: bool = False) -> int | None:
    try:
        return None if unless_terminal and sys.stdin.isatty() else sys.stdin.fileno()
    except (AttributeError, OSError, ValueError):
        return None


def read_stdin() -> bytes:
    """A program's text. Raises `SourceError`."""
    if sys.stdin is not None and sys.stdin.isatty():
        warn(f"ldbg: type the program, and then {'Ctrl-Z and Enter' if os.name == 'nt' else 'Ctrl-D'}")
    try:
        data = b"" if sys.stdin is None else sys.stdin.buffer.read(MAX_SOURCE_BYTES + 1)
    except OSError as error:
        raise SourceError(f"cannot read stdin: {error.strerror}") from None
    if not data:
        raise SourceError("'-' stands for stdin, which is empty", hint="pipe a program into it")
    if len(data) > MAX_SOURCE_BYTES:
        raise SourceError(f"stdin passes the source file limit of {MAX_SOURCE_BYTES // 10**6} MB", hint="name a file")
    return data


class Progress:
    """A bar on stderr, if that is a terminal and the work takes a while."""

    def __init__(self, description: str, unit: str, total: int | None = None) -> None:
        self._task = (description, unit, total)
        self._due = monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else None
        self._bar: RichProgress | None = None

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def update(self, done: int) -> None:
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=done)
        elif self._due is not None and monotonic() > self._due:
            self._bar = self._start()

    def _start(self) -> RichProgress:
        from rich import progress
        from rich.console import Console

        description, unit, total = self._task
        count = "{task.completed:,}" + ("" if total is None else " of {task.total:,}")
        bar = progress.Progress(
            progress.TextColumn(description),
            progress.BarColumn(),
            progress.TextColumn(f"{count} {unit}"),
            progress.TimeElapsedColumn() if total is None else progress.TimeRemainingColumn(),
            console=Console(stderr=True, soft_wrap=True),
            transient=True,
            redirect_stdout=sys.stdout.isatty(),
        )
        bar.add_task("", total=total)
        bar.start()
        return bar
