"""Draws seeded samples of public programs, each with an n at which it takes a chosen number of steps."""

import json
import random
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from time import process_time
from typing import NamedTuple

from benchmarks.harness import RunFailedError, Setup, loda_eval, loda_home, run, single_term
from debugger.core.errors import Interrupt
from debugger.languages.loda.terms import TermSource
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.runtime import Runtime
from engines.native.warmup import all_fit

Sample = list[tuple[Path, int]]
_LODA_CPP_DIGITS = 1150
_PATIENCE_SECONDS = 3
_PEER_STEPS_PER_SECOND = 50_000_000
"""No interpreter is this fast. A term that loda-cpp ends sooner is nearly all cached calls, and tells nothing."""
_WINDOWS, _WINDOW_STEPS = 20, 500


class Terms(NamedTuple):
    """A kind of term to draw."""

    programs: int
    steps: range
    is_within_64_bits: bool


def shuffled_with_loops(setup: Setup, corpus: Path, name: str) -> Iterator[Path]:
    paths = sorted(corpus.glob("oeis/*/A*.asm"))
    random.Random(f"{name} {setup.seed}").shuffle(paths)
    for path in paths:
        if any("lpb" in line.partition(";")[0] for line in path.read_text(encoding="utf-8").split("\n")):
            yield path


def kept_sample(setup: Setup, name: str, draw: Callable[[Path], Iterator[tuple[Path, int]]]) -> Sample:
    """Drawing takes minutes, so samples are kept by name in the file `setup.sample`, if that is given."""
    assert setup.corpus is not None
    kept = json.loads(setup.sample.read_text(encoding="utf-8")) if setup.sample and setup.sample.exists() else {}
    if name not in kept:
        kept[name] = [(path.relative_to(setup.corpus).as_posix(), n) for path, n in draw(setup.corpus)]
        if setup.sample:
            setup.sample.write_text(json.dumps(kept), encoding="utf-8")
    return [(setup.corpus / path, n) for path, n in kept[name]]


def sample(setup: Setup, name: str, wanted: Terms) -> Sample:
    def draw(corpus: Path) -> Iterator[tuple[Path, int]]:
        for path in shuffled_with_loops(setup, corpus, name):
            library = Library([str(corpus)], limits=Limits(max_steps=wanted.steps.stop, max_digits=_LODA_CPP_DIGITS))
            n = _suitable_n(TermSource(library.get(int(path.stem[1:])), Runtime(library), {}), wanted)
            if n and _is_slow_in_loda_cpp(setup, corpus, path, n, wanted):
                yield path, n

    return kept_sample(setup, name, lambda corpus: islice(draw(corpus), wanted.programs))


def _suitable_n(source: TermSource, wanted: Terms) -> int | None:
    """By step count, which is the same in both interpreters, so that the choice favours neither."""
    deadline, steps = process_time() + _PATIENCE_SECONDS, wanted.steps

    def poll(position: int) -> None:
        if process_time() > deadline:
            raise Interrupt

    low, high, n = 0, None, source.program.offset + 64
    try:
        while n > low and n < 10**9:
            term = source.term(n, poll)
            if term.error and term.steps < steps.stop:
                return None
            is_suitable, is_early = not term.error and term.steps in steps, term.steps < steps.start // 100
            if wanted.is_within_64_bits and (is_suitable or is_early) and not _fits(source, n, term.steps):
                return None
            if is_suitable:
                return n
            low, high = (low, n) if term.error else (n, high)
            n = (low + high) // 2 if high else n * (2 if term.steps > steps.start // 10 else 4)
    except Interrupt:
        pass
    return None


def _fits(source: TermSource, n: int, steps: int) -> bool:
    """Whether every result has 64 bits, in windows of steps that are spread over the run and include its end."""
    machine = LodaMachine(source.program, n, source.runtime)
    for window in range(_WINDOWS + 1):
        machine.advance(steps * window // _WINDOWS - _WINDOW_STEPS)
        if not all_fit([event.after or 0 for event in islice(machine.steps(), _WINDOW_STEPS)]):
            return False
    return True


def _is_slow_in_loda_cpp(setup: Setup, corpus: Path, path: Path, n: int, wanted: Terms) -> bool:
    assert setup.loda_cpp is not None
    command = loda_eval(setup.loda_cpp, single_term(path, n, setup.scratch))
    try:
        seconds = wanted.steps.start / _PEER_STEPS_PER_SECOND
        run(["timeout", seconds, *command], env=loda_home(corpus, setup.scratch))
    except RunFailedError as error:
        return error.status == 124
    return False
