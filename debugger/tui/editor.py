"""Opens the user's editor, and notices when a program is saved."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterable

from debugger.core.errors import CommandError
from engines.errors import Spot, quoted


def editor_command(spot: Spot) -> list[str]:
    setting = os.environ.get("EDITOR") or os.environ.get("VISUAL") or ("notepad" if sys.platform == "win32" else "vi")
    try:
        words = [word.strip('"') for word in shlex.split(setting, posix=sys.platform != "win32")]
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
    return [*words, path] if name == "notepad" else [*words, f"+{spot.line}", path]


def run_editor(command: list[str]) -> CommandError | None:
    """Returns its error, since the screen must be given back whatever happens."""
    try:
        subprocess.run(command, check=False)
    except OSError as error:
        return CommandError(f"cannot start the editor {quoted(command[0])}: {error.strerror}", hint="set $EDITOR")
    return None


class FileWatch:
    def __init__(self) -> None:
        self._stamps: dict[str, tuple[int, int]] = {}

    def remember(self, paths: Iterable[str]) -> None:
        self.has_changed([path for path in paths if path not in self._stamps])

    def has_changed(self, paths: Iterable[str]) -> bool:
        """Since the last call. A file that is missing or empty is being saved, and counts once it is back."""
        changed = False
        for path in paths:
            try:
                status = os.stat(path)
            except OSError:
                continue
            if status.st_size or path not in self._stamps:
                stamp = (status.st_mtime_ns, status.st_size)
                changed |= self._stamps.get(path, stamp) != stamp
                self._stamps[path] = stamp
        return changed
