"""How often `fix`, `why` and `diff` find a slip that was put into a public program: python -m benchmarks.slips --help

Every figure comes from the command line, in a process of its own.
"""

import compileall
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import click

import debugger
import engines
from benchmarks.harness import loda_home, report
from benchmarks.seeding import Slip, seed_slips

_PARTS = ("draw", "fix", "why", "diff", "broken")
_EXISTING = click.Path(exists=True, resolve_path=True, path_type=Path)
_PATIENCE_SECONDS = 120
_SUMMARIES = ("fed", "steered", "wasted")


class Bench(NamedTuple):
    corpus: Path
    scratch: Path
    loda_cpp: Path | None
    is_verbose: bool

    def output(self, *command: object) -> str:
        """Of a command that may fail; nothing if it does not end."""
        environment = {**os.environ, **loda_home(self.corpus, self.scratch), "LDBG_STATE_DIR": str(self.scratch)}
        try:
            words = list(map(str, command))
            done = subprocess.run(words, input=b"", capture_output=True, env=environment, timeout=_PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            return ""
        return done.stdout.decode()

    def ldbg(self, *arguments: object) -> str:
        return self.output(sys.executable, "-m", "debugger", *arguments)

    def objects(self, *arguments: object) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.ldbg(*arguments, "--json").splitlines()]

    def miss(self, name: str, what: str) -> None:
        if self.is_verbose:
            print(f"  {name}: {what}", flush=True)

    def is_mended(self, name: str, source: str, faulty: Path) -> bool:
        """Whether `source` gives all the terms in the faulty program's header: by loda-cpp, if that is given."""
        header = re.search(r"^; (-?\d+(?:,-?\d+)+)$", faulty.read_text(encoding="utf-8"), re.MULTILINE)
        terms = header[1].split(",") if header else []
        (path := self.scratch / f"{name}.asm").write_text(source, encoding="utf-8")
        if self.loda_cpp:
            return self.output(self.loda_cpp, "eval", path, "-t", len(terms)).strip().split(",") == terms
        return self.ldbg("run", path, "-t", len(terms)).strip().split(",") == terms


def _share(what: str, hits: int, total: int, least: float | None = None) -> None:
    report(f"{what} ({hits} of {total})", 100 * hits / max(total, 1), "%", least=least)


def _processor_time() -> float:
    """Of the child processes that have ended."""
    times = os.times()
    return times.children_user + times.children_system


def measure_fix(bench: Bench, slips: Sequence[Slip]) -> None:
    mended, near, seconds = Counter[str](), Counter[str](), []
    processor_seconds = []
    for slip in slips:
        began, used = perf_counter(), _processor_time()
        mends = bench.objects("fix", slip.slipped)
        seconds.append(perf_counter() - began)
        processor_seconds.append(_processor_time() - used)
        if not mends or not bench.is_mended(slip.name, mends[0]["source"], Path(slip.slipped)):
            bench.miss(slip.name, f"{slip.kind} at line {slip.line} is not mended")
            continue
        mended[slip.kind] += 1
        if abs(mends[0]["line"] - slip.line) <= 1:
            near[slip.kind] += 1
        else:
            bench.miss(slip.name, f"{slip.kind} at line {slip.line} is mended at line {mends[0]['line']}")
    _share("fix: mended", mended.total(), len(slips), 90)
    _share("fix: the first answer is within a line of the slip", near.total(), len(slips), 80)
    report("fix: median time of the whole process", statistics.median(seconds), "s", most=2)
    report("fix: median processor time, on all cores together", statistics.median(processor_seconds), "s")
    for kind, count in Counter(slip.kind for slip in slips).most_common():
        print(f"  {kind}: {count} slips, {mended[kind]} mended, {near[kind]} within a line")


def _named_lines(output: str, verbs: Sequence[str]) -> set[int]:
    summaries = (line for line in output.split("\n") if line.lstrip().startswith(tuple(verbs)))
    return {int(number) for line in summaries for number in re.findall(r"\bline (\d+)", line)}


