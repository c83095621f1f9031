"""Draws a seeded sample of corpus programs, each with an n at which loda-cpp takes a second or more."""

import json
import random
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

from benchmarks.harness import RunFailedError, Setup, loda_eval, loda_home, run, single_term
from debugger.core.errors import Interrupt
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.languages.loda.debuggee import LodaDebuggee
from engines.limits import Limits

_STRATA = {"lpb": 20, "seq": 8, "$$": 8}
"""How many programs to draw among those whose code has this text."""
_STEPS = range(20_000_000, 60_000_000)
_LODA_CPP_DIGITS = 1150
_PATIENCE_SECONDS = 20


def sample(setup: Setup) -> list[tuple[Path, int]]:
    """Drawing takes minutes, so it is kept in the file `setup.sample` if that is given."""
    assert setup.corpus is not None
    if setup.sample and setup.sample.exists():
        return [(setup.corpus / name, n) for name, n in json.loads(setup.sample.read_text(encoding="utf-8"))]
    drawn = list(_draw(setup, setup.corpus))
    if setup.sample:
        names = [(path.relative_to(setup.corpus).as_posix(), n) for path, n in drawn]
        setup.sample.write_text(json.dumps(names), encoding="utf-8")
    return drawn


def _draw(setup: Setup, corpus: Path) -> Iterator[tuple[Path, int]]:
    paths = sorted(corpus.glob("oeis/*/A*.asm"))
    random.Random(setup.seed).shuffle(paths)
    remaining = iter(paths)
    for text, wanted in _STRATA.items():
        for path in remaining:
            code = "".join(line.partition(";")[0] for line in path.read_text(encoding="utf-8").split("\n"))
            if text in code and (n := _suitable_n(path)) and _is_slow_in_loda_cpp(setup, corpus, path, n):
                yield path, n
                if not (wanted := wanted - 1):
                    break


def _suitable_n(path: Path) -> int | None:
    """By step count, which is the same in both interpreters, so that the choice favours neither."""
    limits = Limits(max_steps=_STEPS.stop, max_digits=_LODA_CPP_DIGITS)
    debuggee = load(str(path), Options(limits=limits), lambda notice: None)
    assert isinstance(debuggee, LodaDebuggee)
    source = debuggee.terms()
    deadline = perf_counter() + _PATIENCE_SECONDS

    def poll(position: int) -> None:
        if perf_counter() > deadline:
            raise Interrupt

    low, high, n = 0, None, source.program.offset + 64
    try:
        while n > low and n < 10**9:
            term = source.term(n, poll)
            if term.error and term.steps < _STEPS.stop:
                return None
            if not term.error and term.steps in _STEPS:
                return n
            low, high = (low, n) if term.error else (n, high)
            n = (low + high) // 2 if high else n * (2 if term.steps > _STEPS.start // 10 else 3)
    except Interrupt:
        pass
    return None


def _is_slow_in_loda_cpp(setup: Setup, corpus: Path, path: Path, n: int) -> bool:
    assert setup.loda_cpp is not None
    command = ["timeout", "60", *loda_eval(setup.loda_cpp, single_term(path, n, setup.scratch))]
    try:
        return run(command, env=loda_home(corpus, setup.scratch)).seconds >= 1
    except RunFailedError:
        return False
