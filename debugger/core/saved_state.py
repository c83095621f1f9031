"""What a file of saved state holds, and how one window's changes are merged into it."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Annotated, NamedTuple

import msgspec
from msgspec.structs import asdict, replace

from engines.machine import StopCondition

_MOST_HISTORY = 500


class SavedAnchor(msgspec.Struct):
    at: int
    before: list[str]
    code: str
    after: list[str]


class SavedBreakpoint(msgspec.Struct, omit_defaults=True):
    kind: str
    program: str | None = None
    anchor: SavedAnchor | None = None
    cell: Annotated[str, msgspec.Meta(pattern=r"^-?[0-9]+$")] | None = None
    op: str | None = None
    condition: str = ""
    enabled: bool = True
    ignore: int = 0


class Envelope(msgspec.Struct):
    format: str
    version: int


class SavedState(Envelope):
    program: str
    breakpoints: list[SavedBreakpoint]
    displays: list[str]
    history: list[str]


class Window(NamedTuple):
    """What one window has."""

    breakpoints: dict[int, SavedBreakpoint]
    """The breakpoints, by their numbers in that window."""
    displays: list[str]
    history: list[str]


_Locate = Callable[[SavedBreakpoint], StopCondition | None]
_Likeness = Callable[[SavedBreakpoint], object]


def merged_state(state: SavedState, before: Window, after: Window, locate: _Locate) -> SavedState:
    """`state` with the changes that led from `before` to `after`."""
    return replace(
        state,
        breakpoints=_merged_breakpoints(state.breakpoints, before.breakpoints, after.breakpoints, locate),
        displays=_merged_displays(state.displays, before.displays, after.displays),
        history=(state.history + after.history[len(before.history) :])[-_MOST_HISTORY:],
    )


def _merged_displays(stored: list[str], before: list[str], after: list[str]) -> list[str]:
    merged = list(stored)
    for text in (Counter(before) - Counter(after)).elements():
        if text in merged:
            merged.remove(text)
    added = Counter(after) - Counter(before)
    # One that another window has added too is there already.
    return merged + list((added & (Counter(after) - Counter(merged))).elements())


def _merged_breakpoints(
    stored: list[SavedBreakpoint],
    before: Mapping[int, SavedBreakpoint],
    after: Mapping[int, SavedBreakpoint],
    locate: _Locate,
) -> list[SavedBreakpoint]:
    if before == after:
        return stored
    unclaimed = dict(enumerate(stored))
    likenesses: list[_Likeness] = [
        lambda saved: saved,
        lambda saved: replace(saved, enabled=True, ignore=0),
        # Another window may have anchored it in another version of the program.
        lambda saved: (locate(saved) or saved, saved.condition),
    ]
    indexes = _claim(before, unclaimed, likenesses)
    indexes |= _claim({number: new for number, new in after.items() if number not in indexes}, unclaimed, likenesses)
    # Another window may have changed the condition of one that this window had.
    missing = {number: old for number, old in before.items() if number not in indexes}
    indexes |= _claim(missing, unclaimed, [lambda saved: locate(saved) or saved])
    merged, added = dict(enumerate(stored)), []
    for number in before.keys() - after.keys():
        if number in indexes:
            del merged[indexes[number]]
    for number, new in after.items():
        old = before.get(number)
        changes = {name: value for name, value in asdict(new).items() if old is None or getattr(old, name) != value}
        if number in indexes:
            merged[indexes[number]] = replace(stored[indexes[number]], **changes)
        elif changes.keys() - {"anchor"}:
            # Merely following its code does not bring back one that another window has deleted.
            added.append(new)
    return [*merged.values(), *added]


def _claim(
    wanted: Mapping[int, SavedBreakpoint], unclaimed: dict[int, SavedBreakpoint], likenesses: list[_Likeness]
) -> dict[int, int]:
    """Takes each wanted breakpoint's entry out of `unclaimed`, best matches first. Returns their indexes by number."""
    indexes: dict[int, int] = {}
    for likeness in likenesses:
        missing = [number for number in wanted if number not in indexes]
        offered = {index: likeness(saved) for index, saved in unclaimed.items()} if missing else {}
        for number in missing if offered else ():
            sought = likeness(wanted[number])
            index = next((index for index, each in offered.items() if each == sought), None)
            if index is not None:
                indexes[number] = index
                del offered[index], unclaimed[index]
    return indexes
