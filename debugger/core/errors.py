"""Failures of the debugger's own commands."""

from engines.errors import LdbgError


class CommandError(LdbgError):
    """A command that cannot be carried out as it was given. Nothing has changed."""


class Interrupt(Exception):
    """Raised by a timeline's `poll` to pause a long command."""
