"""The flags that say how to read and run a program, shared by the subcommands."""

import functools
import re
from collections.abc import Callable
from typing import Any

import click

from debugger.core.options import SIZE_LIMITS, Option, Options
from debugger.languages.language import Language
from debugger.languages.registry import declared_options, syntaxes
from engines.errors import quoted
from engines.numbers import from_text
from engines.textfile import check_encoding

PROGRAM = click.Path(readable=False)
_SIZE_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_LARGEST_COUNT = 10**18


class Integer(click.ParamType):  # type: ignore[type-arg]  # not generic in click 8.2
    """An integer of any length, with `_` or `,` between digits. A `size` may end in KB, MB or GB.

    If it may be `unlimited`, -1 stands for the largest count.
    """

    name = "integer"

    def __init__(self, least: int | None = None, *, size: bool = False, unlimited: bool = False) -> None:
        self._least = least
        self._size = size
        self._unlimited = unlimited

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        text = re.sub(r"(?<=\d)(_|,(?=\d{3}))", "", str(value).strip().lower().replace("−", "-"))
        match = re.fullmatch(r"([-+]?[0-9]+) ?(?:([kmgt]?)b?)" if self._size else r"([-+]?[0-9]+)()", text)
        if not match:
            self.fail(
                f"{quoted(str(value))} is not {'a size, such as 500MB' if self._size else 'an integer'}", param, ctx
            )
        number = from_text(match[1]) * _SIZE_UNITS[match[2]]
        if self._unlimited and number == -1:
            return _LARGEST_COUNT
        if self._least is not None and not self._least <= number <= _LARGEST_COUNT:
            self.fail(f"it must be from {self._least} to 10^18{', or -1' * self._unlimited}", param, ctx)
        return number


_COMMON = (
    click.option(
        "--language",
        type=click.Choice(list(syntaxes()), case_sensitive=False),
        help="Read PROGRAM as this, whatever its name.",
    ),
    click.option("--encoding", metavar="E", help="The encoding of the files. [default: detected]"),
    click.option(
        "-c",
        "--max-steps",
        type=Integer(-1),
        metavar="N",
        help="Steps of one term or trace; -1 for no limit. "
        "[default: 100,000,000; in a trace 10,000,000; none for Wordy's run]",
    ),
    click.option(
        "--max-digits",
        type=Integer(1),
        metavar="N",
        help="Digits of one number. [default: 1,000,000]",
    ),
    click.option(
        "-m",
        "--max-cells",
        type=Integer(1, unlimited=True),
        metavar="N",
        help="Cells, variables, region length and pending instructions; -1 for no limit. [default: 1,000,000]",
    ),
    click.option(
        "--max-memory",
        type=Integer(1, size=True),
        metavar="SIZE",
        help="Bytes held in large numbers at once. [default: 1GB]",
    ),
)


_TYPES: dict[str, dict[str, Any]] = {
    "flag": {"is_flag": True},
    "integer": {"type": Integer()},
    "count": {"type": Integer(1)},
    "file": {"type": PROGRAM},
    "input file": {"type": PROGRAM},
    "folders": {"type": click.Path(exists=True, file_okay=False), "multiple": True},
}
"""How click reads each kind of option that a language may declare."""

Subcommand = Callable[..., int]


def program_options(subcommand: str, only: Language | None = None, **helps: str) -> Callable[[Subcommand], Subcommand]:
    """Adds the common flags and those that languages declare for a subcommand, and passes them as one `options`.

    A subcommand that is `only` for one language takes the others' flags too, but leaves them out of its help.
    `helps` describes, by their names, the options that mean something else in this subcommand.
    """
    declared = declared_options(subcommand)

    def decorate(function: Subcommand) -> Subcommand:
        @functools.wraps(function)
        def with_options(**given: Any) -> int:
            options = _take_options(given, [option for _, option in declared])
            return function(options=options, **given)

        for flag in reversed([*(_flag(language, option, only, helps) for language, option in declared), *_COMMON]):
            with_options = flag(with_options)
        return with_options

    return decorate


def _flag(
    language: Language, option: Option[Any], only: Language | None, helps: dict[str, str]
) -> Callable[[Any], Any]:
    names, text = filter(None, (option.flag, option.short)), helps.get(option.name, option.help)
    help = text[:1].upper() + text[1:] if only else f"{language.title}: {text}"
    hidden = only is not None and language is not only
    return click.option(*names, option.name, metavar=option.metavar, help=help, hidden=hidden, **_TYPES[option.kind])


def _take_options(given: dict[str, Any], declared: list[Option[Any]]) -> Options:
    """Makes the options of a subcommand's arguments, and takes them out of `given`."""
    values = {name: given.pop(name) for name in ("language", "encoding", *(option.name for option in declared))}
    for option in declared:
        if option.kind == "input file" and values[option.name] == "-":
            values[option.name] = None
        if values[option.name] is not None and values.get(option.excludes) is not None:
            raise click.UsageError(f"give --{option.excludes} or {option.flag}, not both")
    if values["encoding"]:
        check_encoding(values["encoding"])
    return Options(**values).with_limits(**{name: given.pop(name) for name in ("max_steps", *SIZE_LIMITS)})
