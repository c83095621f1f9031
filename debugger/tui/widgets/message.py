"""The status area, which tells of the step that the panes show. The timeline is its frame's bottom edge."""

from collections.abc import Callable, Sequence

from debugger.tui.rows import Paragraphs, Part, clipped
from debugger.tui.widgets.slot import Slot

_LEAST_ROWS = 2
_MOST_KEPT_ROWS = 3
_MOST_CHARACTERS = 30_000


class MessagePane(Slot, can_focus=False):
    def __init__(self, rearrange: Callable[[], None]) -> None:
        super().__init__([""], id="message")
        self._rearrange = rearrange
        self._long_messages = 0
        self._said: list[Part] = []
        self._needs: dict[int, int] = {}
        """The rows that the text takes, by width."""

    def say(self, paragraphs: Sequence[Part]) -> None:
        said = clipped(paragraphs, _MOST_CHARACTERS)
        if said == self._said:
            return
        self._said, self._needs = said, {}
        self.show(Paragraphs(said))
        self._rearrange()

    def rows_needed(self, width: int, most: int) -> int:
        """A third row stays once two messages have needed it, so that the panes above do not move with each step."""
        if width not in self._needs:
            self._needs[width] = Paragraphs(self._said).layout(max(20, width), 0)
            self._long_messages += self._needs[width] == _MOST_KEPT_ROWS
        kept = _MOST_KEPT_ROWS if self._long_messages > 1 else _LEAST_ROWS
        return max(1, min(max(self._needs[width], kept), most))

    def forget_height(self) -> None:
        self._long_messages = 0
