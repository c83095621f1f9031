"""A program in a real pseudo-terminal, and what its screen shows. For POSIX systems."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import termios
from collections.abc import Mapping, Sequence
from pathlib import Path
from time import perf_counter

import pyte

_PATIENCE_SECONDS = 60


class Terminal:
    def __init__(
        self, command: Sequence[object], columns: int, rows: int, env: Mapping[str, str], stdin: int | None = None
    ) -> None:
        self.screen = pyte.Screen(columns, rows)
        self.received = b""
        self._stream = pyte.ByteStream(self.screen)
        self._arrived = 0.0
        self.master, self.slave = pty.openpty()
        self.resize(columns, rows)
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            list(map(str, command)),
            stdin=self.slave if stdin is None else stdin,
            stdout=self.slave,
            stderr=self.slave,
            env={**inherited, "TERM": "xterm-256color", "COLORTERM": "truecolor", **env},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(1, termios.TIOCSCTTY, 0),
        )

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.master)
        os.close(self.slave)

    @property
    def text(self) -> str:
        return "\n".join(self.screen.display)

    def cpu_seconds(self) -> float | None:
        """The CPU time that the program has used, which a busy machine distorts least. None without `/proc`."""
        try:
            fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        except OSError:
            return None
        user, system = fields[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def resize(self, columns: int, rows: int) -> None:
        self.screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def send(self, keys: str) -> float:
        """Returns the time at which they were sent."""
        sent = perf_counter()
        os.write(self.master, keys.encode())
        return sent

    def _read(self, seconds: float) -> bool:
        """Takes a whole burst before drawing it, so that drawing is not counted as the program's time."""
        data = b""
        while len(data) < 1 << 20 and select.select([self.master], [], [], 0.003 if data else seconds)[0]:
            data += os.read(self.master, 1 << 16)
            self._arrived = perf_counter()
        self.received += data
        self._stream.feed(data)
        return bool(data)

    def wait_for(self, text: str) -> float:
        """Returns the time at which the screen that shows `text` had arrived."""
        deadline = perf_counter() + _PATIENCE_SECONDS
        while text not in self.text:
            if not self._read(0.05) and (self.process.poll() is not None or perf_counter() > deadline):
                raise TimeoutError(f"{text!r} did not appear on:\n{self.text}")
        return self._arrived

    def settle(self, seconds: float = 0.08) -> None:
        while self._read(seconds):
            pass

    def wait_for_exit(self) -> int:
        deadline = perf_counter() + _PATIENCE_SECONDS
        while self.process.poll() is None and perf_counter() < deadline:
            self._read(0.02)
        self.settle(0.02)
        return self.process.wait(1)
