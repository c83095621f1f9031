"""Where each pane goes, from the window's size and the rows that each pane needs.

The width alone decides the columns. Within a column every pane first gets its least, then those that need more get
it in turn, and what is left is spread out as room to grow into. `Needs` changes only when a pane overflows, so the
layout stands still from one step to the next.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from textual.geometry import Region

FRAME = 2
"""The rows, and the columns, that a pane's frame takes."""
WIDE = 150
"""From this width on, the source's companion is shown beside it."""
_VERY_WIDE = 190
_LEAST_HEIGHT_FOR_BAND = 30
_LEAST_HEIGHT_FOR_BOTH = 22
_LEAST_COMPANION = 6 + FRAME
"""In a narrower window, the companion is shown below the source if the whole source leaves it this many rows."""
_LEAST_SOURCE = 4 + FRAME
_LEAST_BAND = 7 + FRAME
_FULL_DRAWER = 17 + FRAME
_LEAST_PANE = 1 + FRAME
_ROOMY_PANE = 7
"""Tabs get a frame each while every frame can have this many rows."""
_LEAST_DRAWER_WIDTH = 72
"""The console stands beside the drawer if it leaves it this many columns."""
_TINY = (60, 9)

DETAIL, EDITOR, DRAWER, CONSOLE = "<detail>", "<editor>", "<drawer>", "<console>"
SOURCES = ("<source>", "<companion>")
Group = tuple[str, ...]
"""Tabs that share a frame."""


class Claim(NamedTuple):
    least: int
    wanted: int
    weight: int = 1
    """Its part of the rows that several want."""
    spare: int = 0
    """Its part of the rows that nobody wants."""


def share(total: int, claims: Sequence[Claim]) -> list[int]:
    """Sizes that add up to `total`, if some claim takes spare rows."""
    sizes, extra = [0] * len(claims), [0] * len(claims)
    for _ in range(total):
        if short := [at for at, claim in enumerate(claims) if sizes[at] < claim.least]:
            taker = min(short, key=sizes.__getitem__)
        elif short := [at for at, claim in enumerate(claims) if sizes[at] < claim.wanted]:
            taker = min(short, key=lambda at: sizes[at] / claims[at].weight)
        elif takers := [at for at, claim in enumerate(claims) if claim.spare]:
            taker = min(takers, key=lambda at: extra[at] / claims[at].spare)
            extra[taker] += 1
        else:
            break
        sizes[taker] += 1
    return sizes


class Fill(NamedTuple):
    """How full a visible pane is."""

    rows: int
    room: int
    is_elastic: bool = False
    """Whether it gives back rows that it once needed, as soon as another pane overflows."""


class Needs:
    """The most rows that each pane has had at the moments when one overflowed."""

    def __init__(self) -> None:
        self._rows: dict[str, int] = {}

    def __getitem__(self, name: str) -> int:
        """The pane's height, with its frame."""
        return self._rows.get(name, 1) + FRAME

    def forget(self, *names: str) -> None:
        """Forget the needs of those panes, or of all."""
        self._rows = {name: rows for name, rows in self._rows.items() if names and name not in names}

    def update(self, fills: Mapping[str, Fill]) -> bool:
        """Whether the needs have changed, so that the panes must share the room anew."""
        known = self._rows
        has_unused = any(fill.is_elastic and fill.rows < known.get(name, 0) for name, fill in fills.items())
        overflows = (name for name, fill in fills.items() if fill.rows > fill.room)
        if fills.keys() <= known.keys() and not any(has_unused or fills[name].rows > known[name] for name in overflows):
            return False
        for name, fill in fills.items():
            known[name] = fill.rows if fill.is_elastic else max(fill.rows, known.get(name, 0))
        return True


class Wishes(NamedTuple):
    """The panes that there are to place."""

    side: Sequence[Group]
    tables: frozenset[str]
    """The tabs of `side` that are the first to get a frame of their own, and go below the source in a wide window."""
    has_companion: bool
    present: frozenset[str]
    """Which there are of the detail pane, the editor, the drawer and the console."""
    front: Callable[[Group], str]
    """The tab that a group shows."""
    console_width: int = 0
    """The columns that the console's answers need, so that a table in them does not wrap."""
    sources: Sequence[str] = SOURCES
    """From the left. If there is room for only one, it is the first."""


