"""The layout's arithmetic, without an app."""

import random

import pytest
from textual.geometry import Region

from debugger.tui.layout import CONSOLE, DETAIL, DRAWER, EDITOR, SOURCES, Claim, Fill, Needs, Plan, Wishes, share

SIDE = [("Memory",), ("Loop", "Values", "Calls", "Breaks")]
TABS = [tab for group in SIDE for tab in group]


def plan(width, height, rows=None, present=(), has_companion=True):
    needs = Needs()
    needs.update({name: Fill(count, 0) for name, count in (rows or {}).items()})
    wishes = Wishes(SIDE, frozenset({"Loop", "Values"}), has_companion, frozenset(present), lambda group: group[0])
    return Plan(Region(0, 1, width, height), wishes, needs)


def test_a_small_need_is_met_whole_and_large_ones_share_the_rest():
    assert share(20, [Claim(3, 4), Claim(3, 100), Claim(3, 100)]) == [4, 8, 8]
    assert share(20, [Claim(3, 100, weight=3), Claim(3, 100)]) == [15, 5]
    assert share(20, [Claim(3, 4, spare=1), Claim(3, 6), Claim(3, 4, spare=2)]) == [6, 6, 8]


def test_memory_takes_the_rows_that_an_empty_loop_table_leaves():
    regions = plan(80, 18, {"Memory": 13, "Loop": 1}).regions
    assert (regions["Memory"].height, regions["Loop"].height) == (15, 3)


@pytest.mark.parametrize(
    ("size", "shown"),
    [
        ((80, 18), {SOURCES[0], "Memory", "Loop"}),
        ((120, 30), {*SOURCES, "Memory", "Loop", "Values", "Calls"}),
        ((220, 49), {*SOURCES, *TABS, CONSOLE}),
    ],
)
def test_a_larger_window_shows_more_panes(size, shown):
    assert set(plan(*size).regions) == shown


def test_the_panes_tile_any_window_and_every_tab_stays_within_reach():
    rng = random.Random(17)
    for _ in range(300):
        width, height = rng.randint(1, 260), rng.randint(0, 70)
        present = [name for name in (DETAIL, EDITOR, DRAWER, CONSOLE) if rng.random() < 0.4]
        rows = {name: rng.choice([1, 5, 30, 1000]) for name in (*SOURCES, *TABS, *present)}
        made = plan(width, height, rows, present, rng.random() < 0.5)
        regions = [region for region in made.regions.values() if region]
        assert sum(region.area for region in regions) == width * height
        assert all(region in Region(0, 1, width, height) for region in regions)
        assert not any(one.intersection(other) for at, one in enumerate(regions) for other in regions[:at])
        assert sorted(tab for group in made.groups for tab in group) == sorted(TABS)


def test_needs_change_only_when_a_pane_overflows():
    needs = Needs()
    assert needs.update({"Memory": Fill(2, 7), "Loop": Fill(1, 7)})
    assert not needs.update({"Memory": Fill(7, 7), "Loop": Fill(5, 7)})
    assert needs.update({"Memory": Fill(9, 7), "Loop": Fill(50, 7)})
    assert not needs.update({"Memory": Fill(9, 7), "Loop": Fill(2, 7)})
    assert needs.update({"Memory": Fill(9, 7), "Loop": Fill(1, 7, is_elastic=True)})
    assert (needs["Memory"], needs["Loop"]) == (11, 3)


def test_the_companion_goes_below_a_source_that_leaves_it_room():
    source, companion = map(plan(140, 34, {SOURCES[0]: 17}).regions.get, SOURCES)
    assert (source.height, companion.y, companion.height, companion.width) == (19, source.bottom, 15, source.width)
    assert SOURCES[1] not in plan(140, 34, {SOURCES[0]: 25}).regions
    assert SOURCES[1] not in plan(140, 34, {SOURCES[0]: 17}, has_companion=False).regions
