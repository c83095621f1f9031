"""Tries the edits at one place of a program. This is the part of the search that runs on every core.

Nearly every candidate is wrong, so the work is to reject it soon. A run starts from the state that the unedited
program has before the edit, and stops at a state from which the unedited rest was run before. Terms are tried in the
order of how many candidates they have rejected for the fuel that they took.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from debugger.languages.loda.fix.candidates import Candidates, Tier
from debugger.languages.loda.fix.code import Draft, depths
from debugger.languages.loda.fix.edits import Edit, Edits, Kind, edited
from debugger.languages.loda.fix.interpreter import Interpreter
from debugger.languages.loda.fix.memory import Action, Memory, memory_size, new_memory
from debugger.languages.loda.fix.problem import FUEL, Problem
from debugger.languages.loda.fix.promise import Lead, leads
from engines.errors import LimitError, RunError

_SCREENING_FUEL = 40_000
_MOST_SURVIVORS = 20
_MOST_STATES = 1000
_REORDER_EVERY = 16
_RUN_COST = 60
"""What starting a run costs, in steps."""

Runner = Callable[[int, int], int]
"""A candidate: from the index of a term and the fuel to the result. Raises `RunError`."""
States = dict[tuple[int, int], Memory | RunError]
"""Of a draft, by the index of the next instruction and n."""


class Task(NamedTuple):
    base: Edits
    """The edits that are made first."""
    at: int
    tier: Tier
    level: int = 0
    """How patient the runs are, as an index of `FUEL`."""
    retried: Edits = ()
    """The edits to try, in place of the tier's."""
    wants_leads: bool = False
    """Whether to measure how near the edits come, and not to look for one that mends."""
    telling: tuple[int, ...] = ()
    """Terms that refuted an edit which had passed the probes."""


class Outcome(NamedTuple):
    tried: int
    work: int
    """About the steps that it took."""
    survivors: list[Edit]
    """The edits that no term refuted."""
    undecided: list[Edit]
    """Those that ran into a limit."""
    leads: list[Lead]


