"""The few lines below the panes."""

from collections import deque
from collections.abc import Sequence

from debugger.tui.rows import Paragraphs, Part, clipped
from debugger.tui.widgets.pane import Pane

_LEAST_ROWS = 2
_MOST_CHARACTERS = 30_000
_TRANSCRIPT_PARAGRAPHS = 100
_TRANSCRIPT_ENTRY_CHARACTERS = 1000


class MessagePane(Pane, can_focus=False):
    def __init__(self) -> None:
        super().__init__(id="message")
        self._transcript: deque[Part] = deque(maxlen=_TRANSCRIPT_PARAGRAPHS)
        self._said: Sequence[Part] = ()

    def say(self, paragraphs: Sequence[Part], *, shows_end: bool = False) -> None:
        """Show paragraphs in as many rows as they need, up to half the screen."""
        self._said = paragraphs
        rows = Paragraphs(paragraphs if shows_end else clipped(paragraphs, _MOST_CHARACTERS), shows_end=shows_end)
        width, height = self.app.size
        needed = rows.layout(max(20, width - 1), 0)
        self.styles.height = max(_LEAST_ROWS, min(needed, height // (4 if shows_end else 2)))
        self.show(rows)

    def say_again(self) -> None:
        """Lay the message out again, for another size of screen."""
        self.say(self._said)

    def record(self, typed: str, answer: Sequence[Part]) -> None:
        self._transcript += clipped([(f": {typed}", "dim"), *answer], _TRANSCRIPT_ENTRY_CHARACTERS)

    def show_transcript(self) -> None:
        if self._transcript:
            self.say(list(self._transcript), shows_end=True)
