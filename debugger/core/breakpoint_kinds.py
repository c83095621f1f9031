"""How a language describes a kind of breakpoint of its own, such as `break rollback`."""

from collections.abc import Callable
from typing import NamedTuple

from debugger.core.locations import Locations
from engines.machine import StopCondition, StopKind


class BreakArgument(NamedTuple):
    """What follows a kind's name in a `break` command, with the means to read it."""

    text: str
    locations: Locations
    program: str
    """The program that the user is looking at."""
    integer: Callable[[str], int]
    """Evaluates an expression."""


class BreakpointKind(NamedTuple):
    stop_kind: StopKind
    name: str
    """The word after `break`. Saved state and editors' filters hold it too, so it must never change."""
    arguments: str
    """What may follow the name, for the help."""
    parse: Callable[[BreakArgument], StopCondition]
    describe: Callable[[StopCondition, str], str]
    """From a condition, and its place in words if it has one, to when it stops, such as `after every rollback`."""
    symbol: str = ""
    """Its mark in the gutter, in place of the usual one."""
    needs_same_code: bool = False
    """Whether it makes no sense once the code at its place is edited."""
    editor_filter: str = ""
    """If editors are to offer it beside "Runtime error", the description that they show."""
