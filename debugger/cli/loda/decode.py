"""`ldbg decode` for LODA programs."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from debugger.cli.options import PROGRAM, program_options
from debugger.cli.streams import say, warn
from debugger.core.options import Options
from debugger.languages.arguments import read_source
from debugger.languages.loading import load
from debugger.languages.loda.language import LODA
from debugger.languages.registry import not_in_language
from engines.errors import RunError, SourceError

if TYPE_CHECKING:
    from engines.loda.program import Program
    from engines.loda.reading import Reading

_COMMENT_COLUMN = 60


def _explained(reading: Reading, program: Program) -> Iterator[str]:
    """Still Python: the lines of the assembly are comments."""
    for number, line in enumerate(reading.lines, 1):
        labels = [program.operations[index].line_label for index in line.operations if line.start == number]
        noun = "line" if len(labels) == 1 else "lines"
        yield f"{line.text:<{_COMMENT_COLUMN}}  # {noun} {', '.join(labels)}" if labels else line.text


def _lacks_cells(program: str) -> bool:
    """Whether a file names no cell, and so is hardly a LODA program with a slip."""
    return os.path.isfile(program) and b"$" not in read_source(program)


@click.command(
    "decode",
    epilog="""\b
Examples:
  ldbg decode prog.asm
  ldbg decode A000929 --programs loda-programs --deps > a000929.py""",
)
@click.argument("program", type=PROGRAM)
@click.option("--deps", is_flag=True, help="Include the readings of the called programs, so that the file runs alone.")
@click.option("--explain", is_flag=True, help="Add the lines that each statement stands for, as comments.")
@program_options("decode", only=LODA)
def command(program: str, deps: bool, explain: bool, options: Options) -> int:
    """Print a LODA program as plain Python that defines a(n). PROGRAM is a file, an A-number or a trace."""
    # Decoding prose imports this module too, to learn its flags.
    from debugger.languages.loda.debuggee import LodaDebuggee
    from engines.loda.reading import decode

    try:
        debuggee = load(program, options, warn)
    except SourceError as error:
        if error.spot and options.language is None and _lacks_cells(program):
            warn(f"{program} is read as LODA, by its name; to read it as prose, add --language wordy")
        raise
    if not isinstance(debuggee, LodaDebuggee):
        raise not_in_language(debuggee, "reading in Python")
    reading = decode(debuggee.program, debuggee.library, dependencies=deps)
    say(_explained(reading, debuggee.program) if explain else (line.text for line in reading.lines))
    missing = [number for number in reading.callees if deps and not debuggee.library.find(number)]
    for number in missing:
        try:
            debuggee.library.get(number)
        except RunError as error:
            warn(f"ldbg: the reading does not run alone: {error}")
    return int(bool(missing or debuggee.options.difference))
