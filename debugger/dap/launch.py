"""The arguments of `launch`: the command line's options under the names that editors use."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from debugger.core.debuggee import Options
from debugger.core.errors import CommandError
from debugger.dap.paths import local_path
from debugger.dap.requests import Arguments
from debugger.languages.loading import LANGUAGES
from engines.errors import quoted
from engines.limits import Limits
from engines.numbers import from_text
from engines.textfile import check_encoding

_LIMITS = {"maxDigits": "max_digits", "maxCells": "max_cells", "maxMemory": "max_memory"}
_LARGEST_COUNT = 10**18


class Launch(NamedTuple):
    program: str
    folder: str
    """Where relative paths start."""
    options: Options
    stop_on_entry: bool
    stop_at_end: bool
    is_debugging: bool


def current_folder() -> str:
    """Empty if it has been deleted."""
    try:
        return os.getcwd()
    except OSError:
        return ""


@contextmanager
def entering(folder: str) -> Iterator[None]:
    """Makes it the current folder, which it stays unless the block fails."""
    previous = current_folder()
    try:
        os.chdir(folder or os.curdir)
    except OSError as error:
        raise CommandError(f"cannot enter {folder}: {error.strerror}") from None
    try:
        yield
    except BaseException:
        with suppress(OSError):
            os.chdir(previous)
        raise


def read_launch(arguments: Arguments, start_folder: str) -> Launch:
    """Raises `CommandError` or `SourceError`."""
    cwd = _path(arguments.text("cwd"))
    folder = os.path.join(start_folder, cwd) if cwd else start_folder
    if cwd and not os.path.isdir(folder):
        raise CommandError(f"'cwd' names {cwd}, which is no folder")
    program = _path(arguments.text("program"))
    if not program:
        raise CommandError("'program' is missing", hint="name a file or an A-number")
    language, encoding = arguments.text("language").lower(), arguments.text("encoding")
    if language and language not in LANGUAGES:
        raise CommandError(f"unknown language {quoted(language)}", hint=f"choose from {', '.join(LANGUAGES)}")
    if encoding:
        check_encoding(encoding)
    steps, input = _count(arguments, "maxSteps", -1), _path(arguments.text("input"))
    limits = Limits(**{ours: n for name, ours in _LIMITS.items() if (n := _count(arguments, name, 1))})
    options = Options(
        n=_integer(arguments, "n"),
        programs=_folders(arguments, folder),
        strict=arguments.flag("strict"),
        against=_path(arguments.text("against")) or None,
        input=None if input in ("", "-") else input,
        seed=_integer(arguments, "seed"),
        encoding=encoding or None,
        language=language or None,
        limits=limits if steps is None else limits._replace(max_steps=None if steps < 0 else steps),
        has_step_limit=steps is not None,
    )
    is_debugging = not arguments.flag("noDebug")
    on_entry, at_end = (is_debugging and arguments.flag(name) for name in ("stopOnEntry", "stopAtEnd"))
    return Launch(program, folder, options, on_entry, at_end, is_debugging)


def _path(text: str) -> str:
    path = local_path(text)
    if "\0" in path:
        raise CommandError(f"{quoted(text)} is no path")
    # No shell has seen it.
    return os.path.expanduser(path)


def _folders(arguments: Arguments, base: str) -> tuple[str, ...]:
    given = arguments.given.get("programs")
    named = [given] if isinstance(given, str) else arguments.items("programs", str)
    folders = tuple(_path(folder) for folder in named if folder)
    for folder in folders:
        if not os.path.isdir(os.path.join(base, folder)):
            raise CommandError(f"'programs' names {folder}, which is no folder")
    return folders


def _integer(arguments: Arguments, name: str) -> int | None:
    """Also as a string, since editors round large numbers and their prompts give text."""
    given = arguments.given.get(name)
    if not isinstance(given, str):
        return arguments.optional(name, int)
    if not given.strip():
        return None
    if not re.fullmatch(r"[-+]?[0-9]+", given.strip()):
        raise CommandError(f"'{name}' must be an integer, not {quoted(given)}")
    return from_text(given.strip())


def _count(arguments: Arguments, name: str, least: int) -> int | None:
    count = _integer(arguments, name)
    if count is not None and not least <= count <= _LARGEST_COUNT:
        raise CommandError(f"'{name}' must be from {least} to 10^18")
    return count
