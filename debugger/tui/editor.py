"""Opens the user's editor, and notices when a program is saved."""

import os
import re
import shlex
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from debugger.core.errors import CommandError
from engines.errors import Spot, quoted

_IS_WINDOWS = sys.platform == "win32"
_KEYBOARD_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGQUIT", "SIGBREAK") if hasattr(signal, name)]
_PERCENT = "LDBG_PERCENT"


def editor_command(spot: Spot) -> list[str]:
    setting = os.environ.get("EDITOR") or os.environ.get("VISUAL") or ("notepad" if _IS_WINDOWS else "vi")
    try:
        words = _windows_words(setting) if _IS_WINDOWS else shlex.split(setting)
    except ValueError:
        words = []
    if not words:
        raise CommandError(f"$EDITOR is not a command: {quoted(setting)}")
    # An absolute path cannot be taken for an option.
    name, path = os.path.splitext(os.path.basename(words[0]))[0].lower(), os.path.abspath(spot.path)
    if name in ("code", "codium", "cursor"):
        return [*words, "--goto", f"{path}:{spot.line}:{spot.column}"]
    if name in ("hx", "helix", "subl", "zed"):
        return [*words, f"{path}:{spot.line}:{spot.column}"]
    if name == "notepad++":
        return [*words, f"-n{spot.line}", path]
    return [*words, path] if name == "notepad" else [*words, f"+{spot.line}", path]


def _windows_words(setting: str) -> list[str]:
    """Backslashes are plain characters, and the program's path may hold spaces even without quotes."""
    if setting.count('"') % 2:
        raise ValueError(setting)
    words = [word.replace('"', "") for word in re.findall(r'(?:[^\s"]|"[^"]*")+', setting)]
    for count in range(1, len(words) + 1):
        if program := _windows_program(" ".join(words[:count])):
            return [program, *words[count:]]
    return words


def _windows_program(name: str) -> str | None:
    """Not `shutil.which`, which in some versions of Python takes the shell script `code` that is beside `code.cmd`."""
    extensions = list(filter(None, (os.environ.get("PATHEXT") or ".COM;.EXE;.BAT;.CMD").lower().split(";")))
    names = [name] if name.lower().endswith(tuple(extensions)) else [name + extension for extension in extensions]
    folders = [""] if os.path.dirname(name) else [folder.strip('"') for folder in os.get_exec_path() if folder]
    return next(filter(os.path.isfile, (os.path.join(folder, each) for folder in folders for each in names)), None)


def run_editor(command: list[str]) -> CommandError | None:
    """Returns its error, since the screen must be given back whatever happens."""
    try:
        if _IS_WINDOWS and command[0].lower().endswith((".bat", ".cmd")):
            subprocess.run(_batch_line(command), env={**os.environ, _PERCENT: "%"}, check=False)
        else:
            subprocess.run(command, check=False)
    except OSError as error:
        return CommandError(f"cannot start the editor {quoted(command[0])}: {error.strerror}", hint="set $EDITOR")
    return None


def _batch_line(command: list[str]) -> str:
    """cmd.exe reads a batch file's arguments as code. Quotes disarm all but `%`, which comes from a variable."""
    words = (word if re.fullmatch(r"[\w+-]+", word) else f'"{word}"' for word in command)
    line = " ".join(words).replace("%", f"%{_PERCENT}%")
    return f'"{os.environ.get("COMSPEC", "cmd.exe")}" /d /v:off /s /c "{line}"'


@contextmanager
def keyboard_signals_ignored() -> Iterator[None]:
    """The terminal sends Ctrl-C to the editor and the debugger alike, and it is meant for the editor."""
    # A handler that does nothing, as the editor would inherit SIG_IGN.
    previous = {number: signal.signal(number, lambda *_: None) for number in _KEYBOARD_SIGNALS}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


class FileWatch:
    def __init__(self) -> None:
        self._stamps: dict[str, tuple[int, int] | None] = {}
        """Each file's time and size, or None while it is missing or empty."""

    def remember(self, paths: Sequence[str]) -> None:
        """These are the files to watch. Those that are new among them have just been read, or looked for."""
        self._stamps = {path: self._stamps[path] if path in self._stamps else _stamp(path) for path in paths}

    def has_changed(self) -> bool:
        """Whether a file has changed since the last call. A missing or empty one counts once it is back."""
        before, self._stamps = self._stamps, {path: _stamp(path) for path in self._stamps}
        return any(stamp and stamp != before[path] for path, stamp in self._stamps.items())


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return (status.st_mtime_ns, status.st_size) if status.st_size else None
