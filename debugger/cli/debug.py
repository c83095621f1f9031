"""`ldbg PROGRAM`"""

import click

from debugger.cli.batch import ScriptLine
from debugger.cli.debugging import open_program, open_sample
from debugger.cli.options import PROGRAM, program_options
from debugger.cli.script import ScriptedCommand, script_options
from debugger.core.options import Options


@click.command(
    "debug",
    cls=ScriptedCommand,
    epilog="""\b
Examples:
  ldbg prog.asm --n 7 -ex 'break rollback'
  ldbg prog.asm --n 7 --batch -ex continue -ex 'why $0'
  ldbg prog.asm --batch -ex help""",
)
@click.argument("program", type=PROGRAM, required=False)
@script_options
@program_options("debug")
def command(program: str | None, batch: bool, script: list[ScriptLine], options: Options) -> int:
    """Open the debugger; the word 'debug' may be left out. With no PROGRAM, choose a sample."""
    if program is not None:
        return open_program(program, options, script, batch)
    if batch:
        raise click.UsageError("--batch needs a PROGRAM")
    return open_sample(options, script)
