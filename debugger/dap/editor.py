"""The other end: what is sent to it, and how it counts lines and columns."""

from itertools import accumulate, count
from typing import BinaryIO

from debugger.core.text import plain
from debugger.dap.requests import Arguments, Request
from debugger.dap.transport import Json, write_frame
from engines.errors import Spot

THREAD = 1
"""The id of the only thread."""


def harmless(text: str) -> str:
    """Like `plain`, but an editor can show tabs."""
    return "\t".join(map(plain, text.split("\t")))


def _units(character: str) -> int:
    """How many UTF-16 code units a character takes, which is how editors count columns."""
    return 2 if ord(character) > 0xFFFF else 1


class Editor:
    """Only the worker sends, so messages need no lock."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._seq = count(1)
        self._is_mid_line = False
        self.learn(Arguments({}))

    def learn(self, initialize: Arguments) -> None:
        self._first_line = int(initialize.flag("linesStartAt1", default=True))
        self._first_column = int(initialize.flag("columnsStartAt1", default=True))
        self._can_invalidate = initialize.flag("supportsInvalidatedEvent")
        self.uses_uris = initialize.text("pathFormat") == "uri"
        self.is_nvim_dap = initialize.text("clientID") == "neovim"
        self.can_page = initialize.flag("supportsVariablePaging")

    # Positions

    def line(self, line: int) -> int:
        return line - 1 + self._first_line

    def column(self, text: str, column: int) -> int:
        return sum(map(_units, text[: column - 1])) + self._first_column

    def point(self, spot: Spot) -> Json:
        return {"line": self.line(spot.line), "column": self.column(spot.text, spot.column)}

    def our_line(self, line: int) -> int:
        return line + 1 - self._first_line

    def our_column(self, text: str, column: int) -> int:
        return 1 + sum(end <= column - self._first_column for end in accumulate(map(_units, text)))

    # Messages

    def respond(self, request: Request, body: Json | None = None) -> None:
        self._answer(request, {"success": True} | ({} if body is None else {"body": body}))

    def refuse(self, request: Request, message: str) -> None:
        if request.seq is None or request.is_answered:
            self.say(f"ldbg: {message}", "stderr")
            return
        error = {"id": 1, "format": plain(message), "showUser": request.command in ("launch", "restart")}
        self._answer(request, {"success": False, "message": plain(message), "body": {"error": error}})

    def event(self, name: str, body: Json | None = None) -> None:
        self._send({"type": "event", "event": name} | ({} if body is None else {"body": body}))

    def write(self, text: str) -> None:
        """The program's own output."""
        self._is_mid_line = not text.endswith("\n")
        self.event("output", {"category": "stdout", "output": harmless(text)})

    def say(self, text: str, category: str = "console") -> None:
        """The debugger's words, on a line of their own."""
        start, self._is_mid_line = "\n" if self._is_mid_line else "", False
        self.event("output", {"category": category, "output": f"{start}{harmless(text)}\n"})

    def invalidate_values(self) -> None:
        if self._can_invalidate:
            self.event("invalidated", {"areas": ["variables"]})

    def _answer(self, request: Request, outcome: Json) -> None:
        if request.seq is not None and not request.is_answered:
            self._send({"type": "response", "request_seq": request.seq, "command": request.command} | outcome)
        request.is_answered = True

    def _send(self, message: Json) -> None:
        write_frame(self._stream, {"seq": next(self._seq)} | message)
