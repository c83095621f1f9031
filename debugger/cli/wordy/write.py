"""`ldbg write`"""

import os
from contextlib import suppress

import click

from debugger.cli.batch import ScriptLine
from debugger.cli.debugging import debug
from debugger.cli.options import PROGRAM
from debugger.core.errors import CommandError
from debugger.core.options import Options
from debugger.languages.arguments import PipedProgram
from debugger.languages.registry import extensions
from engines.textfile import check_encoding, read_bytes


def _create(path: str, blank: bytes) -> None:
    if path.lower().endswith((*extensions(), ".json", ".gz")):
        raise CommandError(f"{path} would not be read as prose, by its name", hint="end the name in .txt")
    try:
        with open(path, "xb") as file:
            file.write(blank)
    except OSError as error:
        raise CommandError(f"cannot create {path}: {error.strerror}") from None


def _is_empty(path: str, blank: bytes) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) <= len(blank) and blank.startswith(read_bytes(path))


@click.command("write", epilog="\b\nExample:\n  ldbg write story.txt")
@click.argument("path", type=PROGRAM, metavar="STORY")
@click.option("--encoding", metavar="E", help="The encoding of the file. [default: detected; UTF-8 for a new one]")
def command(path: str, encoding: str | None) -> int:
    """Start a new Wordy story in the debugger, or open one that exists."""
    if encoding:
        check_encoding(encoding)
    if isinstance(path, PipedProgram):
        raise click.UsageError("STORY must be a file")
    # In some encodings an empty text is a byte-order mark.
    blank = "".encode(encoding or "utf-8")
    if is_new := not os.path.lexists(path):
        _create(path, blank)
    try:
        script = [ScriptLine("append", "")] * _is_empty(path, blank)
        return debug(path, Options(encoding=encoding), script, batch=False)
    finally:
        # A story that was never begun leaves no file behind.
        if is_new and _is_empty(path, blank):
            with suppress(OSError):
                os.remove(path)
