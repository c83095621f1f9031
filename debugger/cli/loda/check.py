"""`ldbg check`"""

import json
import os
import re
import shlex
import sys
from collections import Counter
from contextlib import closing

import click

from debugger.cli.batch import ScriptLine
from debugger.cli.debugging import debug
from debugger.cli.options import PROGRAM, Integer, program_options
from debugger.cli.script import ScriptedCommand, script_options
from debugger.cli.streams import Progress, say, warn
from debugger.core.options import Options
from debugger.core.text import counted
from debugger.core.workers import core_count
from debugger.languages.arguments import PipedProgram
from debugger.languages.loading import find_program
from debugger.languages.loda.check import STATUSES, Job, Result, check_programs, find_programs
from debugger.languages.loda.language import LODA
from debugger.languages.loda.options import AGAINST, PROGRAMS, STRICT
from debugger.languages.loda.terms import parse_b_file
from engines.textfile import read_text


@click.command(
    "check",
    cls=ScriptedCommand,
    epilog="""\b
Examples:
  ldbg check loda-programs/oeis --terms 10 --json > results.jsonl
  ldbg check prog.asm --against b000045.txt
  ldbg check A000045 --full
  ldbg check prog.asm --debug""",
)
@click.argument("paths", nargs=-1, required=True, type=PROGRAM, metavar="PATH...")
@click.option("-t", "--terms", type=Integer(1), metavar="K", help="Check the first K terms. [default: all known]")
@click.option(
    "--full",
    is_flag=True,
    help="Compare with each program's b-file, from $LODA_HOME or 'ldbg fetch', and name its gaps.",
)
@click.option("-j", "--jobs", type=Integer(1), metavar="J", help="Processes to use. [default: one for each core]")
@click.option("--json", "as_json", is_flag=True, help="Write one JSON object a line for each program.")
@click.option("--debug", "opens_debugger", is_flag=True, help="Open the debugger on the first wrong or failing term.")
@script_options
@program_options("check", only=LODA)
def command(
    paths: tuple[str, ...],
    terms: int | None,
    full: bool,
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
    found = [find_program(path, options) for path in paths]
    files = find_programs(found)
    expected = None
    if against := options[AGAINST]:
        expected = parse_b_file(read_text(against, options.encoding, warn), against, options.limits)
    totals: Counter[str] = Counter()
    status, culprit, mendable = 0, None, None
    short_counts: list[int] = []
    results = check_programs(files, Job(options, terms, expected, full), jobs or core_count())
    with Progress("checking", "programs", len(files)) as progress, closing(results):
        for result in results:
            _report(result, as_json, is_alone=len(files) == 1)
            totals[result.status] += 1
            if result.compared is not None and result.compared < (terms or 0):
                short_counts.append(result.compared)
            progress.update(totals.total())
            status = max(status, 2 if result.is_unreadable else int(result.status not in ("ok", "no-terms")))
            if result.n is not None and result.status != "limit" and not result.is_other_sequence:
                mendable = mendable or result
            if opens_debugger and result.n is not None:
                culprit = result
                break
    if culprit:
        notice = f"{culprit.describe()}; press c to run to the end, then y to ask why"
        options = options.replace(n=culprit.n, language="loda", against=culprit.b_file or against)
        return max(1, debug(culprit.path, options, script, batch, notice))
    sys.stdout.flush()
    counts = ", ".join(f"{totals[name]:,} {name}" for name in STATUSES if totals[name])
    warn(f"{counted(len(files), 'program')}: {counts}{_shortfall(short_counts)}")
    if mendable and not as_json:
        name = next((path for path, file in zip(paths, found, strict=True) if file == mendable.path), mendable.path)
        warn(f"to search for a mend: {_fix_command(name, mendable.b_file or against, options)}")
    return status


def _fix_command(program: str, b_file: str | None, options: Options) -> str:
    """The command line on which `fix` reads the program as `check` did."""
    flags = [("--against", b_file), ("--language", options.language), ("--encoding", options.encoding)]
    flags += [("--programs", folder) for folder in options[PROGRAMS]]
    words = ["-" if isinstance(program, PipedProgram) else program]
    words += [word for flag, value in flags if value for word in (flag, value)] + ["--strict"] * options[STRICT]
    return " ".join(["ldbg fix", *map(_shell_word, words)])


def _shell_word(word: str) -> str:
    if os.name == "nt":
        return word if re.fullmatch(r"[\w.:/\\-]+", word) else f'"{word}"'
    return shlex.quote(word)


def _shortfall(counts: list[int]) -> str:
    """The end of the summary, from the term counts of the programs that have fewer than were asked for."""
    if not counts:
        return ""
    least, most = min(counts), max(counts)
    terms = counted(most, "term") if least == most else f"{least:,} to {most:,} terms"
    return f"; {counted(len(counts), 'program')} had only {terms} to compare"


def _report(result: Result, as_json: bool, *, is_alone: bool) -> None:
    for notice in result.notices:
        warn(notice)
    if as_json:
        print(json.dumps(result.fields()), flush=True)
    elif result.status != "ok" or is_alone:
        say([result.describe()])
