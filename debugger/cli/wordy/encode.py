"""`ldbg encode`"""

import click

from debugger.cli.options import PROGRAM, Integer
from debugger.cli.streams import warn, write_bytes
from debugger.languages.arguments import read_source
from engines.errors import SourceError
from engines.textfile import decode_text, read_text
from engines.wordy.program import Program
from engines.wordy.pseudocode import read_pseudocode, stray_word
from engines.wordy.sentences import read_prose


def _read_plan(path: str, encoding: str | None) -> Program:
    text = decode_text(read_source(path), path, encoding, warn)
    try:
        return read_pseudocode(text, path)
    except SourceError:
        if path.lower().endswith(".wordy") or stray_word(text) or not read_prose(text, path).code:
            raise
        hint = f"for prose, 'ldbg decode {path}' gives its pseudocode; to print a text, use --print"
        raise SourceError(f"{path} is not Wordy pseudocode", hint=hint) from None


@click.command(
    "encode",
    epilog="""\b
Examples:
  ldbg encode plan.wordy --seed 7 > story.txt
  ldbg encode plan.wordy --from diary.txt
  ldbg encode --print 'Hello, world!'""",
)
@click.argument("path", type=PROGRAM, metavar="[PROGRAM]", required=False)
@click.option("--print", "message", metavar="TEXT", help="In place of PROGRAM: a program that prints exactly TEXT.")
@click.option("--seed", type=Integer(), default=0, metavar="S", help="Another seed gives other prose. [default: 0]")
@click.option("--from", "book", type=PROGRAM, metavar="BOOK", help="Use sentences of this file wherever one fits.")
@click.option("--encoding", metavar="E", help="The encoding of the files that are read. [default: detected]")
def command(path: str | None, message: str | None, seed: int, book: str | None, encoding: str | None) -> int:
    """Print Wordy pseudocode as English prose that runs the same."""
    from engines.wordy.writing.encoding import encode, pseudocode_to_print  # slow to load, and --help lists this too

    if (path is None) == (message is None):
        raise click.UsageError("give a PROGRAM or --print TEXT" + ", not both" * (path is not None))
    if path is None:
        program = read_pseudocode(pseudocode_to_print(message or ""), "--print")
    else:
        program = _read_plan(path, encoding)
    sentences = "" if book is None else read_text(book, encoding, warn)
    if book is not None and not read_prose(sentences, book).code:
        warn(f"{book} has no sentence, as no word ends in . ? or !")
    if not program.code:
        warn(f"{path or 'the text to print'} is empty, and so is its prose")
    write_bytes(encode(program, seed, sentences).encode())
    return 0
