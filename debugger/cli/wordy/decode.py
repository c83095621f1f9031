"""`ldbg decode`"""

from collections.abc import Iterator

import click

from debugger.cli.options import PROGRAM
from debugger.cli.streams import say, warn
from debugger.core.options import Options
from debugger.core.text import shortened
from debugger.languages.arguments import read_source
from debugger.languages.loading import guess_language, is_trace, load
from debugger.languages.registry import LANGUAGES
from debugger.languages.wordy.debuggee import WordyDebuggee
from debugger.languages.wordy.explanation import explanation_lines
from debugger.languages.wordy.reading import read_program
from engines.numbers import to_text
from engines.textfile import decode_text
from engines.wordy.pitfalls import unfinished_text
from engines.wordy.program import Program
from engines.wordy.pseudocode import format_pseudocode, nesting

_MAX_INDENT = 20


def _explained(program: Program) -> Iterator[str]:
    """Still pseudocode: the counts are comments."""
    for at, depth in enumerate(nesting(program)):
        margin = "  " * min(depth, _MAX_INDENT)
        first, *rest = explanation_lines(program, at)
        code = margin + (word if isinstance(word := program.code[at], str) else to_text(word))
        yield f"{code:<16} ; {first}"
        yield from (f"{'':<{max(16, len(code))}} ; {line}" for line in rest)


def _read(path: str, language: str | None, encoding: str | None) -> Program:
    """Unlike `load`, this takes any text for Wordy, whatever the file is named."""
    data = read_source(path)
    if language is None and is_trace(path, data) and guess_language(path):
        debuggee = load(path, Options(), warn)
        assert isinstance(debuggee, WordyDebuggee)
        return debuggee.program
    text = decode_text(data, path, encoding, warn)
    for other in LANGUAGES if language is None else ():
        if not other.is_fallback and (syntax := other.recognise(text)):
            warn(f"{path} looks like {other.title}, but is read as Wordy; add --language {syntax}")
    options = Options(language=language or ("pseudocode" if path.lower().endswith(".wordy") else None))
    return read_program(text, path, options, warn)


@click.command(
    "decode",
    epilog="""\b
Examples:
  ldbg decode prog.asm
  ldbg decode A000929 --deps > a000929.py
  ldbg decode story.txt > story.wordy""",
)
@click.argument("path", type=PROGRAM, metavar="PROGRAM")
@click.option("--explain", is_flag=True, help="Add comments: LODA's lines, or a sentence's word lengths.")
@click.option(
    "--language",
    type=click.Choice(["wordy", "pseudocode"], case_sensitive=False),
    help="Read PROGRAM as prose or as pseudocode, whatever it holds.",
)
@click.option("--encoding", metavar="E", help="The encoding of the file. [default: detected]")
def command(path: str, explain: bool, language: str | None, encoding: str | None) -> int:
    """Print a LODA program as Python, or Wordy prose as pseudocode."""
    program = _read(path, language, encoding)
    say(_explained(program) if explain else format_pseudocode(program))
    if rest := unfinished_text(program):
        warn(f"{path}: no mark ends the last words, so they are ignored: {shortened(rest, 60)}")
    return 0
