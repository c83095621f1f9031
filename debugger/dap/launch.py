"""The arguments of `launch`: the command line's options under the names that editors use."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from debugger.core.errors import CommandError
from debugger.core.options import Option, Options
from debugger.dap.paths import local_path
from debugger.dap.requests import Arguments
from debugger.languages.registry import declared_options, syntaxes
from engines.errors import quoted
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
    """The current folder; empty if it has been deleted."""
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
    if language and language not in syntaxes():
        raise CommandError(f"unknown language {quoted(language)}", hint=f"choose from {', '.join(syntaxes())}")
    if encoding:
        check_encoding(encoding)
    steps = _count(arguments, "maxSteps", -1)
    sizes = {ours: _count(arguments, name, 1) for name, ours in _LIMITS.items()}
    options = Options(
        **{option.name: _declared(arguments, option, folder) for _, option in declared_options("debug")},
        encoding=encoding or None,
        language=language or None,
    ).with_limits(steps, **sizes)
    is_debugging = not arguments.flag("noDebug")
    on_entry, at_end = (is_debugging and arguments.flag(name) for name in ("stopOnEntry", "stopAtEnd"))
    return Launch(program, folder, options, on_entry, at_end, is_debugging)


def _declared(arguments: Arguments, option: Option[Any], folder: str) -> Any:
    """The value of a language's option, whose name an editor writes in camel case."""
    name = re.sub("_(.)", lambda match: match[1].upper(), option.name)
    if option.kind == "flag":
        return arguments.flag(name)
    if option.kind == "folders":
        return _folders(arguments, name, folder)
    if option.kind in ("integer", "count"):
        return _integer(arguments, name) if option.kind == "integer" else _count(arguments, name, 1)
    path = _path(arguments.text(name))
    return None if not path or (path, option.kind) == ("-", "input file") else path


def _path(text: str) -> str:
    path = local_path(text)
    if "\0" in path:
        raise CommandError(f"{quoted(text)} is no path")
    # No shell has seen it.
    return os.path.expanduser(path)


def _folders(arguments: Arguments, name: str, base: str) -> tuple[str, ...]:
    given = arguments.given.get(name)
    named = [given] if isinstance(given, str) else arguments.items(name, str)
    folders = tuple(_path(folder) for folder in named if folder)
    for folder in folders:
        if not os.path.isdir(os.path.join(base, folder)):
            raise CommandError(f"'{name}' names {folder}, which is no folder")
    return folders


def _integer(arguments: Arguments, name: str) -> int | None:
    """An integer argument, which may be a string, since editors round large numbers and their prompts give text."""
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
