"""`continue` to the end against loda-cpp, with and without a condition in the hot loop."""

from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from benchmarks.corpus import sample
from benchmarks.harness import LDBG, PROGRAMS, Setup, batch, loda_eval, loda_home, report, run, single_term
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
_UNLIKELY = 987_654_321_987


class _Ratios(NamedTuple):
    to_peer: float
    with_condition: float
    with_watch: float
    profile: float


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


def corpus_programs(setup: Setup) -> None:
    if not (setup.loda_cpp and setup.corpus):
        return
    ratios = [_compare(setup, path, n, setup.corpus) for path, n in sample(setup)]
    to_peer, with_condition, with_watch, profile = zip(*ratios, strict=True)
    report(f"continue against loda-cpp, geometric mean of {len(ratios)}", geometric_mean(to_peer), "×", least=3)
    report("  the median", median(to_peer), "×")
    report("  the slowest", min(to_peer), "×", least=0.7)
    for name, kept in (("condition", with_condition), ("watch", with_watch)):
        report(f"speed kept with a {name} in the hot loop, geometric mean", geometric_mean(kept), "×", least=0.5)
        report("  the slowest", min(kept), "×", least=0.5)
    report("profile time to run time, geometric mean", geometric_mean(profile), "×", most=3)
    report("  the slowest", max(profile), "×", most=3)
