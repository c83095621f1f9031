import pytest

from engines.wordy.pseudocode import read_pseudocode
from engines.wordy.writing.comparing import first_difference


def difference(story, plan):
    """Only a story's code matters, so pseudocode stands for it here."""
    return first_difference(read_pseudocode(story, "s.wordy"), read_pseudocode(plan, "p.wordy"))


@pytest.mark.parametrize(
    ("story", "plan"),
    [
        ("", ""),
        ("OUTNUM LITERAL 42", "OUTNUM 42"),
        ("OUTNUM MULTIPLY LITERAL 6 LITERAL 7", "OUTNUM LITERAL 42"),
        ("ADD ADD LITERAL 40 LITERAL 2 SUBTRACT LITERAL 1 LITERAL 4", "ADD 42 -3"),
        ("VALUE NOP VALUE LITERAL 0", "VALUE 0 VALUE NOP"),
        ("ADD LITERAL", "ADD LITERAL"),
    ],
)
def test_stories_that_follow_their_plan(story, plan):
    assert difference(story, plan) is None


@pytest.mark.parametrize(
    ("story", "plan", "expected"),
    [
        ("OUTCHAR LITERAL 4", "OUTNUM 4", (0, 0, "OUTCHAR", "OUTNUM")),
        ("OUTNUM LITERAL 5", "OUTNUM LITERAL 4", (2, 2, 5, 4)),
        ("OUTNUM LITERAL 41", "OUTNUM 42", (2, 1, 41, 42)),
        ("OUTNUM GOTO NOP", "OUTNUM 4", (1, 1, "GOTO", "LITERAL")),
        ("MULTIPLY LITERAL 7 LITERAL 8", "49", (4, 0, 8, 7)),
        ("LITERAL 3", "-3", (0, 0, "LITERAL", "SUBTRACT")),
        ("VALUE LITERAL 1", "VALUE NOP", (1, 1, "LITERAL", "NOP")),
        ("OUTNUM LITERAL", "OUTNUM 4", (2, 1, None, 4)),
        ("", "EXIT", (0, 0, None, "EXIT")),
        ("MULTIPLY LITERAL 7 LITERAL 7 EXIT", "49", (5, 1, "EXIT", None)),
    ],
)
def test_the_first_sentence_that_differs(story, plan, expected):
    assert difference(story, plan) == expected


@pytest.mark.parametrize(
    ("story", "expected"),
    [
        ("MULTIPLY LITERAL 7 LITERAL 5", (4, 0, 5, 6)),
        ("MULTIPLY LITERAL 6 LITERAL 8", (4, 0, 8, 7)),
        ("MULTIPLY LITERAL 7", (3, 0, None, "LITERAL")),
        ("MULTIPLY LITERAL 2 GOTO", (3, 0, "GOTO", "MULTIPLY")),
        ("ADD LITERAL 40 LITERAL 3", (4, 0, 3, 2)),
        ("SUBTRACT LITERAL 50 LITERAL 7", (4, 0, 7, 8)),
    ],
)
def test_the_authors_own_arithmetic_is_followed_as_far_as_it_can_work(story, expected):
    assert difference(story, "42") == expected
