"""`ldbg fix`"""

import json
import math
import sys

import click

from debugger.cli.options import PROGRAM, Integer, program_options
from debugger.cli.streams import Progress, say, warn
from debugger.core.errors import CommandError
from debugger.core.options import Options
from debugger.core.workers import core_count
from debugger.languages.loading import load
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.fix.findings import DEFAULT_SECONDS, Findings, Mend
from debugger.languages.loda.language import LODA
from debugger.languages.registry import not_in_language


@click.command(
    "fix",
    short_help="Search for the edit that mends a LODA program.",
    epilog="""\b
Examples:
  ldbg fix prog.asm
  ldbg fix prog.asm --against b000045.txt --seconds 60
  ldbg fix prog.asm --write""",
)
@click.argument("program", type=PROGRAM)
@click.option(
    "--seconds", type=float, default=DEFAULT_SECONDS, metavar="S", help="The most time to take. [default: 10]"
)
@click.option("-j", "--jobs", type=Integer(1), metavar="J", help="Processes to use. [default: one for each core]")
@click.option("--json", "as_json", is_flag=True, help="Write one JSON object a line for each mend, best first.")
@click.option("--write", "writes", is_flag=True, help="Make the best mend in the file.")
@program_options("fix", only=LODA)
def command(program: str, seconds: float, jobs: int | None, as_json: bool, writes: bool, options: Options) -> int:
    """Search for small edits after which a LODA program gives its expected terms. Exits 1 if none is found."""
    from debugger.languages.loda.fix.command import mends_of
    from debugger.languages.loda.fix.report import diagnosis_lines, result_lines

    if not 0 < seconds < math.inf:
        raise click.BadParameter("it must be a number above 0", param_hint="'--seconds'")
    debuggee = load(program, options, warn)
    if not isinstance(debuggee, LodaDebuggee):
        raise not_in_language(debuggee, "terms")
    if writes and debuggee.recording:
        raise CommandError(f"{program} is a trace, which --write cannot change", hint="name the program's own file")

    def tell(lines: list[str]) -> None:
        """With --json, standard output is for the objects alone."""
        if not as_json:
            say(lines)
            sys.stdout.flush()
        elif lines:
            warn("\n".join(lines))

    with Progress("searching", "edits") as progress:
        findings = mends_of(
            debuggee,
            seconds,
            jobs or core_count(),
            poll=lambda reached: progress.update(reached.tried),
            on_failure=lambda early: tell(diagnosis_lines(debuggee.program, early)),
        )
    if not findings.failure:
        tell(diagnosis_lines(debuggee.program, findings))
        return int(not findings.right)
    # The file goes first, so that a reader who closes the pipe early does not prevent it.
    failure = _write(debuggee, findings.mends[0]) if writes and findings.mends else None
    if as_json and findings.mends:
        _print_objects(findings)
    else:
        tell(result_lines(debuggee.program, findings))
    if failure:
        raise failure
    if findings.mends and (writes or not as_json):
        tell([f"Mend 1 was written to {debuggee.path}." if writes else "--write makes mend 1 in the file."])
    return int(not findings.mends)


def _write(debuggee: LodaDebuggee, mend: Mend) -> CommandError | None:
    """Returns why it could not, so that the mends are shown all the same."""
    from debugger.core.rewriting import rewrite

    try:
        rewrite(debuggee.path, debuggee.program.text, mend.source, debuggee.options.encoding)
    except CommandError as error:
        return error
    return None


def _print_objects(findings: Findings) -> None:
    from debugger.languages.loda.fix.report import caveats

    for mend in findings.mends:
        fields = {
            "line": mend.line,
            "summary": mend.summary,
            "changes": [{"line": each.line, "old": each.old, "new": each.new} for each in mend.changes],
            "confirmed": len(mend.confirmed),
            "terms": len(findings.terms),
            "source": mend.source,
        }
        print(json.dumps(fields), flush=True)
    warn("\n".join(caveats(findings)))
