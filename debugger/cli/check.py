"""`ldbg check`"""

import json
import os
import sys
from collections import Counter

import click

from debugger.analysis.check import STATUSES, Job, Result, check_programs, find_programs
from debugger.analysis.terms import parse_b_file
from debugger.cli.debug import debug
from debugger.cli.options import PROGRAM, Integer, against_option, program_options
from debugger.cli.script import ScriptedCommand, ScriptLine, script_options
from debugger.cli.streams import Progress, say, warn
from debugger.core.subject import Options
from debugger.core.text import counted
from debugger.languages.loading import find_program
from engines.textfile import read_text


@click.command(
    "check",
    cls=ScriptedCommand,
    epilog="""\b
Examples:
  ldbg check loda-programs/oeis --terms 10 --json > results.jsonl
  ldbg check prog.asm --against b000045.txt
  ldbg check prog.asm --debug""",
)
@click.argument("paths", nargs=-1, required=True, type=PROGRAM, metavar="PATH...")
@click.option("-t", "--terms", type=Integer(1), metavar="K", help="Check the first K terms. [default: all known]")
@against_option
@click.option("-j", "--jobs", type=Integer(1), metavar="J", help="Processes to use. [default: one for each core]")
@click.option("--json", "as_json", is_flag=True, help="Write one JSON object a line for each program.")
@click.option("--debug", "opens_debugger", is_flag=True, help="Open the debugger on the first wrong or failing term.")
@script_options
@program_options
def command(
    paths: tuple[str, ...],
    terms: int | None,
    jobs: int | None,
    as_json: bool,
    opens_debugger: bool,
    batch: bool,
    script: list[ScriptLine],
    options: Options,
) -> int:
    """Compare LODA programs' terms with those in their headers. A PATH is a file, a folder or an A-number."""
    if (batch or script) and not opens_debugger:
        raise click.UsageError("--batch, -ex and -x go with --debug")
    files = find_programs([find_program(path, options) for path in paths])
    expected = None
    if options.against:
        expected = parse_b_file(read_text(options.against, options.encoding, warn), options.against, options.limits)
    totals: Counter[str] = Counter()
    status, culprit = 0, None
    with Progress("checking", "programs", len(files)) as progress:
        for result in check_programs(files, Job(options, terms, expected), jobs or _cores()):
            _report(result, as_json, is_alone=len(files) == 1)
            totals[result.status] += 1
            progress.update(totals.total())
            status = max(status, 2 if result.is_unreadable else int(result.status not in ("ok", "no-terms")))
            if opens_debugger and result.n is not None:
                culprit = result
                break
    if culprit:
        notice = f"{culprit.describe()}; press c to run to the end, then y to ask why"
        return max(1, debug(culprit.path, options._replace(n=culprit.n, language="loda"), script, batch, notice))
    sys.stdout.flush()
    counts = ", ".join(f"{totals[name]:,} {name}" for name in STATUSES if totals[name])
    warn(f"{counted(len(files), 'program')}: {counts}")
    return status


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _report(result: Result, as_json: bool, *, is_alone: bool) -> None:
    for notice in result.notices:
        warn(notice)
    if as_json:
        print(json.dumps(result.fields()), flush=True)
    elif result.status != "ok" or is_alone:
        say([result.describe()])
