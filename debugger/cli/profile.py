"""`ldbg profile`"""

import click

from debugger.analysis.profile import profile_lines, take_profile
from debugger.cli.options import PROGRAM, n_option, program_options
from debugger.cli.streams import Progress, say, stdin_descriptor, warn
from debugger.core.subject import Options
from debugger.languages.loading import load


@click.command("profile", epilog="\b\nExample:\n  ldbg profile prog.asm --n 1000")
@click.argument("program", type=PROGRAM)
@n_option
@program_options
def command(program: str, options: Options) -> int:
    """Count how often each line or sentence runs, and how much is rolled back."""
    subject = load(program, options._replace(stdin=stdin_descriptor()), warn)
    with Progress("profiling", "steps") as progress:
        profile = take_profile(subject, progress.update, subject.edits)
    say(profile_lines(profile, subject))
    if profile.error:
        raise profile.error
    return int(bool(subject.options.difference))
