"""`ldbg run`"""

import copy
import sys

import click

from debugger.cli.options import PROGRAM, program_options
from debugger.cli.streams import stdin_descriptor, warn, write_bytes
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.languages.registry import language_of


@click.command(
    "run",
    epilog="""\b
Examples:
  ldbg run prog.asm -t 20
  ldbg run A000045 --n 1000 -t 3 --programs loda-programs
  echo 'pow $0,2' | ldbg run -
  echo 42 | ldbg run story.txt""",
)
@click.argument("program", type=PROGRAM)
@click.option("-s", "--steps", is_flag=True, help="Print step counts instead.")
@program_options("run")
def command(program: str, steps: bool, options: Options) -> int:
    """Print a LODA program's terms, or run a Wordy program."""
    debuggee = load(program, options.replace(stdin=stdin_descriptor()), warn)
    language_of(debuggee).run(debuggee, write_bytes, lambda position: sys.stdout.flush(), steps)
    return int(bool(debuggee.options.difference))


eval_command = copy.copy(command)
eval_command.name, eval_command.short_help = "eval", "The same as run, under loda's name for it."
