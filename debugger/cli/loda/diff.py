"""`ldbg diff`"""

import click

from debugger.cli.options import PROGRAM, Integer, program_options
from debugger.cli.streams import Progress, say, warn
from debugger.core.debuggee import AnyDebuggee
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.diff import compare, comparison_lines
from debugger.languages.loda.terms import TermSource
from debugger.languages.registry import not_in_language


def _terms(debuggee: AnyDebuggee) -> TermSource:
    if not isinstance(debuggee, LodaDebuggee):
        raise not_in_language(debuggee, "terms")
    return debuggee.terms()


@click.command("diff", epilog="\b\nExample:\n  ldbg diff old.asm new.asm --terms 100")
@click.argument("a", type=PROGRAM)
@click.argument("b", type=PROGRAM)
@click.option("-t", "--terms", type=Integer(1), default=20, metavar="K", help="Compare K terms. [default: 20]")
@program_options("diff")
def command(a: str, b: str, terms: int, options: Options) -> int:
    """Compare the terms and step counts of two LODA programs. Exits 1 if a term differs."""
    debuggees = [load(program, options, warn) for program in (a, b)]
    sources = [_terms(debuggee) for debuggee in debuggees]
    with Progress("comparing", "steps of this term") as progress:
        comparison = compare(sources[0], sources[1], terms, progress.update)
    say([f"A: {a}", f"B: {b}", *comparison_lines(comparison)])
    return int(not comparison.is_same or any(debuggee.options.difference for debuggee in debuggees))
