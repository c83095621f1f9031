"""`ldbg fetch`"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain

import click

from debugger import __version__
from debugger.cli.streams import Progress, say, warn
from debugger.core.text import counted
from debugger.languages.loda.mirrors import OEIS, PROGRAMS
from engines.errors import quoted

_DEFAULT_TIMEOUT = 15
_LONGEST_TIMEOUT = 3600


@click.command(
    "fetch",
    epilog=f"""\b
Examples:
  ldbg fetch A000045 && ldbg A000045 --n 7
  ldbg fetch A000045 --b-file && ldbg check A000045 --full

\b
Environment:
  LDBG_CACHE_DIR     where the files go, in place of the user's cache folder
  {PROGRAMS.variable}  a mirror of the programs: the part before /oeis, in place of
                     {PROGRAMS.default}
  {OEIS.variable}      a mirror of the b-files: the part before /A000045, in place of
                     {OEIS.default}
  https_proxy, http_proxy and no_proxy are honoured.""",
)
@click.argument("names", nargs=-1, required=True, metavar="A-NUMBER...")
@click.option("-b", "--b-file", is_flag=True, help="Also download the OEIS's b-file, for 'ldbg check --full'.")
@click.option("--force", is_flag=True, help="Download again what the cache holds, and replace it.")
@click.option(
    "--timeout",
    type=float,
    default=_DEFAULT_TIMEOUT,
    metavar="S",
    help=f"The seconds that a server may stay silent. [default: {_DEFAULT_TIMEOUT}]",
)
def command(names: tuple[str, ...], b_file: bool, force: bool, timeout: float) -> int:
    """Download public LODA programs, with all that they call.

    They go into a cache, where the other commands look last. No other command touches the network.
    """
    from debugger.languages.loda.download import Downloader
    from debugger.languages.loda.fetching import Fetcher

    if not 0 < timeout <= _LONGEST_TIMEOUT:
        raise click.BadParameter(f"it must be above 0 and at most {_LONGEST_TIMEOUT}", param_hint="'--timeout'")
    numbers = [_number(name) for name in names]
    fetcher = Fetcher(Downloader(f"ldbg/{__version__}", timeout, warn), _watch, force)
    new = kept = failed = 0
    for outcome in chain(fetcher.programs(numbers), fetcher.b_files(numbers) if b_file else ()):
        if outcome.error:
            warn(f"ldbg: cannot fetch {outcome.name}: {outcome.error}")
            failed += 1
            continue
        remark = f" ({outcome.remark})" if outcome.remark else ""
        say([f"{outcome.name}: {'fetched to' if outcome.is_new else 'already in'} {outcome.path}{remark}"])
        sys.stdout.flush()
        new, kept = new + outcome.is_new, kept + (not outcome.is_new)
    _mention_other_copies(numbers)
    summary = [f"{counted(new, 'file')} fetched", *[f"{kept:,} kept (--force downloads again)"] * bool(kept)]
    warn(", ".join([*summary, f"{failed:,} failed"]) if failed else f"{', '.join(summary)}; next: ldbg {names[0]}")
    return 2 if failed else 0


def _number(name: str) -> int:
    from engines.loda.program import a_number

    number = a_number(name)
    if number is None:
        raise click.UsageError(f"{quoted(name)} is not an A-number, such as A000045")
    return number


@contextmanager
def _watch(name: str) -> Iterator[Callable[[int], None]]:
    with Progress(f"fetching {name}", "bytes") as progress:
        yield progress.update


def _mention_other_copies(numbers: list[int]) -> None:
    from engines.loda.library import Library, cached_programs, checkout_path, search_path

    library = Library(search_path(beside=""))
    for number in numbers:
        found, cached = library.locate(number), checkout_path(cached_programs(), number)
        if found and os.path.isfile(cached) and not os.path.samefile(found, cached):
            warn(f"{found} is found before the fetched copy")
