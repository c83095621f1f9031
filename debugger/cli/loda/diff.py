"""`ldbg diff`"""

import json

import click

from debugger.cli.batch import ScriptLine
from debugger.cli.debugging import debug
from debugger.cli.options import PROGRAM, Integer, program_options
from debugger.cli.script import ScriptedCommand, script_options
from debugger.cli.streams import Progress, say, warn
from debugger.core.options import Options
from debugger.core.run_loop import Poll
from debugger.languages.loading import load
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.loda.diff.beside import Counterpart
from debugger.languages.loda.diff.parting import Parting, find_parting
from debugger.languages.loda.diff.report import json_fields, parting_lines
from debugger.languages.loda.diff.runs import Run
from debugger.languages.loda.diff.terms import Comparison, compare, comparison_lines
from debugger.languages.loda.language import LODA
from debugger.languages.loda.options import N
from debugger.languages.registry import not_in_language
from engines.errors import RunError

_DEFAULT_TERMS = 20
_STEPS_AFTER_PARTING = 1_000_000
"""How far a run of A that fails is followed beside B. It may be endless, and a view must not wait for it."""


def _load(program: str, options: Options) -> LodaDebuggee:
    debuggee = load(program, options, warn)
    if not isinstance(debuggee, LodaDebuggee):
        raise not_in_language(debuggee, "terms")
    return debuggee


@click.command(
    "diff",
    short_help="Find where two LODA programs part, or a story leaves its plan.",
    cls=ScriptedCommand,
    epilog="""\b
Examples:
  ldbg diff old.asm new.asm --terms 100
  ldbg diff old.asm new.asm --n 7 --debug
  ldbg diff good.json bad.json --json
  ldbg diff story.txt plan.wordy""",
)
@click.argument("a", type=PROGRAM)
@click.argument("b", type=PROGRAM)
@click.option("-t", "--terms", type=Integer(1), metavar="K", help="Compare K terms. [default: 20]")
@click.option("--json", "as_json", is_flag=True, help="Write one JSON object.")
@click.option("--debug", "opens_debugger", is_flag=True, help="Open B where the runs part, with A's values beside it.")
@script_options
@program_options("diff", only=LODA, n="compare only this term.")
def command(
    a: str,
    b: str,
    terms: int | None,
    as_json: bool,
    opens_debugger: bool,
    batch: bool,
    script: list[ScriptLine],
    options: Options,
) -> int:
    """Find the first term in which two LODA programs or traces differ, and the step at which their runs part for good.

    Exits 1 if a term differs.
    """
    if (batch or script) and not opens_debugger:
        raise click.UsageError("--batch, -ex and -x go with --debug")
    if as_json and opens_debugger:
        raise click.UsageError("give --json or --debug, not both")
    if terms is not None and options[N] is not None:
        raise click.UsageError("give --n or --terms, not both")
    sides = (_load(a, options), _load(b, options))
    with Progress("comparing", "steps of this term") as progress:
        comparison = compare(*sides, options[N], terms or _DEFAULT_TERMS, progress.update)
    if not as_json:
        say([f"A: {a}", f"B: {b}", *comparison_lines(comparison)])
    with Progress("following both runs", "steps") as progress:
        parting = _parting(comparison, progress.update)
    if as_json:
        print(json.dumps(json_fields(comparison, parting, sides[0].program, sides[1].program)))
    elif parting:
        say(parting_lines(parting))
    status = int(not comparison.is_same or any(side.options.difference for side in sides))
    if opens_debugger and comparison.difference:
        return max(status, _debug_b(b, comparison, parting, options, script, batch))
    return status


def _parting(comparison: Comparison, poll: Poll) -> Parting | None:
    """None unless the terms differ, and at least one of them exists."""
    terms = comparison.difference
    if terms is None or all(term.error for term in terms):
        return None
    try:
        runs = [
            Run(side, poll, is_endless=term.steps == side.options.limits.max_steps and term.error is not None)
            for side, term in zip(comparison.sides, terms, strict=True)
        ]
    except RunError:
        # A limit refuses n itself, so there is no step to compare.
        return None
    return find_parting(*runs)


def _debug_b(
    b: str, comparison: Comparison, parting: Parting | None, options: Options, script: list[ScriptLine], batch: bool
) -> int:
    term = (comparison.recorded or comparison.pairs[-1])[0]
    steps = min(term.steps, parting.a.position + _STEPS_AFTER_PARTING) if term.error and parting else term.steps
    options = options.replace(n=term.n, counterpart=Counterpart(comparison.sides[0], steps))
    opening = [f"goto {parting.b.position}"] if parting else []
    opening += ["info diff"] * batch
    notice = "the runs part here; the memory pane marks A's other values with ≠" if parting else ""
    return debug(b, options, [*(ScriptLine(text, "") for text in opening), *script], batch, notice)
