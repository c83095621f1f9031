"""The console's transcript: what was typed, and the answers."""

from collections import deque
from collections.abc import Callable, Sequence

from textual.geometry import Size

from debugger.tui.layout import Fill
from debugger.tui.rows import Action, Line, Part, Rows, clipped, wrapped
from debugger.tui.widgets.slot import Slot

_MOST_ENTRIES = 200
_ENTRY_CHARACTERS = 30_000
_MOST_ROWS = 3000
_MEASURED_LINES = 100
_MARGINS = 5
"""The frame, the scrollbar and a space on each side."""
_WELCOME: list[Part] = [("Press : to type a command, such as 'print $0' or 'help'. Answers stay here.", "dim")]


class _Entry:
    def __init__(self, paragraphs: Sequence[Part]) -> None:
        self._paragraphs = paragraphs
        self._width = 0
        self._rows: list[Part] = []

    def rows(self, width: int) -> list[Part]:
        if width != self._width:
            self._width = width
            self._rows = [(row, role) for text, role in self._paragraphs for row in wrapped(text, width)]
        return self._rows


class _Transcript(Rows):
    is_selectable = False

    def __init__(self, entries: Sequence[_Entry]) -> None:
        self._entries = entries
        self._rows: list[Part] = []
        self.latest = 0
        """The rows of the latest entry."""

    def layout(self, width: int, height: int) -> int:
        self._rows = []
        for entry in reversed(self._entries):
            if len(self._rows) < _MOST_ROWS:
                self._rows[:0] = entry.rows(width - 2)
        self.latest = len(self._entries[-1].rows(width - 2)) if self._entries else 0
        return len(self._rows)

    def line(self, row: int, width: int) -> Line:
        return Line([(" ", ""), self._rows[row]])

    def activate(self, row: int, column: int | None) -> Action | None:
        return "console"


class Console(Slot):
    def __init__(self, rearrange: Callable[[], None]) -> None:
        super().__init__(["Console"], id="console")
        self.has_answer = False
        """Whether it has an answer that the user has not put away, and so stays open."""
        self.width_needed = 0
        self._rearrange = rearrange
        self._entries: deque[_Entry] = deque(maxlen=_MOST_ENTRIES)
        self._transcript = _Transcript([_Entry(_WELCOME)])
        self.show(self._transcript)

    @property
    def room(self) -> Size:
        """The prompt takes the last row."""
        return super().room - (0, self.has_class("typing"))

    @property
    def fullness(self) -> Fill:
        """It needs room for the latest answer and the prompt. What came before may scroll away."""
        return Fill(self._transcript.latest + 1, self.room.height + self.has_class("typing"), is_elastic=True)

    def record(self, typed: str, answer: Sequence[Part] = (), *, is_answer: bool = False) -> None:
        self._entries.append(_Entry(clipped([(f": {typed}", "keyword"), *answer], _ENTRY_CHARACTERS)))
        if is_answer:
            lines = (line for text, _ in answer[:_MEASURED_LINES] for line in text.split("\n"))
            # One line reads well enough wrapped, and several are likely a table.
            widest = max(map(len, lines)) + _MARGINS if len(answer) > 1 else 0
            self.has_answer, self.width_needed = True, max(self.width_needed, widest)
        self.offer([])

    def put_away(self) -> None:
        """Its answers stop taking room from the panes. The transcript stays."""
        self.has_answer, self.width_needed = False, 0

    def offer(self, help_text: Sequence[Part]) -> None:
        """Show something below the transcript until the next entry, such as the ways to complete a word."""
        self._transcript = _Transcript([*self._entries, *([_Entry(help_text)] if help_text else [])])
        self.show(self._transcript)
        self._rearrange()

    def lay_out(self) -> None:
        """Shows the end, or the start of an answer that is too long for the pane."""
        super().lay_out()
        self.scroll_to_row(self.count - self._transcript.latest)