def measure_why(bench: Bench, slips: Sequence[Slip]) -> None:
    outputs = [bench.ldbg(slip.slipped, "--n", slip.n, "--batch", "-ex", "c", "-ex", "why $0") for slip in slips]
    lengths = [len(re.findall(r"^ *[a-z]", Path(slip.slipped).read_text("utf-8"), re.MULTILINE)) for slip in slips]
    for verbs in (_SUMMARIES[:1], _SUMMARIES[:2], _SUMMARIES[2:], _SUMMARIES):
        named, what = [_named_lines(output, verbs) for output in outputs], f"why, {' or '.join(verbs)}"
        hits = sum(bool(lines & set(slip.lines)) for lines, slip in zip(named, slips, strict=True))
        _share(f"{what}: names the line", hits, len(slips), 90 if verbs == _SUMMARIES else None)
        shares = (100 * len(lines) / length for lines, length in zip(named, lengths, strict=True))
        report(f"{what}: median number of lines named", statistics.median(map(len, named)), "")
        report(f"{what}: median share of the operations named", statistics.median(shares), "%")
    for lines, slip in zip(named, slips, strict=True):
        if not lines & set(slip.lines):
            bench.miss(slip.name, f"{slip.kind} at line {slip.line}, n = {slip.n}: why names {sorted(lines)}")


def measure_diff(bench: Bench, slips: Sequence[Slip]) -> None:
    hits = 0
    for slip in slips:
        line = next((found.get("line_b") for found in bench.objects("diff", slip.original, slip.slipped)), None)
        if line in slip.lines:
            hits += 1
        else:
            bench.miss(slip.name, f"{slip.kind} at line {slip.line}: diff names {line}")
    _share("diff: names the line", hits, len(slips), 90)


def measure_broken(bench: Bench, results: Path) -> None:
    """The programs with a wrong term, or a call below an offset."""
    with results.open(encoding="utf-8") as lines:
        failed = [json.loads(line) for line in lines if '"wrong"' in line or "but is called with" in line]
    paths = [Path(each["path"]) for each in failed if each["status"] in ("wrong", "error")]
    hits = 0
    for path in paths:
        mends = bench.objects("fix", path)
        if mends and bench.is_mended(path.stem, mends[0]["source"], path):
            hits += 1
        else:
            bench.miss(path.stem, "the mend is not confirmed" if mends else "not mended")
    judge = "loda-cpp" if bench.loda_cpp else "ldbg"
    report(f"fix: of {len(paths)} broken public programs, mended as {judge} confirms", hits, "", least=42)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(_PARTS))
@click.option("--corpus", type=_EXISTING, required=True, help="A checkout of loda-programs.")
@click.option("--loda-cpp", type=_EXISTING, help="The loda executable, to confirm the mends.")
@click.option("--checked", type=_EXISTING, help="For 'broken': what 'ldbg check --json' wrote for the corpus.")
@click.option("--folder", type=click.Path(resolve_path=True, path_type=Path), help="Keep or reuse the slips here.")
@click.option("--count", default=200, show_default=True)
@click.option("--seed", default=1, show_default=True)
@click.option("--verbose", is_flag=True, help="List the misses.")
def main(
    parts: tuple[str, ...],
    corpus: Path,
    loda_cpp: Path | None,
    checked: Path | None,
    folder: Path | None,
    count: int,
    seed: int,
    verbose: bool,
) -> None:
    """Measure the named parts, or all. 'draw' only writes the slipped programs to --folder."""
    if "broken" in parts and not checked:
        raise click.UsageError("'broken' needs --checked")
    parts = parts or _PARTS
    # As in an installed package, so that no start-up pays for compiling it.
    for package in (debugger, engines):
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(corpus, Path(scratch), loda_cpp, verbose)
        slips = [] if parts == ("broken",) else seed_slips(corpus, folder or Path(scratch, "slips"), count, seed)
        not_deleted = [slip for slip in slips if slip.lines]
        if "fix" in parts:
            measure_fix(bench, slips)
        if "why" in parts:
            measure_why(bench, not_deleted)
        if "diff" in parts:
            measure_diff(bench, not_deleted)
        if "broken" in parts and checked:
            measure_broken(bench, checked)


if __name__ == "__main__":
    main()
