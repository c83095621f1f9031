import pytest

from debugger.commands.console import repetition


@pytest.mark.parametrize(
    "line", ["s", "step 3", "back", "n", "rn 2", "fin", "c", "rc", "until 5", "rf", "si", "up", "list -"]
)
def test_an_empty_line_repeats_a_move(line):
    assert repetition(f" {line} ") == line


@pytest.mark.parametrize(
    "line", ["", "# step", "restart", "goto 5", "break 3", "set $1 = $1 + 1", "delete", "nonsense", "run", "start"]
)
def test_an_empty_line_repeats_nothing_else(line):
    assert repetition(line) == ""


def test_an_empty_line_goes_on_with_a_listing():
    assert repetition("l 3,5") == "list"
