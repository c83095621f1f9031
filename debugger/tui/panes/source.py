"""What every language's source pane has: places, a gutter of marks, and search."""

from collections.abc import Mapping
from typing import NamedTuple

from debugger.analysis.profile import Count
from debugger.core.session import Session
from debugger.tui.rows import Action, Part, Rows
from engines.machine import Place

_HEAT_BARS = "▁▂▃▄▅▆▇█"
_HEAT_WIDTH = 7


class Marks(NamedTuple):
    """What the user's questions add to the source."""

    fed: frozenset[Place] = frozenset()
    heat: Mapping[Place, Count] | None = None
    hottest: int = 0
    search: str = ""
    steered: frozenset[Place] = frozenset()


def _compact(count: int) -> str:
    for size, suffix in ((10**12, "T"), (10**9, "G"), (10**6, "M"), (10**3, "k")):
        if count >= 10 * size:
            return f"{count // size}{suffix}"
    return str(count)


class SourceRows(Rows):
    def __init__(self, session: Session, program_name: str, caption: str = "") -> None:
        self.program = program_name
        self.caption = caption
        self.marks = Marks()
        self._debuggee = session.debuggee
        self.next = session.selected_frame().place
        self.followed: Place | None = None
        """Where the cursor is while it follows the run: what runs next, or at the end, what ran last."""
        self.matching: frozenset[Place] = frozenset()
        """While the program's other text is shown too, the places that its cursor covers."""
        self._pointer: Part = ("▷", "next") if session.frame else ("✗", "error") if session.failure() else ("▶", "next")
        self._breakpoints: dict[Place, Part] = {}
        for each in sorted(session.breakpoints, key=lambda each: each.enabled):
            kind = session.debuggee.breakpoint_kind(each.condition)
            symbol = "○" if not each.enabled else (kind and kind.symbol) or ("◆" if each.expression_text else "●")
            if each.place:
                self._breakpoints[each.place] = (symbol, "error")

    def place(self, row: int) -> Place | None:
        """The place on that row, or the first below it."""
        raise NotImplementedError

    def places(self, row: int) -> frozenset[Place]:
        """All the places that a row stands for, which the program's other text marks."""
        place = self.place(row)
        return frozenset([place] if place else [])

    def row_of(self, place: Place) -> int:
        raise NotImplementedError

    def find(self, text: str, after: int) -> int | None:
        """The next row that holds `text` in any letter case, starting over at the top."""
        raise NotImplementedError

    def activate(self, row: int, column: int | None) -> Action | None:
        """A click in the gutter sets a breakpoint."""
        place = self.place(row)
        if place is None or column is None or column > 6 + _HEAT_WIDTH * bool(self.marks.heat):
            return None
        return f"toggle {self._debuggee.locations.location(place)}"

    def gutter(self, place: Place | None) -> list[Part]:
        """The first column is the cursor's."""
        if place is None:
            return [(" " * self.gutter_width, "")]
        cause = (
            ("»", "written") if place in self.marks.fed else ("›" if place in self.marks.steered else " ", "control")
        )
        pointer = self._pointer if place == self.next else cause
        if place == self.next and place in self.marks.fed:
            pointer = (pointer[0], "written")
        edge = ("┆", "title") if place in self.matching else (" ", "")
        return [edge, self._breakpoints.get(place, (" ", "")), pointer, *self._heat(place)]

    @property
    def gutter_width(self) -> int:
        return 3 + _HEAT_WIDTH * (self.marks.heat is not None)

    def _heat(self, place: Place) -> list[Part]:
        if self.marks.heat is None:
            return []
        count = self.marks.heat.get(place)
        if count is None or not count.runs:
            return [("never".rjust(_HEAT_WIDTH - 2) + "  ", "faint")]
        level = count.runs * (len(_HEAT_BARS) - 1) // self.marks.hottest
        bar = (
            ("↶", "undone")
            if count.rolled_back == count.runs
            else (_HEAT_BARS[level], "error" if level > 3 else "warning")
        )
        return [(_compact(count.runs).rjust(_HEAT_WIDTH - 2), "dim"), bar, (" ", "")]

    def background(self, place: Place | None) -> str:
        if place is None or place != self.next:
            return "on-matching" if place in self.matching else ""
        return "on-error" if self._pointer[0] == "✗" else "on-next"

    def searched(self, parts: list[Part]) -> list[Part]:
        """The same text, with what was searched for marked."""
        return marked(parts, self.marks.search.lower()) if self.marks.search else parts


def marked(parts: list[Part], wanted: str) -> list[Part]:
    characters = [(character, role) for text, role in parts for character in text[:400]]
    line = "".join(character.lower()[0] for character, _ in characters)
    start = line.find(wanted)
    while start >= 0:
        characters[start : start + len(wanted)] = [
            (each, "match") for each, _ in characters[start : start + len(wanted)]
        ]
        start = line.find(wanted, start + len(wanted))
    return characters
