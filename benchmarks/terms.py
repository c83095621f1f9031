"""`ldbg run -t K` against `loda eval -t K`, on random public programs with loops. Both work across terms."""

import subprocess
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import median

from benchmarks.corpus import kept_sample, shuffled_with_loops
from benchmarks.harness import LDBG, Setup, loda_home, report, run

_PROGRAMS = 40
_MOST_TERMS = 10_000
_PEER_SECONDS = 2.5


def _peer(setup: Setup, path: Path, terms: int) -> list[object]:
    return [setup.loda_cpp, "eval", path, "-t", terms, "-c", "-1", "-m", "1000000"]


def _draw(setup: Setup, corpus: Path) -> Iterator[tuple[Path, int]]:
    """K is how many terms loda-cpp gives before its time is up, or its numbers get too large for it."""
    for path in shuffled_with_loops(setup, corpus, "terms"):
        command = ["timeout", _PEER_SECONDS, *_peer(setup, path, _MOST_TERMS), "-b"]
        done = subprocess.run(list(map(str, command)), capture_output=True, env=loda_home(corpus, setup.scratch))
        if terms := sum(line[-1:].isdigit() and line.count(b" ") == 1 for line in done.stdout.split(b"\n")[:-1]):
            yield path, terms


def many_terms(setup: Setup) -> None:
    if not (setup.loda_cpp and setup.corpus):
        return
    env, times = loda_home(setup.corpus, setup.scratch), []
    for path, terms in kept_sample(setup, "terms", lambda corpus: islice(_draw(setup, corpus), _PROGRAMS)):
        peer = run(_peer(setup, path, terms), env=env, repeats=setup.repeats)
        ours = run([*LDBG, "run", path, "-t", terms, "--max-steps", -1], env=env, repeats=setup.repeats)
        if ours.output != peer.output:
            raise AssertionError(f"the first {terms} terms of {path} differ")
        print(f"  {path.stem}  -t {terms:<6} loda-cpp {peer.seconds:5.2f} s  ldbg {ours.seconds:5.2f} s", flush=True)
        times.append((peer.seconds, ours.seconds))
    theirs, mine = map(sum, zip(*times, strict=True))
    report(f"loda-cpp's total time, {theirs:.1f} s, to ldbg's, {mine:.1f} s", theirs / mine, "×", least=3)
    report("  the median of the programs' ratios", median(peer / ours for peer, ours in times), "×")
    report("  programs on which ldbg is slower", sum(ours > peer for peer, ours in times), "")
    report("  the most by which it is slower", max(ours - peer for peer, ours in times), "s", most=0.4)
