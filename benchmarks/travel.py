"""Going back in runs of 100,000,000 and of 1,000,000,000 steps."""

import gc
import random
from collections.abc import Callable
from time import perf_counter

from benchmarks.harness import PROGRAMS, Setup, batch, peak_megabytes, report
from debugger.commands.console import execute, parse_line
from debugger.core.context import Context
from debugger.core.options import Options
from debugger.core.session import Session
from debugger.languages.loading import load
from engines.limits import Limits

_N_FOR_100_MILLION = {"nested_loops": 5000, "calls": 2_050_000, "indirect_memory": 10_000_000}


def _timer(context: Context) -> Callable[[str], float]:
    # Freeing the sessions of earlier programs is no part of this one's time.
    gc.collect()

    def seconds(text: str) -> float:
        line = parse_line(text)
        assert line is not None
        began = perf_counter()
        execute(context, line)
        return perf_counter() - began

    return seconds


def travel(setup: Setup) -> None:
    for name, n in _N_FOR_100_MILLION.items():
        program = PROGRAMS / f"{name}.asm"
        session = Session(load(str(program), Options(n=n, limits=Limits(max_steps=None)), print))
        seconds = _timer(Context(session))
        # It never fires, but the search back must look at every step to know that.
        seconds("break 3 if $0 < 0")
        forward, end = seconds("continue"), session.position
        print(f"  {name}: {end:,} steps in {forward:.2f} s")
        report("why on the result", seconds("why $0"), "s", most=0.5)
        report("back, the slowest of 200", 1000 * max(seconds("back") for _ in range(200)), "ms", most=100)
        seconds("goto end")
        report("reverse-continue to forward time", seconds("reverse-continue") / forward, "×", most=2)


def _n_for_a_billion(name: str) -> int:
    return round(_N_FOR_100_MILLION[name] * (10**0.5 if name == "nested_loops" else 10))


def billion(setup: Setup) -> None:
    rng = random.Random(setup.seed)
    for name in _N_FOR_100_MILLION:
        program, n = PROGRAMS / f"{name}.asm", _n_for_a_billion(name)
        session = Session(load(str(program), Options(n=n, limits=Limits(max_steps=None)), print))
        seconds = _timer(Context(session))
        forward, end = seconds("continue"), session.position
        print(f"  {name}: {end:,} steps in {forward:.2f} s")
        gotos = [seconds(f"goto {rng.randrange(end)}") for _ in range(200)]
        report("goto, the slowest of 200", 1000 * max(gotos), "ms", most=50)
        command = batch(program, "continue", "back 1000", flags=["--n", n])
        report("peak memory", peak_megabytes(command), "MB", most=200)
