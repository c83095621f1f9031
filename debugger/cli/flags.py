"""The flags that subcommands share, as data. `options.py` hands them to click, and `shortcut.py` reads them itself."""

import re
from typing import Any, Literal, NamedTuple

from debugger.core.options import SIZE_LIMITS, Option, Options
from debugger.languages.language import Language
from debugger.languages.registry import declared_options
from engines.errors import quoted
from engines.numbers import from_text
from engines.textfile import check_encoding

_SIZE_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_LARGEST_COUNT = 10**18


class IntegerForm:
    """An integer of any length, with `_` or `,` between digits. A `size` may end in KB, MB or GB.

    If it may be `unlimited`, -1 stands for the largest count.
    """

    def __init__(self, least: int | None = None, *, size: bool = False, unlimited: bool = False) -> None:
        self._least = least
        self._size = size
        self._unlimited = unlimited

    def read(self, given: str) -> int:
        """Raises `ValueError`, with a message for the user."""
        text = re.sub(r"(?<=\d)(_|,(?=\d{3}))", "", given.strip().lower().replace("−", "-"))
        match = re.fullmatch(r"([-+]?[0-9]+) ?(?:([kmgt]?)b?)" if self._size else r"([-+]?[0-9]+)()", text)
        if not match:
            raise ValueError(f"{quoted(given)} is not {'a size, such as 500MB' if self._size else 'an integer'}")
        number = from_text(match[1]) * _SIZE_UNITS[match[2]]
        if self._unlimited and number == -1:
            return _LARGEST_COUNT
        if self._least is not None and not self._least <= number <= _LARGEST_COUNT:
            raise ValueError(f"it must be from {self._least} to 10^18{', or -1' * self._unlimited}")
        return number


Kind = IntegerForm | Literal["flag", "text", "texts", "file", "files", "folders", "language"]
"""A kind in the plural may be given many times."""


class Flag(NamedTuple):
    key: str
    names: tuple[str, ...]
    kind: Kind
    metavar: str | None
    help: str
    is_hidden: bool = False


STEPS = Flag("steps", ("-s", "--steps"), "flag", None, "Print step counts instead.")
SCRIPT = (
    Flag("commands", ("-ex",), "texts", "COMMAND", "Run a debugger command first."),
    Flag("command_files", ("-x",), "files", "FILE", "Run a file of commands."),
    Flag("batch", ("--batch",), "flag", None, "Run the commands with no screen, then exit."),
)
_COMMON = (
    Flag("language", ("--language",), "language", None, "Read PROGRAM as this, whatever its name."),
    Flag("encoding", ("--encoding",), "text", "E", "The encoding of the files. [default: detected]"),
    Flag(
        "max_steps",
        ("-c", "--max-steps"),
        IntegerForm(-1),
        "N",
        "Steps of one term or trace; -1 for no limit. "
        "[default: 100,000,000; in a trace 10,000,000; none for Wordy's run]",
    ),
    Flag("max_digits", ("--max-digits",), IntegerForm(1), "N", "Digits of one number. [default: 1,000,000]"),
    Flag(
        "max_cells",
        ("-m", "--max-cells"),
        IntegerForm(1, unlimited=True),
        "N",
        "Cells, variables, region length and pending instructions; -1 for no limit. [default: 1,000,000]",
    ),
    Flag(
        "max_memory",
        ("--max-memory",),
        IntegerForm(1, size=True),
        "SIZE",
        "Bytes held in large numbers at once. [default: 1GB]",
    ),
)
_KINDS: dict[str, Kind] = {
    "flag": "flag",
    "integer": IntegerForm(),
    "count": IntegerForm(1),
    "file": "file",
    "input file": "file",
    "folders": "folders",
}
"""The kind of flag for each kind of option that a language may declare."""


def program_flags(subcommand: str, only: Language | None = None, **helps: str) -> list[Flag]:
    """The flags that languages declare for a subcommand, and the common ones.

    A subcommand that is `only` for one language takes the others' flags too, but leaves them out of its help.
    `helps` describes, by their names, the options that mean something else in this subcommand.
    """
    return [*(_flag(language, option, only, helps) for language, option in declared_options(subcommand)), *_COMMON]


def _flag(language: Language, option: Option[Any], only: Language | None, helps: dict[str, str]) -> Flag:
    names, text = tuple(filter(None, (option.flag, option.short))), helps.get(option.name, option.help)
    help = text[:1].upper() + text[1:] if only else f"{language.title}: {text}"
    is_hidden = only is not None and language is not only
    return Flag(option.name, names, _KINDS[option.kind], option.metavar, help, is_hidden)


def take_options(subcommand: str, given: dict[str, Any]) -> Options:
    """Makes the options of the values of `program_flags`, and takes those out of `given`."""
    declared = [option for _, option in declared_options(subcommand)]
    values = {name: given.pop(name) for name in ("language", "encoding", *(option.name for option in declared))}
    for option in declared:
        if option.kind == "input file" and values[option.name] == "-":
            values[option.name] = None
    if values["encoding"]:
        check_encoding(values["encoding"])
    return Options(**values).with_limits(**{name: given.pop(name) for name in ("max_steps", *SIZE_LIMITS)})
