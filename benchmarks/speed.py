"""`continue` to the end against loda-cpp, with and without a condition in the hot loop."""

from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from benchmarks.corpus import Terms, sample
from benchmarks.harness import (
    LDBG,
    PROGRAMS,
    Run,
    RunFailedError,
    Setup,
    batch,
    loda_eval,
    loda_home,
    report,
    run,
    single_term,
)
from debugger.analysis.profile import take_profile
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.languages.registry import language_of
from engines.limits import Limits

_OWN = {
    "small_integers": 4_000_000,
    "nested_loops": 3000,
    "big_numbers": 2000,
    "calls": 700_000,
    "indirect_memory": 1_500_000,
}
_PEER_SECONDS = 20
_UNLIKELY = 987_654_321_987


class _Ratios(NamedTuple):
    to_peer: float
    with_condition: float
    with_watch: float
    profile: float


class _Times(NamedTuple):
    peer: float
    ours: float


def _hot_spot(program: Path, programs: Path) -> tuple[str, str]:
    """The location of the write that runs most, and its cell."""
    options = Options(programs=(str(programs),), limits=Limits(max_steps=None))
    debuggee = load(str(program), options, lambda notice: None)
    counts = take_profile(language_of(debuggee).profiler(debuggee, True), lambda position: None).counts
    writes = [count for count in counts if not debuggee.locations.code(count.place).startswith(("lp", "dbg"))]
    place = max(writes, key=lambda count: count.runs).place
    target = debuggee.locations.code(place).split()[1].partition(",")[0]
    return debuggee.locations.location(place), "$" + target.lstrip("$")


def _compare(setup: Setup, source: Path, n: int, programs: Path) -> _Ratios:
    assert setup.loda_cpp is not None
    program, env = single_term(source, n, setup.scratch), loda_home(programs, setup.scratch)
    peer = run(loda_eval(setup.loda_cpp, program), env=env, repeats=setup.repeats)
    location, cell = _hot_spot(program, programs)
    never = f"if {cell} == {_UNLIKELY}"
    # A watch belongs to the program that is running when it is set.
    conditions: tuple[list[str], ...] = (
        [],
        [f"break {location} {never}"],
        [f"until {location}", f"watch {cell} {never}"],
    )
    ours = [
        run(batch(program, *condition, "continue", "print $0"), env=env, repeats=setup.repeats)
        for condition in conditions
    ]
    if {each.output.split("\n")[-1] for each in ours} != {peer.output}:
        raise AssertionError(f"the answers differ for {source} at n = {n}")
    plain, profiled = (
        run([*LDBG, name, program, "--n", 0, "--max-steps", -1], env=env, repeats=setup.repeats)
        for name in ("run", "profile")
    )
    ratios = _Ratios(
        peer.seconds / ours[0].seconds,
        ours[0].seconds / ours[1].seconds,
        ours[0].seconds / ours[2].seconds,
        profiled.seconds / plain.seconds,
    )
    print(
        f"  {source.stem:<16} n = {n:<10} loda-cpp {peer.seconds:5.2f} s  ldbg {ours[0].seconds:5.2f} s ",
        *(f"{ratio:6.2f}×" for ratio in ratios),
        flush=True,
    )
    return ratios


def own_programs(setup: Setup) -> None:
    if setup.loda_cpp:
        print("  (speed against loda-cpp; speed kept with a condition, with a watch; profile time to run time)")
        for name, n in _OWN.items():
            _compare(setup, PROGRAMS / f"{name}.asm", n, PROGRAMS)


def _against_peer(setup: Setup, name: str, wanted: Terms) -> list[_Times]:
    """loda-cpp runs each term once, as it takes many seconds. If it is cut off, it counts as having finished."""
    assert setup.loda_cpp is not None and setup.corpus is not None
    env, measured = loda_home(setup.corpus, setup.scratch), []
    for source, n in sample(setup, name, wanted):
        program = single_term(source, n, setup.scratch)
        ours = run(batch(program, "continue", "print $0"), env=env, repeats=setup.repeats)
        try:
            peer = run(["timeout", _PEER_SECONDS, *loda_eval(setup.loda_cpp, program)], env=env)
        except RunFailedError as error:
            if error.status != 124:
                print(f"  {source.stem}  n = {n:<10} is left out, as loda-cpp fails on it")
                continue
            peer = Run(_PEER_SECONDS, ours.output.split("\n")[-1])
        if ours.output.split("\n")[-1] != peer.output:
            raise AssertionError(f"the answers differ for {source} at n = {n}")
        measured.append(_Times(peer.seconds, ours.seconds))
        times = f"loda-cpp {peer.seconds:5.2f} s  ldbg {ours.seconds:5.2f} s"
        print(f"  {source.stem}  n = {n:<10} {times} {peer.seconds / ours.seconds:6.1f}×", flush=True)
    return measured


def _report(measured: list[_Times], least_mean: float, least_each: float | None = None) -> None:
    ratios = [peer / ours for peer, ours in measured]
    mean = geometric_mean(ratios)
    report(f"continue against loda-cpp, geometric mean of {len(ratios)}", mean, "×", least=least_mean)
    report("  the median", median(ratios), "×")
    report("  the slowest", min(ratios), "×", least=least_each)
    if least_each and (missed := [peer for peer, ours in measured if peer < least_each * ours]):
        report(f"  terms below {least_each}×", len(missed), "")
        # A quick term is mostly cached calls, and then ldbg's time is mostly its start.
        report("  the longest that loda-cpp takes for one of those", max(missed), "s")


def long_terms(setup: Setup) -> None:
    if setup.loda_cpp and setup.corpus:
        _report(_against_peer(setup, "long", Terms(30, range(60_000_000, 100_000_000), True)), 20)


def medium_terms(setup: Setup) -> None:
    if setup.loda_cpp and setup.corpus:
        _report(_against_peer(setup, "medium", Terms(100, range(8_000_000, 12_000_000), False)), 4, 2)
