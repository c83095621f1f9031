"""Readings of the public programs: whether they give the right terms, how plain they are, and how fast they are made.

python -m benchmarks.readings --help
"""

import heapq
import json
import random
import signal
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from statistics import median
from time import process_time
from typing import Any, NamedTuple

import click

from benchmarks.harness import report
from engines.errors import RunError
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.program import Program, sequence_name
from engines.loda.reading import Decoder, Form, decode
from engines.loda.reading.helpers import all_helpers
from engines.loda.runtime import Runtime

_TERMS = 10
_BATCH = 15_000
"""Programs that share their callees' readings and terms, before these are dropped to bound memory."""
_SLOW = "slow"
_LARGEST = 5
_GROWTH = 8
Sequence = Callable[[int], int]


class Outcome(NamedTuple):
    name: str
    operations: int
    statements: int
    loops: list[str]
    has_loops: bool
    terms: int
    """How many of the reading's terms are right."""
    problem: str
    """Empty, or `slow`, or what is wrong."""


class _OutOfTimeError(Exception):
    pass


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """In CPU time, so that a busy machine changes no outcome."""

    def interrupt(*_: object) -> None:
        raise _OutOfTimeError

    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


class _Checker:
    """Runs readings in one namespace, so that a called program is decoded once and each of its terms computed once."""

    def __init__(self, corpus: Path, seconds: float) -> None:
        self._library = Library([str(corpus)])
        self._decoder = Decoder(self._library)
        self._seconds = seconds
        self._names: dict[str, Any] = {}
        exec(all_helpers(), self._names)

    def _define(self, program: Program) -> Sequence:
        waiting = [program]
        while waiting:
            each = waiting.pop()
            if each.name not in self._names:
                function = self._decoder.function(each)
                exec("\n".join(function.lines(each.name)), self._names)
                self._names[each.name] = cache(self._names[each.name])
                waiting += filter(None, map(self._library.find, self._decoder.callees(function)))
        found: Sequence = self._names[program.name]
        return found

    def _engine_term(self, program: Program, n: int) -> int | None:
        machine = LodaMachine(program, n, Runtime(self._library))
        try:
            machine.advance(self._library.limits.last_step)
        except RunError:
            return None
        return machine.result if machine.finished else None

    def _reading_term(self, a: Sequence, n: int) -> int | str:
        """The term, or why there is none."""
        try:
            with _time_limit(self._seconds):
                return a(n)
        except _OutOfTimeError:
            return _SLOW
        except (ArithmeticError, ValueError, TypeError, NameError, RuntimeError, MemoryError) as error:
            return f"a({n}) raises {error!r}"

    def _compare(self, program: Program, *, asks_engine: bool) -> tuple[int, str]:
        """How many terms are right, and the first problem. Terms that the engine does not give do not count."""
        a, right = self._define(program), 0
        for n in range(program.offset, program.offset + _TERMS):
            is_from_engine = asks_engine or n not in program.terms
            expected = self._engine_term(program, n) if is_from_engine else program.terms[n]
            if expected is None:
                continue
            result = self._reading_term(a, n)
            if result != expected and not is_from_engine:
                expected = self._engine_term(program, n)
                # The reading has no step limit, so where the engine has given up, it goes first from here on.
                asks_engine = expected is None
            if expected is not None and (result != expected or type(result) is not int):
                return right, result if isinstance(result, str) else f"a({n}) differs"
            right += expected is not None
        return right, ""

    def check(self, number: int, *, asks_engine: bool) -> Outcome:
        if (program := self._library.find(number)) is None:
            return Outcome(sequence_name(number), 0, 0, [], False, 0, "does not parse")
        right, problem = self._compare(program, asks_engine=asks_engine)
        function = self._decoder.function(program)
        size, loops = len(program.operations), list(map(str, function.loops))
        return Outcome(program.name, size, function.size, loops, "lpb" in program.opcodes, right, problem)


def _outcomes(corpus: Path, paths: list[Path], seconds: float, output: Path | None, asks_engine: bool) -> list[Outcome]:
    saved = output.read_text(encoding="utf-8").split("\n") if output and output.exists() else []
    rows = [line for line in saved if line.endswith("]")]
    known = {outcome.name: outcome for outcome in (Outcome(*json.loads(row)) for row in rows)}
    if output:
        output.write_text("".join(f"{row}\n" for row in rows), encoding="utf-8")
    remaining = [path for path in paths if path.stem not in known]
    for count, path in enumerate(remaining):
        if count % _BATCH == 0:
            checker = _Checker(corpus, seconds)
            print(f"{count:,} of {len(remaining):,} programs, {process_time():.0f} s", flush=True)
        outcome = known[path.stem] = checker.check(int(path.stem[1:]), asks_engine=asks_engine)
        if outcome.problem:
            print(f"{outcome.name}: {outcome.problem}", flush=True)
        if output:
            with output.open("a", encoding="utf-8") as file:
                file.write(f"{json.dumps(outcome)}\n")
    return [known[path.stem] for path in paths]


