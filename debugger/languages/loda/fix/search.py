"""Looks for the smallest edits after which a program gives every expected term.

The search goes in stages, from the likeliest edits to pairs of promising ones. A candidate that hits a limit is not
rejected: it is tried again in a later stage, with more patience. Whatever survives is ranked, and the best are
confirmed on the real engine, from their text. A term that refutes one of them is tried on all later candidates.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from itertools import chain
from math import inf
from time import perf_counter

from debugger.core.errors import CommandError
from debugger.core.task_pool import TaskPool
from debugger.core.worker_process import Lost
from debugger.languages.loda.fix.candidates import Tier
from debugger.languages.loda.fix.edits import Edits, edited
from debugger.languages.loda.fix.findings import DEFAULT_SECONDS, Findings, Mend, Progress
from debugger.languages.loda.fix.judge import Judge
from debugger.languages.loda.fix.patches import first_difference, patched
from debugger.languages.loda.fix.problem import LibraryRecipe, Problem, pose
from debugger.languages.loda.fix.promise import Lead, distinct
from debugger.languages.loda.fix.ranking import Ranking
from debugger.languages.loda.fix.retries import LEVELS, Retries
from debugger.languages.loda.fix.suspects import rank_lines
from debugger.languages.loda.fix.trials import Task, Trials
from engines.errors import SourceError
from engines.loda.library import Library
from engines.loda.program import Program

_MOST_MENDS = 3
_SEARCH_SHARE = 0.9
"""Of the time; the rest is kept for confirming."""
_STAGE_SHARE = 0.15
"""Of the time, for a stage that would otherwise starve the later ones. What is left of it is done last."""
_LEADS_BY = 0.7
"""By this share of the time, single edits give way to ranking the lines. The rest of them follow that."""
_SETTLING_WORK = 3_000_000
"""The steps spent on looking for a better mend, once there is one."""
_PLAUSIBLE = 0.0
"""A mend that costs less than this is not worth trying to beat."""
_FAR_WORSE = 12.0
_ALTERNATIVES_SECONDS = 1.0
_DELAYS = {Tier.SIMPLE: 1, Tier.COMMON: 4, Tier.USUAL: 12}


class _OutOfTimeError(Exception):
    pass


def find_mends(
    program: Program,
    library: Library,
    expected: Mapping[int, int] | None = None,
    *,
    seconds: float = DEFAULT_SECONDS,
    jobs: int = 1,
    encoding: str | None = None,
    poll: Callable[[Progress], None] = lambda progress: None,
    on_failure: Callable[[Findings], None] = lambda findings: None,
) -> Findings:
    """`expected` stands in for the header's terms. Raises `CommandError` if there are none.

    `poll` is called often, and may raise to end the search. `on_failure` is told what is wrong before it starts.
    """
    terms = program.terms if expected is None else {n: term for n, term in expected.items() if n >= program.offset}
    if not terms:
        hint = "list them in a comment at the top, such as '; 1,1,2,3,5', or name a b-file with --against"
        raise CommandError(f"{program.path} has no expected terms to mend it by", hint=hint)
    clock = _Clock(seconds, poll)
    judge = Judge(library, clock.poll)
    right, failure = judge.first_failure(program, terms, clock.deadline)
    findings = Findings([terms[n] for n in sorted(terms)], right, failure)
    if failure:
        findings = findings._replace(callees=judge.faulty_callees(program, failure.n, clock.after(_STAGE_SHARE)))
        on_failure(findings)
        recipe = LibraryRecipe(library.folders, library.strict, library.limits, encoding, dict(library.sources))
        problem = pose(program, recipe, terms, failure.n, follows_offset=expected is None, trusts=not findings.callees)
        findings = _Search(program, problem, judge, clock, jobs).run(findings)
    return findings._replace(tried=clock.tried, seconds=perf_counter() - clock.began)


class _Clock:
    def __init__(self, seconds: float, poll: Callable[[Progress], None]) -> None:
        self.began = perf_counter()
        self.deadline = self.began + seconds
        self.tried = self.found = 0
        self._seconds = seconds
        self._poll = poll

    def at(self, share: float) -> float:
        return self.began + share * self._seconds

    def after(self, share: float) -> float:
        return perf_counter() + share * self._seconds

    def poll(self) -> None:
        self._poll(Progress(perf_counter() - self.began, self.tried, self.found))

    def has_time(self) -> bool:
        self.poll()
        return perf_counter() < self.deadline

    def poll_search(self) -> None:
        self.poll()
        if perf_counter() > self.at(_SEARCH_SHARE):
            raise _OutOfTimeError


class _Search:
    def __init__(self, program: Program, problem: Problem, judge: Judge, clock: _Clock, jobs: int) -> None:
        self._program, self._limits, self._problem = program, problem.library.limits, problem
        self._judge, self._clock = judge, clock
        trials = Trials(problem)
        trials.poll = clock.poll_search
        self._pool = TaskPool(trials, jobs, clock.poll_search)
        self._ranking = Ranking(problem.draft)
        self._retries = Retries(problem.draft, clock.poll_search)
        self._leads: list[Lead] = []
        self._telling: list[int] = []
        self._too_slow: list[Mend] = []
        """Mends that could be confirmed on only some terms, which are offered if there is no other."""
        self._work_since_found = 0
        self._pause_at = inf
        self._is_ranked = False

    def run(self, findings: Findings) -> Findings:
        mends: list[Mend] = []
        is_exhausted = False
        with closing(self._pool), suppress(_OutOfTimeError):
            for _ in self._stages():
                if mends := self._confirmed():
                    break
            else:
                is_exhausted = True
        mends = mends or self._confirmed()
        mends = mends or sorted(self._too_slow, key=lambda mend: -len(mend.confirmed))[:_MOST_MENDS]
        findings = findings._replace(mends=mends, is_exhausted=is_exhausted)
        if mends:
            return findings
        suspects = rank_lines(self._program, self._problem, self._leads, self._clock.has_time)
        return findings._replace(suspects=suspects if suspects or self._is_ranked else None)

    def _stages(self) -> Iterator[None]:
        """Searches, and pauses wherever a mend that was found by then would be good enough."""
        retries = self._retries
        self._pause_at = self._clock.at(_LEADS_BY)
        common, usual, rare = (self._tasks(tier) for tier in (Tier.COMMON, Tier.USUAL, Tier.RARE))
        self._work(self._tasks(Tier.SIMPLE), is_whole=True)
        if not any(each.cost < _PLAUSIBLE for each in self._ranking.ranked()):
            self._work(retries.queue(Tier.SIMPLE, 1), _STAGE_SHARE / 3)
            self._work(common, _STAGE_SHARE * 2)
            self._work(usual, _STAGE_SHARE * 2)
        yield
        for tier, level in ((Tier.SIMPLE, 1), (Tier.SIMPLE, 2), (Tier.COMMON, 1), (Tier.USUAL, 1)):
            self._work(retries.queue(tier, level), _STAGE_SHARE / 3)
            yield
        self._work(rare, _STAGE_SHARE)
        yield
        self._pause_at = inf
        for tier in (Tier.SIMPLE, Tier.COMMON):
            self._work(deque(task._replace(wants_leads=True) for task in self._tasks(tier)), _STAGE_SHARE / 2)
            self._is_ranked = True
        self._work(common, _STAGE_SHARE)
        self._work(usual, _STAGE_SHARE)
        yield
        # The rest of the time goes by turns to pairs and to the single edits that are left.
        pairs = deque(self._pair_stages([(lead.edit,) for lead in distinct(self._leads)]))
        while pairs or common or usual or rare or retries:
            turn_ends = self._clock.after(_STAGE_SHARE * 2 / 3)
            while pairs and perf_counter() < turn_ends and self._work_since_found < _SETTLING_WORK:
                self._work(self._tasks(*pairs.popleft()))
            yield
            waiting = chain((common, usual, rare), (retries.queue(tier, level) for tier in Tier for level in LEVELS))
            self._work(next(filter(None, waiting), deque()), _STAGE_SHARE / 3)
            yield

    @staticmethod
    def _pair_stages(firsts: list[Edits]) -> Iterator[tuple[Tier, Edits]]:
        """The tier of the second edit, and the first edit. The better the first, the more tiers follow it early."""
        stages = [(rank * delay, tier, base) for rank, base in enumerate(firsts, 1) for tier, delay in _DELAYS.items()]
        return ((tier, base) for _, tier, base in sorted(stages, key=lambda stage: stage[0]))

    def _tasks(self, tier: Tier, base: Edits = ()) -> deque[Task]:
        return deque(Task(base, at, tier) for at in range(len(edited(self._problem.draft, base).code) + 1))

    def _work(self, tasks: deque[Task], share: float = inf, *, is_whole: bool = False) -> None:
        """Takes tasks from the queue until its share of the time is used, or the best mends are settled."""
        until = inf if is_whole else min(self._clock.after(share), self._pause_at)

        def taken() -> Iterable[Task]:
            while tasks and perf_counter() < until and (is_whole or self._work_since_found < _SETTLING_WORK):
                yield tasks.popleft()._replace(telling=tuple(self._telling))

        for task, outcome in self._pool.run(taken()):
            if isinstance(outcome, Lost):
                continue
            self._clock.tried += 0 if task.retried or task.wants_leads else outcome.tried
            self._work_since_found += outcome.work if self._ranking else 0
            self._leads += outcome.leads
            for edit in outcome.survivors:
                self._ranking.add(task.base, edit)
            self._clock.found = len(self._ranking)
            self._retries.add(task, outcome.undecided)

    def _confirmed(self) -> list[Mend]:
        """The best survivors that the engine confirms on every term. Those that it does not are dropped."""
        mends: list[Mend] = []
        deadline, worst = self._clock.deadline, inf
        if not self._too_slow:
            deadline = max(deadline, self._clock.after(1 - _SEARCH_SHARE))
        enough = min(deadline, perf_counter() + _ALTERNATIVES_SECONDS)
        for survivor in self._ranking.ranked():
            if len(mends) == _MOST_MENDS or perf_counter() > (enough if mends else deadline):
                break
            if survivor.cost > worst:
                continue
            mend = self._confirm(survivor.edits, deadline)
            if mend and len(mend.confirmed) == len(self._problem.values):
                mends.append(mend)
                worst = min(worst, survivor.cost + _FAR_WORSE)
            else:
                self._ranking.discard(survivor)
                self._too_slow += [mend] if mend else []
        self._work_since_found = 0
        return mends

    def _confirm(self, edits: Edits, deadline: float) -> Mend | None:
        problem = self._problem
        try:
            mended, changes = patched(self._program, edits, self._limits)
        except SourceError:
            return None
        shift = mended.offset - self._program.offset
        arguments = [n + shift for n in problem.arguments]
        first = [arguments[term] for term in (*problem.wrong, *self._telling)]
        confirmed, refuting = self._judge.confirm(
            mended, dict(zip(arguments, problem.values, strict=True)), first, deadline
        )
        if refuting is not None and (term := arguments.index(refuting)) not in self._telling:
            self._telling.append(term)
        if refuting is not None or not set(first) <= set(confirmed):
            return None
        return Mend(first_difference(self._program.text, mended.text), mended.text, changes, confirmed)