class Plan:
    """`regions` has the visible panes, in the order in which Tab visits them. `groups` has every tab."""

    def __init__(self, body: Region, wishes: Wishes, needs: Needs) -> None:
        self.regions: dict[str, Region] = {}
        self.groups: list[Group] = []
        self._wishes, self._needs = wishes, needs
        if _has_band(body):
            self._place_wide(body)
        else:
            self._place_narrow(body)

    def _place_narrow(self, body: Region) -> None:
        """The source and the side column, above whatever is open."""
        present = self._wishes.present
        is_tiny = body.width < _TINY[0] or body.height < _TINY[1]
        console_width = max(self._wishes.console_width, _side_width(body.width))
        bands: list[Group] = [(name,) for name in (EDITOR, DRAWER, CONSOLE) if name in present]
        if EDITOR in present and body.height < _LEAST_HEIGHT_FOR_BAND:
            bands = [(EDITOR,)]
        elif bands[-2:] == [(DRAWER,), (CONSOLE,)] and body.width - console_width >= _LEAST_DRAWER_WIDTH:
            bands[-2:] = [(DRAWER, CONSOLE)]
        groups = self._split(self._wishes.side, body.height)
        wanted = max(self._source_need() + self._needs[DETAIL] * (DETAIL in present), self._side_need(groups))
        claims = [max(map(self._claim, band)) for band in bands]
        main, *rest = _rows(body, [Claim(_LEAST_SOURCE, wanted, weight=3, spare=1), *claims])
        left, side = (main, None) if is_tiny else main.split_vertical(-_side_width(body.width))
        has_room = main.height >= (18 if DRAWER in present else 12)
        if DETAIL in present and EDITOR not in present and has_room and not is_tiny:
            detail = Claim(_LEAST_PANE, min(14, self._needs[DETAIL]), weight=2)
            left, below = _rows(left, [Claim(_LEAST_SOURCE, self._source_need(), weight=3, spare=1), detail])
            self._place_sources(left, body.width)
            self.regions[DETAIL] = below
        else:
            self._place_sources(left, body.width)
        # What is open has taken some of the height, and a few frames that can be read beat many that cannot.
        self._place_side(side, self._split(self._wishes.side, main.height))
        for band, region in zip(bands, rest, strict=True):
            parts = region.split_vertical(-console_width) if len(band) > 1 else [region]
            self.regions.update(zip(band, parts, strict=True))

    def _place_wide(self, body: Region) -> None:
        """The tables and the console have a band of their own along the bottom."""
        wishes = self._wishes
        tables = [tab for group in wishes.side for tab in group if tab in wishes.tables]
        band = [*[DETAIL] * (DETAIL in wishes.present), *tables, CONSOLE]
        others = [tuple(tab for tab in group if tab not in tables) for group in wishes.side]
        # The room of a companion that is not there goes to a second side column.
        count = 2 if not wishes.has_companion and body.width >= _VERY_WIDE and sum(map(len, others)) > 1 else 1
        groups = self._split(list(filter(None, others)), count * body.height * 3 // 5)
        first = -(-len(groups) // count)
        columns = [groups[:first], groups[first:]][:count]
        opened = [name for name in (EDITOR, DRAWER) if name in wishes.present]
        claims = [Claim(_LEAST_SOURCE, self._source_need(), weight=3, spare=1), *map(self._claim, opened)]
        wanted = max(sum(claim.wanted for claim in claims), *map(self._side_need, columns))
        below = Claim(min(_LEAST_BAND, body.height // 4), max(self._needs[name] for name in band), weight=2, spare=2)
        least = max(12, sum(claim.least for claim in claims))
        main, bottom = _rows(body, [Claim(least, wanted, weight=5, spare=3), below])
        side_width = _side_width(body.width)
        left, side = main.split_vertical(-count * side_width)
        sources, *rest = _rows(left, claims)
        self._place_sources(sources, body.width)
        for region, column in zip(_columns(side, count), columns, strict=True):
            self._place_side(region, column)
        self.regions.update(zip(opened, rest, strict=True))
        # The console lines up with the side, unless its answers are wider.
        console_width = max(side_width, min(wishes.console_width, body.width // 2))
        rest_of_band, console = bottom.split_vertical(-console_width)
        if len(band) > 1:
            self.regions.update(zip(band, _columns(rest_of_band, len(band) - 1), strict=False))
        self.regions[CONSOLE] = console if len(band) > 1 else bottom
        self.groups += [(tab,) for tab in tables]

    def _claim(self, name: str) -> Claim:
        need = self._needs[name]
        if name == EDITOR:
            return Claim(need, need)
        is_crowded = {DRAWER, CONSOLE} <= self._wishes.present
        return Claim(5, max(need, 5 if is_crowded else 7), weight=3 if name == DRAWER else 4)

    def _source_need(self) -> int:
        return max(self._needs[name] for name in SOURCES)

    def _side_need(self, groups: Iterable[Group]) -> int:
        return sum(self._needs[self._wishes.front(group)] for group in groups)

    def _place_sources(self, region: Region, window_width: int) -> None:
        wishes, need = self._wishes, self._needs[SOURCES[0]]
        if wishes.has_companion and window_width >= WIDE:
            self.regions.update(zip(wishes.sources, _columns(region, 2), strict=True))
        elif wishes.has_companion and region.height >= max(_LEAST_HEIGHT_FOR_BOTH, need + _LEAST_COMPANION):
            self.regions.update(zip(SOURCES, region.split_horizontal(need), strict=True))
        else:
            self.regions[wishes.sources[0]] = region

    def _split(self, groups: Sequence[Group], height: int) -> list[Group]:
        """Takes tabs out of their groups while there is room for another frame, the tables first."""
        split = list(groups)
        tabs = [tab for group in groups for tab in group]
        for tab in sorted(tabs, key=lambda tab: tab not in self._wishes.tables):
            at, group = next((at, group) for at, group in enumerate(split) if tab in group)
            if len(group) > 1 and (len(split) + 1) * _ROOMY_PANE <= height:
                split[at : at + 1] = [(tab,), tuple(other for other in group if other != tab)]
        return split

    def _place_side(self, region: Region | None, groups: Sequence[Group]) -> None:
        """Where the frames do not fit, the last groups become one."""
        fitting = max(1, region.height // (_LEAST_PANE + 1)) if region else 1
        if len(groups) > fitting:
            groups = [*groups[: fitting - 1], tuple(tab for group in groups[fitting - 1 :] for tab in group)]
        self.groups += groups
        if region and groups:
            fronts = [self._wishes.front(group) for group in groups]
            growing = {fronts[0], *self._wishes.tables}
            claims = [Claim(_LEAST_PANE, self._needs[tab], spare=2 if tab in growing else 1) for tab in fronts]
            self.regions.update(zip(fronts, _rows(region, claims), strict=True))


def most_editor_rows(body: Region) -> int:
    """An editor is as high as it likes, up to this, which leaves the source and any band their least."""
    band = body.height // 4 if _has_band(body) else 0
    return max(1, body.height - band - _LEAST_SOURCE - FRAME)


def has_spare_room(body: Region, source_rows: int) -> bool:
    """Whether a drawer of full height would take no row that the source or the band needs."""
    return body.width >= _VERY_WIDE and source_rows + FRAME + _FULL_DRAWER + _LEAST_BAND <= body.height


def _has_band(body: Region) -> bool:
    return body.width >= WIDE and body.height >= _LEAST_HEIGHT_FOR_BAND


def _side_width(width: int) -> int:
    return max(42, width // 4) if width >= WIDE else width * 5 // 13


def _rows(region: Region, claims: Sequence[Claim]) -> list[Region]:
    heights = share(region.height, claims)
    return [Region(region.x, region.y + sum(heights[:at]), region.width, height) for at, height in enumerate(heights)]


def _columns(region: Region, count: int) -> list[Region]:
    edges = [region.x + region.width * at // count for at in range(count + 1)]
    return [Region(edges[at], region.y, edges[at + 1] - edges[at], region.height) for at in range(count)]
