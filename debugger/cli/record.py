"""`ldbg record`"""

import sys
from contextlib import nullcontext
from threading import Event

import click

from debugger.cli.interrupts import deferred_interrupt
from debugger.cli.options import PROGRAM, Integer, program_options
from debugger.cli.streams import Progress, stdin_descriptor, warn, write_bytes
from debugger.core.errors import Interrupt
from debugger.core.options import Options
from debugger.languages.loading import load, trace_encoder
from debugger.languages.registry import declared_options, extensions
from engines.limits import NEVER


def _echo(data: bytes) -> None:
    sys.stderr.buffer.write(data)
    sys.stderr.buffer.flush()


@click.command(
    "record",
    short_help="Write a run as a JSON trace, which ldbg opens anywhere.",
    epilog="""\b
Examples:
  ldbg record prog.asm --n 7 -o run.json
  ldbg record prog.asm --n 900 --from 5000000 --to 5001000 -o window.json.gz
  ldbg record story.txt --seed 1 -o - | jq .outcome""",
)
@click.argument("program", type=PROGRAM)
@click.option(
    "-o", "--output", required=True, type=PROGRAM, metavar="FILE", help="A .json or .json.gz file, or - for stdout."
)
@click.option(
    "--from", "start", type=Integer(0), default=0, metavar="STEP", help="Start with the state after this step."
)
@click.option("--to", "end", type=Integer(0), metavar="STEP", help="Stop after this step.")
@program_options("record")
def command(program: str, output: str, start: int, end: int | None, options: Options) -> int:
    """Write a run as a JSON trace, which 'ldbg FILE.json' opens anywhere."""
    from debugger.traces.destination import trace_file
    from debugger.traces.writer import Window, record

    if end is not None and end < start:
        raise click.UsageError("--to is before --from")
    debuggee = load(program, options.replace(stdin=stdin_descriptor()), warn)
    # Someone who types the input needs to see the prompts.
    has_file = any(options[option] for _, option in declared_options("record") if option.kind == "input file")
    is_typed = not has_file and stdin_descriptor(unless_terminal=True) is None and sys.stderr.isatty()
    encoder = trace_encoder(debuggee, _echo if is_typed else None)
    target = nullcontext(write_bytes) if output == "-" else trace_file(output, debuggee, tuple(extensions()))
    with deferred_interrupt(interrupted := Event()), Progress("recording", "steps", end) as progress, target as write:

        def poll(position: int) -> None:
            if not (is_typed and debuggee.streams):
                progress.update(position)
            if interrupted.is_set():
                raise Interrupt

        recorded = record(encoder, write, Window(start, NEVER if end is None else end), poll, debuggee.edits)
    warn(recorded.summary("stdout" if output == "-" else output))
    if recorded.outcome.steps < start and not recorded.cause:
        warn(f"the run ended before --from {start}")
    if recorded.cause:
        raise recorded.cause
    return int(bool(debuggee.options.difference))