def _report_outcomes(outcomes: list[Outcome]) -> None:
    problems = Counter(each.problem if each.problem in ("", _SLOW) else "wrong" for each in outcomes)
    print(f"{len(outcomes):,} programs, {sum(each.terms for each in outcomes):,} right terms")
    report("programs with a wrong term", problems["wrong"], "", most=0)
    report("programs whose reading ran out of time for a term of the engine's", problems[_SLOW], "", most=0)
    looping = [each for each in outcomes if each.has_loops]
    forms = Counter(form for each in looping for form in each.loops)
    if not forms:
        return
    print(f"{len(looping):,} programs with loops: " + ", ".join(f"{forms[form]:,} {form}" for form in Form))
    ratio = median(each.statements / each.operations for each in looping)
    plain = forms[Form.IF] + forms[Form.FOR] + forms[Form.WHILE]
    report("statements an operation, median", ratio, "", most=0.6)
    report("loops that are if, for, or while with a test and no break", 100 * plain / forms.total(), "%", least=70)
    report("loops that save and restore memory", 100 * forms[Form.RESTORE] / forms.total(), "%", most=5)


def _seconds(work: Callable[[], object], repeats: int = 3) -> float:
    def once() -> float:
        began = process_time()
        work()
        return process_time() - began

    return min(once() for _ in range(repeats))


def _report_times(corpus: Path, paths: list[Path]) -> None:
    def decode_text(text: str) -> None:
        decode(parse(text, "p.asm"), Library([str(corpus)]), dependencies=True)

    texts = heapq.nlargest(50, (path.read_text(encoding="utf-8") for path in paths), key=lambda text: text.count("\n"))
    programs = sorted((parse(text, "p.asm") for text in texts), key=lambda program: -len(program.operations))
    seconds = max(_seconds(partial(decode_text, program.text)) for program in programs[:_LARGEST])
    what = f"slowest of the {_LARGEST} largest programs (up to {len(programs[0].operations):,} operations)"
    report(what, seconds, "s", most=1)
    shapes = {
        "straight code": "add $1,$0\nmul $1,$2\nmod $1,1009\nadd $2,$1\nadd $0,$2\n",
        "loops in a row": "mov $1,$0\nlpb $1\nsub $1,1\nadd $2,$1\nlpe\nadd $0,$2\n",
        "stores": "mov $1,$0\nadd $1,10\nadd $$1,$0\nadd $1,1\nbxo $0,$$1\ngcd $0,12\n",
    }
    for name, piece in shapes.items():
        # In turns, as the speed of a shared machine drifts.
        lengths = (100, 100 * _GROWTH)
        pairs = [[_seconds(partial(decode_text, piece * count), 1) for count in lengths] for _ in range(5)]
        growth = median(long / short for short, long in pairs)
        report(f"time for {_GROWTH} times the length, {name}", growth, "×", most=1.5 * _GROWTH)


@click.command(help=__doc__)
@click.argument("corpus", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--sample", type=click.IntRange(1), help="Draw this many programs. By default, take all.")
@click.option("--seed", default=1, show_default=True)
@click.option("--seconds", default=10.0, show_default=True, help="The CPU time after which a program is given up.")
@click.option("--output", type=click.Path(dir_okay=False, path_type=Path), help="Keep outcomes here, and resume.")
@click.option("--engine", is_flag=True, help="Ask the engine for every term, not only where the header differs.")
@click.option("--times/--no-times", default=True, help="Measure how long decoding takes.")
def main(
    corpus: Path, sample: int | None, seed: int, seconds: float, output: Path | None, engine: bool, times: bool
) -> None:
    paths = sorted(corpus.glob("oeis/*/A*.asm"), key=str)
    if not paths:
        raise click.UsageError(f"{corpus} has no oeis folder with programs")
    # In a random order, so that a run that is cut short is a fair sample.
    random.Random(seed).shuffle(paths)
    _report_outcomes(_outcomes(corpus, paths[:sample], seconds, output, engine))
    if times:
        _report_times(corpus, paths)


if __name__ == "__main__":
    main()
