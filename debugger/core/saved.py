"""Keeps each program's breakpoints, displays and console history in the user's state folder."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import msgspec
import platformdirs

from debugger.core.breakpoints import Anchor, Breakpoint
from debugger.core.errors import CommandError
from debugger.core.files import replacing
from debugger.core.session import Display, Session
from engines.machine import Trap, When
from engines.numbers import from_text, to_text
from engines.textfile import Notify

FORMAT = "ldbg-state"
VERSION = 1
_MOST_HISTORY = 500
_KINDS = {"before": When.BEFORE, "op": When.OPCODE, "watch": When.CHANGE, "rollback": When.ROLLBACK, "label": When.JUMP}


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


def state_folder() -> Path:
    return Path(os.environ.get("LDBG_STATE_DIR") or platformdirs.user_state_dir("ldbg", appauthor=False))


class Store:
    """For one program file. Trouble is told to `notify`, and never stops the debugger."""

    def __init__(self, program_path: str, notify: Notify) -> None:
        real = os.path.realpath(program_path)
        self._program = real.encode(errors="replace").decode()
        self.path = state_folder() / f"{hashlib.sha256(os.fsencode(real)).hexdigest()[:24]}.json"
        self.history: list[str] = []
        self._notify = notify
        self._may_write = True
        self._dormant: list[SavedBreakpoint] = []
        """Those that have no place in the program as it is now. They are kept for when they have."""
        self._anchors: dict[tuple[object, Trap], Anchor] = {}
        self._written = b""

    def load(self, session: Session) -> None:
        if state := self._read():
            self.history[:0] = state.history
            self._dormant = [saved for saved in state.breakpoints if not self._restore(session, saved)]
            for text in state.displays:
                with suppress(CommandError):
                    session.displays.append(Display(text, session.parse(text)))
            if self._dormant:
                self._notify(f"{len(self._dormant)} of the saved breakpoints no longer fit the program")
        self._written = self._encode(session)

    def save(self, session: Session) -> None:
        data = self._encode(session)
        if data == self._written or not self._may_write:
            return
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(str(self.path)) as file:
                file.write(data)
            self._written = data
        except OSError as error:
            self._give_up(f"cannot write {self.path}: {error.strerror}")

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

    def _restore(self, session: Session, saved: SavedBreakpoint) -> bool:
        if saved.kind not in _KINDS:
            return False
        cell = None if saved.cell is None else from_text(saved.cell)
        trap: Trap | None = Trap(_KINDS[saved.kind], saved.program, cell=cell, opcode=saved.op)
        if trap and saved.anchor:
            trap = session.reanchor(trap, Anchor(*msgspec.structs.astuple(saved.anchor)))
        try:
            breakpoint = trap and session.add_breakpoint(trap, saved.condition)
        except CommandError:
            return False
        if breakpoint:
            breakpoint.enabled, breakpoint.ignore = saved.enabled, max(0, saved.ignore)
        return bool(breakpoint)

    def _saved(self, session: Session, breakpoint: Breakpoint) -> SavedBreakpoint:
        trap, key = breakpoint.trap, (session.subject, breakpoint.trap)
        if breakpoint.place and key not in self._anchors:
            self._anchors[key] = session.anchor(breakpoint.place)
        return SavedBreakpoint(
            kind=next(kind for kind, when in _KINDS.items() if when is trap.when),
            program=trap.unit,
            anchor=SavedAnchor(*self._anchors[key]) if breakpoint.place else None,
            cell=None if trap.cell is None else to_text(trap.cell),
            op=trap.opcode,
            condition=breakpoint.condition,
            enabled=breakpoint.enabled,
            ignore=breakpoint.ignore_in_all,
        )

    def _encode(self, session: Session) -> bytes:
        self._anchors = {key: anchor for key, anchor in self._anchors.items() if key[0] is session.subject}
        breakpoints = [self._saved(session, each) for each in session.breakpoints] + self._dormant
        displays = [display.text for display in session.displays]
        state = SavedState(FORMAT, VERSION, self._program, breakpoints, displays, self.history[-_MOST_HISTORY:])
        return msgspec.json.format(msgspec.json.encode(state)) + b"\n"
