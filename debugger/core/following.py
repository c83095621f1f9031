"""How breakpoints follow their code from one version of a program to the next."""

from typing import NamedTuple

from debugger.core.breakpoints import Anchor, Breakpoint, Breakpoints, Suspension
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from engines.machine import StopCondition


def anchor_of(debuggee: AnyDebuggee, breakpoint: Breakpoint) -> Anchor | None:
    """None for a breakpoint that has no place, such as a watch."""
    if breakpoint.suspension:
        return breakpoint.suspension.anchor
    place = breakpoint.place
    return Anchor.of(debuggee.locations.outline(place.program), place.at) if place else None


def reanchor(debuggee: AnyDebuggee, condition: StopCondition, anchor: Anchor | None) -> StopCondition | None:
    """The condition at the anchor's code in this version of the program; None if that code is gone."""
    if anchor is None:
        return condition
    try:
        outline = debuggee.locations.outline(condition.program or "")
    except CommandError:
        return None
    at, kind = anchor.find(outline), debuggee.breakpoint_kind(condition)
    if at is None or (kind and kind.needs_same_code and outline[at] != anchor.code):
        return None
    return condition._replace(at=at)


class Anchored(NamedTuple):
    """A breakpoint, with what is to be known of its place once the program has been read again."""

    breakpoint: Breakpoint
    anchor: Anchor
    where: str

    def follow(self, debuggee: AnyDebuggee) -> bool:
        """Move the breakpoint to its code, or suspend it if its program cannot be read. False if its code is gone."""
        breakpoint = self.breakpoint
        try:
            debuggee.locations.outline(breakpoint.condition.program or "")
        except CommandError as error:
            breakpoint.suspension = Suspension(self.anchor, self.where, error.message)
            return True
        condition = reanchor(debuggee, breakpoint.condition, self.anchor)
        breakpoint.condition, breakpoint.suspension = condition or breakpoint.condition, None
        return condition is not None


def anchor_all(debuggee: AnyDebuggee, breakpoints: Breakpoints) -> list[Anchored]:
    return [
        Anchored(each, anchor, each.suspension.where if each.suspension else debuggee.locations.where(each.place))
        for each in breakpoints
        if each.place and (anchor := anchor_of(debuggee, each))
    ]
