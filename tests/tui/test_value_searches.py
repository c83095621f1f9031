"""The search behind the Values tab makes way for a key."""

from itertools import count
from math import inf
from time import sleep
from types import SimpleNamespace

import pytest

from debugger.analysis.values import ValueSearch
from debugger.tui.panes.values import ValueSearches
from engines.machine import Place


class SlowSearch(ValueSearch):
    def _search(self):
        for self.earlier in range(1, 6):
            yield sleep(0.005)


@pytest.mark.parametrize(("key_comes_after", "slices_done"), [(1, 1), (3, 3), (inf, 5)])
def test_a_search_stops_at_the_slice_in_which_a_key_comes(key_comes_after, slices_done):
    asked = count(1)
    searches = ValueSearches(lambda session, place: SlowSearch("", []), lambda: next(asked) >= key_comes_after)
    session = SimpleNamespace(timeline=SimpleNamespace(edits=()), position=0)
    values = searches.values(session, Place("p", 0), None, inf)
    assert (values.earlier, values.is_complete) == (slices_done, key_comes_after == inf)