class Trials:
    """Carries out tasks, in any process."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._states: tuple[Edits, int, States] = ((), 0, {})
        self.poll: Callable[[], None] = _go_on

    def __reduce__(self) -> tuple[object, ...]:
        return Trials, (self._problem,)

    @cached_property
    def _interpreters(self) -> list[Interpreter]:
        return self._problem.interpreters()

    def _states_for(self, task: Task) -> States:
        """Tasks of one stage share them."""
        if self._states[:2] != (task.base, task.level) or len(self._states[2]) > _MOST_STATES:
            self._states = task.base, task.level, {}
        return self._states[2]

    def __call__(self, task: Task) -> Outcome:
        problem = self._problem
        draft = edited(problem.draft, task.base)
        candidates = _candidates(draft, problem.follows_offset)
        bench = Bench(problem, draft, self._interpreters[task.level], task, self._states_for(task))
        edits = list(task.retried) or candidates.at(task.at, task.tier)
        if task.wants_leads:
            found = leads(problem, edits, bench.results, self.poll)
            return Outcome(len(edits), bench.work, [], [], found)
        if not task.retried and task.tier is Tier.USUAL:
            forms = candidates.with_free_constant(task.at)
            edits += dict.fromkeys(edit for form in forms for edit in bench.solved(form))
        survivors, undecided = [], []
        for count, edit in enumerate(edits):
            if task.level or not count % _REORDER_EVERY:
                self.poll()
                bench.reorder()
            verdict = bench.passes(edit)
            if verdict is None:
                undecided.append(edit)
            elif verdict:
                survivors.append(edit)
                if len(survivors) == _MOST_SURVIVORS:
                    break
        return Outcome(len(edits), bench.work, survivors, undecided, [])


def _go_on() -> None:
    pass


@lru_cache(maxsize=2)
def _candidates(draft: Draft, may_change_offset: bool) -> Candidates:
    return Candidates(draft, may_change_offset=may_change_offset)


class Bench:
    """Runs edits of one draft. Terms are named by their index in the problem."""

    def __init__(self, problem: Problem, draft: Draft, interpreter: Interpreter, task: Task, states: States) -> None:
        self.work = 0
        self._problem, self._draft, self._interpreter = problem, draft, interpreter
        self._size = memory_size(draft.code)
        self._depths = depths(draft.code)
        self._states = states
        self._rests: dict[int, tuple[list[Action], dict[tuple[int, ...], int] | None]] = {}
        self._order = list(dict.fromkeys((*problem.probes, *task.telling)))
        self._fuel = {term: problem.fuel(term, task.level) for term in self._order}
        self._spent = {term: 4.0 * (problem.cost(term) + _RUN_COST) for term in self._order}
        self._rejected = {term: 3.0 if term in problem.wrong else 1.0 for term in self._order}

    def reorder(self) -> None:
        self._order.sort(key=lambda term: self._spent[term] / self._rejected[term])

    def passes(self, edit: Edit) -> bool | None:
        """Whether the edit gives the probes, and the other terms as far as they are cheap. None if it hit a limit."""
        run, values, interpreter = self._runner(edit), self._problem.values, self._interpreter
        # Each right term earns the candidate more fuel.
        earned = 0
        for term in self._order:
            fuel = self._fuel[term] + earned
            try:
                verdict: bool | None = run(term, fuel) == values[term]
            except LimitError:
                verdict = None
            except RunError:
                verdict = False
            used = fuel - interpreter.fuel + _RUN_COST
            self.work += used
            self._spent[term] += used
            if not verdict:
                self._rejected[term] += verdict is False
                return verdict
            earned += FUEL[0] // 2 + used
        return self._passes_the_rest(run, earned + _SCREENING_FUEL)

    def _passes_the_rest(self, run: Runner, fuel: int) -> bool:
        for term, value in enumerate(self._problem.values):
            if term in self._spent:
                continue
            try:
                is_right = run(term, fuel) == value
            except LimitError:
                return True
            except RunError:
                is_right = False
            used = fuel - self._interpreter.fuel + _RUN_COST
            self.work += used
            fuel -= used
            if not is_right:
                self._order.append(term)
                self._fuel[term], self._spent[term], self._rejected[term] = FUEL[0] + 3 * used, used, 1
                return False
            if fuel < 0:
                break
        return True

    def results(self, edit: Edit, terms: Sequence[int]) -> list[int | None]:
        """None for a run that fails, and for all after the second that does."""
        run = self._runner(edit)
        found: list[int | None] = [None] * len(terms)
        failures = 0
        for position, term in enumerate(terms):
            fuel = self._fuel[term]
            try:
                found[position] = run(term, fuel)
            except RunError:
                failures += 1
            self.work += fuel - self._interpreter.fuel + _RUN_COST
            if failures == 2:
                break
        return found

    def solved(self, form: Edit) -> Iterator[Edit]:
        """The edit with the constant that makes a wrong term right, if the term is linear in it or in its inverse."""

        def with_constant(constant: int) -> Edit:
            return form._replace(instruction=form.instruction._replace(source=constant))

        start = form.instruction.source
        for term in self._problem.wrong[:3]:
            wanted = self._problem.values[term]
            if form.instruction.name == "div":
                (whole,) = self.results(with_constant(1), [term])
                if whole and wanted and abs(whole // wanted) > 10:
                    yield with_constant(whole // wanted)
                continue
            # A wide step shows the slope even through a later division.
            for step in (1, 720720):
                low, high = (self.results(with_constant(start + each), [term])[0] for each in (0, step))
                if low is None or high is None:
                    return
                if low != high:
                    distance, rest = divmod((wanted - low) * step, high - low)
                    constant, is_signed = start + distance, form.instruction.name in ("mov", "mul")
                    # Adding a negative constant is left to `sub`, and the other way round.
                    if not rest and (constant > 0 or is_signed or form.kind is Kind.CHANGE):
                        yield with_constant(constant)
                    break

    def _runner(self, edit: Edit) -> Runner:
        code, interpreter = self._draft.code, self._interpreter
        start, stop = edit.extent
        while self._depths[start]:
            start -= 1
        while self._depths[stop]:
            stop += 1
        new = edit.on(code, edit.instruction)
        changed = interpreter.build(new[start : stop + len(new) - len(code)])
        rest, known = self._rests.get(stop) or self._rest(stop)
        arguments, states = self._problem.arguments, self._states
        shift = (edit.to if edit.kind is Kind.OFFSET else self._draft.offset) - self._problem.draft.offset

        def run(term: int, fuel: int) -> int:
            key = start, arguments[term] + shift
            state = states.get(key) or self._state(*key, 10 * fuel + self._problem.cost(term))
            interpreter.fuel = fuel
            if isinstance(state, RunError):
                raise type(state)(state.message)
            memory = state.copy()
            for action in changed:
                action(memory)
            if known is None:
                return interpreter.run(rest, memory)
            reached = tuple(memory)
            result = known.get(reached)
            if result is None:
                result = known[reached] = interpreter.run(rest, memory)
            return result

        return run

    def _rest(self, stop: int) -> tuple[list[Action], dict[tuple[int, ...], int] | None]:
        """The actions after the edit, and a cache of their results if that pays."""
        code = self._draft.code[stop:]
        is_cached = any(each.name == "lpb" for each in code) and type(new_memory(self._size, 0)) is list
        self._rests[stop] = self._interpreter.build(code), {} if is_cached else None
        return self._rests[stop]

    def _state(self, start: int, n: int, fuel: int) -> Memory | RunError:
        """Of the unedited draft, before the instruction at `start`."""
        interpreter = self._interpreter
        state = new_memory(self._size, n)
        interpreter.fuel = fuel
        try:
            interpreter.run(interpreter.build(self._draft.code[:start]), state)
        except RunError as error:
            state = error
        self._states[start, n] = state
        return state
