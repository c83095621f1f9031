"""Keeps each program's breakpoints, displays and console history in the user's state folder.

Several windows may have one program open. So a window never writes its whole state: under a lock it reads the file,
applies what it has changed since it last saved, and writes the result. The rest stays as the file has it.
"""

import hashlib
import os
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Annotated, NamedTuple

import msgspec
import platformdirs
from msgspec.structs import asdict, astuple, replace

from debugger.core.breakpoints import Anchor, Breakpoint
from debugger.core.errors import CommandError
from debugger.core.files import locked, replacing
from debugger.core.following import anchor_of, reanchor
from debugger.core.session import Display, Session
from engines.machine import StopCondition, StopKind
from engines.numbers import from_text, to_text
from engines.textfile import Notify

FORMAT = "ldbg-state"
VERSION = 1
_MOST_HISTORY = 500
_LOCK_SECONDS = 2.0
_COMMON_KINDS = {"before": StopKind.BEFORE, "op": StopKind.OPCODE, "watch": StopKind.CHANGE}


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


class _Envelope(msgspec.Struct):
    format: str
    version: int


class SavedState(_Envelope):
    program: str
    breakpoints: list[SavedBreakpoint]
    displays: list[str]
    history: list[str]


class _Window(NamedTuple):
    """What one window has."""

    breakpoints: dict[int, SavedBreakpoint]
    """The breakpoints, by their numbers in that window."""
    displays: list[str]
    history: list[str]


def state_folder() -> Path:
    return Path(os.environ.get("LDBG_STATE_DIR") or platformdirs.user_state_dir("ldbg", appauthor=False))


class Store:
    """The saved state of one program file. Trouble is told to `notify`, and never stops the debugger."""

    def __init__(self, program_path: str, notify: Notify) -> None:
        real = os.path.realpath(program_path)
        self._program = real.encode(errors="replace").decode()
        self.path = state_folder() / f"{hashlib.sha256(os.fsencode(real)).hexdigest()[:24]}.json"
        self.history: list[str] = []
        self._notify = notify
        self._may_write = True
        self._dormant: list[SavedBreakpoint] = []
        """Saved breakpoints that have no place in the program as it is now. They are kept for when they have."""
        self._debuggee: object = None
        self._anchors: dict[StopCondition, Anchor | None] = {}
        self._base = _Window({}, [], [])
        """This window when it last saved."""
        self._state = SavedState(FORMAT, VERSION, self._program, [], [], [])
        """The file when it was last seen. It stands in for a file that is lost."""

    def load(self, session: Session) -> None:
        with ExitStack() as stack:
            # A folder that cannot be locked can still be read.
            with suppress(OSError):
                stack.enter_context(self._lock())
            self._state = self._read() or self._state
        self.history[:0] = self._state.history
        for text in self._state.displays:
            with suppress(CommandError):
                session.displays.append(Display(text, session.parse(text)))
        self._base = _Window({}, [display.text for display in session.displays], list(self.history))
        self._dormant = self._state.breakpoints
        self._follow_program(session)
        if self._dormant:
            self._notify(f"{len(self._dormant)} of the saved breakpoints no longer fit the program")

    def save(self, session: Session) -> None:
        if session.debuggee is not self._debuggee:
            self._follow_program(session)
        breakpoints = {each.number: self._saved(session, each) for each in session.breakpoints}
        window = _Window(breakpoints, [display.text for display in session.displays], list(self.history))
        if window == self._base or not self._may_write:
            return
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self._lock():
                state = _merged(self._read() or self._state, self._base, window, partial(_condition, session))
                if self._may_write:
                    with replacing(str(self.path)) as file:
                        file.write(msgspec.json.format(msgspec.json.encode(state)) + b"\n")
                    self._state, self._base = state, window
        except TimeoutError:
            self._notify(f"another ldbg is holding {self.path}; saving waits until the next command")
        except OSError as error:
            self._give_up(f"cannot write {self.path}: {error.strerror}")

    def _lock(self) -> AbstractContextManager[None]:
        return locked(str(self.path.with_name("lock")), _LOCK_SECONDS)

    def _give_up(self, cause: str) -> None:
        self._may_write = False
        self._notify(f"{cause}; breakpoints will not be saved")

    def _read(self) -> SavedState | None:
        try:
            data = self.path.read_bytes()
            try:
                envelope = msgspec.json.decode(data, type=_Envelope)
                if envelope.format == FORMAT and envelope.version > VERSION:
                    self._give_up(f"{self.path} is from a newer ldbg")
                    return None
                return msgspec.json.decode(data, type=SavedState)
            except (msgspec.DecodeError, UnicodeError, RecursionError):
                aside = self.path.with_suffix(f".damaged-{hashlib.sha256(data).hexdigest()[:8]}")
                self.path.replace(aside)
                self._notify(f"the saved breakpoints were damaged, and are set aside as {aside}")
        except (FileNotFoundError, NotADirectoryError):
            pass
        except OSError as error:
            self._give_up(f"cannot read {self.path}: {error.strerror}")
        return None

    def _follow_program(self, session: Session) -> None:
        """The program has been read, perhaps again, so dormant breakpoints may have a place."""
        self._debuggee, self._anchors = session.debuggee, {}
        self._dormant = [saved for saved in self._dormant if not self._restore(session, saved)]

    def _restore(self, session: Session, saved: SavedBreakpoint) -> bool:
        condition = _condition(session, saved)
        if condition is None:
            return False
        try:
            breakpoint = session.add_breakpoint(condition, saved.condition)
        except CommandError:
            return False
        breakpoint.enabled, breakpoint.ignore = saved.enabled, max(0, saved.ignore)
        self._base.breakpoints[breakpoint.number] = saved
        return True

    def _saved(self, session: Session, breakpoint: Breakpoint) -> SavedBreakpoint:
        condition = breakpoint.condition
        if condition not in self._anchors:
            self._anchors[condition] = anchor_of(session.debuggee, breakpoint)
        anchor = self._anchors[condition]
        return SavedBreakpoint(
            kind=next(name for name, kind in _kinds(session).items() if kind is condition.kind),
            program=condition.program,
            anchor=SavedAnchor(*anchor) if anchor else None,
            cell=None if condition.cell is None else to_text(condition.cell),
            op=condition.opcode,
            condition=breakpoint.expression_text,
            enabled=breakpoint.enabled,
            ignore=breakpoint.ignore_in_all,
        )


