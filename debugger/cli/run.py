"""`ldbg run`"""

import copy

import click

from debugger.cli.flags import STEPS
from debugger.cli.options import PROGRAM, program_options, with_flags
from debugger.cli.running import run_program
from debugger.core.options import Options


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
@with_flags(STEPS)
@program_options("run")
def command(program: str, steps: bool, options: Options) -> int:
    """Print a LODA program's terms, or run a Wordy program."""
    return run_program(program, steps, options)


eval_command = copy.copy(command)
eval_command.name, eval_command.short_help = "eval", "The same as run, under loda's name for it."
