import random

import pytest

from debugger.analysis.plot import LEGEND, Axis, Mark, Range, Series, plot, plot_lines, points
from tests.support.programs import DOUBLE


def terms(values, size, *, log=False, **marks):
    axis = Axis("n", "0", str(len(values) - 1), is_discrete=True)
    return plot_lines(Series(points(values), axis, **marks), log=log, size=size)


def curve(ranges, size):
    return plot_lines(Series(ranges, Axis("t", "0", "9")), log=False, size=size)


def test_bars_stand_on_zero_and_a_gap_breaks_the_axis():
    assert terms([0, 16, None, 4, 8], (8, 4)) == [
        "16┤ █",
        "  │ █ ▄█",
        " 0└── ──",
        " n 0   4",
    ]
    assert terms([None], (10, 4)) == []


def test_negative_values_are_points_around_a_zero_line():
    assert terms([4, 0, -7, 3, -3, 1], (15, 6)) == [
        " 4┤▘     ▪",
        " 0┼╌╌▪╌╌╌╌╌╌╌▘╌",
        "  │        ▪",
        "-7┤    ▖",
        "  └────────────",
        " n 0         5",
    ]


def test_only_zero_lies_on_the_zero_line():
    assert terms([-(10**500), -1, 0, 1, 10**500], (14, 5))[1] == "       0┼╌▖▪▘╌"


def test_the_axis_is_broken_between_zero_and_values_far_from_it():
    assert terms([1000, 1002, 1005], (8, 5))[:4] == ["1005┤  ▘", "1000┤▖▘", "    ≈", "   0└───"]
    below = ["    0┼╌╌╌", "     ≈", "-1000┤▘▖", "-1005┤  ▖", "     └───"]
    assert terms([-1000, -1002, -1005], (9, 6))[:5] == below


def test_a_plot_too_low_for_that_keeps_its_rows_for_the_values():
    assert terms([1000, 1002, 1005], (8, 4))[:3] == ["1005┤  ▘", "1000┤▖▘", "    └───"]


def test_a_logarithmic_scale():
    assert terms([0, 10**500, 10**1000 * 2], (12, 6), log=True)[:4] == [
        "2.0e1000┤  ▘",
        "        │ ▖",
        "        │",
        "       0┼▪╌╌",
    ]


def test_the_current_and_the_wrong_terms_are_marked():
    rows = terms([1, -1, 1, -1], (19, 5), current=Mark(2, "n = 2"), wrong={1})
    assert rows[2:] == ["-1┤     ✗   ┊   ▖", "  └─────✗───▲──────", " n  0     n = 2"]


def test_a_column_of_a_curve_shows_its_least_and_greatest_value():
    assert curve(points([0, 0, 0, 0, 16, 0, 16, 8, 16]), (6, 4))[:2] == ["16┤ ░░", "  │ ░█"]
    assert curve([Range(-4, 4), Range(4, 4)], (5, 5))[:3] == [" 4┤░▘", " 0┼░╌", "-4┤░"]
    assert curve([Range(0, 7)], (5, 5))[-1] == LEGEND


@pytest.mark.parametrize("seed", range(10))
def test_any_values_fit_any_size(seed):
    rng = random.Random(seed)
    for _ in range(30):
        base, spread = rng.choice([0, 0, 10**40, -(10**400)]), rng.choice([0, 1, 99, 10**900])
        values = [base + rng.randint(rng.choice([0, -spread]), spread) for _ in range(rng.choice([1, 2, 30, 150]))]
        axis, at = Axis("n", "0", "99", rng.random() < 0.5), rng.randrange(len(values))
        width, height = rng.randrange(12, 90), rng.randrange(3, 20)
        rows = plot(Series(points(values), axis, Mark(at, "here")), width, height, log=rng.random() < 0.5)
        texts = ["".join(text for text, _ in row) for row in rows]
        assert (len(texts), max(map(len, texts)) <= width, texts[-2].count("▲")) == (height, True, 1)


def test_terms_and_history_in_batch(batch, write):
    program = write("p.asm", "; -2,-1,0,1,9 / sub $0,2")
    *_, axis, labels = batch(program, "terms", "--n", 1).out.splitlines()
    assert ([mark for mark in axis if mark in "▲✗"], labels.split()) == (["▲", "✗"], ["n", "0", "n", "=", "1", "4"])
    result = batch(write("p.asm", DOUBLE), "continue; goto 150; history $1", "--n", 99)
    *_, axis, labels = (line for line in result.out.splitlines() if line != LEGEND)
    assert (axis.index("▲"), labels.split(), result.printed) == (5 + 73 // 2, ["step", "0", "step", "150", "302"], [])


def test_the_axis_is_broken_where_a_b_file_skips_terms(batch, write):
    b_file = write("b.txt", "1 2 / 2 4 / 50 100")
    *_, axis, labels = batch(write("p.asm", DOUBLE), "terms", "--against", b_file, "--n", 1).out.splitlines()
    assert ("≈" in axis, labels.split()) == (True, ["n", "=", "1", "50"])
