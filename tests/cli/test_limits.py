"""Under a 2 GB cap on memory, each of these names its limit and flag, or simply works."""

import pytest

resource = pytest.importorskip("resource")

MILLION_DIGITS = "mov $1,10 / pow $1,999999 / "
CASES = {
    "pow": ("mov $1,9 / pow $1,99 / mov $0,9 / pow $0,$1", "--max-digits"),
    "fac": ("mov $0,1000000000000 / fac $0,$0", "--max-digits"),
    "bin": ("mov $0,1000000000000 / bin $0,500000000000", "--max-digits"),
    "squaring": ("mov $0,99 / mov $1,3 / lpb $0 / sub $0,1 / mul $1,$1 / lpe", "--max-digits"),
    **{name: (f"{name} $1,1000000000000", "--max-cells") for name in ("fil", "rol", "clr")},
    "lpb": ("lpb $1,1000000000000 / lpe", "--max-cells"),
    "filling": ("mov $0,2000000 / mov $1,9 / lpb $0 / sub $0,1 / add $1,1 / mov $$1,1 / lpe", "--max-cells"),
    "copies": (
        MILLION_DIGITS + "mov $0,100000 / mov $2,9 / lpb $0 / sub $0,1 / add $2,1 / mov $$2,$1 / add $$2,$0 / lpe",
        "--max-memory",
    ),
    "shared copies": (MILLION_DIGITS + "fil $1,100000", "--max-memory"),
    "far address": ("mov $1,10 / pow $1,30 / mov $$1,7 / mov $0,$$1", 7),
    "dgs": (MILLION_DIGITS + "sub $1,1 / dgs $1,10 / mov $0,$1", 9 * 999_999),
    "log": (MILLION_DIGITS + "log $1,1000 / mov $0,$1", 333_333),
    "nrt": (MILLION_DIGITS + "nrt $1,333333 / mov $0,$1", 1000),
}


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))


@pytest.mark.parametrize(("text", "expected"), CASES.values(), ids=list(CASES))
def test_loda(process, write, text, expected):
    result = process("run", write("p.asm", text), "--n", 0, preexec_fn=capped)
    if isinstance(expected, int):
        assert result == (0, f"{expected}\n", "")
    else:
        assert (result.status, "limit" in result.err, expected in result.err, "Traceback" in result.err) == (
            1,
            True,
            True,
            False,
        )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("LABEL LITERAL 1 ADD GOTO LITERAL 1", "pending instructions passes the limit of 1,000,000"),
        ("ASSIGN 0 3 LABEL 1 ASSIGN 0 MULTIPLY VALUE 0 VALUE 0 GOTO 1", "--max-digits"),
        ("LABEL 1 ASSIGN ASSIGN 0 ADD VALUE 0 1 1 GOTO 1", "variables passes the limit"),
    ],
)
def test_wordy(process, write, text, words):
    result = process("run", write("p.wordy", text), preexec_fn=capped)
    assert (result.status, words in result.err) == (1, True)


def test_going_back_does_not_multiply_a_large_state(process, write):
    text = MILLION_DIGITS + "mov $0,2300 / mov $2,9 / lpb $0 / sub $0,1 / add $2,1 / add $1,1 / mov $$2,$1 / lpe"
    script = ["-ex", "continue", "-ex", "history $1", "-ex", "reverse-continue", "-ex", "print step"]
    result = process(write("p.asm", text), "--batch", *script, preexec_fn=capped)
    assert (result.status, result.printed) == (0, [0])


def test_a_sentence_of_10_mb(process, write):
    # Three words of 2 letters to one of 6: the average is 3, and the ratio 1/3 is no instruction.
    assert process("decode", write("p.txt", "on we go walked " * 625_000 + "far."), preexec_fn=capped) == (
        0,
        "NOP\n",
        "",
    )
