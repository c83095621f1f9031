"""The Input/Output pane."""

from rich.cells import cell_len, chop_cells

from debugger.commands.analyses import why
from debugger.core.context import Context
from debugger.core.replies import Reply
from debugger.core.text import plain
from debugger.languages.wordy.debuggee import WordyDebuggee
from debugger.tui.rows import Action, Line, Part, Rows
from engines.wordy.machine import WordyMachine

_OUTPUT_BYTES = 20_000
_INPUT_CHARACTERS = 200
_MARGIN = 5


class StreamRows(Rows):
    """The input stays on top, and the end of the output scrolls below it."""

    heading = True

    def __init__(self, machine: WordyMachine) -> None:
        stream, consumed = machine.runtime.input, machine.consumed
        self._read = stream.text[max(0, consumed - _INPUT_CHARACTERS) : consumed].replace("\n", "⏎")
        self._unread = stream.text[consumed : consumed + _INPUT_CHARACTERS].replace("\n", "⏎")
        self._is_closed = stream.closed
        self._output = machine.runtime.output.text(machine.written, max(0, machine.written - _OUTPUT_BYTES))
        self._rows: list[tuple[int, str]] = []

    def layout(self, width: int, height: int) -> int:
        self._rows, offset = [], 0
        for line in self._output.replace("\n", "⏎\n").removesuffix("\n").split("\n"):
            for piece in chop_cells(plain(line), max(2, width - _MARGIN)) or [""]:
                self._rows.append((offset, piece))
                offset += len(piece)
        self.focus = len(self._rows) - 1
        return len(self._rows)

    def line(self, row: int, width: int) -> Line:
        if row >= 0:
            return Line([(" out " if not row else " " * _MARGIN, "dim"), (self._rows[row][1], "")])
        room = max(2, width - _MARGIN - 1 - min(len(self._unread) + 4, (width - _MARGIN) // 2))
        read = self._read if len(self._read) <= room else "…" + self._read[1 - room :]
        parts: list[Part] = [(" in  ", "dim"), (read, "faint"), ("▸", "next"), (self._unread, "")]
        return Line([*parts, (" end" if self._is_closed and len(self._unread) < _INPUT_CHARACTERS else "", "dim")])

    def activate(self, row: int, column: int | None) -> Action | None:
        """Asks why the character that was clicked was written; on Enter, the row's last."""
        offset, text = self._rows[row]
        index = len(text.removesuffix("⏎") or text) - 1
        if column is not None:
            index = next((at for at in range(len(text)) if cell_len(text[: at + 1]) > column - _MARGIN >= 0), -1)
        after = len(self._output) - offset - index - 1

        def ask(context: Context) -> Reply:
            output, _ = context.debuggee_as(WordyDebuggee).streams.output(context.session.timeline.machine)
            return why(context, f"output {len(output) - after}")

        return ask if index >= 0 else None
