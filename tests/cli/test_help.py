"""The help of the command line is part of the manual."""

import pytest

from tests.support.programs import SAMPLES


def test_the_list_of_commands_is_whole_and_fits(ldbg):
    lines = ldbg("--help").out.splitlines()
    assert [line for line in lines[1:] if line.endswith("...") or len(line) > 80] == []


@pytest.mark.parametrize("words", [["check"], ["fix"], ["diff"], ["decode", "--language", "loda"]])
def test_a_command_for_loda_lists_only_flags_for_loda(ldbg, words):
    out = ldbg(*words, "--help").out
    assert ("--programs" in out, "--seed" in out, "--input" in out) == (True, False, False)


def test_a_flag_that_is_not_listed_is_still_taken(ldbg):
    assert ldbg("check", SAMPLES / "fibonacci.asm", "--seed", 1).status == 0


@pytest.mark.parametrize(
    ("name", "points_to_write"), [("story.txt", True), ("prog.asm", False), ("plan.wordy", False), ("no/a.txt", False)]
)
def test_a_missing_story_points_to_write(ldbg, tmp_path, name, points_to_write):
    path = tmp_path / name
    result = ldbg(path)
    assert (result.status, f"{path}: no such file" in result.err) == (2, True)
    assert (f"ldbg write {path}" in result.err) == points_to_write


def test_n_has_no_default_in_diff(ldbg):
    helps = [" ".join(ldbg(name, "--help").out.split()) for name in ("diff", "run")]
    assert ["default: the offset" in each for each in helps] == [False, True]
