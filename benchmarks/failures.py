"""Gives loda-cpp each term at which `ldbg check --json` stopped, and counts where the two agree."""

import json
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, TextIO

import click

from benchmarks.harness import RunFailedError, loda_home, run, single_term
from debugger.core.workers import core_count
from engines.limits import Limits

_EXISTING = click.Path(exists=True, resolve_path=True, path_type=Path)
_PEER_SECONDS = 120
_TIMED_OUT = 124


def _verdict(result: dict[str, Any], loda_cpp: Path, env: dict[str, str], scratch: Path) -> str:
    program = single_term(Path(result["path"]), result["n"], scratch)
    command = ["timeout", _PEER_SECONDS, loda_cpp, "eval", program, "-t", 1, "-c", Limits().max_steps, "-m", 10**6]
    try:
        term = run(command, env=env).output
    except RunFailedError as error:
        if error.status == _TIMED_OUT:
            return "takes too long"
        if "number of steps" in str(error):
            return "passes the step limit"
        return "overflows" if "Overflow" in str(error) else "fails"
    if term == result.get("got"):
        return "gives the same wrong term"
    return "gives the header's term" if term == result["expected"] else "gives another term"


@click.command()
@click.argument("results", type=click.File(encoding="utf-8"))
@click.option("--loda-cpp", type=_EXISTING, required=True, help="The loda executable.")
@click.option("--corpus", type=_EXISTING, required=True, help="The checkout of loda-programs that was checked.")
def main(results: TextIO, loda_cpp: Path, corpus: Path) -> None:
    """RESULTS holds what `ldbg check --json` wrote."""
    checked = [json.loads(line) for line in results]
    failures = [result for result in checked if "n" in result]
    counts = Counter(result["status"] for result in checked if "n" not in result)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(core_count()) as pool:
        judge = partial(_verdict, loda_cpp=loda_cpp, env=loda_home(corpus, Path(folder)), scratch=Path(folder))
        for result, verdict in zip(failures, pool.map(judge, failures), strict=True):
            kind = f"{result['status']}; loda-cpp {verdict}"
            print(f"{Path(result['path']).stem}  n = {result['n']:<6} {kind}", flush=True)
            counts[kind] += 1
    for kind, count in counts.most_common():
        print(f"{count:>8,}  {kind}")


if __name__ == "__main__":
    main()
