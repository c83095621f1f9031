"""Keeps each program's breakpoints, displays and console history in the user's state folder.

Several windows may have one program open. So a window never writes its whole state: under a lock it reads the file,
applies what it has changed since it last saved, and writes the result. The rest stays as the file has it.

A temporary breakpoint is for one move of one window, so it is not saved.
"""

import hashlib
import os
from contextlib import AbstractContextManager, ExitStack, suppress
from functools import partial
from pathlib import Path

import msgspec
import platformdirs
from msgspec.structs import astuple

from debugger.core.breakpoints import Anchor, Breakpoint
from debugger.core.errors import CommandError
from debugger.core.files import locked, replacing
from debugger.core.following import anchor_of, reanchor
from debugger.core.formats import parse_displays
from debugger.core.saved_state import Envelope, SavedAnchor, SavedBreakpoint, SavedState, Window, merged_state
from debugger.core.session import Session
from debugger.core.watches import ValueChange
from engines.machine import StopCondition, StopKind
from engines.numbers import from_text, to_text
from engines.textfile import Notify

FORMAT = "ldbg-state"
VERSION = 1
_LOCK_SECONDS = 2.0
_COMMON_KINDS = {"before": StopKind.BEFORE, "op": StopKind.OPCODE, "watch": StopKind.CHANGE}
_WATCH = "watch "
"""Begins the kind of a watch on an expression, which goes on with the expression. Any ldbg that reads version 1 keeps
an entry whose kind it does not know, but would drop a field that it does not know."""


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
        self._base = Window({}, [], [])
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
                session.displays += parse_displays(text, session.machine.limits)
        self._base = Window({}, [display.text for display in session.displays], list(self.history))
        self._dormant = self._state.breakpoints
        self._follow_program(session)
        if self._dormant:
            self._notify(f"{len(self._dormant)} of the saved breakpoints no longer fit the program")

    def save(self, session: Session) -> None:
        if session.debuggee is not self._debuggee:
            self._follow_program(session)
        breakpoints = {each.number: self._saved(session, each) for each in session.breakpoints if not each.is_temporary}
        window = Window(breakpoints, [display.text for display in session.displays], list(self.history))
        if window == self._base or not self._may_write:
            return
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self._lock():
                state = merged_state(self._read() or self._state, self._base, window, partial(_condition, session))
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
                envelope = msgspec.json.decode(data, type=Envelope)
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
            kind=_kind_name(session, condition.kind),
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


def _kind_name(session: Session, kind: StopKind) -> str:
    if isinstance(kind, ValueChange):
        return _WATCH + kind.text
    return next(name for name, each in _kinds(session).items() if each is kind)


def _kind_named(session: Session, name: str) -> StopKind | None:
    if name.startswith(_WATCH):
        with suppress(CommandError):
            return ValueChange(text := name.removeprefix(_WATCH), session.parse(text))
    return _kinds(session).get(name)


def _condition(session: Session, saved: SavedBreakpoint) -> StopCondition | None:
    """Where it stops in the program as it is now, if anywhere."""
    if (kind := _kind_named(session, saved.kind)) is None:
        return None
    cell = None if saved.cell is None else from_text(saved.cell)
    condition = StopCondition(kind, saved.program, cell=cell, opcode=saved.op)
    return reanchor(session.debuggee, condition, Anchor(*astuple(saved.anchor)) if saved.anchor else None)