def _kinds(session: Session) -> dict[str, StopKind]:
    """The kinds of stop condition, by the names that they are saved under."""
    return _COMMON_KINDS | {kind.name: kind.stop_kind for kind in session.debuggee.breakpoint_kinds}


def _condition(session: Session, saved: SavedBreakpoint) -> StopCondition | None:
    """Where it stops in the program as it is now, if anywhere."""
    if saved.kind not in (kinds := _kinds(session)):
        return None
    cell = None if saved.cell is None else from_text(saved.cell)
    condition = StopCondition(kinds[saved.kind], saved.program, cell=cell, opcode=saved.op)
    return reanchor(session.debuggee, condition, Anchor(*astuple(saved.anchor)) if saved.anchor else None)


_Locate = Callable[[SavedBreakpoint], StopCondition | None]


def _merged(state: SavedState, before: _Window, after: _Window, locate: _Locate) -> SavedState:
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
    indexes = _claim(before, unclaimed, locate)
    indexes |= _claim({number: new for number, new in after.items() if number not in indexes}, unclaimed, locate)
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
    wanted: Mapping[int, SavedBreakpoint], unclaimed: dict[int, SavedBreakpoint], locate: _Locate
) -> dict[int, int]:
    """Takes each wanted breakpoint's entry out of `unclaimed`, best matches first. Returns their indexes by number."""
    likenesses: list[Callable[[SavedBreakpoint], object]] = [
        lambda saved: saved,
        lambda saved: replace(saved, enabled=True, ignore=0),
        # Another window may have anchored it in another version of the program.
        lambda saved: (locate(saved) or saved, saved.condition),
    ]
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
