"""The flags that say how to read and run a program, shared by the subcommands."""

import functools
import re
from collections.abc import Callable
from typing import Any

import click

from debugger.core.debuggee import Options
from debugger.languages.loading import LANGUAGES, SIZE_LIMITS, chosen_limits
from engines.errors import quoted
from engines.limits import Limits
from engines.numbers import from_text
from engines.textfile import check_encoding

PROGRAM = click.Path(readable=False)
_SIZE_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_LARGEST_COUNT = 10**18


class Integer(click.ParamType):  # type: ignore[type-arg]  # not generic in click 8.2
    """Of any length, with `_` or `,` between digits. A `size` may end in KB, MB or GB."""

    name = "integer"

    def __init__(self, least: int | None = None, *, size: bool = False) -> None:
        self._least = least
        self._size = size

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        text = re.sub(r"(?<=\d)(_|,(?=\d{3}))", "", str(value).strip().lower().replace("−", "-"))
        match = re.fullmatch(r"([-+]?[0-9]+) ?(?:([kmgt]?)b?)" if self._size else r"([-+]?[0-9]+)()", text)
        if not match:
            self.fail(
                f"{quoted(str(value))} is not {'a size, such as 500MB' if self._size else 'an integer'}", param, ctx
            )
        number = from_text(match[1]) * _SIZE_UNITS[match[2]]
        if self._least is not None and not self._least <= number <= _LARGEST_COUNT:
            self.fail(f"it must be from {self._least} to 10^18", param, ctx)
        return number


_DEFAULTS = Limits()
n_option = click.option(
    "--n", "-n", type=Integer(), metavar="N", help="LODA: the term to compute. [default: the offset]"
)
against_option = click.option(
    "--against", type=PROGRAM, metavar="BFILE", help="LODA: take the expected terms from a b-file."
)
_COMMON = (
    click.option(
        "--programs",
        multiple=True,
        type=click.Path(exists=True, file_okay=False),
        metavar="DIR",
        help="LODA: look here first for called programs.",
    ),
    click.option("--strict", is_flag=True, help="LODA: follow the written specification, not today's practice."),
    click.option("--input", type=PROGRAM, metavar="FILE", help="Wordy: read input from a file, not from stdin."),
    click.option("--seed", type=Integer(), metavar="S", help="Wordy: the seed of RAND. [default: picked, and shown]"),
    click.option(
        "--language",
        type=click.Choice(list(LANGUAGES), case_sensitive=False),
        help="Read PROGRAM as this, whatever its name.",
    ),
    click.option("--encoding", metavar="E", help="The encoding of the files. [default: detected]"),
    click.option(
        "--max-steps",
        type=Integer(-1),
        metavar="N",
        help="Steps of one term or trace; -1 for no limit. [default: 100,000,000; in a trace 10,000,000]",
    ),
    click.option(
        "--max-digits",
        type=Integer(1),
        metavar="N",
        help="Digits of one number. [default: 1,000,000]",
    ),
    click.option(
        "--max-cells",
        type=Integer(1),
        metavar="N",
        help="Cells, variables, region length and pending instructions. [default: 1,000,000]",
    ),
    click.option(
        "--max-memory",
        type=Integer(1, size=True),
        metavar="SIZE",
        help="Bytes held in large numbers at once. [default: 1GB]",
    ),
)


def program_options(function: Callable[..., int]) -> Callable[..., int]:
    """Adds the common flags, and passes them, with any `--n` and `--against`, as one `options`."""

    @functools.wraps(function)
    def with_options(**given: Any) -> int:
        steps = given.pop("max_steps")
        limits = chosen_limits(
            _DEFAULTS.max_steps if steps is None else None if steps < 0 else steps,
            **{name: given.pop(name) for name in SIZE_LIMITS},
        )
        fields = {name: given.pop(name) for name in Options._fields if name in given}
        options = Options(**fields, limits=limits, has_step_limit=steps is not None)
        if options.encoding:
            check_encoding(options.encoding)
        return function(options=options._replace(input=None if options.input == "-" else options.input), **given)

    for option in reversed(_COMMON):
        with_options = option(with_options)
    return with_options
