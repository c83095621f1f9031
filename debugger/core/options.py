"""How to read and run a program: the options that all languages share, and those that a language declares."""

from collections.abc import Mapping
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from engines.limits import Limits

T = TypeVar("T")
SIZE_LIMITS = ("max_digits", "max_cells", "max_memory")


class Option(NamedTuple, Generic[T]):
    """An option of one language. The command line, an editor's `launch` and the Python API all offer it."""

    name: str
    """Its keyword in `Options`. The flag is the same word after `--`, with `-` for `_`."""
    kind: Literal["flag", "integer", "count", "file", "input file", "folders"]
    """A count is a positive integer. An input file may be `-`, which is the same as naming none."""
    default: T
    help: str
    metavar: str | None = None
    short: str = ""
    subcommands: tuple[str, ...] | None = None
    """The subcommands that take it; None for all that read a program."""
    elsewhere: Literal["ignored", "noted", "refused"] = "noted"
    """What happens when it is given with a program of another language."""

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"


class Options:
    """An immutable set of options. The common ones are attributes, and a language reads its own as `options[N]`."""

    def __init__(
        self,
        *,
        encoding: str | None = None,
        language: str | None = None,
        limits: Limits = Limits(),  # noqa: B008
        has_step_limit: bool = False,
        named_limits: frozenset[str] = frozenset(),
        stdin: int | None = None,
        trace: str | None = None,
        difference: str = "",
        **declared: Any,
    ) -> None:
        self.encoding = encoding or None
        self.language = language
        """A value of `--language`. Loading fills it in when the user gave none."""
        self.limits = limits
        self.has_step_limit = has_step_limit
        """Whether `limits.max_steps` was asked for. Traces, and some languages' `run`, have other defaults."""
        self.named_limits = named_limits
        """Which of `SIZE_LIMITS` were asked for. Such a limit raises a trace's own even if it equals the default."""
        self.stdin = stdin
        """A file descriptor that the program may read its input from."""
        self.trace = trace
        """The path of the trace that the program comes from, if it does."""
        self.difference = difference
        """How replaying that trace differs from what it recorded; empty if it does not."""
        self._declared = {name: value for name, value in declared.items() if value is not None}

    def __getitem__(self, option: Option[T]) -> T:
        value: T = self._declared.get(option.name, option.default)
        return value

    def replace(self, **changes: Any) -> "Options":
        """A copy with other values, for common and declared options alike."""
        return Options(**self._keywords() | changes)

    def with_limits(self, max_steps: int | None, **sizes: int | None) -> "Options":
        """A copy with the limits that a user gave. None is one that was not given; negative steps are no limit."""
        named = {name: size for name, size in sizes.items() if size is not None}
        limits = Limits(**named)
        if max_steps is not None:
            limits = limits._replace(max_steps=None if max_steps < 0 else max_steps)
        return self.replace(limits=limits, has_step_limit=max_steps is not None, named_limits=frozenset(named))

    def with_defaults(self, defaults: Mapping[str, object]) -> "Options":
        """A copy in which the declared options that were not given have these values."""
        return self.replace(**{name: value for name, value in defaults.items() if name not in self._declared})

    def _keywords(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_declared"} | self._declared

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Options) and self._keywords() == other._keywords()

    def __hash__(self) -> int:
        return hash(frozenset(self._keywords().items()))
