"""The shared flags, as click's options."""

import functools
from collections.abc import Callable
from typing import Any

import click

from debugger.cli.flags import Flag, IntegerForm, Kind, program_flags, take_options
from debugger.languages.language import Language
from debugger.languages.registry import syntaxes

PROGRAM = click.Path(readable=False)

Subcommand = Callable[..., int]


class Integer(click.ParamType):  # type: ignore[type-arg]  # not generic in click 8.2
    name = "integer"

    def __init__(self, least: int | None = None, form: IntegerForm | None = None) -> None:
        self._form = form or IntegerForm(least)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        try:
            return self._form.read(str(value))
        except ValueError as error:
            self.fail(str(error), param, ctx)


_SETTINGS: dict[Kind, dict[str, Any]] = {
    "flag": {"is_flag": True},
    "text": {},
    "texts": {"multiple": True},
    "file": {"type": PROGRAM},
    "files": {"type": PROGRAM, "multiple": True},
    "folders": {"type": click.Path(exists=True, file_okay=False), "multiple": True},
    "language": {"type": click.Choice(list(syntaxes()), case_sensitive=False)},
}


def with_flags(*flags: Flag) -> Callable[[Subcommand], Subcommand]:
    def decorate(function: Subcommand) -> Subcommand:
        for key, names, kind, metavar, help, is_hidden in reversed(flags):
            settings = {"type": Integer(form=kind)} if isinstance(kind, IntegerForm) else _SETTINGS[kind]
            function = click.option(*names, key, metavar=metavar, help=help, hidden=is_hidden, **settings)(function)
        return function

    return decorate


def program_options(subcommand: str, only: Language | None = None, **helps: str) -> Callable[[Subcommand], Subcommand]:
    """Adds the `program_flags`, and passes them as one `options`."""

    def decorate(function: Subcommand) -> Subcommand:
        @functools.wraps(function)
        def with_options(**given: Any) -> int:
            options = take_options(subcommand, given)
            return function(options=options, **given)

        return with_flags(*program_flags(subcommand, only, **helps))(with_options)

    return decorate
