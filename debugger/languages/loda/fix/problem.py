"""What the search is to achieve, in a form that can be sent to other processes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from debugger.languages.loda.fix.code import Draft, draft_of
from debugger.languages.loda.fix.interpreter import Interpreter
from debugger.languages.loda.fix.memory import memory_size, new_memory
from engines.errors import LimitError, RunError
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.program import Program, a_number
from engines.numbers import digit_count

FUEL = (600, 10_000, 300_000)
"""The steps that a candidate gets for its first term, at each level of patience."""
_DIGITS = (150, 1500, 15_000)
_MOST_EXTRA = 10
_FIRST_PROBES = 8
_WRONG_PROBES = 4
_SURVEYED_TERMS = 100
_SURVEY_FUEL = 400_000


class LibraryRecipe(NamedTuple):
    """What another process needs to find the same called programs."""

    folders: Sequence[str]
    strict: bool
    limits: Limits
    encoding: str | None
    texts: Mapping[str, str]


class Problem(NamedTuple):
    """Terms are named by their index in `arguments` and `values`."""

    draft: Draft
    number: int | None
    """The program's own A-number."""
    arguments: list[int]
    values: list[int]
    follows_offset: bool
    """Whether the terms are the header's, whose first is that of the offset, whatever that is."""
    library: LibraryRecipe
    trusts_headers: bool
    probes: tuple[int, ...] = ()
    """The terms that every candidate must give first."""
    wrong: tuple[int, ...] = ()
    """The probes that the program does not give."""
    costs: Mapping[int, int] = {}

    def cost(self, term: int) -> int:
        """The steps that the faulty program takes, if it ends."""
        return self.costs.get(term, 0)

    def fuel(self, term: int, level: int) -> int:
        """A slip often ends a loop early, so the faulty run only ever adds to what a candidate gets."""
        return FUEL[level] + min(3 * self.cost(term), _MOST_EXTRA * FUEL[level])

    def interpreters(self) -> list[Interpreter]:
        """One for each level of patience."""
        folders, strict, limits, encoding, texts = self.library
        library = Library(folders, strict=strict, limits=limits, encoding=encoding, texts=texts)
        least = 3 * max((digit_count(self.values[term]) for term in self.probes), default=0)
        return [Interpreter(library, least + each, self.number, trusts_headers=self.trusts_headers) for each in _DIGITS]


def pose(
    program: Program,
    library: LibraryRecipe,
    terms: Mapping[int, int],
    failing: int,
    *,
    follows_offset: bool,
    trusts: bool,
) -> Problem:
    """`failing` is the n of a term that the engine does not give. `trusts` lets callees' headers stand in for runs."""
    arguments = sorted(terms)
    first_wrong = arguments.index(failing)
    values = [terms[n] for n in arguments]
    number = a_number(program.name)
    problem = Problem(draft_of(program), number, arguments, values, follows_offset, library, trusts, (first_wrong,))
    first = range(min(_FIRST_PROBES, len(values)))
    surveyed = dict.fromkeys((first_wrong, *first, *range(first_wrong, len(values))[:_SURVEYED_TERMS]))
    verdicts, costs = survey(problem, problem.draft, list(surveyed), problem.interpreters()[1])
    if trusts and verdicts.get(first_wrong):
        return pose(program, library, terms, failing, follows_offset=follows_offset, trusts=False)
    wrong = sorted({first_wrong, *(term for term, is_right in verdicts.items() if not is_right)})[:_WRONG_PROBES]
    return problem._replace(probes=tuple(sorted({*first, *wrong})), wrong=tuple(wrong), costs=costs)


def survey(
    problem: Problem, draft: Draft, terms: Sequence[int], interpreter: Interpreter
) -> tuple[dict[int, bool], dict[int, int]]:
    """Whether a draft gives each of the terms, and what the runs that end cost, as far as a little fuel goes."""
    actions, size = interpreter.build(draft.code), memory_size(draft.code)
    shift = draft.offset - problem.draft.offset
    verdicts, costs, left = {}, {}, _SURVEY_FUEL
    for term in terms:
        interpreter.fuel = fuel = left // 2
        try:
            result = interpreter.run(actions, new_memory(size, problem.arguments[term] + shift))
            verdicts[term], costs[term] = result == problem.values[term], fuel - interpreter.fuel
        except LimitError:
            pass
        except RunError:
            verdicts[term] = False
        left -= fuel - max(interpreter.fuel, 0)
    return verdicts, costs
