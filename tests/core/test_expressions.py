import pytest

from debugger.core.errors import CommandError
from tests.support.programs import session_for


@pytest.fixture
def value(write):
    """At step 5: $0 = 7, $1 = 2 and $2 = -9, in the first iteration of a loop."""
    session = session_for(write("p.asm", "mov $1,2 / mov $2,-9 / mov $3,1 / lpb $3 / mov $3,1 / lpe"), n=7)
    session.goto(5)
    return lambda text: session.value(session.parse(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[
            ("1 + 2 * 3", 7),
            ("(1 + 2) * 3", 9),
            ("10 - 3 - 2", 5),
            ("2 ** 3 ** 2", 512),
            ("-2 ** 2", -4),
            ("2^10", 1024),
        ],
        *[
            ("$2 / 2", -4),
            ("$2 % 4", -1),
            ("7 // -2", -3),
            ("$$1", -9),
            ("$(1+1)", -9),
            ("$1 * -$2", 18),
            ("$99", 0),
        ],
        *[("step", 5), ("N", 7), ("iteration", 1), ("1_000 + 007", 1007), ("−3", -3), ("+3", 3)],
        *[("1 < 2 < 3", 1), ("3 > 2 > 1", 1), ("(3 > 2) > 1", 0), ("$0 != 7", 0), ("$0 >= 7 && $1 <= 2", 1)],
        *[
            ("not 0 and 5", 1),
            ("not 1 == 2", 1),
            ("0 and 1/0", 0),
            ("2 or 1/0", 1),
            ("1 or 0 and 0", 1),
            ("!$0", 0),
        ],
        ("(-1) ** (10 ** 99 + 1)", -1),
        pytest.param("(" * 10_000 + "$0" + ")" * 10_000, 7, id="10,000 parentheses"),
        pytest.param("-" * 10_001 + "3", -3, id="10,001 signs"),
    ],
)
def test_values(value, text, expected):
    assert value(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *[("", "missing"), ("1 +", "value should follow"), ("(1", "never closed"), ("1)", "closes nothing")],
        *[("1 2", "expected an operator"), ("* 2", "expected a value"), ("$0 = 1", "compare with '=='")],
        *[
            ("stpe", "did you mean 'step'"),
            ("__import__('os')", "unknown name"),
            ("1.5", "expected an operator"),
        ],
        *[("1/0", "division by zero"), ("$$2", "address -9 is negative"), ("2 ** -1", "negative")],
        ("9**9**9", "--max-digits"),
        pytest.param("1+(" * 10_000 + "1" + ")" * 10_000, "nesting limit", id="deep"),
    ],
)
def test_errors(value, text, words):
    with pytest.raises(CommandError, match=words):
        value(text)
