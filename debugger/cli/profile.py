"""`ldbg profile`"""

import click

from debugger.analysis.profile import profile_lines, take_profile
from debugger.cli.options import PROGRAM, program_options
from debugger.cli.streams import Progress, say, stdin_descriptor, warn
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.languages.registry import language_of


@click.command(
    "profile",
    short_help="Count how often each line or sentence runs.",
    epilog="\b\nExample:\n  ldbg profile prog.asm --n 1000",
)
@click.argument("program", type=PROGRAM)
@program_options("profile")
def command(program: str, options: Options) -> int:
    """Count how often each line or sentence runs, and how much is rolled back."""
    debuggee = load(program, options.replace(stdin=stdin_descriptor()), warn)
    with Progress("profiling", "steps") as progress:
        profile = take_profile(language_of(debuggee).profiler(debuggee, True), progress.update, debuggee.edits)
    say(profile_lines(profile, debuggee))
    if profile.error:
        raise profile.error
    return int(bool(debuggee.options.difference))
