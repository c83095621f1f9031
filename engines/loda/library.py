"""Finds the programs that `seq` calls."""

import os
from collections.abc import Mapping, Sequence

from engines.errors import RunError, SourceError
from engines.limits import Limits
from engines.loda.parser import parse
from engines.loda.program import Program, a_number, sequence_name
from engines.textfile import Notify, read_text


def search_path(folders: Sequence[str] = (), beside: str | None = None) -> list[str]:
    """`folders`, the folder of the file `beside`, the checkout that holds it, and LODA's own homes."""
    path = list(folders)
    if beside is not None:
        folder = os.path.dirname(beside) or os.curdir
        path.append(folder)
        ancestor = os.path.abspath(folder)
        while not os.path.isdir(os.path.join(ancestor, "oeis")) and ancestor != os.path.dirname(ancestor):
            ancestor = os.path.dirname(ancestor)
        if os.path.isdir(os.path.join(ancestor, "oeis")):
            path.append(ancestor)
    if home := os.environ.get("LODA_HOME"):
        path.append(os.path.join(home, "programs"))
    path.append(os.path.join(os.path.expanduser("~"), "loda", "programs"))
    return list(dict.fromkeys(path))


class Library:
    """Reads each called program once, so that a run stays the same while files change."""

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
        self._notify = notify
        self._texts = texts or {}
        self._found: dict[int, Program | RunError] = {}
        self.sources: dict[str, str] = {}
        """The text of every program read so far, by A-number."""

    def locate(self, number: int) -> str | None:
        """The file for an A-number: in a checkout, in its `oeis` folder, or loose."""
        if not 0 <= number < 10**9:
            return None
        name, group = f"{sequence_name(number)}.asm", f"{int(number) // 1000:03d}"
        for folder in self.folders:
            for parts in (("oeis", group, name), (group, name), (name,)):
                if os.path.isfile(path := os.path.join(folder, *parts)):
                    return path
            for loose in sorted(os.listdir(folder)) if os.access(folder, os.R_OK) and os.path.isdir(folder) else ():
                stem, extension = os.path.splitext(loose)
                if extension.lower() == ".asm" and a_number(stem) == number:
                    return os.path.join(folder, loose)
        return None

    def not_found(self, number: int) -> RunError:
        if not self.folders:
            return RunError(f"program {sequence_name(number)} was not found")
        return RunError(
            f"program {sequence_name(number)} was not found in {', '.join(self.folders)}",
            hint="name a checkout of loda-programs with --programs",
        )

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
        """Those read so far."""
        return [found for found in list(self._found.values()) if isinstance(found, Program)]

    def _look_up(self, number: int) -> Program | RunError:
        if number not in self._found:
            self._found.setdefault(number, self._load(number))
        return self._found[number]

    def _load(self, number: int) -> Program | RunError:
        name = sequence_name(number)
        path = f"{name}.asm" if name in self._texts else self.locate(number)
        if path is None:
            return self.not_found(number)
        try:
            text = self._texts[name] if name in self._texts else read_text(path, self._encoding, self._notify)
            self.sources[name] = text
            program = parse(text, path, strict=self.strict, limits=self.limits)
        except SourceError as error:
            where = f"{error.spot}: " if error.spot else ""
            return RunError(f"cannot call {name}: {where}{error.message}", hint=error.hint)
        for notice in program.notices if self._notify else ():
            assert self._notify is not None
            self._notify(notice)
        return program
