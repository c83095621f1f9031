"""`ldbg diff` for a story and its plan."""

from collections.abc import Iterator

import click

from debugger.cli.options import PROGRAM
from debugger.cli.streams import say, warn
from debugger.core.errors import CommandError
from debugger.core.options import Options
from debugger.core.text import counted, shortened
from debugger.languages.loading import load
from debugger.languages.wordy.debuggee import WordyDebuggee
from debugger.languages.wordy.passages import last_passage, sentence_passage
from engines.wordy.program import Program
from engines.wordy.writing.comparing import Difference, first_difference


def _read(path: str, language: str | None, encoding: str | None) -> Program:
    # Nothing runs, and a seed keeps the loader from announcing one.
    debuggee = load(path, Options(language=language, encoding=encoding, seed=0), warn)
    if not isinstance(debuggee, WordyDebuggee):
        hint = "diff compares a story with its plan, or two LODA programs"
        raise CommandError(f"{path} is not Wordy, so it cannot be compared with a Wordy program", hint=hint)
    return debuggee.program


def _place(program: Program, at: int) -> str:
    line, column = program.line_and_column(program.starts[at])
    return f"{program.path}:{line}:{column}"


def _difference_lines(story: Program, plan: Program, difference: Difference) -> Iterator[str]:
    # The grammar is slow to load, and a diff of LODA programs imports this module too.
    from debugger.languages.wordy.choices import choice_lines, choices_for, hints_heading

    at, planned, found, expected = difference
    if expected is None:
        wanted = "the plan has ended"
    else:
        part = "" if plan.code[planned] == expected else f", as a part of {plan.word(planned)}"
        wanted = f"the plan needs {shortened(str(expected), 30)}{part} ({_place(plan, planned)})"
    if found is None:
        yield f"{story.path} ends after {counted(at, 'sentence')}, but {wanted}"
    else:
        yield f"{_place(story, at)}: sentence {at + 1} reads as {story.word(at)}, but {wanted}"
        yield f"  {shortened(story.sentence(at), 300)}"
    if expected is None:
        rest = len(story.code) - at - 1
        others = f" and the {counted(rest, 'sentence')} after it" if rest else ""
        yield f"delete it{others}, or extend the plan"
    elif story.is_prose:
        passage = last_passage(story) if found is None else sentence_passage(story, at)
        if choices := choices_for(passage, expected):
            yield hints_heading(passage, expected)
            yield from choice_lines(choices)
        else:
            yield f"end {shortened(passage.text, 60)!r} with a full stop"


@click.command("diff", epilog="\b\nExample:\n  ldbg diff story.txt plan.wordy")
@click.argument("a", type=PROGRAM, metavar="STORY")
@click.argument("b", type=PROGRAM, metavar="PLAN")
@click.option(
    "--language",
    type=click.Choice(["wordy", "pseudocode"], case_sensitive=False),
    help="Read the first file as prose or as pseudocode, whatever it holds.",
)
@click.option("--encoding", metavar="E", help="The encoding of the files. [default: detected]")
def command(a: str, b: str, language: str | None, encoding: str | None) -> int:
    """Name the first sentence of a story that differs from its plan in pseudocode, with hints. Exits 1 if one does.

    The two may come in either order. Of two files of one kind, the second is the plan.
    """
    is_plan_first = language == "wordy" and a.lower().endswith(".wordy")
    story, plan = _read(a, None if is_plan_first else language, encoding), _read(b, None, encoding)
    if plan.is_prose and not story.is_prose:
        story, plan = plan, story
    if difference := first_difference(story, plan):
        say(_difference_lines(story, plan, difference))
        return 1
    say([f"{story.path} follows {plan.path}, in {counted(len(story.code), 'sentence')}"])
    return 0
