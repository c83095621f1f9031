"""What a language adds to the debugger's commands."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, Protocol

from debugger.core.breakpoint_kinds import BreakpointKind
from debugger.core.command import Groups, Topic
from debugger.core.context import Context
from debugger.core.lazy import Lazy
from debugger.core.session import Session, Stop

if TYPE_CHECKING:
    from debugger.analysis.origins import Origin
    from debugger.core.operations import Operations


class Question(NamedTuple):
    """Something other than a cell that `why` can be asked about."""

    name: str
    arguments: str
    subject: str
    """What it asks about, for the help, such as `an output character`."""
    origin: Callable[[Context, str], "Origin"]


class CompanionMove(Protocol):
    """Makes a move, and goes on the same way to a position that the source's companion can show."""

    def __call__(self, session: Session, move: Callable[[], Stop], *, forward: bool, over: bool) -> Stop: ...


class LanguageCommands(NamedTuple):
    """The help lists every language's commands, so a table names its handlers by `LazyFunction`."""

    locations: str
    """How a LOCATION is written, for the help."""
    groups: Groups
    """A command with the name of a common one takes its place in this language's programs."""
    operations: Lazy["Operations"] | None = None
    """What `help` says of its operations."""
    topics: tuple[Topic, ...] = ()
    breakpoint_kinds: tuple[BreakpointKind, ...] = ()
    """The same as its debuggees have."""
    questions: tuple[Question, ...] = ()
    """On screen, the first is what `why` asks when no cell is selected."""
    companion_move: CompanionMove | None = None
    """For a companion whose steps are larger than the source's, as the statements of a LODA program's reading are."""
    stop_origin: Callable[[Session], "Origin | None"] = lambda session: None
    """What `why` alone explains at a runtime error or the step limit."""
    result_origin: Callable[[Session], "Origin"] | None = None
    """What `why` alone explains anywhere else in batch, if a run's result is a value."""
