"""python -m benchmarks --help"""

import compileall
import platform
import tempfile
from pathlib import Path
from typing import Any

import click

import debugger
import engines
from benchmarks import interpreters, screen, speed, terms, traces, travel
from benchmarks.harness import Setup
from debugger.cli import collect_garbage_rarely

_MEASURES = {
    "own": speed.own_programs,
    "terms": terms.many_terms,
    "long": speed.long_terms,
    "medium": speed.medium_terms,
    "travel": travel.travel,
    "billion": travel.billion,
    "generator": interpreters.generator,
    "wordy": interpreters.wordy,
    "traces": traces.traces,
    "start": screen.start,
    "keys": screen.keys,
    "novel": screen.novel,
}
_EXISTING = click.Path(exists=True, resolve_path=True, path_type=Path)


@click.command()
@click.argument("measures", nargs=-1, type=click.Choice(list(_MEASURES)))
@click.option("--loda-cpp", type=_EXISTING, help="The loda executable.")
@click.option("--loda-python", type=_EXISTING, help="A checkout of loda-python.")
@click.option("--wordy", type=_EXISTING, help="A checkout of the Racket interpreter.")
@click.option("--corpus", type=_EXISTING, help="A checkout of loda-programs.")
@click.option(
    "--sample", type=click.Path(path_type=Path), help="A file in which to keep the samples of public programs."
)
@click.option("--seed", default=1, show_default=True)
@click.option("--repeats", default=3, show_default=True, help="The fastest of this many runs counts.")
def main(measures: tuple[str, ...], **given: Any) -> None:
    """Take the named measures, or all. Those that need a peer that is not given are skipped."""
    print(f"Python {platform.python_version()} on {platform.machine()}")
    # Some measures drive a session in this process, which must then pause for garbage as ldbg does.
    collect_garbage_rarely()
    # As in an installed package, so that no start-up pays for compiling it.
    for package in (debugger, engines):
        compileall.compile_dir(package.__path__[0], quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        for name in measures or _MEASURES:
            print(f"\n{name}")
            _MEASURES[name](Setup(scratch=Path(scratch), **given))


if __name__ == "__main__":
    main()
