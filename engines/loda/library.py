"""Finds the programs that `seq` calls."""

import os
import sys
from collections.abc import Mapping, Sequence

from engines.errors import RunError, SourceError
from engines.limits import Limits
from engines.loda.parser import parse
from engines.loda.program import Program, a_number, sequence_name
from engines.numbers import brief
from engines.textfile import Notify, read_text

_PROGRAM_NUMBERS = range(10**9)


def cache_folder() -> str:
    """Where `ldbg fetch` keeps its files. Every run asks, and importing platformdirs would slow a short one."""
    if chosen := os.environ.get("LDBG_CACHE_DIR"):
        return os.path.expanduser(chosen)
    home = os.path.expanduser("~")
    if sys.platform == "win32":
        return os.path.join(os.environ.get("LOCALAPPDATA") or os.path.join(home, "AppData", "Local"), "ldbg", "Cache")
    usual = os.path.join(home, "Library/Caches" if sys.platform == "darwin" else ".cache")
    return os.path.join(os.environ.get("XDG_CACHE_HOME", "").strip() or usual, "ldbg")


def cached_programs() -> str:
    return os.path.join(cache_folder(), "programs")


def loda_homes() -> list[str]:
    """The folders in which LODA's own tools keep programs and b-files."""
    return list(filter(None, [os.environ.get("LODA_HOME"), os.path.join(os.path.expanduser("~"), "loda")]))


def search_path(folders: Sequence[str] = (), beside: str | None = None) -> list[str]:
    """`folders`, the folder of the file `beside`, the checkout that holds it, LODA's own homes, and the cache."""
    path, cache = list(folders), cached_programs()
    if beside is not None:
        # The cache comes last even for a program in it, whose callees are looked for as it was itself.
        is_fetched = os.path.abspath(beside).startswith(os.path.join(os.path.abspath(cache), ""))
        folder = os.curdir if is_fetched else os.path.dirname(beside) or os.curdir
        path.append(folder)
        ancestor = os.path.abspath(folder)
        while not os.path.isdir(os.path.join(ancestor, "oeis")) and ancestor != os.path.dirname(ancestor):
            ancestor = os.path.dirname(ancestor)
        if os.path.isdir(os.path.join(ancestor, "oeis")):
            path.append(ancestor)
    return list(dict.fromkeys([*path, *(os.path.join(home, "programs") for home in loda_homes()), cache]))


def checkout_path(folder: str, number: int) -> str:
    """Where a checkout of the public programs has this one."""
    return _usual_paths(folder, number)[0]


def _usual_paths(folder: str, number: int) -> list[str]:
    name, group = f"{sequence_name(number)}.asm", f"{int(number) // 1000:03d}"
    return [os.path.join(folder, *parts) for parts in (("oeis", group, name), (group, name), (name,))]


class Library:
    """Reads each called program once, so that a run stays the same while files change.

    An error's message names no folder, as traces store it. Folders are in its hint.
    """

    def __init__(
        self,
        folders: Sequence[str] = (),
        *,
        strict: bool = False,
        limits: Limits | None = None,
        encoding: str | None = None,
        notify: Notify | None = None,
        texts: Mapping[str, str] | None = None,
    ) -> None:
        """`texts` holds programs by A-number, and is looked in before the folders."""
        self.folders = folders
        self.strict = strict
        self.limits = limits or Limits()
        self._encoding = encoding
        self.notify = notify
        self._texts = texts or {}
        self._found: dict[int, Program | RunError] = {}
        self._files: dict[int, list[str]] = {}
        self.sources: dict[str, str] = {}
        """The text of every program read so far, by A-number."""

    def locate(self, number: int) -> str | None:
        """The file for an A-number: in a checkout, in its `oeis` folder, or loose."""
        if int(number) not in _PROGRAM_NUMBERS:
            return None
        for folder in self.folders:
            for path in _usual_paths(folder, number):
                if os.path.isfile(path):
                    return path
            for loose in sorted(os.listdir(folder)) if os.access(folder, os.R_OK) and os.path.isdir(folder) else ():
                stem, extension = os.path.splitext(loose)
                if extension.lower() == ".asm" and a_number(stem) == number:
                    return os.path.join(folder, loose)
        return None

    def not_found(self, number: int) -> RunError:
        if int(number) not in _PROGRAM_NUMBERS:
            return RunError(f"{brief(number)} is no program number", hint="for example, 45 stands for A000045")
        name = sequence_name(number)
        hint = (
            f"download it with 'ldbg fetch {name}', or name a checkout of loda-programs with --programs; "
            f"it is not in {', '.join(self.folders)}"
        )
        return RunError(f"program {name} was not found", hint=hint if self.folders else "")

    def get(self, number: int) -> Program:
        """Raises `RunError` if the program is missing or does not parse."""
        found = self._look_up(number)
        if isinstance(found, RunError):
            raise RunError(found.message, hint=found.hint)
        return found

    def find(self, number: int) -> Program | None:
        found = self._look_up(number)
        return found if isinstance(found, Program) else None

    def programs(self) -> list[Program]:
        """The programs that have been read so far."""
        return [found for found in list(self._found.values()) if isinstance(found, Program)]

    def files(self) -> list[str]:
        """The files read so far, whether or not they parse, and where each missing program may appear."""
        return [path for paths in list(self._files.values()) for path in paths]

    def _look_up(self, number: int) -> Program | RunError:
        if number not in self._found:
            self._found.setdefault(number, self._load(number))
        return self._found[number]

    def _load(self, number: int) -> Program | RunError:
        name = sequence_name(number)
        path = f"{name}.asm" if name in self._texts else self.locate(number)
        if path is None:
            if int(number) in _PROGRAM_NUMBERS:
                self._files[number] = [each for folder in self.folders for each in _usual_paths(folder, number)]
            return self.not_found(number)
        if name not in self._texts:
            self._files[number] = [path]
        try:
            text = self._texts[name] if name in self._texts else read_text(path, self._encoding, self.notify)
            self.sources[name] = text
            program = parse(text, path, strict=self.strict, limits=self.limits)
        except SourceError as error:
            where = f"{error.spot}: " if error.spot else ""
            cause = f"{where}{error.message}".replace(path, os.path.basename(path))
            hints = [f"the file is {path}" if os.path.dirname(path) else "", error.hint]
            return RunError(f"cannot call {name}: {cause}", hint="; ".join(filter(None, hints)))
        for notice in program.notices if self.notify else ():
            assert self.notify is not None
            self.notify(notice)
        return program
