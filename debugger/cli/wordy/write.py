"""`ldbg write`"""

import os
from contextlib import suppress

import click

from debugger.cli.debug import debug
from debugger.cli.options import PROGRAM
from debugger.cli.script import ScriptLine
from debugger.core.errors import CommandError
from debugger.core.options import Options
from debugger.languages.registry import extensions
from engines.textfile import check_encoding


def _create(path: str) -> None:
    if path.lower().endswith((*extensions(), ".json", ".gz")):
        raise CommandError(f"{path} would not be read as prose, by its name", hint="end the name in .txt")
    try:
        with open(path, "xb"):
            pass
    except OSError as error:
        raise CommandError(f"cannot create {path}: {error.strerror}") from None


def _is_empty(path: str) -> bool:
    return os.path.isfile(path) and not os.path.getsize(path)


@click.command("write", epilog="\b\nExample:\n  ldbg write story.txt")
@click.argument("path", type=PROGRAM, metavar="STORY")
@click.option("--encoding", metavar="E", help="The encoding of the file. [default: detected; UTF-8 for a new one]")
def command(path: str, encoding: str | None) -> int:
    """Start a new Wordy story in the debugger, or open one that exists."""
    if encoding:
        check_encoding(encoding)
    if is_new := not os.path.lexists(path):
        _create(path)
    try:
        return debug(path, Options(encoding=encoding), [ScriptLine("append", "")] * _is_empty(path), batch=False)
    finally:
        # A story that was never begun leaves no file behind.
        if is_new and _is_empty(path):
            with suppress(OSError):
                os.remove(path)
