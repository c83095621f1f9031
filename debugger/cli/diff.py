"""`ldbg diff`"""

import click

from debugger.analysis.diff import compare, comparison_lines
from debugger.cli.options import PROGRAM, Integer, program_options
from debugger.cli.streams import Progress, say, warn
from debugger.core.debuggee import Options
from debugger.languages.loading import load


@click.command("diff", epilog="\b\nExample:\n  ldbg diff old.asm new.asm --terms 100")
@click.argument("a", type=PROGRAM)
@click.argument("b", type=PROGRAM)
@click.option("-t", "--terms", type=Integer(1), default=20, metavar="K", help="Compare K terms. [default: 20]")
@program_options
def command(a: str, b: str, terms: int, options: Options) -> int:
    """Compare the terms and step counts of two LODA programs. Exits 1 if a term differs."""
    debuggees = [load(program, options, warn) for program in (a, b)]
    sources = [debuggee.terms() for debuggee in debuggees]
    with Progress("comparing", "steps of this term") as progress:
        comparison = compare(sources[0], sources[1], terms, progress.update)
    say([f"A: {a}", f"B: {b}", *comparison_lines(comparison)])
    return int(not comparison.is_same or any(debuggee.options.difference for debuggee in debuggees))
