"""`ldbg run`"""

import sys

import click

from debugger.cli.options import PROGRAM, Integer, n_option, program_options
from debugger.cli.streams import stdin_descriptor, warn, write_bytes
from debugger.core.debuggee import Options, RunRequest
from debugger.languages.loading import load


@click.command(
    "run",
    epilog="""\b
Examples:
  ldbg run prog.asm -t 20
  ldbg run A000045 --n 1000 --programs loda-programs
  echo 42 | ldbg run story.txt""",
)
@click.argument("program", type=PROGRAM)
@n_option
@click.option("-t", "--terms", type=Integer(1), metavar="K", help="LODA: print the first K terms. [default: 8]")
@click.option("-s", "--steps", is_flag=True, help="Print step counts instead.")
@click.option("-b", "--b-file", is_flag=True, help="LODA: print one 'n value' a line.")
@program_options
def command(program: str, terms: int | None, steps: bool, b_file: bool, options: Options) -> int:
    """Print a LODA program's terms, or run a Wordy program."""
    if terms and options.n is not None:
        raise click.UsageError("give --n or --terms, not both")
    debuggee = load(program, options._replace(stdin=stdin_descriptor()), warn)
    debuggee.run(RunRequest(terms, steps, b_file), write_bytes, lambda position: sys.stdout.flush())
    return int(bool(debuggee.options.difference))
