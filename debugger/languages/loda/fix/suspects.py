"""Ranks the lines of a program that no edit mends, by how many terms one edit there makes right."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from debugger.languages.loda.fix.edits import edited
from debugger.languages.loda.fix.findings import Suspect
from debugger.languages.loda.fix.patches import patched
from debugger.languages.loda.fix.problem import Problem, survey
from debugger.languages.loda.fix.promise import Lead
from engines.errors import SourceError
from engines.loda.program import Program

_MOST_SUSPECTS = 5
_SURVEYED_LEADS = 15
_SURVEYED_TERMS = 100


def rank_lines(
    program: Program, problem: Problem, leads: Iterable[Lead], has_time: Callable[[], bool]
) -> list[Suspect]:
    """Only lines at which an edit gives more terms than the program does, each with the edit that gives most."""
    at_each_place: dict[int, Lead] = {}
    for lead in sorted(leads, key=lambda lead: (-lead.right, -lead.promise)):
        at_each_place.setdefault(lead.edit.at, lead)
    interpreter = problem.interpreters()[1]
    terms = sorted({*problem.probes, *range(len(problem.values))[:_SURVEYED_TERMS]})
    before = survey(problem, problem.draft, terms, interpreter)[0] if at_each_place else {}
    best: dict[int, Suspect] = {}
    for lead in list(at_each_place.values())[:_SURVEYED_LEADS]:
        after = survey(problem, edited(problem.draft, [lead.edit]), terms, interpreter)[0]
        right, right_before = sum(after.values()), sum(before.get(term, False) for term in after)
        with suppress(SourceError):
            (change,) = patched(program, (lead.edit,), problem.library.limits)[1]
            if right > right_before and (change.line not in best or right > best[change.line].right):
                best[change.line] = Suspect(change, right, right_before, len(after))
        if not has_time():
            break
    return sorted(best.values(), key=lambda each: each.right_before - each.right)[:_MOST_SUSPECTS]
