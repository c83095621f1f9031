"""The Reading tab, until the program has been decoded."""

from debugger.core.session import Session
from debugger.tui.panes.source import SourceRows
from debugger.tui.rows import Line
from engines.machine import Place


class PendingReading(SourceRows):
    def __init__(self, session: Session, source: SourceRows, *, is_decoding: bool) -> None:
        super().__init__(session, source.program, source.caption)
        self.followed = source.followed
        self._text = "decoding…" if is_decoding else "A long program. A step here decodes it."

    def layout(self, width: int, height: int) -> int:
        return 1

    def line(self, row: int, width: int) -> Line:
        return Line([(f"   {self._text}", "dim")])

    def place(self, row: int) -> Place | None:
        return self.followed

    def row_of(self, place: Place) -> int:
        return 0

    def find(self, text: str, after: int) -> int | None:
        return None
