"""`ldbg profile`"""

import click

from debugger.analysis.profile import profile_lines, take_profile
from debugger.cli.options import PROGRAM, n_option, program_options
from debugger.cli.streams import Progress, say, stdin_descriptor, warn
from debugger.core.debuggee import Options
from debugger.languages.loading import load


@click.command("profile", epilog="\b\nExample:\n  ldbg profile prog.asm --n 1000")
@click.argument("program", type=PROGRAM)
@n_option
@program_options
def command(program: str, options: Options) -> int:
    """Count how often each line or sentence runs, and how much is rolled back."""
    debuggee = load(program, options._replace(stdin=stdin_descriptor()), warn)
    with Progress("profiling", "steps") as progress:
        profile = take_profile(debuggee, progress.update, debuggee.edits)
    say(profile_lines(profile, debuggee))
    if profile.error:
        raise profile.error
    return int(bool(debuggee.options.difference))
